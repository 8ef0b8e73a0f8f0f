import pytest
from deepdiff import DeepDiff

OLD = {"n": 1, "a": {"x": 1, "y": {"z": 1}, "k": 0}, "rows": [{"v": 1}, {"v": 5}], "same": {"s": 1}}
NEW = {"n": 2, "a": {"x": 2, "y": {"z": 2}, "k": 0}, "rows": [{"v": 2}, {"v": 6}], "same": {"s": 1}}
N, X, Z = "root['n']", "root['a']['x']", "root['a']['y']['z']"
V0, V1 = "root['rows'][0]['v']", "root['rows'][1]['v']"


@pytest.mark.parametrize(
    "include, changed",
    [
        ([X], {X}),
        ([Z], {Z}),
        (["root['a']['y']"], {Z}),
        (["root['rows'][0]"], {V0}),
        ([V1], {V1}),
        ([N, X], {N, X}),
        (["root['rows']", Z], {V0, V1, Z}),
        ([X, V0], {X, V0}),
        ([N], {N}),
        (["n"], {N}),
        (["root['a']"], {X, Z}),
        (["root['rows']"], {V0, V1}),
        (["root['a']", Z], {X, Z}),
        (["root['same']['s']"], set()),
        (["root['same']['s']", N], {N}),
        (["root['a']['k']"], set()),
        (["root['absent']['x']"], set()),
        (["root['rows']", V1], {V0, V1}),
        (None, {N, X, Z, V0, V1}),
    ],
)
def test_changes(include, changed):
    assert set(DeepDiff(OLD, NEW, include_paths=include).get("values_changed", ())) == changed
