"""The calls of the project that a report's input may have gone to, the likeliest first."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from whyred.bot.issue.matching import as_literal
from whyred.bot.issue.rehearsal import Attempt, Signature

# Each is tried on each input.
MOST_CALLS = 80
# A main function often hands on to one or two of its name.
_FEW_NAMESAKES = 3
_READS = re.compile(r"(?i)parse|loads|from_?[a-z]+|read_string|decode")
_CONVERTS = re.compile(r"(?i)(?:convert|render|tokenize|format|transform|compile|beautify|fix)(?:_?[a-z]+)?")
WRITERS = (
    "dumps",
    "unparse",
    "serialize",
    "render",
    "as_string",
    "to_string",
    "tostring",
    "encode",
    "format",
)
"""Names of what turns a parsed input back into a text."""
_KEYWORD = re.compile(r"\b([a-z]\w{1,40}) ?= ?(\w{1,20}|'[^'\n]{0,40}'|\"[^\"\n]{0,40}\"|\[[^\]\n]{0,80}\])")


@dataclass(frozen=True)
class Hints:
    """What speaks for a function."""

    packages: Sequence[str]
    text: str
    mentioned: Sequence[str]
    """The report's words, those of its traceback first."""
    documented: Collection[str]
    """The names that the README calls."""


def is_usual(name: str, hints: Hints) -> bool:
    """Whether it is one of the project's main entrances."""
    return name in hints.documented or bool(_READS.match(name) or _CONVERTS.fullmatch(name))


def is_the_reader(name: str, hints: Hints) -> bool:
    """Whether it parses the project's kind of text, and not only some part of that."""
    return name in ("parse", "loads") or (name in hints.documented and bool(_READS.match(name)))


def on_one_text(signatures: Sequence[Signature], hints: Hints) -> list[Attempt]:
    rank = {name: at for at, name in enumerate(hints.mentioned)}
    known = [
        each
        for each in _without_namesakes(signatures, hints)
        if each.name != "main"
        if each.name in rank
        or is_usual(each.name, hints)
        or (each.module in hints.packages and not each.owner)
    ]
    known.sort(
        key=lambda each: (
            each.module not in hints.packages and each.name not in hints.documented,
            rank.get(each.name, len(rank)),
            bool(each.owner),
            each.name not in hints.documented,
            not is_usual(each.name, hints),
        )
    )
    return [attempt for each in known for attempt in _attempts(each, signatures, hints)][:MOST_CALLS]


def on_arguments(signatures: Sequence[Signature], hints: Hints) -> list[Attempt]:
    named = (each for each in _without_namesakes(signatures, hints) if each.name in hints.mentioned)
    return [_attempt(each) for each in named if not (each.owner or each.is_a_class or each.name == "main")]


def _without_namesakes(signatures: Sequence[Signature], hints: Hints) -> list[Signature]:
    """Where each of many modules has such a function, the report must tell which is meant."""
    counts = Counter((each.owner, each.name) for each in signatures)
    words = {*re.findall(r"\w+", hints.text.lower()), *hints.packages}
    return [
        each
        for each in signatures
        if counts[each.owner, each.name] <= _FEW_NAMESAKES or each.module.rpartition(".")[2] in words
    ]


def _attempt(called: Signature, options: str = "") -> Attempt:
    callee = f"{called.owner}.{called.name}" if called.owner else called.name
    setup = f"from {called.module} import {re.split(r'[(.]', callee)[0]}"
    return Attempt(f"{called.module}.{callee}", setup, f"{callee}(", f"{options})")


def _attempts(called: Signature, signatures: Sequence[Signature], hints: Hints) -> Iterator[Attempt]:
    if not called.takes_one:
        return
    if options := _options(called, hints.text):
        yield _attempt(called, options)
    yield (plain := _attempt(called))
    for writer in signatures if _READS.match(called.name) and not called.owner else ():
        if (
            writer.name in WRITERS
            and writer.takes_one
            and writer.module == called.module
            and not writer.owner
        ):
            setup = f"{plain.setup}, {writer.name}"
            yield Attempt(plain.function, setup, f"{writer.name}({plain.before}", f"{plain.after})")


def _options(called: Signature, text: str) -> str:
    """Those that the report sets, and the switches that it names, which it will have turned."""
    given = {
        name: str(not default)
        for name, default in called.switches.items()
        if f"`{name}`" in text or ("_" in name and name in text)
    }
    for name, value in _KEYWORD.findall(text):
        if (name in called.options or called.takes_any_option) and as_literal(value):
            given[name] = as_literal(value)
    return "".join(f", {name}={value}" for name, value in given.items())
