import pytest
from protego import Protego


@pytest.mark.parametrize(
    "rules, path, allowed",
    [
        (["Disallow: //old/"], "/", True),
        (["Disallow: //old/"], "/news/today", True),
        (["Disallow: //a/b"], "/b", True),
        (["Disallow: //a/b"], "/books/7", True),
        (["Disallow: //files/*.pdf"], "/guide.pdf", True),
        (["Disallow: //x/login$"], "/login", True),
        (["Disallow: /", "Allow: //public/"], "/secret", False),
        (["Disallow: /img", "Allow: //static/img/logo"], "/img/logo", False),
        (["Disallow: //a/b"], "/c", True),
        (["Disallow: //old"], "/old", True),
        (["Disallow: /old/"], "/news/today", True),
        (["Disallow: /old/"], "/old/page", False),
        (["Disallow: /a//b"], "/b", True),
        (["Disallow: /a//b"], "/a//b", False),
        (["Disallow: /old//"], "/", True),
        (["Disallow: /*//"], "/x//y", False),
        (["Disallow: /files/*.pdf"], "/guide.pdf", True),
        (["Disallow: /x/login$"], "/x/login", False),
        (["Disallow: /", "Allow: /public/"], "/secret", False),
        (["Disallow: /", "Allow: /public/"], "/public/a", True),
        (["Disallow: https://site.example/a"], "/a", True),
    ],
)
def test_can_fetch(rules, path, allowed):
    robots = Protego.parse("\n".join(["User-agent: *", *rules]))
    assert robots.can_fetch("https://site.example" + path, "crawler") is allowed
