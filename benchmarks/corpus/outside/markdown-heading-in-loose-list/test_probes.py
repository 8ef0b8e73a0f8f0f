import markdown
import pytest


@pytest.mark.parametrize(
    "source",
    [
        "- a\n\n- # Title\n    body",
        "+ a\n\n+ ### Title\n    body\n    more",
        "1. a\n\n2. ## Title\n    body",
        "- a\n- b\n\n- #### Title ####\n    *body*",
        "- a\n\n- # Title\n    body\n\n- c",
        "- a\n\n- b\n\n- ###### Title\n    body",
        "- a\n\n- # Title\n\tbody",
        "intro\n\n7. a\n\n8. # Title\n    body\n\n    again",
        "- a\n\n- # Title\nbody",
        "- a\n\n- # Title\n  body",
        "1. a\n\n2. ## Title\n   body",
        "- a\n\n- # Title\n\n    body",
        "- a\n\n- # body",
        "- a\n\n- Title\n    body",
        "- a\n\n    # Title\n    body",
        "- a\n- # Title\nbody",
        "# Title\nbody",
        "> ## Title\n> body",
    ],
    ids=repr,
)
def test_body_is_prose(source):
    html = markdown.markdown(source)
    assert "body" in html
    assert "<code>" not in html


@pytest.mark.parametrize(
    "source",
    ["# Title\n    body", "intro\n## Title\n    body", "> # Title\n>     body", "- a\n\n# Title\n    body"],
    ids=repr,
)
def test_body_is_code(source):
    assert "<code>body" in markdown.markdown(source)
