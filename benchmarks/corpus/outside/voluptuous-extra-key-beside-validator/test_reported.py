from voluptuous import ALLOW_EXTRA, Any, Schema


def test_unknown_settings_are_kept():
    schema = Schema({"name": str, Any("colour", "color"): str}, extra=ALLOW_EXTRA)
    settings = {"name": "lamp", "color": "green", "watts": 40}
    assert schema(settings) == settings
