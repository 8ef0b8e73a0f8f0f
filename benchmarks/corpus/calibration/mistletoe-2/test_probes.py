import pytest
from mistletoe import markdown


@pytest.mark.parametrize("before", ["", "Totals\n"])
@pytest.mark.parametrize(
    "second, is_table",
    [
        ("|-|-|", True),
        ("| -- | -- |", True),
        (":-- | --:", True),
        ("| :-: | - |", True),
        ("| wait --- what | no |", False),
        ("--- | n/a", False),
        ("|---|---|", True),
        ("| :---: | ---: |", True),
        ("------ | ---", True),
        ("| --- | - |", True),
        ("| c | d |", False),
        ("| -1 | -2 |", False),
        ("| == | == |", False),
        ("plain text", False),
    ],
)
def test_table_is_recognised(before, second, is_table):
    assert ("<table>" in markdown(f"{before}| a | b |\n{second}\n| 1 | 2 |\n")) == is_table
