import json

import jsonpatch


def test_patch_turns_the_old_settings_into_the_new():
    old = {"name": "sync", "retries": 1}
    new = {"name": "sync", "enabled": True}
    patched = jsonpatch.make_patch(old, new).apply(old)
    assert json.dumps(patched) == '{"name": "sync", "enabled": true}'
