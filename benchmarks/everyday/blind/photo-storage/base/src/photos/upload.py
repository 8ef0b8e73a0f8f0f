import importlib

from photos import settings


def default_store():
    module, _, name = settings.STORE.rpartition(".")
    return getattr(importlib.import_module(module), name)()


def upload(name, data, store=None):
    if not name.lower().endswith(settings.ALLOWED):
        raise ValueError("not a photo: " + name)
    store = store or default_store()
    store.put(name, data)
    return store
