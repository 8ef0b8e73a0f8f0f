import markdown


def test_text_under_a_heading_in_a_list_is_a_paragraph():
    html = markdown.markdown("* Unpack\n\n* ## Install\n    Run the installer.")
    assert html.endswith("<h2>Install</h2>\n<p>Run the installer.</p>\n</li>\n</ul>")
