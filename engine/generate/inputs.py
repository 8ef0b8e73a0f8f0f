"""Sources of new test cases: variants of the red test, or what its Hypothesis strategies draw."""

import functools
import itertools
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Protocol

from whyred.engine.generate.exchange import exchanged
from whyred.engine.generate.kinds import Kinds
from whyred.engine.generate.mutate import Mutator, edge_cases
from whyred.engine.generate.neighbours import neighbours
from whyred.engine.generate.pool import Pool, gather
from whyred.engine.generate.sweep import in_turn, sweep
from whyred.engine.generate.template import Template, left_unused, make_template, nodes_in_body, tree_of
from whyred.engine.lab.experiments import Lab
from whyred.engine.options import Options
from whyred.engine.project.source import Sources, parse
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Case, Label

TRIES_PER_VARIANT = 4
# How many random changes a variant gets.
NEAR, FAR = (1, 1, 1, 2, 2, 3), (2, 3, 4)
# The share of variants that start from another test's arguments.
BORROWED_NEAR, BORROWED_FAR = 0.1, 0.5
MOST_EDGES = 24
FEWEST_USEFUL = 20
# A variant cannot share its run with others, so a slow test gets only as many as fit into this.
BUDGET_SHARE = 0.1


def size_of(source: str) -> tuple[int, str]:
    """Of equally long sources, the one with the smaller numbers comes first."""
    return len(source), source


class Inputs(Protocol):
    @property
    def red(self) -> Case:
        """The red test in the form that the others share."""

    @property
    def is_property(self) -> bool:
        """Whether the test's own verdict holds for all of them."""

    def more(self, count: int, parents: Sequence[Case]) -> list[Case]:
        """Up to `count` cases not given before, near `parents` if that can be arranged."""

    def far(self, count: int, parents: Sequence[Case]) -> list[Case]:
        """Up to `count` cases not given before, as unlike those as can be."""

    def is_plausible(self, case: Case) -> bool:
        """Whether it keeps to the kinds of value that real tests and hints show, and uses what it makes."""


class NoInputs:
    is_property = False

    def __init__(self, red: Case) -> None:
        self.red = red

    def more(self, count: int, parents: Sequence[Case]) -> list[Case]:
        return []

    far = more

    def is_plausible(self, case: Case) -> bool:
        return True


