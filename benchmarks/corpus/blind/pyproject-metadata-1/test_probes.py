import pytest
from pyproject_metadata import ConfigurationError, StandardMetadata


def load(groups):
    points = {group: {"my-tool": "demo:main"} for group in groups}
    return StandardMetadata.from_pyproject(
        {"project": {"name": "demo", "version": "2", "entry-points": points}}
    )


@pytest.mark.parametrize(
    "groups",
    [["a b"], ["my-group"], [".lead"], ["trail."], ["a..b"], [""], ["fine", "a/b"], ["a:b", "fine"]],
    ids=str,
)
def test_refused(groups):
    with pytest.raises(ConfigurationError):
        load(groups)


@pytest.mark.parametrize(
    "groups",
    [["a"], ["my_group"], ["a.b.c"], ["pytest11"], ["Upper.Case"], ["one", "two.three"], ["_x"], []],
    ids=str,
)
def test_accepted(groups):
    assert list(load(groups).entrypoints) == groups
