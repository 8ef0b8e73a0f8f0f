from html2text import html2text


def test_ingredients_line_up_under_their_step():
    page = "<ol><li>Mix<ul><li>flour</li><li>milk</li></ul></li><li>Bake</li></ol>"
    lines = [line for line in html2text(page).splitlines() if line.strip()]
    assert lines == ["  1. Mix", "     * flour", "     * milk", "  2. Bake"]
