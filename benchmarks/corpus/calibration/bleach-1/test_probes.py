import bleach
import pytest


@pytest.mark.parametrize(
    "html",
    [
        '<a href="/x">Q&amp;A</a>',
        '<a href="/x">&copy; 2020</a>',
        '<a href="/x">next&nbsp;page</a>',
        '<a href="/x">it&#39;s</a>',
        '<a href="/x">&#x2192;</a>',
        '<a href="/x"><b>1 &lt; 2</b></a>',
        '<p><a href="/x">one</a> <a href="/y">caf&eacute;</a></p>',
        '<a name="top">&uarr;</a>',
        '<a href="/x">plain</a>',
        '<a href="/x">one; two #3</a>',
        '<a href="/x">café</a>',
        '<a href="/x"></a>',
        '&copy; <a href="/x">us</a>',
        '<a href="/x">this</a> &amp; <a href="/y">that</a>',
        '<a href="/x?a=1&amp;b=2">query</a>',
        "<b>Q&amp;A</b>",
        "next&nbsp;page",
    ],
)
def test_unchanged(html):
    assert bleach.linkify(html, callbacks=[]) == html


@pytest.mark.parametrize(
    "label, expected", [("this & that", "this &amp; that"), ("R&D", "R&amp;D"), ("2 > 1", "2 &gt; 1")]
)
def test_bare_character_is_escaped(label, expected):
    assert bleach.linkify(f'<a href="/x">{label}</a>', callbacks=[]) == f'<a href="/x">{expected}</a>'
