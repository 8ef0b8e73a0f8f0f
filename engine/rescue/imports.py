"""Rescues by editing what has its effect on import: a decorator's arguments, or a model's fields."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.cure.causes import NOTHING
from whyred.engine.cure.tries import Tries, Try
from whyred.engine.edits.definitions import definition_edits
from whyred.engine.edits.splicing import file_with, patch_of
from whyred.engine.errors import WhyredError
from whyred.engine.localize.clues import Rescue
from whyred.engine.localize.ranking import Localization
from whyred.engine.project.source import Statement
from whyred.engine.runs import Edit

# Each try starts pytest again, which costs as much as a hundred other experiments.
MOST_TRIES = 8
TOP_STATEMENTS = 10


def _edits(where: Localization) -> Iterator[tuple[Edit, Statement]]:
    for statement in where.ranked()[:TOP_STATEMENTS]:
        for definition in where.clues.definitions[statement]:
            if not definition.use:
                yield from ((edit, statement) for edit in definition_edits(definition, None))


def rescues_on_import(where: Localization, tries: Callable[[], Tries], budget: Budget) -> list[Rescue]:
    subject, sources = where.subject, where.sources
    attempts: dict[Edit, tuple[Statement, Try, Try]] = {}
    for edit, statement in _edits(where):
        patch = patch_of(sources[edit.location.file], edit)
        file = patch and file_with(sources[patch.file], patch.line - 1, patch.line, patch.after)
        if file and edit not in attempts and len(attempts) < MOST_TRIES:
            tests = (subject.test, *subject.green_tests_at(statement))
            attempts[edit] = statement, Try(NOTHING, tests[:1], (file,)), Try(NOTHING, tests, (file,))
    found = []
    with contextlib.suppress(OutOfTime, WhyredError):
        limit = where.options.hang_limit
        results = tries().run([alone for _, alone, _ in attempts.values()], limit, budget) if attempts else []
        for (edit, (statement, _, with_green)), runs in zip(attempts.items(), results, strict=True):
            if runs[subject.test].outcome == "pass":
                (all_runs,) = tries().run([with_green], limit, budget)
                budget.check()
                keeps_green = all(run.outcome == "pass" for run in all_runs.values())
                found.append(Rescue(statement, replace(edit, stands_for=edit), None, True, keeps_green))
    return found
