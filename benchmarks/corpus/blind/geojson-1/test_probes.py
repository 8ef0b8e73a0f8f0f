import pytest
from geojson.utils import generate_random


@pytest.mark.parametrize("kind", ["MultiPoint", "MultiLineString", "Feature", "point", "Line", "", None])
@pytest.mark.parametrize("vertices", [3, 6])
def test_refused(kind, vertices):
    with pytest.raises(ValueError):
        generate_random(kind, vertices)


@pytest.mark.parametrize("kind", ["Point", "LineString", "Polygon"])
@pytest.mark.parametrize("options", [{}, {"numberVertices": 6}, {"boundingBox": [0, 0, 10, 10]}])
def test_generated(kind, options):
    assert generate_random(kind, **options)["type"] == kind
