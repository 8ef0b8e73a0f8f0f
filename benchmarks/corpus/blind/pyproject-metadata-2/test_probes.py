import pytest
from pyproject_metadata import ConfigurationError, StandardMetadata


def load(labels):
    urls = dict.fromkeys(labels, "https://example.org/a/rather/long/path/to/the/page")
    return StandardMetadata.from_pyproject({"project": {"name": "demo", "version": "2", "urls": urls}})


@pytest.mark.parametrize(
    "labels",
    [
        ["x" * 33],
        ["x" * 34],
        ["y" * 100],
        ["Home", "z" * 40],
        ["z" * 40, "Home"],
        ["ab " * 12],
        ["a" * 33, "b" * 35],
    ],
    ids=range(7),
)
def test_refused(labels):
    with pytest.raises(ConfigurationError):
        load(labels)


@pytest.mark.parametrize(
    "labels",
    [
        ["x" * 32],
        ["x" * 31],
        ["Home"],
        [],
        ["a" * 20, "b" * 20],
        ["Questions and answers"],
        ["Docs", "Source", "Chat"],
        ["\u00e9" * 32],
    ],
    ids=range(8),
)
def test_accepted(labels):
    assert list(load(labels).urls) == labels