class Variants:
    def __init__(
        self, subject: Subject, template: Template, pool: Pool, must_look: bool, seed: int, most: int
    ) -> None:
        """With `must_look`, variants keep a last check: they are judged by their results. `most` are made."""
        self._must_look = must_look
        self.template = template
        self.red = template.case(template.source)
        self.is_property = template.is_property
        self.sources = {self.red: template.source}
        pool.add_template(parse(template.source).body[0])
        # A variant that makes what the red test fails on, and drops it, passes without having been tried.
        self._needed = set(subject.fails_on) - left_unused(nodes_in_body(tree_of(template.source)))
        self._makes_sense = functools.cache(self._check_sense)
        self._pool = pool
        self._mutator = Mutator(pool, seed, self.is_property)
        self._rng = random.Random(seed)
        self._edges = itertools.islice(edge_cases(template.source, self.is_property), MOST_EDGES)
        self._is_about_types = subject.error.type in ("TypeError", "AttributeError")
        self._whole_sweep = sweep(template.source, self.is_property)
        self._left = most

    def _check_sense(self, source: str) -> bool:
        nodes = nodes_in_body(tree_of(source))
        return self._pool.kinds.is_plausible(nodes) and not self._needed & left_unused(nodes)

    def is_of_use(self, source: str) -> bool:
        return not self._must_look or self.template.still_looks(source)

    def is_worth_keeping(self, source: str) -> bool:
        return self.is_of_use(source) and self._makes_sense(source)

    def is_plausible(self, case: Case) -> bool:
        return case not in self.sources or self._makes_sense(self.sources[case])

    def adopt(self, source: str) -> Case:
        case = self.template.case(source)
        self.sources[case] = source
        return case

    def smallest_failing(self, labels: Mapping[Case, Label]) -> str:
        failing = (case for case in labels if labels[case] == "fail" and case in self.sources)
        return min((self.sources[case] for case in failing if self.is_plausible(case)), key=size_of)

    def swept(self, count: int, source: str) -> list[Case]:
        """Up to `count` new cases, in each of which one part of `source` is of another sort."""
        return self.first_unseen(count, sweep(source, self.is_property, self._is_about_types))

    def exchanged(self, count: int, exchanges: Iterable[tuple[Case, str, str]]) -> list[Case]:
        """Up to `count` new cases, each a known one with one literal for another."""
        sources = (
            source
            for case, old, new in exchanges
            for source in exchanged(self.sources[case], self.is_property, old, new)
        )
        return self.first_unseen(count, sources)

    def neighbours_of(self, sources: Iterable[str]) -> Iterator[str]:
        return in_turn(neighbours(each, self.is_property, self._pool) for each in dict.fromkeys(sources))

    def first_unseen(self, count: int, sources: Iterable[str]) -> list[Case]:
        """Up to `count` new cases, made of the first of `sources` that were not given before."""
        unseen = (each for each in sources if self.template.case(each) not in self.sources)
        found = list(map(self.adopt, itertools.islice(unseen, min(count, self._left // 3))))
        self._left -= len(found)
        return found

    def more(self, count: int, parents: Sequence[Case]) -> list[Case]:
        return self._bred(
            count,
            parents,
            lambda parent: next(self._edges, None) or self._varied(parent, NEAR, BORROWED_NEAR),
        )

    def far(self, count: int, parents: Sequence[Case]) -> list[Case]:
        # Shrinking may have taken away what a passing input needs, so the whole red test is swept too.
        swept = self.first_unseen(count // 3, filter(self._makes_sense, self._whole_sweep))
        rest = count - len(swept)
        return swept + self._bred(rest, parents, lambda parent: self._varied(parent, FAR, BORROWED_FAR))

    def _varied(self, parent: str, steps: Sequence[int], borrowed_share: float) -> str | None:
        borrowed = self._mutator.borrow(parent) if self._rng.random() < borrowed_share else None
        if borrowed:
            return self._mutator.vary(borrowed, self._rng.randint(0, 2))
        return self._mutator.vary(parent, self._rng.choice(steps))

    def _bred(self, count: int, parents: Sequence[Case], vary: Callable[[str], str | None]) -> list[Case]:
        known = [each for each in parents if each in self.sources and self.is_plausible(each)] or [self.red]
        found: list[Case] = []
        count = min(count, self._left)
        self._left -= count
        for _ in range(count * TRIES_PER_VARIANT):
            source = vary(self.sources[self._rng.choice(known)])
            if source and self.is_of_use(source) and (case := self.template.case(source)) not in self.sources:
                self.sources[case] = source
                found.append(case)
                if len(found) == count:
                    break
        return found


class Examples:
    is_property = True

    def __init__(self, subject: Subject, seed: int | None) -> None:
        """With no seed, there are no inputs but the red one."""
        self.red = subject.case
        smallest: Mapping[str, str] = subject.examples[subject.case.example or 0][1]
        imports = "" if "example" in subject.facts.get("names", ()) else "from hypothesis import example\n"
        self.to_paste = f"{imports}@example({', '.join(f'{name}={text}' for name, text in smallest.items())})"
        cases = (Case(subject.test, example=number) for number in range(len(subject.examples)))
        self._unused = [case for case in cases if case != self.red and seed is not None]
        random.Random(seed).shuffle(self._unused)

    def more(self, count: int, parents: Sequence[Case]) -> list[Case]:
        # Some are always kept back, for the final challenge.
        count = min(count, (len(self._unused) + 1) // 2)
        taken, self._unused = self._unused[:count], self._unused[count:]
        return taken

    far = more

    def is_plausible(self, case: Case) -> bool:
        return True


def inputs_for(
    lab: Lab, sources: Sources, options: Options, subject: Subject, of_change: Sequence[object] | None
) -> Inputs:
    """`of_change` are the constants in the culprit, if there is a twin."""
    is_compared = of_change is not None and not subject.crashes
    if subject.examples:
        return Examples(subject, options.seed if options.uses("generation") else None)
    function = subject.function
    # Another body for the test would lose an assertion that was placed in it.
    if (
        not function
        or subject.facts.get("hypothesis")
        or any(each.file == function.file for each in options.assertions)
    ):
        return NoInputs(subject.case)
    template = make_template(subject, function, is_compared)
    wanted = options.generated_tests if options.uses("generation") else 0
    affordable = lab.habits.affordable(subject.test, 1 << 30, options.time_budget * BUDGET_SHARE)
    if not wanted or affordable < FEWEST_USEFUL:
        return NoInputs(template.case(template.source))
    # No test has vouched for what a guessed edit does to a negative number.
    kinds = Kinds(minds_signs=not (subject.crashes or is_compared or template.is_property))
    pool = gather(lab.questions, sources, subject, of_change or (), kinds)
    return Variants(
        subject, replace(template, imports=pool.imports), pool, is_compared, options.seed, affordable
    )


def parents_among(labels: Mapping[Case, Label]) -> list[Case]:
    """Mostly failing cases, whose variety keeps a condition from being too narrow."""
    failing = [case for case, label in labels.items() if label == "fail"]
    passing = [case for case, label in labels.items() if label == "pass"]
    return failing * max(1, 3 * len(passing) // max(1, len(failing))) + passing
