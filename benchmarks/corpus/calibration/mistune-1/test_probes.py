import pytest
from mistune import create_markdown
from mistune.renderers.markdown import MarkdownRenderer


@pytest.mark.parametrize(
    "text",
    [
        "> a\n>\n> b\n",
        "> a\n>\n> b\n>\n> c\n",
        "> # Title\n> text\n",
        "> a\n> - b\n> - c\n",
        "> - a\n>\n> - b\n",
        "> ```\n> a\n>\n> b\n> ```\n",
        "> a\n>\n> > b\n",
        "intro\n\n> a\n> ***\n> b\n\nend\n",
        "> a\n",
        "> a\n> b\n> c\n",
        "> # Title\n",
        "> - a\n> - b\n",
        "> ```\n> a\n> b\n> ```\n",
        "> > a\n",
        "> a\n\n> b\n",
        "intro\n\n> *a* and `b`\n\nend\n",
        "> a\n>\n",
        "a\n\nb\n",
    ],
)
def test_reformatting_keeps_the_meaning(text):
    reformat, to_html = create_markdown(renderer=MarkdownRenderer()), create_markdown()
    assert to_html(reformat(text)) == to_html(text)
