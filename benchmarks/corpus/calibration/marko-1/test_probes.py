import marko
import pytest
from marko.md_renderer import MarkdownRenderer


@pytest.mark.parametrize(
    "text",
    [
        "````\n```\n````\n",
        "~~~\n```\nx\n```\n~~~\n",
        "`````md\n````\ny\n`````\n",
        "~~~text\na\n  ```\nb\n~~~\n",
        "> ~~~\n> ```\n> ~~~\n",
        "- ````\n  ```\n  z\n  ````\n",
        "# T\n\n~~~\n``````\n~~~\n\nafter\n",
        "````\nfirst\n```  \nlast\n````\n",
        "```\nx\n```\n",
        "````\nx\n````\n",
        "~~~py\na = 1\n~~~\n",
        "````\n``\n````\n",
        "````\nuse ``` here\n````\n",
        "```\n~~~\n```\n",
        "~~~\n```python\n~~~\n",
        "~~~\n    ```\n~~~\n",
        "> ```\n> `q`\n> ```\n",
        "plain `code` only\n",
    ],
    ids=repr,
)
def test_same_html(text):
    assert marko.convert(marko.Markdown(renderer=MarkdownRenderer).convert(text)) == marko.convert(text)
