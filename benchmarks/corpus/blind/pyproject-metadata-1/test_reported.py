import pytest
from pyproject_metadata import ConfigurationError, StandardMetadata


def test_malformed_project_is_refused():
    project = {"name": "shop", "version": "1.0", "entry-points": {"shop plugins": {"cart": "shop.cart:main"}}}
    with pytest.raises(ConfigurationError):
        StandardMetadata.from_pyproject({"project": project})
