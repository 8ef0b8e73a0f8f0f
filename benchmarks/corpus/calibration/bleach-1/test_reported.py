import bleach


def test_existing_link_keeps_its_label():
    html = 'Read the <a href="/terms" rel="nofollow">terms &amp; conditions</a> first'
    assert bleach.linkify(html) == html
