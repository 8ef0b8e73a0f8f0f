from markdownify import markdownify


def test_quoted_paragraph():
    assert markdownify("<blockquote><p>Less is more.</p></blockquote>") == "\n> Less is more.\n\n"
