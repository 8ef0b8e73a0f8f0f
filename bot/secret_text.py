"""Finds secrets in text: by their known value, by their shape, or by the name beside them."""

import base64
import re
from collections.abc import Iterable, Iterator, Mapping
from urllib.parse import quote, unquote

MASK = "***"

# Shorter values are too common to look for.
_SHORTEST = 4
# From here on a value is distinctive enough to be masked inside a longer word, too.
_DISTINCTIVE = 12

_SECRET_NAME = re.compile(
    r"pass(?:word|wd|phrase)|secret(?!ar)|credential|authorization"
    r"|(?:api|access|private|signing|encryption|license|ssh|deploy)[_-]?key"
    r"|(?:api|access|auth|bearer|refresh|session|github|gh|csrf|oauth)[_-]?token",
    re.IGNORECASE,
)
# Parsers have tokens too, so under these names a value must also look like a credential.
_DOUBTFUL_NAME = re.compile(r"token(?!i[sz]er?\b)|cookie|(?<![a-z])(?:auth|pwd|jwt)(?![a-z])", re.IGNORECASE)
# The kinds of a parser's tokens read like `end-of-input`.
_PHRASE = re.compile(r"[a-z]{2,12}(?:[-_][a-z]{2,12}){2,}")
_TELLING_WORD = re.compile(r"secret|token|key|pass|auth")
_SECRET_VARIABLE = re.compile(
    r"TOKEN(?!IZ)|WEBHOOK|[_-](?:KEY|PASS|PWD|PAT|AUTH|DSN|COOKIE|JWT)$", re.IGNORECASE
)
_POINTER_VARIABLE = re.compile(r"[_-](?:FILE|PATH|DIR|NAME|USER|USERNAME)$", re.IGNORECASE)
_PLAIN_WORDS = {"true", "false", "none", "null", "auto", "enabled", "disabled"}

_SHAPES = re.compile(
    r"-----BEGIN [A-Z ]{0,30}PRIVATE KEY[A-Z ]{0,10}-----(?s:.*?)(?:-----END [A-Z ]{0,50}-----|\Z)"
    r"|(?<![A-Za-z0-9])(?:"
    r"gh[pousr]_[\w.-]{20,}|github_pat_\w{20,}|glpat-[\w-]{20,}"
    r"|(?:AKIA|ASIA)[A-Z0-9]{16}|AIza[\w-]{35}|xox[abeoprs]-[\w-]{10,}"
    r"|[rs]k_(?:live|test)_\w{16,}|sk-[\w-]{32,}|pypi-AgE[\w-]{20,}|(?:npm|hf)_[A-Za-z0-9]{30,}"
    r"|(?<![_-])eyJ[\w-]{8,}+\.[\w-]{8,}+\.[\w-]*"  # a JSON Web Token
    r"|eC1hY2Nlc3MtdG9rZW46[\w+/]+=*"  # "x-access-token:" in base64, as actions/checkout stores it
    r")"
    r"|(?:(?<=[Bb]earer )|(?<=[Bb]asic ))(?=[A-Za-z]{0,40}[\d+=])[\w.~+/=-]{12,}"
)
_URL_PASSWORD = re.compile(r"(://[^\s/:@]{0,200}:)([^\s/@]{1,500})(?=@)")
_NAMED = re.compile(
    rf"(?P<name>(?:{_SECRET_NAME.pattern}|{_DOUBTFUL_NAME.pattern})[\w-]{{0,30}})['\"]?\]?"
    r"""(?:[ ]{0,3}(?:[=!]=|[=:])[ ]{0,3}b?(?P<quote>['"])(?P<quoted>(?:\\.|(?!(?P=quote))[^\\\n])*+)"""
    r"""|(?:=|[ ]=[ ]|:[ ]?)(?P<bare>[^\s=:'"&,;)][^\s'"&,;)]*))""",
    re.IGNORECASE,
)
_ELLIPSIS = re.compile(r"(\.\.\.|…)")


