import tinycss2


def test_odd_escape_does_not_stop_the_parser():
    rules = tinycss2.parse_stylesheet(r"a { filter: glow\d83d(2px) } b { color: red }", skip_whitespace=True)
    assert [rule.type for rule in rules] == ["qualified-rule", "qualified-rule"]
