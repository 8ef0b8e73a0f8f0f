"""Finds secrets in the lines of a diff, which may be of any kind of file."""

import re
from collections.abc import Iterator, Sequence

from whyred.bot.secret_text import MASK, Secrets, is_secret, is_secret_variable

_CREDENTIALS_FILE = re.compile(
    r"(^|/)(\.env[^/]*|\.netrc|\.npmrc|\.pypirc|\.git-credentials|id_(rsa|ecdsa|ed25519)"
    r"|[^/]*\.(env|pem|key)|[^/]*(secret|credential)[^/]*(?<!\.py))$",
    re.IGNORECASE,
)
_SETTING = re.compile(
    r"""\s*(?:export |- )?["']?(?P<name>[\w.-]+)["']?\s*(?::[\w\[\]| ]+=|[:=])(?P<value>.*)"""
)
_LITERAL = re.compile(r"""(["'])((?:\\.|(?!\1)[^\\])*)\1""")
# A hunk may hold the middle of a key, without the lines that tell what it is.
_ENCODED_ROW = re.compile(r"(?=[A-Za-z+/]{0,63}\d)[A-Za-z0-9+/]{64,}={0,2}")


def secrets_in(file: str, lines: Sequence[str]) -> Iterator[str]:
    """Values that are set under a secret's name. They are as secret in a message or a condition."""
    for setting in filter(None, map(_SETTING.match, lines)):
        name, value = setting["name"], setting["value"].strip()
        literals = [found[2] for found in _LITERAL.finditer(value)]
        for text in literals if literals or file.endswith(".py") else [value.partition(" #")[0].strip(" ,")]:
            # In `os.environ.get("API_KEY", "hunter2")` the first is only a name.
            is_name = re.fullmatch(r"[A-Z_]+", text) and is_secret_variable(text)
            if not is_name and (
                is_secret(name, text) or (is_secret_variable(name) and is_secret("token", text))
            ):
                yield text


def masked_lines(file: str, lines: Sequence[str], secrets: Secrets) -> tuple[str, ...]:
    if _CREDENTIALS_FILE.search(file):
        return tuple(line[: _start_of_value(line)] + MASK for line in lines)
    text = _ENCODED_ROW.sub(MASK, "\n".join(lines))
    mask = secrets.mask_code if file.endswith(".py") else secrets.mask
    return tuple(mask(text).split("\n")) if lines else ()


def _start_of_value(line: str) -> int:
    setting = _SETTING.match(line)
    return setting.start("value") if setting and setting["value"].strip("= ") else 0
