import dpath


def test_add_a_server():
    config = {"servers": [{"host": "alpha"}]}
    dpath.new(config, "servers/1/host", "beta")
    assert config == {"servers": [{"host": "alpha"}, {"host": "beta"}]}
