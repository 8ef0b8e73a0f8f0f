import pytest

from delivery.zones import days_to


@pytest.mark.parametrize("country, days", [("de", 2), ("SE", 5), ("no", 5), ("BR", 14)])
def test_days(country, days):
    assert days_to(country) == days
