from dotmap import DotMap


def test_optional_setting_falls_back():
    settings = DotMap({"name": "shop", "workers": 4}, _dynamic=False)
    assert getattr(settings, "timeout", 30) == 30
