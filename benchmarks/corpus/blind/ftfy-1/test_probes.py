import ftfy
import pytest

DASH = "\N{EN DASH}"


def garble(text, encoding):
    return text.encode().decode(encoding)


@pytest.mark.parametrize("encoding", ["macroman", "windows-1252"])
@pytest.mark.parametrize("word", ["résumé", "Müller", "señor"])
@pytest.mark.parametrize("lead", [f"one {DASH} two ", "x \N{ALMOST EQUAL TO} y ", "one - two ", f"1{DASH}2 "])
def test_sound_text_before_mojibake(lead, word, encoding):
    assert ftfy.fix_encoding(lead + garble(word, encoding)).startswith(lead)


@pytest.mark.parametrize("word", ["résumé", "Müller"])
def test_without_restoring_spaces(word):
    text = f"one {DASH} two {garble(word, 'macroman')}"
    assert ftfy.fix_encoding(text, restore_byte_a0=False).startswith(f"one {DASH} two")


@pytest.mark.parametrize("text", [f"one {DASH} two", f"café {DASH} thé"])
def test_no_mojibake(text):
    assert ftfy.fix_encoding(text) == text
