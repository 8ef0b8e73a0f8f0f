from jsonpath_ng import parse


def test_first_user_gets_a_role():
    users = [{"name": "ann"}, {"name": "bo"}]
    assert parse("[0].role").update_or_create(users, "admin") == [
        {"name": "ann", "role": "admin"},
        {"name": "bo"},
    ]
