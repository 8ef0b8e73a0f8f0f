import pytest

from whyred.engine.probe import spelling

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        ("/tmp/whyred-ours/tree-0/home/shop/a.py", "/home/shop/a.py"),
        ("'/tmp/whyred-twin/tree-1/home/shop/a.py'", "'/home/shop/a.py'"),
        ("/tmp/other-twin/tree-0/home/shop/a.py", "/tmp/other-twin/tree-0/home/shop/a.py"),
    ],
    ids=["own copy", "the other program's", "no copy"],
)
def test_a_path_into_any_private_copy_is_spelled_as_the_users(monkeypatch, text, spelled):
    # So that it is put back afterwards.
    monkeypatch.setattr(spelling, "_COPY", None)
    spelling.hide("/tmp/whyred-ours/tree-0")
    assert spelling.as_users(text) == spelled
