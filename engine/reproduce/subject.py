"""The red test under study, and what one traced run says about it."""

import ast
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from whyred.engine.budget import Budget
from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.habits import Habits
from whyred.engine.options import Options
from whyred.engine.probe.protocol import Definition, Details, TestFacts
from whyred.engine.project.source import Function, Sources, Statement
from whyred.engine.report import Symptom
from whyred.engine.reproduce.grouping import Group, symptom_of
from whyred.engine.reproduce.mismatch import Mismatch, mismatch_of
from whyred.engine.runs import Case, Error, Line, Operand, Run, read_operands, spread

# Tracing is this much slower than running, at worst, and is cut off after a fixed number of steps.
TRACE_SECONDS = 6.0
HANG_TRACE_SECONDS = 0.3
HANG_LIMIT = 0.08
LONG_RUN_SLOWDOWN = 3
QUICK_SECONDS = 0.05
MOST_TRACED = 1 << 30


@dataclass(frozen=True)
class Step:
    """How one statement took part in the red run."""

    visits: int = 1
    first: int = 0
    last: int = 0
    """When it last ran, counted in statements."""
    distance: int | None = None
    """How many dependencies lie between it and the failure. None outside the slice."""


@dataclass(frozen=True)
class Subject:
    group: Group
    case: Case
    run: Run
    error: Error
    steps: Mapping[Statement, Step]
    """The project's statements that it runs."""
    sliced: bool
    entries: tuple[Function, ...]
    """The project's functions that the test calls directly."""
    function: Function | None
    """The test's own."""
    facts: TestFacts
    examples: list[Any]
    test_steps: Mapping[Statement, Step] = field(default_factory=dict)
    """The statements of the test's own function that ran."""
    compared: tuple[Operand, ...] = ()
    """The two sides of the assertion that failed."""
    helpers: tuple[Function, ...] = ()
    """The tests' other functions through which it runs the project."""

    @property
    def test(self) -> str:
        return self.case.test

    @property
    def symptom(self) -> Symptom:
        return symptom_of(self.run)

    @property
    def crashes(self) -> bool:
        """Whether the failure shows without the test's own assertions."""
        return self.symptom in ("exception", "assertion", "hang")

    @property
    def ends_at_its_error(self) -> bool:
        """Whether the last visit to the crash's line is the one that went wrong. Subtests go on after it."""
        has_subtests = self.function and not self.function.words.isdisjoint({"subtests", "subTest"})
        return not self.error.is_endless and not has_subtests

    @property
    def fails_on(self) -> frozenset[str]:
        """The words of the test's own statement at which it fails."""
        frames = {Line(each.file, each.line) for each in self.error.frames}
        statements = self.function.statements if self.function else []
        failing = (each for each in statements if any(Line(each.file, n) in frames for n in each.lines))
        return frozenset(word for each in failing for word in each.words)

    @property
    def helper_names(self) -> frozenset[str]:
        return frozenset(each.node.name for each in self.helpers)

    @property
    def checks_in_a_helper(self) -> bool:
        return any(_is_a_check(node) for each in self.helpers for node in ast.walk(each.node))

    @property
    def hides_its_result(self) -> bool:
        """Whether a helper runs the project, and then fails without saying what it got."""
        return not self.crashes and not self.error.message and bool(self.helper_names & self.fails_on)

    @cached_property
    def mismatch(self) -> Mismatch | None:
        given = (self.facts.get("arguments", {}).values(), self.facts.get("constants", {}).values())
        written = ast.unparse(self.function.node) if self.function else ""
        return mismatch_of(self.compared, " ".join([written, *(each[0] for some in given for each in some)]))

    @cached_property
    def _reaching(self) -> Mapping[Line, list[str]]:
        found: dict[Line, list[str]] = {}
        for test, lines in self.group.green.items():
            for line in lines:
                found.setdefault(line, []).append(test)
        return found

    def green_tests_at(self, statement: Statement) -> list[str]:
        tests = (self._reaching.get(Line(statement.file, line), ()) for line in statement.lines)
        return list(dict.fromkeys(test for some in tests for test in some))

    def sample_of_green(self, statement: Statement, count: int, seconds: Mapping[str, float]) -> list[str]:
        """Some of the green tests that reach a statement; slow ones only if there are too few others."""
        tests = self.green_tests_at(statement)
        quick = [test for test in tests if seconds.get(test, 0) < QUICK_SECONDS]
        return spread(quick if len(quick) >= count // 2 else tests, count)

    def in_slice(self, statement: Statement) -> bool:
        return statement in self.steps and (not self.sliced or self.steps[statement].distance is not None)


def _is_a_check(node: ast.AST) -> bool:
    match node:
        case ast.Call(func=ast.Name(name) | ast.Attribute(attr=name)):
            return name.startswith(("assert", "fail"))
    return isinstance(node, ast.Assert | ast.Raise)


def _functions(sources: Sources, definitions: Iterable[Definition]) -> tuple[Function, ...]:
    return tuple(filter(None, (sources[file].function_from(line) for file, line in definitions)))


def trace_limit(run: Run) -> float:
    return HANG_TRACE_SECONDS if symptom_of(run) == "hang" else TRACE_SECONDS + 3 * run.seconds


def _hypothesis_examples(lab: Lab, options: Options, test: str, budget: Budget) -> list[Any]:
    """The inputs that a Hypothesis test's own strategies draw, each with whether it fails."""
    ((_, _, is_hypothesis),) = lab.questions.outlines([test])
    if not is_hypothesis or lab.outside.forbids(test):
        return []
    count = 2 * options.generated_tests if options.uses("generation") else 0
    (runs,) = lab.unchanged([[test]], budget, lab.hang_limit, harvest=count, seed=options.seed)
    examples: list[Any] = runs[0].details.get("examples", []) if runs else []
    if not any(failed for failed, _ in examples):
        return []
    lab.habits.body_seconds[test] = runs[0].seconds / len(examples)
    lab.habits.seconds[test] = 10 * lab.habits.body_seconds[test]
    return examples


def examine(lab: Lab, sources: Sources, options: Options, group: Group, run: Run, budget: Budget) -> Subject:
    """The group's first test, whose `run` ended in an error."""
    test, error = group.tests[0], run.error
    assert error
    examples = _hypothesis_examples(lab, options, test, budget.share(0.6))
    # Hypothesis shrinks as it goes, so the last failing input is the smallest.
    case = Case(test, example=max((n for n, (failed, _) in enumerate(examples) if failed), default=None))
    ((runs, _),) = lab.in_sequence([[case]], budget, trace_limit(run), trace=True, patient=True)
    details: Details = runs[0].details if runs else {}
    if examples and runs and runs[0].error:
        run, error = runs[0], runs[0].error
    trace, facts = details.get("trace", {}), details.get("test", {})
    traced = {Line(file, line): Step(*numbers) for file, line, *numbers in trace.get("statements", ())}
    habits = lab.habits
    habits.fixture_lines[test] = frozenset(
        line for line, step in traced.items() if step.first < trace["body_starts"]
    )
    # Every failing run of a hang lasts until the limit.
    habits.shortest_limit = HANG_LIMIT if symptom_of(run) == "hang" else Habits.shortest_limit
    if not trace.get("complete") and symptom_of(run) != "hang":
        # So long a run spends most of its time in the hooks.
        habits.seconds[test] = LONG_RUN_SLOWDOWN * habits.seconds.get(test, 0)
    covered = frozenset() if examples else group.lines.get(test, frozenset())
    steps = {}
    for line in sorted(
        {*covered, *error.project_frames, *(line for line in traced if line.file in trace["project"])}
    ):
        if statement := sources.statement(line):
            steps[statement] = traced.get(statement.place, Step(first=MOST_TRACED, last=MOST_TRACED))
    file, first_line = facts.get("definition") or (None, 0)
    function = sources[file].function_from(first_line) if file else None
    sliced = bool(trace.get("complete")) and options.uses("slice")
    own = {
        each: traced[each.place] for each in (function.statements if function else ()) if each.place in traced
    }
    compared = read_operands(trace.get("compared", ()))
    called = _functions(sources, trace.get("entries", ()))
    helpers = tuple(each for each in _functions(sources, trace.get("helpers", ())) if each is not function)
    return Subject(
        group, case, run, error, steps, sliced, called, function, facts, examples, own, compared, helpers
    )
