from deepdiff import DeepDiff


def test_only_the_watched_setting_is_compared():
    old = {"name": "a", "db": {"host": "x", "port": 5432}}
    new = {"name": "b", "db": {"host": "y", "port": 6432}}
    assert DeepDiff(old, new, include_paths=["root['db']['port']"]) == {
        "values_changed": {"root['db']['port']": {"old_value": 5432, "new_value": 6432}}
    }
