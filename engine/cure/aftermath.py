"""What else undoing the culprits would do: the green tests that it turns red, and what they need."""

import re
from collections.abc import Iterator, Sequence

from whyred.engine.budget import Budget
from whyred.engine.cure.causes import NOTHING, Cause
from whyred.engine.cure.coherence import Coherence
from whyred.engine.cure.likelihood import function_of
from whyred.engine.cure.tries import Change, Tries, Try, hunks_among
from whyred.engine.project.hunks import Hunk
from whyred.engine.project.source import Function, Sources
from whyred.engine.report import Undoing

# Below this many, a second process costs more than it saves.
SMALLEST_LOT = 30
# Tests that one torn change breaks are much alike.
MOST_WITNESSES = 10
ASSIGNED = re.compile(rb"(?m)^[ \t]+(\w+) [-+*/|&]?= ")


def undoing_of(cause: Cause, green: Sequence[str], tries: Tries, limit: float, budget: Budget) -> Undoing:
    """`green` are in the suite's order. Those that time does not reach are not counted."""
    undone = frozenset(cause.culprits.changes)
    size = max(SMALLEST_LOT, -(-len(green) // tries.width))
    lots = [Try(undone, tuple(green[start : start + size])) for start in range(0, len(green), size)]
    runs = {test: run for lot in tries.run(lots, limit, budget.share(0.6)) for test, run in lot.items()}
    failed = tuple(test for test, run in runs.items() if run.is_red)
    turn_red: tuple[str, ...] = ()
    if failed:
        # Some fail in any copy, or in another order.
        control, again = tries.run([Try(NOTHING, failed), Try(undone, failed)], limit, budget)
        turn_red = tuple(test for test in failed if control[test].outcome == "pass" and again[test].is_red)
    checked = sum(run.outcome == "pass" for run in runs.values()) + len(turn_red)
    return Undoing(cause.other_changes, cause.tries, cause.culprits.is_minimal, checked, turn_red)


def with_whole_variables(undone: Sequence[Change], hunks: Sequence[Hunk], sources: Sources) -> list[Change]:
    """A twin that gets a local variable back needs all that kept it up to date, though one test may not."""

    def brought_back(hunk: Hunk) -> set[tuple[object, bytes]]:
        function = _function_of(hunk, sources)
        names = ASSIGNED.findall(b"".join(hunk.removed))
        return {(function, name) for name in names if function and name.decode() not in function.words}

    culprits = hunks_among(undone)
    variables = {variable for each in culprits for variable in brought_back(each)}
    nearby = (hunk for hunk in hunks if variables and any(hunk.file is each.file for each in culprits))
    others = (
        hunk for hunk in nearby if not any(map(hunk.holds, culprits)) and variables & brought_back(hunk)
    )
    return [*undone, *others]


def _function_of(hunk: Hunk, sources: Sources) -> Function | None:
    return function_of(hunk, sources[hunk.file.name]) if hunk.file.is_python and hunk.file.new else None


def _widenings(culprits: Sequence[Hunk], hunks: Sequence[Hunk], sources: Sources) -> Iterator[list[Hunk]]:
    """The hunks that the culprits were cut from; then all of their functions; then all of their classes."""

    def names(hunk: Hunk) -> list[str]:
        function = _function_of(hunk, sources)
        name = function.name if function else ""
        return [name, name.rpartition(".")[0]]

    nearby = [hunk for hunk in hunks if any(hunk.file is each.file for each in culprits)]
    wider = [hunk for hunk in nearby if any(hunk.holds(each) for each in culprits)]
    yield wider
    for level in (0, 1):
        scopes = {(each.file.name, names(each)[level]) for each in culprits if names(each)[level]}
        wider = [each for each in nearby if each in wider or (each.file.name, names(each)[level]) in scopes]
        yield wider


def sound_cure(
    cause: Cause,
    turn_red: Sequence[str],
    hunks: Sequence[Hunk],
    sources: Sources,
    tries: Tries,
    limit: float,
    budget: Budget,
) -> list[Change] | None:
    """More to undo, with which the red test and those that the culprits' undoing turns red all pass.

    The fewest lines that cure one test may be half of a change, and such a twin has faults of its own.
    """
    culprits, coherence = hunks_among(cause.culprits.changes), Coherence(hunks)
    pins = frozenset(cause.culprits.changes).difference(culprits)
    sets = dict.fromkeys(
        pins.union(each, coherence.complete(each)) for each in _widenings(culprits, hunks, sources)
    )
    wider = [each for each in sets if each != frozenset(cause.culprits.changes)]
    tests = (cause.tests[0], *turn_red[:MOST_WITNESSES])
    for undone, runs in zip(
        wider, tries.run([Try(each, tests) for each in wider], limit, budget), strict=True
    ):
        if all(run.outcome == "pass" for run in runs.values()):
            return [*(hunk for hunk in hunks if hunk in undone), *pins]
    return None
