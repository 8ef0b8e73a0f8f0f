from mistletoe import markdown


def test_checklist_with_an_unfilled_entry():
    text = "Packing:\n\n  - tent\n  -\n  - stove\n"
    assert markdown(text) == "<p>Packing:</p>\n<ul>\n<li>tent</li>\n<li></li>\n<li>stove</li>\n</ul>\n"
