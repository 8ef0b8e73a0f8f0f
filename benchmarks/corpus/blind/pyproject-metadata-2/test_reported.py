import pytest
from pyproject_metadata import ConfigurationError, StandardMetadata


def test_project_that_an_index_would_reject_is_refused():
    urls = {"Frequently asked questions and answers": "https://example.org/faq"}
    with pytest.raises(ConfigurationError):
        StandardMetadata.from_pyproject({"project": {"name": "shop", "version": "1.0", "urls": urls}})