def is_secret(name: str, value: str) -> bool:
    """Whether a value must be hidden because of the name or expression that it goes by."""
    if not value or value.lower() in _PLAIN_WORDS:
        return False
    if _SECRET_NAME.search(name):
        return True
    if _PHRASE.fullmatch(value.strip("'\"")) and not _TELLING_WORD.search(value):
        return False
    return bool(_DOUBTFUL_NAME.search(name)) and any(
        len(word) >= 16 or (re.search(r"[\d-]", word) and not word.isdigit())
        for word in re.findall(r"[\w+/-]{6,}", value)
    )


def is_secret_variable(name: str) -> bool:
    return bool(_SECRET_NAME.search(name) or _SECRET_VARIABLE.search(name)) and not _POINTER_VARIABLE.search(
        name
    )


def environment_secrets(environ: Mapping[str, str]) -> Iterator[str]:
    for name, value in environ.items():
        for found in _URL_PASSWORD.finditer(value):
            yield from (found[2], unquote(found[2]))
        if is_secret_variable(name):
            yield value.strip()


class Secrets:
    """Masks the given values in their usual encodings, and whatever else looks like a secret."""

    def __init__(self, values: Iterable[str]) -> None:
        forms = {form for value in values if _worth_seeking(value) for form in _forms(value)}
        # Longest first, so that a secret that holds another is masked whole.
        ordered = sorted(forms, key=lambda form: (-len(form), form))
        self._distinctive = [form for form in ordered if len(form) >= _DISTINCTIVE]
        short = "|".join(re.escape(form) for form in ordered if len(form) < _DISTINCTIVE)
        self._short = re.compile(rf"(?<!\w)(?:{short})(?!\w)" if short else r"(?!)")

    def mask_name(self, text: str) -> str:
        """For files and functions, where a password such as `postgres` is surely a coincidence."""
        for form in self._distinctive:
            text = text.replace(form, MASK)
        return _SHAPES.sub(MASK, text)

    def mask_code(self, text: str) -> str:
        """For Python source, where `password=password` gives nothing away."""
        return _NAMED.sub(lambda found: _mask_named(found, in_code=True), self._mask_values(text))

    def mask(self, text: str) -> str:
        return _NAMED.sub(lambda found: _mask_named(found, in_code=False), self._mask_values(text))

    def _mask_values(self, text: str) -> str:
        text = self._short.sub(MASK, self._mask_abridged(self.mask_name(text)))
        return _URL_PASSWORD.sub(rf"\1{MASK}", text)

    def _mask_abridged(self, text: str) -> str:
        """pytest shortens long values to their two ends: 'hunter2hu...er2hunter2'."""
        pieces = _ELLIPSIS.split(text)
        for index in range(1, len(pieces), 2):
            for form in self._distinctive:
                before, after = pieces[index - 1], pieces[index + 1]
                start = before.find(form[:6], max(0, len(before) - len(form)))
                if start >= 0 and form.startswith(before[start:]):
                    pieces[index - 1] = before[:start] + MASK
                end = after.rfind(form[-6:], 0, len(form))
                if end >= 0 and form.endswith(after[: end + 6]):
                    pieces[index + 1] = MASK + after[end + 6 :]
        return "".join(pieces)


def _worth_seeking(value: str) -> bool:
    small_number = value.isdigit() and len(value) < 6
    return len(value) >= _SHORTEST and not small_number and value.lower() not in _PLAIN_WORDS


def _forms(value: str) -> Iterator[str]:
    raw = value.encode(errors="backslashreplace")
    yield from (value, repr(value)[1:-1], quote(raw, safe=""))
    yield from (line.strip() for line in value.splitlines() if len(line.strip()) >= _DISTINCTIVE)
    for prefix in (b"", b"x-access-token:"):
        yield base64.b64encode(prefix + raw).decode().rstrip("=")


def _mask_named(found: re.Match[str], in_code: bool) -> str:
    group = "quoted" if found["quote"] else "bare"
    # Conditions such as `password == ' '` are worth more than the character they give away.
    harmless = in_code and (group == "bare" or len(found[group]) < _SHORTEST)
    if harmless or not is_secret(found["name"], found[group]):
        return found[0]
    return found.string[found.start() : found.start(group)] + MASK
