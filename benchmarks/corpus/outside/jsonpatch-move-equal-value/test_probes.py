import json

import jsonpatch
import pytest

SHAPES = {
    "renamed": lambda gone, come: ({"a": gone}, {"b": come}),
    "added-first": lambda gone, come: ({"in": {"a": gone}}, {"in": {}, "b": come}),
    "replaced": lambda gone, come: ({"a": gone}, {"a": come}),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "gone, come",
    [
        (True, 1),
        (0, False),
        (False, 0.0),
        (3, 3.0),
        (1.0, True),
        (1, 1),
        (True, True),
        (2, True),
        (1, False),
        (0, None),
        ("1", 1),
        ("x", "x"),
        (2.5, 2),
        ([4], [4]),
    ],
    ids=repr,
)
def test_patch_reproduces_the_target(gone, come, shape):
    source, target = SHAPES[shape](gone, come)
    patched = jsonpatch.make_patch(source, target).apply(source)
    assert json.dumps(patched, sort_keys=True) == json.dumps(target, sort_keys=True)
