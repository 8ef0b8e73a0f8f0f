import parse
import pytest


@pytest.mark.parametrize(
    "numbers",
    [
        "0x10 10",
        "12 0x12",
        "0b11 101",
        "300 0b101",
        "0o17 17",
        "64 0o100",
        "0xff 0b11",
        "0o7 0x70",
        "5 6 -0x20",
        "0xA 0xB -42",
        "0x10",
        "10",
        "0b101",
        "-0o17",
        "12 345 -6",
        "0x10 0xff 0X2A",
        "0b11 0b1000",
        "0o17 0o644",
        "+8 007 90",
        "-0x1 0x20",
        "0x10 7",
    ],
)
def test_one_parser_reads_each_number(numbers):
    parser = parse.compile("n={:d}")
    words = numbers.split()
    expected = [int(word) if word.isdigit() else int(word, 0) for word in words]
    assert [parser.parse(f"n={word}")[0] for word in words] == expected


@pytest.mark.parametrize("words", [("0x10", "10"), ("12", "0b11"), ("0o17", "0x17")], ids=str)
def test_each_field_has_its_own_base(words):
    assert parse.parse("{:d} {:d}", " ".join(words)).fixed == tuple(int(word, 0) for word in words)
