import marko


def test_reference_link_before_a_line_of_verse():
    html = marko.convert("Read the [poem].\n\n[poem]: /poems/12\n'Twas the night before\n")
    assert '<a href="/poems/12">poem</a>' in html
