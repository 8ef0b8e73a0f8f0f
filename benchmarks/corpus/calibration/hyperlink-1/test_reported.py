import hyperlink


def test_parsed_link_is_resolved_against_the_page():
    page = hyperlink.parse("https://example.com/docs/intro")
    assert page.click(hyperlink.parse("../about")).to_text() == "https://example.com/about"
