import pytest
from toolz import partition_all


class Lines(list):
    def __iter__(self):
        return (line for line in super().__iter__() if not line.startswith("#"))


def test_batches_of_an_inconsistent_sequence_are_refused():
    lines = Lines(["# header", "a", "b", "c", "d", "e", "f"])
    with pytest.raises(LookupError):
        list(partition_all(4, lines))
