import pytest

from recipes.convert import convert


@pytest.mark.parametrize(
    "amount, source, target, expected",
    [
        (1, "tablespoon", "teaspoon", 3),
        (2, "pint", "quart", 1),
        (1, "gallon", "quart", 4),
        (1, "gallon", "litre", 3.8),
        (1, "cup", "tablespoon", 16),
    ],
)
def test_convert(amount, source, target, expected):
    assert convert(amount, source, target) == expected
