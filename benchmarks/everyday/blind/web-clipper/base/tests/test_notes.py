from clipper.names import file_name
from clipper.notes import note, word_count


def test_note():
    lines = note("<p>Water <b>daily</b>.</p>", "the almanac").splitlines()
    assert lines == ["Water **daily**.", "", "Source: the almanac"]


def test_word_count():
    assert word_count("<p>One two</p><p>three</p>") == 3


def test_file_name():
    assert file_name("Tomato care") == "tomato-care.md"
