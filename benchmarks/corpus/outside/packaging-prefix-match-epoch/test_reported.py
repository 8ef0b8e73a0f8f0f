from packaging.specifiers import SpecifierSet


def test_series_pin_accepts_the_first_release_of_the_series():
    published = ["1!3.9.2", "1!4.0.0", "1!4.0.1", "1!4.1.0"]
    assert list(SpecifierSet("==1!4.0.*").filter(published)) == ["1!4.0.0", "1!4.0.1"]
