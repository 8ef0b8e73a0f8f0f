import pytest
from dateutil.parser import isoparse


def test_timestamp_that_lost_a_colon_is_rejected():
    with pytest.raises(ValueError):
        isoparse("2021-03-09T14:2507")
