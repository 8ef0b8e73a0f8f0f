import pytest
from jsonschema import ValidationError, validate


def test_unlisted_switch_setting_is_rejected():
    schema = {"properties": {"switches": {"enum": [[0, 0], [0, 1], [1, 1]]}}}
    with pytest.raises(ValidationError):
        validate({"switches": [False, True]}, schema)
