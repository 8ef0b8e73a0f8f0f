import pytest
from geojson.utils import generate_random


def test_type_that_cannot_be_generated():
    with pytest.raises(ValueError):
        generate_random("MultiPolygon")
