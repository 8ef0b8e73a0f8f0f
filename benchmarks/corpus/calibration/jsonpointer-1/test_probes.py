import pytest
from jsonpointer import JsonPointer


class Ref(JsonPointer):
    pass


class DeepRef(Ref):
    pass


@pytest.mark.parametrize("kind", [JsonPointer, Ref, DeepRef])
@pytest.mark.parametrize("path", ["", "/", "/a", "/server/port", "/items/0/name", "/a~1b", "/m~0n/-"])
def test_repr(kind, path):
    assert repr(kind(path)) == f"{kind.__name__}({path!r})"
