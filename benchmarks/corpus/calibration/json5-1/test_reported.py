import json5


def test_set_is_written_like_a_list():
    text = json5.dumps({"ports": {443, 80}}, default=sorted, indent=2)
    assert text == "{\n  ports: [\n    80,\n    443,\n  ],\n}"
