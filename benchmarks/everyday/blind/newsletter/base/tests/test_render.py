from mailer.render import render


def test_welcome():
    assert "Welcome, Noor!" in render("welcome", name="Noor")


def test_digest_has_a_title():
    assert "This week" in render("digest", stories=[])


def test_digest_lists_stories():
    html = render("digest", stories=[{"title": "Roses & thorns"}, {"title": "Compost"}])
    assert "Roses &amp; thorns" in html
    assert "Compost" in html
