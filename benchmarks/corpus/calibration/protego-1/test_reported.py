from protego import Protego


def test_unrelated_page_may_be_fetched():
    robots = Protego.parse("User-agent: *\nDisallow: /cart\nDisallow: //cdn/\n")
    assert robots.can_fetch("https://shop.example/about", "crawler")
