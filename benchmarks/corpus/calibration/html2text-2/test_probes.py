import pytest
from html2text import html2text


@pytest.mark.parametrize(
    "nesting, indent",
    [
        ("ol ul", 5),
        ("ol ul ul", 7),
        ("ol ul ol", 7),
        ("ul ol ul", 7),
        ("ol ol ul", 7),
        ("ol ul ol ul", 10),
        ("ul ul ol ul", 9),
        ("ol ul ul ol", 9),
        ("ul", 2),
        ("ol", 2),
        ("ul ul", 4),
        ("ul ol", 4),
        ("ol ol", 4),
        ("ul ul ol", 6),
        ("ul ol ol", 6),
        ("ul ul ul ul", 8),
    ],
)
def test_indent_of_the_innermost_item(nesting, indent):
    page = ""
    for depth, tag in enumerate(reversed(nesting.split())):
        page = f"<{tag}><li>item{depth}{page}</li></{tag}>"
    (line,) = [line for line in html2text(page).splitlines() if "item0" in line]
    assert len(line) - len(line.lstrip()) == indent


@pytest.mark.parametrize("first, second", [("ol", "ul"), ("ul", "ol")])
def test_lists_side_by_side(first, second):
    text = html2text(f"<{first}><li>a</li></{first}><{second}><li>b</li></{second}>")
    assert [len(line) - len(line.lstrip()) for line in text.splitlines() if line.strip()] == [2, 2]
