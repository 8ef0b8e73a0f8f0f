import pytest
from mistletoe import markdown


@pytest.mark.parametrize(
    "text, expected",
    [
        ("  -\n  - b\n", "<ul><li></li><li>b</li></ul>"),
        ("   *\n   * b\n", "<ul><li></li><li>b</li></ul>"),
        ("   1.\n   2. b\n", "<ol><li></li><li>b</li></ol>"),
        (" -\n  # b\n", "<ul><li></li></ul><h1>b</h1>"),
        ("  +\n   # b\n", "<ul><li></li></ul><h1>b</h1>"),
        ("   -\n      b\n", "<ul><li>b</li></ul>"),
        ("  1.\n       b\n", "<ol><li>b</li></ol>"),
        (" -\n       b\n", "<ul><li><pre><code>b</code></pre></li></ul>"),
        ("-\n- b\n", "<ul><li></li><li>b</li></ul>"),
        (" -\n - b\n", "<ul><li></li><li>b</li></ul>"),
        ("  1.\n  2. b\n", "<ol><li></li><li>b</li></ol>"),
        ("  - a\n  - b\n", "<ul><li>a</li><li>b</li></ul>"),
        ("  - a\n  -\n", "<ul><li>a</li><li></li></ul>"),
        ("-\n  b\n", "<ul><li>b</li></ul>"),
        ("  -\n    b\n", "<ul><li>b</li></ul>"),
        ("  -\n# b\n", "<ul><li></li></ul><h1>b</h1>"),
        ("-\n      b\n", "<ul><li><pre><code>b</code></pre></li></ul>"),
        (" -\n   - b\n", "<ul><li><ul><li>b</li></ul></li></ul>"),
    ],
)
def test_list(text, expected):
    assert markdown(text).replace("\n", "") == expected
