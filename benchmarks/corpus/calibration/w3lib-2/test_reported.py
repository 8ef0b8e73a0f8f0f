from w3lib.html import get_base_url


def test_page_after_a_move():
    page = '<head><!-- <base href="http://old.example/"> --><title>Shop</title></head>'
    assert get_base_url(page, "http://shop.example/") == "http://shop.example/"
