"""Shrinks a failing variant to a smallest one that fails the same way."""

import ast
import contextlib
from collections.abc import Iterator, Mapping

from whyred.engine.budget import Budget
from whyred.engine.generate.inputs import Examples, Inputs, Variants
from whyred.engine.generate.literals import tokens
from whyred.engine.generate.mutate import Slot, is_call, is_display, slots
from whyred.engine.generate.population import label_cases
from whyred.engine.oracle import Oracle
from whyred.engine.runs import Case, Label
from whyred.engine.session import Session
from whyred.engine.source import parse

BATCH = 12
MOST_TRIES = 96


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
    if is_optional and slot.index is not None:
        yield None
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield from (ast.Constant("".join(parts)) for parts in _without(tokens(node.value)))
    elif (
        isinstance(node, ast.Constant)
        and type(node.value) in (int, float)
        and isinstance(node.value, int | float)
    ):
        yield from (ast.Constant(type(node.value)(value)) for value in (0, 1, 10, 100) if value < node.value)


def _reductions(source: str) -> list[str]:
    """Every simpler source one step away, shortest first."""
    found = set()
    function = parse(source).body[0]
    for slot in list(slots(function)):
        for new in _simpler(slot):
            if new is None:
                getattr(slot.parent, slot.field).pop(slot.index)
            else:
                slot.put(new)
            with contextlib.suppress(SyntaxError, ValueError):
                found.add(ast.unparse(parse(ast.unparse(function))))
            if new is None:
                getattr(slot.parent, slot.field).insert(slot.index, slot.node)
            else:
                slot.put(slot.node)
    return sorted(found, key=lambda text: (len(text), text))


def smallest_test(
    session: Session, inputs: Inputs, oracle: Oracle, labels: Mapping[Case, Label], budget: Budget
) -> str | None:
    """The source of a test that fails like the red one with less input, if there is one."""
    if isinstance(inputs, Examples):
        return f"@example({', '.join(f'{name}={value}' for name, value in inputs.smallest.items())})"
    if not isinstance(inputs, Variants):
        return None
    with session.stopwatch.step("shrink"):
        return _shrunk(session, inputs, oracle, [case for case in labels if labels[case] == "fail"], budget)


def _shrunk(
    session: Session, inputs: Variants, oracle: Oracle, failing: list[Case], budget: Budget
) -> str | None:
    template = inputs.template
    best = min((inputs.sources[case] for case in (inputs.red, *failing) if case in inputs.sources), key=len)
    tried: dict[Case, Label] = {}
    waiting = _reductions(best)
    while waiting and len(tried) < MOST_TRIES and not budget.is_spent():
        sources, waiting = waiting[:BATCH], waiting[BATCH:]
        tried.update(label_cases(session, oracle, [template.case(source) for source in sources], budget))
        if smaller := next((source for source in sources if tried[template.case(source)] == "fail"), None):
            best = smaller
            waiting = [source for source in _reductions(best) if template.case(source) not in tried]
    return template.to_paste(best) if best != template.source else None
