"""Shrinks a failing variant to a smallest one that fails the same way."""

import ast
import itertools
from collections.abc import Iterator, Mapping

from whyred.engine.budget import Budget
from whyred.engine.generate.inputs import Examples, Inputs, Variants, size_of
from whyred.engine.generate.labelling import Labeller
from whyred.engine.generate.literals import like, text_of, tokens
from whyred.engine.generate.mutate import Slot, draft_of, is_call, is_display, is_function, variable_slots
from whyred.engine.project.source import parse
from whyred.engine.runs import Case, Label

BATCH = 20
MOST_TRIES = 120
SHRINKING_SECONDS = 1.0
MOST_CUTS = 60


def _without(items: list[str]) -> Iterator[list[str]]:
    size = len(items)
    while size := size // 2:
        yield from (items[:start] + items[start + size :] for start in range(0, len(items), size))


def _simpler(slot: Slot) -> Iterator[ast.AST | None]:
    """What could stand in the slot's place; None for nothing."""
    node, parent = slot.node, slot.parent
    is_optional = (
        isinstance(node, ast.stmt | ast.keyword)
        or is_display(parent)
        or (is_call(parent) and slot.field == "args")
    )
    if is_optional and slot.position is not None:
        yield None
    if text := text_of(node):
        yield from (
            like(node, "".join(parts)) for parts in itertools.islice(_without(tokens(text)), MOST_CUTS)
        )
    elif (
        isinstance(node, ast.Constant)
        and type(node.value) in (int, float)
        and isinstance(node.value, int | float)
    ):
        yield from (
            ast.Constant(type(node.value)(value))
            for value in (0, 1, 10, 100, node.value // 2, node.value - 1)
            if 0 <= value < node.value
        )


def _reductions(inputs: Variants, source: str) -> Iterator[str]:
    """Every simpler source one step away, shortest first. Few are needed, so each is checked only then."""
    found = set()
    function = parse(source).body[0]
    for slot in variable_slots(function, inputs.is_property):
        for new in _simpler(slot):
            if new is None:
                getattr(slot.parent, slot.field).pop(slot.position)
            else:
                slot.put(new)
            found.add(draft_of(function))
            if new is None:
                getattr(slot.parent, slot.field).insert(slot.position, slot.node)
            else:
                slot.put(slot.node)
    return filter(inputs.is_worth_keeping, filter(is_function, sorted(found, key=size_of)))


def shrink(
    labeller: Labeller, inputs: Inputs, labels: Mapping[Case, Label], budget: Budget
) -> dict[Case, Label]:
    """Cut down the smallest failing case in `labels`. Returns all that was tried on the way."""
    tried: dict[Case, Label] = {}
    if not isinstance(inputs, Variants):
        return tried
    most = labeller.lab.habits.affordable(inputs.red.test, MOST_TRIES, SHRINKING_SECONDS)
    waiting = _reductions(inputs, inputs.smallest_failing(labels))
    while len(tried) < most and not budget.is_spent():
        if not (cases := list(map(inputs.adopt, itertools.islice(waiting, BATCH)))):
            break
        tried.update(labeller.label(cases, budget))
        if smaller := next((case for case in cases if tried.get(case) == "fail"), None):
            simpler = _reductions(inputs, inputs.sources[smaller])
            waiting = (each for each in simpler if inputs.template.case(each) not in tried)
    return tried


def smallest_test(
    labeller: Labeller, inputs: Inputs, labels: Mapping[Case, Label], budget: Budget
) -> str | None:
    """The source of a test that fails like the red one with less input, if there is one."""
    if isinstance(inputs, Examples):
        return inputs.to_paste
    if not isinstance(inputs, Variants):
        return None
    best = inputs.smallest_failing({**labels, **shrink(labeller, inputs, labels, budget)})
    return inputs.template.to_paste(best) if best != inputs.template.source else None
