from rfc3986 import uri_reference


def test_link_is_resolved_against_the_current_page():
    link = uri_reference("../img/logo.png")
    target = link.resolve_with("https://example.org/docs/guide/start.html#install")
    assert target.unsplit() == "https://example.org/docs/img/logo.png"
