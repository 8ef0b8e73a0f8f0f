import functools
import os

VARIABLE = "SHOP_FLAGS"


@functools.cache
def enabled_flags():
    names = os.environ.get(VARIABLE, "").split(",")
    return frozenset(name.strip() for name in names if name)


def is_on(name):
    return name in enabled_flags()
