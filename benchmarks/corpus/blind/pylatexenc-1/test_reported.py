from pylatexenc.latex2text import LatexNodes2Text


def test_address_line_is_converted():
    text = LatexNodes2Text().latex_to_text(r"\textbf{Ada Byron}\\12 Mill Lane\\")
    assert text.splitlines() == ["Ada Byron", "12 Mill Lane"]
