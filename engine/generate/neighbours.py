"""Every small change to a test's inputs, in turn. One of them mostly takes the fault away and keeps the rest.

A random change to a text in some language is nearly always refused before it gets to the fault.
"""

import ast
import functools
from collections.abc import Iterator, Sequence

from whyred.engine.generate.assertions import callee_name
from whyred.engine.generate.literals import BRACKETS, like, text_of, tokens
from whyred.engine.generate.mutate import is_call, variable_slots, with_each
from whyred.engine.generate.pool import Pool
from whyred.engine.generate.sweep import in_turn
from whyred.engine.project.source import expression, parse

# In words, numbers and marks: as long as `key=value,`.
LONGEST_CUT = 4
MOST_WORDS = 12
MOST_TURNS = 4


def _groups(parts: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The positions of each pair of brackets."""
    opened: list[int] = []
    for index, part in enumerate(parts):
        if part in BRACKETS:
            opened.append(index)
        elif opened and part == BRACKETS[parts[opened[-1]]]:
            yield opened.pop(), index


def _without_groups(parts: list[str]) -> Iterator[list[str]]:
    """Without what is in brackets, without the brackets, and without the call that they belong to."""
    for start, end in _groups(parts):
        name = start - (start > 0 and parts[start - 1].isidentifier())
        call = name - (0 < name < start and parts[name - 1] == ".")
        inner, rest = parts[start + 1 : end], parts[end + 1 :]
        yield from ([*parts[:cut], *rest] for cut in dict.fromkeys((start, call)))
        yield [*parts[:name], *inner, *rest]
        yield [*parts[: start + 1], *parts[end:]]


def _with_cuts(parts: list[str]) -> Iterator[list[str]]:
    for size in range(1, LONGEST_CUT + 1):
        yield from (parts[:start] + parts[start + size :] for start in range(len(parts) - size + 1))


def _with_other_word(parts: list[str], words: Sequence[str]) -> Iterator[list[str]]:
    return in_turn(
        [[*parts[:index], word, *parts[index + 1 :]] for word in words if word.isdigit() == part.isdigit()]
        for index, part in enumerate(parts)
        if part.isalnum()
    )


def _near(text: str, own: Sequence[str], pool: Pool) -> Iterator[str]:
    parts = tokens(text)
    ours = set(parts)

    def words_of(texts: Sequence[str]) -> list[str]:
        words = dict.fromkeys(word for each in texts for word in tokens(each) if word.isalnum())
        # Another of the test's own words is the likeliest to mean something in this one's place.
        return sorted(words, key=ours.__contains__)[:MOST_WORDS]

    def likeness(other: str) -> float:
        theirs = set(tokens(other))
        return len(ours & theirs) / (len(ours | theirs) or 1)

    alike = sorted(filter(likeness, pool.test_texts), key=likeness, reverse=True)
    changed = [
        _without_groups(parts),
        _with_cuts(parts),
        _with_other_word(parts, words_of(own)),
        _with_other_word(parts, words_of(pool.code_texts)),
    ]
    return in_turn([*(map("".join, each) for each in changed), alike])


def _other_calls(call: ast.Call, pool: Pool) -> Iterator[ast.Call]:
    """With one argument or option as another test passes it, or with one option less."""

    def passing(slot: int | str, source: str) -> ast.Call:
        args, words = list(call.args), [word for word in call.keywords if word.arg != slot]
        if isinstance(slot, int):
            args[slot : slot + 1] = [expression(source)]
        else:
            words.append(ast.keyword(slot, expression(source)))
        return ast.Call(call.func, args, words)

    for word in call.keywords:
        yield ast.Call(call.func, call.args, [each for each in call.keywords if each is not word])
    yield from in_turn(
        map(functools.partial(passing, slot), sources)
        for (callee, slot), sources in pool.arguments.items()
        if callee == callee_name(call) and (isinstance(slot, str) or slot <= len(call.args))
    )


def neighbours(source: str, inputs_only: bool, pool: Pool) -> Iterator[str]:
    """`source` with one change: to a part of a text, or to an argument of a call."""
    function = parse(source).body[0]
    slots = variable_slots(function, inputs_only)
    texts = [(slot, text) for slot in slots if (text := text_of(slot.node))]
    groups = [
        with_each(function, slot, _other_calls(slot.node, pool)) for slot in slots if is_call(slot.node)
    ]
    for slot, text in texts:
        others = map(functools.partial(like, slot.node), _near(text, [each for _, each in texts], pool))
        # A text of many parts is the input and gets more turns. A single word is mostly a name.
        groups += [with_each(function, slot, others)] * min(MOST_TURNS, len(tokens(text)))
    return in_turn(groups)
