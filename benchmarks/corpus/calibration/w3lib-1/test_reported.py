from w3lib.html import replace_entities


def test_illegal_reference_is_dropped():
    assert replace_entities("Call &#4915112345678; for &pound;5") == "Call  for \xa35"
