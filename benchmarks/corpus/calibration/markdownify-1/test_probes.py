import pytest
from markdownify import markdownify


@pytest.mark.parametrize("text", ["a_b", "2*3", "plain"])
@pytest.mark.parametrize(
    "html, is_code",
    [
        ("<pre><span>{}</span></pre>", True),
        ("<pre><code><span>{}</span></code></pre>", True),
        ("<code><u><span>x {}</span></u></code>", True),
        ("<kbd>{}</kbd>", True),
        ("<p><samp>{}</samp></p>", True),
        ("<code>{}</code>", True),
        ("<pre>{}</pre>", True),
        ("<span><code>{}</code></span>", True),
        ("<span>{}</span>", False),
        ("<p><code>x</code> {}</p>", False),
    ],
)
def test_only_prose_is_escaped(html, is_code, text):
    escaped = text.replace("_", r"\_").replace("*", r"\*")
    assert (text if is_code else escaped) in markdownify(html.format(text))
