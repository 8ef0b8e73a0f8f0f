from html2text import HTML2Text


def test_gallery_keeps_image_sizes():
    converter = HTML2Text()
    converter.images_with_size = True
    page = '<p><img src="a.png" width="40" height="30"></p><p><img src="b.png" width="40" height></p>'
    assert "<img src='b.png' width='40' />" in converter.handle(page)
