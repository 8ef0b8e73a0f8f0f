import bleach


def test_comparison_in_a_comment_survives():
    assert bleach.clean("stop when count<limit holds") == "stop when count&lt;limit holds"
