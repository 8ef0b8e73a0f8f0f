import dotenv
import pytest


@pytest.mark.parametrize("key", ["A", "NEW"])
@pytest.mark.parametrize("ending", ["", "\n"], ids=repr)
@pytest.mark.parametrize(
    "text",
    [
        "A=1",
        "A=1\nB=two",
        "A='x y'",
        'B=2\nA="q"',
        "export A=1",
        "A=1\n# note",
        "A=1 # note",
        "A=",
        "\n\nB=2",
        "",
    ],
    ids=repr,
)
def test_set_key_changes_one_value(tmp_path, text, ending, key):
    path = tmp_path / "settings.env"
    path.write_text(text + ending)
    before = dotenv.dotenv_values(path)
    dotenv.set_key(path, key, "value")
    assert dotenv.dotenv_values(path) == {**before, key: "value"}
