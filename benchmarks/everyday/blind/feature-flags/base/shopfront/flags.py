import os


def enabled_flags():
    return set(filter(None, os.environ.get("SHOP_FLAGS", "").split(",")))


def is_on(name):
    return name in enabled_flags()
