import markdown


def test_sentence_that_introduces_a_warning_is_kept():
    source = "Unplug the unit.\n!!! warning\n    The case is hot."
    html = markdown.markdown(source, extensions=["admonition"])
    assert html.startswith("<p>Unplug the unit.</p>")
