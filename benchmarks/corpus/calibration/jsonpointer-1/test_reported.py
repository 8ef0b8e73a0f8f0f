from jsonpointer import JsonPointer


class ConfigPath(JsonPointer):
    pass


def test_repr_of_config_path():
    assert repr(ConfigPath("/server/port")) == "ConfigPath('/server/port')"
