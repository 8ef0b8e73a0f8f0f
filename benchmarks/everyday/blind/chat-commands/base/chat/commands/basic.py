import sys

from chat.registry import command


@command("ping")
def ping(rest):
    return "pong"


def _unused_version():
    return sys.version
