import pytest
from pathvalidate import sanitize_filename


@pytest.mark.parametrize(
    "name, limit, encoding, expected",
    [
        ("ééééé", 6, "utf-8", "ééé"),
        ("café_menu", 6, "utf-8", "café_"),
        ("日本語の本", 10, "utf-8", "日本語"),
        ("naïve", 5, "utf-8", "naïv"),
        ("a/ß/cdef", 4, "utf-8", "aßc"),
        ("ok🙂ok", 5, "utf-8", "ok"),
        ("日本語の本", 6, "shift_jis", "日本語"),
        ("ü" * 200, 255, "utf-8", "ü" * 127),
        ("abcdefgh", 5, "utf-8", "abcde"),
        ("abc", 3, "utf-8", "abc"),
        ("naïve", 6, "utf-8", "naïve"),
        ("menu_café", 6, "utf-8", "menu_c"),
        ("日本語", 9, "utf-8", "日本語"),
        ("ééééé", 4, "latin-1", "éééé"),
        ("a/ß/c", 4, "utf-8", "aßc"),
        ("日本語", 6, "shift_jis", "日本語"),
        ("u" * 300, 255, "utf-8", "u" * 255),
        ("ok🙂", 40, "utf-8", "ok🙂"),
    ],
    ids=range(18),
)
def test_sanitize(name, limit, encoding, expected):
    assert sanitize_filename(name, max_len=limit, fs_encoding=encoding) == expected
