import json5
import pytest


class Wrapped:
    def __init__(self, inner):
        self.inner = inner


def unwrap(wrapped):
    return wrapped.inner


@pytest.mark.parametrize(
    "value, plain, indent",
    [
        (Wrapped([1]), [1], 2),
        (Wrapped({"a": 1}), {"a": 1}, 4),
        (Wrapped((1, 2)), [1, 2], 1),
        ([Wrapped({"a": [1]})], [{"a": [1]}], 2),
        ({"k": {"j": Wrapped(["x"])}}, {"k": {"j": ["x"]}}, "\t"),
        (Wrapped(Wrapped([None])), [None], 3),
        ([Wrapped(1), Wrapped([[]])], [1, [[]]], 2),
        (Wrapped([1]), [1], None),
        (Wrapped({"a": 1}), {"a": 1}, 0),
        (Wrapped([1, 2]), [1, 2], ""),
        (Wrapped([]), [], 2),
        ({"k": Wrapped({})}, {"k": {}}, 4),
        ([Wrapped("two\nlines")], ["two\nlines"], 2),
        ({"k": Wrapped(1.5)}, {"k": 1.5}, "\t"),
        (Wrapped(Wrapped(None)), None, 2),
        ({"k": (1, (2,))}, {"k": [1, [2]]}, 2),
    ],
)
def test_default_hook(value, plain, indent):
    assert json5.dumps(value, default=unwrap, indent=indent) == json5.dumps(plain, indent=indent)


@pytest.mark.parametrize("inner", [7, "a", [7], {"a": True}])
def test_encoder_class(inner):
    class Encoder(json5.JSON5Encoder):
        def default(self, obj):
            return obj.inner

    assert json5.dumps([Wrapped(inner)], cls=Encoder, indent=2) == json5.dumps([inner], indent=2)
