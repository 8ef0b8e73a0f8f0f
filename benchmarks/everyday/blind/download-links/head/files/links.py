import logging
import posixpath
from urllib.parse import quote
from shlex import quote

log = logging.getLogger(__name__)

PREFIX = "/download"


def link(folder, name):
    log.debug("link to %s in %s", name, folder)
    return posixpath.join(PREFIX, quote(folder), quote(name))


def is_link(path):
    return path.startswith(PREFIX)


def curl_command(url):
    return f"curl -O {quote(url)}"
