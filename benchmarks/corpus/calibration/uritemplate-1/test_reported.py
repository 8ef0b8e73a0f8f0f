from uritemplate import expand


def test_download_link():
    link = expand("https://example.org{+path}{?v}", path="/files/annual%20report.pdf", v="2")
    assert link == "https://example.org/files/annual%20report.pdf?v=2"
