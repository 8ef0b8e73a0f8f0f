import bleach
import pytest


@pytest.mark.parametrize(
    "text, expected",
    [
        ("<x y", "&lt;x y"),
        ("if a<b then", "if a&lt;b then"),
        ("keep i<n at all times", "keep i&lt;n at all times"),
        ("<b>note</b>: p<q always", "<b>note</b>: p&lt;q always"),
        ("when a<b c=1", "when a&lt;b c=1"),
        ("<size width=10", "&lt;size width=10"),
        ("x<y 2", "x&lt;y 2"),
        ("first\nm<n\nlast", "first\nm&lt;n\nlast"),
        ("<x", "&lt;x"),
        ("if a<b", "if a&lt;b"),
        ("if a < b then", "if a &lt; b then"),
        ("a<3 then", "a&lt;3 then"),
        ("a<=b then", "a&lt;=b then"),
        ("ends with <", "ends with &lt;"),
        ("<x y>", "&lt;x y&gt;"),
        ("<size width=10> cm", "&lt;size width=10&gt; cm"),
        ("<b>note</b>: p<q", "<b>note</b>: p&lt;q"),
        ("a>b then", "a&gt;b then"),
        ("no markup here", "no markup here"),
    ],
)
def test_clean(text, expected):
    assert bleach.clean(text) == expected
