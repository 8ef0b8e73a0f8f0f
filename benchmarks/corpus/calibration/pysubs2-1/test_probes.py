import pytest
from pysubs2 import SSAEvent, SSAFile


def saved(lines, format_):
    subs = SSAFile()
    for n, line in enumerate(lines):
        subs.append(SSAEvent(start=n * 2000, end=n * 2000 + 1000, text=line))
    return subs.to_string(format_)


@pytest.mark.parametrize("format_", ["json", "srt", "ass"])
@pytest.mark.parametrize(
    "lines",
    [["Hi"], ["One", "Two", "Three"], ["Příliš"], ["info: none"], ["a, b"], ["x" * 200], ["42 is it", "Yes"]],
    ids=range(7),
)
def test_detected(lines, format_):
    assert [event.text for event in SSAFile.from_string(saved(lines, format_))] == lines


@pytest.mark.parametrize("lines", [["Hi"], [], ["info:"]], ids=range(3))
def test_named(lines):
    assert [event.text for event in SSAFile.from_string(saved(lines, "json"), format_="json")] == lines


def test_detected_with_a_lucky_line():
    assert SSAFile.from_string(saved(["info:"], "json"))[0].text == "info:"
