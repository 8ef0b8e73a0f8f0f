import markdown
import pytest

BOXES = ["!!! note\n    inside", '!!! danger "Stop"\n    inside', "!!! tip"]


@pytest.mark.parametrize("box", BOXES, ids=repr)
@pytest.mark.parametrize(
    "layout",
    [
        "kept\nBOX",
        "one\n*kept* two\nBOX",
        "intro\n\nkept\nBOX\n\noutro",
        "# kept\nBOX",
        "kept\n\nBOX",
        "# kept\n\nBOX",
        "BOX\nkept",
        "BOX\n\nkept",
        "BOX\n    kept",
        "kept BOX",
    ],
    ids=repr,
)
def test_surrounding_text_is_kept(layout, box):
    assert "kept" in markdown.markdown(layout.replace("BOX", box), extensions=["admonition"])
