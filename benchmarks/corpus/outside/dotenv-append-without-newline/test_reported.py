import dotenv


def test_new_key_leaves_the_others_alone(tmp_path):
    path = tmp_path / ".env"
    path.write_text("HOST=db\nPORT=5432")
    dotenv.set_key(path, "MODE", "debug")
    assert dotenv.dotenv_values(path) == {"HOST": "db", "PORT": "5432", "MODE": "debug"}
