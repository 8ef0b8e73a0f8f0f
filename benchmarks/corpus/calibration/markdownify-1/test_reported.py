from markdownify import markdownify


def test_highlighted_code():
    assert markdownify('<code><span class="name">max_size</span></code>') == "`max_size`"
