import autoflake
import pytest

DOUBLE, SINGLE = '"' * 3, "'" * 3


@pytest.mark.parametrize("keep", [True, False])
@pytest.mark.parametrize("header", ["def f():", "class C:"])
@pytest.mark.parametrize(
    "quote, text, gap",
    [
        (DOUBLE, "Doc.", ""),
        (DOUBLE, "Doc.\n\n    More.\n    ", ""),
        (DOUBLE, "Doc.", "\n"),
        (DOUBLE, "Doc.", "\n\n"),
        (SINGLE, "Doc.", ""),
        (SINGLE, "Doc.\n    ", ""),
        (SINGLE, "Doc.", "\n"),
    ],
)
def test_after_a_docstring(header, quote, text, gap, keep):
    source = f"{header}\n    {quote}{text}{quote}\n{gap}    pass\n"
    assert ("pass" in autoflake.fix_code(source, ignore_pass_after_docstring=keep)) == keep


@pytest.mark.parametrize("body", ["print(1)\n", "print(1)\n\n", "print('a')\n"])
def test_after_a_statement(body):
    assert "pass" not in autoflake.fix_code(
        f"def f():\n    {body}    pass\n", ignore_pass_after_docstring=True
    )
