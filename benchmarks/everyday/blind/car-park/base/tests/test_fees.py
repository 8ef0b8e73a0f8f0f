from datetime import datetime, timedelta

from carpark.display import price
from carpark.fees import fee

NOON = datetime(2024, 3, 4, 12)


def test_drop_off_is_free():
    assert fee(NOON, NOON + timedelta(minutes=10)) == 0


def test_shopping_trip():
    assert fee(NOON, NOON + timedelta(minutes=95)) == 500


def test_long_holiday():
    assert fee(NOON, NOON + timedelta(days=20, hours=1)) == 36250


def test_price():
    assert price(505) == "5.05 EUR"
