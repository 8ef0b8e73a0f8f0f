import marko
import pytest


@pytest.mark.parametrize(
    "rest, linked",
    [
        ('\n"never closed', True),
        ("\n'90s music", True),
        ("\n(see below", True),
        ('\n"one\n\ntwo"', True),
        ("\n  'indented", True),
        ("\n(a\nb\n\nc)", True),
        ('\n"first\nsecond', True),
        ("\n\"mixed'", True),
        ("", True),
        ("\nplain text", True),
        ('\n"Title"', True),
        (" 'Title'", True),
        ("\n(Title)", True),
        ('\n"two\nlines"', True),
        ('\n\n"never closed', True),
        ("\nit's fine", True),
        (' "never closed', False),
        (" (open", False),
    ],
    ids=repr,
)
def test_definition(rest, linked):
    assert ('<a href="/url"' in marko.convert(f"[ref]\n\n[ref]: /url{rest}\n")) == linked
