import json5
import pytest


def test_tolerance_is_not_a_number():
    with pytest.raises(ValueError):
        json5.loads("{width: 40, tolerance: +-2}")
