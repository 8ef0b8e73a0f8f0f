import posixpath
from urllib.parse import quote

PREFIX = "/download"


def link(folder, name):
    return posixpath.join(PREFIX, quote(folder), quote(name))


def is_link(path):
    return path[: len(PREFIX)] == PREFIX
