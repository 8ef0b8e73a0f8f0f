"""Other numbers, texts and regular expressions in place of those that are written."""

import ast
import contextlib
import re
import warnings
from collections.abc import Iterator

from whyred.engine.edits.costs import CLASSIC, LIKELY, POSSIBLE, UNLIKELY, Alternative
from whyred.engine.reproduce.mismatch import Mismatch

TAKING_A_PATTERN = {"compile", "match", "fullmatch", "search", "sub", "subn", "split", "findall", "finditer"}
PATTERN_TOKEN = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?|[*+?]\??|.", re.DOTALL)
OTHER_TOKENS = {
    "$": (r"\Z", ""),
    "^": ("",),
    "*": ("+", "*?"),
    "+": ("*", "+?"),
    "?": ("", "*"),
    "*?": ("*",),
    "+?": ("+", "*?"),
    ".": (r"\.",),
    " ": (r"\s+",),
    r"\d": ("[0-9]",),
}
MOST_PATTERNS = 24


def is_pattern(node: ast.AST, parent: ast.AST) -> bool:
    if not isinstance(parent, ast.Call) or not isinstance(parent.func, ast.Attribute):
        return False
    is_of_re = ast.unparse(parent.func.value) in ("re", "regex") and parent.func.attr in TAKING_A_PATTERN
    return is_of_re and parent.args[:1] == [node]


def _compiles(pattern: str) -> bool:
    with warnings.catch_warnings(), contextlib.suppress(re.error, RecursionError, OverflowError):
        warnings.simplefilter("ignore")
        return bool(re.compile(pattern))
    return False


def _patterns(pattern: str, wanted: str) -> Iterator[tuple[str, float]]:
    """`wanted` has the characters that the test misses or gets too many of."""
    yield from ((f"(?{flag}){pattern}", POSSIBLE) for flag in "isma")
    yield rf"{pattern}\Z", POSSIBLE
    signs = re.escape("".join(sorted(set(re.findall(r"\W", wanted)))))
    for token in PATTERN_TOKEN.finditer(pattern):
        others = OTHER_TOKENS.get(token[0], ())
        if signs and len(token[0]) > 2 and not token[0].endswith("-]"):
            others = (f"{token[0][:-1]}{signs}]",)
        for other in others:
            cost = CLASSIC if other == r"\Z" else POSSIBLE
            yield pattern[: token.start()] + other + pattern[token.end() :], cost


def as_expected(value: object, mismatch: Mismatch) -> Iterator[Alternative]:
    """The literal, changed as the test's result would have to change."""
    wrong, right, written = mismatch.wrong, mismatch.right, repr(value)
    if isinstance(value, str | bytes) and wrong:
        new = written.replace(wrong, right)
    elif isinstance(value, str | bytes) and value and written[1:-1] in mismatch.actual.part:
        new = written[:-1] + right + written[-1]
    else:
        new = mismatch.expected.part if written == mismatch.actual.part else written
    with warnings.catch_warnings(), contextlib.suppress(SyntaxError, ValueError, TypeError):
        warnings.simplefilter("ignore")
        if new != written:
            yield repr(ast.literal_eval(new)), UNLIKELY


def other_literals(node: ast.Constant, parent: ast.AST, mismatch: Mismatch | None) -> Iterator[Alternative]:
    value = node.value
    if isinstance(value, bool):
        yield repr(not value), LIKELY
    elif isinstance(value, int):
        yield from ((repr(value + step), LIKELY) for step in (1, -1))
        if value and value % 10 == 0:
            yield from ((repr(other), POSSIBLE) for other in (value // 10, value * 10))
    elif isinstance(value, str) and is_pattern(node, parent):
        others = _patterns(value, mismatch.wrong + mismatch.right if mismatch else "")
        likeliest = sorted(others, key=lambda each: each[1])[:MOST_PATTERNS]
        yield from ((repr(other), cost) for other, cost in likeliest if _compiles(other))
    elif mismatch:
        yield from as_expected(value, mismatch)
    if mismatch and type(value) is int:
        yield from as_expected(value, mismatch)
