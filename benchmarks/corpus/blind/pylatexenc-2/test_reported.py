from pylatexenc.latex2text import LatexNodes2Text


def test_title_with_stacked_accents():
    text = LatexNodes2Text().latex_to_text(r"Bounds on $\dot\vec{x}$ in the plane")
    assert text.startswith("Bounds on ") and text.endswith(" in the plane")
