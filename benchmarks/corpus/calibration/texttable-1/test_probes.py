from decimal import Decimal

import pytest
from texttable import Texttable


@pytest.mark.parametrize(
    "cell, dtype, shown",
    [
        (float("nan"), "a", "nan"),
        ("nan", "a", "nan"),
        ("NaN", "a", "NaN"),
        ("NAN", "a", "NAN"),
        ("-nan", "a", "-nan"),
        (" nan ", "a", "nan"),
        (Decimal("NaN"), "a", "NaN"),
        (float("inf") * 0, "a", "nan"),
        (float("nan"), "t", "nan"),
        (float("nan"), "f", "nan"),
        ("Nan", "t", "Nan"),
        ("Nancy", "a", "Nancy"),
        ("n/a", "a", "n/a"),
        (None, "a", "None"),
        (float("inf"), "a", "inf"),
        ("-inf", "a", "-inf"),
        (0, "a", "0"),
        (12.0, "a", "12"),
        (-2.5, "a", "-2.500"),
        ("3.25", "a", "3.250"),
        ("17", "a", "17"),
        (Decimal("0.5"), "a", "0.500"),
        (2e9, "a", "2.000e+09"),
    ],
)
def test_cell(cell, dtype, shown):
    table = Texttable()
    table.set_deco(0)
    table.set_cols_dtype([dtype])
    table.add_row([cell])
    assert table.draw().strip() == shown
