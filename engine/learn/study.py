"""Learning at one location: classify and sample in turn, then challenge what is left standing."""

import ast
import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

from whyred.engine.budget import Budget
from whyred.engine.classify.conditions import Condition
from whyred.engine.classify.fit import Fit, Tally, tally
from whyred.engine.classify.search import EXACT_LABELS
from whyred.engine.classify.table import Bag, Table
from whyred.engine.classify.vocabulary import Vocabulary
from whyred.engine.generate.inputs import Inputs
from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.setups import Setup
from whyred.engine.learn.attack import attacks, parents_against
from whyred.engine.learn.authored import authored_first
from whyred.engine.learn.prospects import has_prospects
from whyred.engine.learn.sample import sample_boundary
from whyred.engine.learn.synthesize import Synthesizer
from whyred.engine.learn.tactics import Tactics
from whyred.engine.localize.candidates import Candidate
from whyred.engine.logbook import Logbook
from whyred.engine.options import Options
from whyred.engine.oracle.labels import Oracle
from whyred.engine.project.source import Sources, Statement
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Case, Job, Label, Run

MOST_ROUNDS, MOST_HANG_ROUNDS = 8, 3
MOST_HANG_STEPS = 6
SPINNING = 20
FRESH_INPUTS, FRESH_HANGS = 72, 12
FRESH_STATES = 16
RICH_DATA = 30
KEPT_TABLES = 4
# Further experiments do not lift a condition from this precision or recall to one that is confirmed.
HOPELESS = 0.8
MOST_RIVALS = 3
# In units of about one test: a place that few passing runs reach must have a shorter condition to win.
WITHOUT_CONTRAST, WITHOUT_NEAR_MISSES = 2, 1.5
FORGIVEN_SHARE = 0.5


@dataclass
class Inquiry:
    """One failure, one oracle, and all the inputs labelled so far."""

    lab: Lab
    sources: Sources
    options: Options
    logbook: Logbook
    subject: Subject
    inputs: Inputs
    oracle: Oracle
    labels: dict[Case, Label]
    rng: random.Random
    tactics: Tactics
    for_any_type: Oracle | None = None
    near_misses: Sequence[Case] = ()
    """Passing inputs that come to the likeliest places, the nearest first."""


@dataclass
class Study:
    inquiry: Inquiry
    candidate: Candidate
    vocabulary: Vocabulary
    bags: dict[Job, Bag] = field(default_factory=dict)
    fit: Fit | None = None
    refined: bool = False
    challenge: Tally | None = None
    """How the condition fared on fresh experiments, which it had not been fitted to."""
    overturned: int = 0
    """How many earlier conditions such experiments refuted."""
    was_cut_short: bool = False
    only_leads_there: bool = False
    """Whether it lies far from a crash that no run got past, and so can tell only what comes by there."""
    precedes_a_dead_end: bool = False
    """Whether it lies before a crash whose line no input was seen to get past."""

    def __post_init__(self) -> None:
        # Each check of a verdict asks for the same few tables.
        self._table_of = lru_cache(KEPT_TABLES)(partial(Table, self.vocabulary.point.terms))

    @property
    def lab(self) -> Lab:
        return self.inquiry.lab

    @property
    def subject(self) -> Subject:
        return self.inquiry.subject

    @property
    def tactics(self) -> Tactics:
        return self.inquiry.tactics

    @property
    def statement(self) -> Statement | None:
        return self.inquiry.sources.statement(self.candidate.location)

    @property
    def condition(self) -> Condition | None:
        return self.fit.conditions[0] if self.fit and self.fit.conditions else None

    @property
    def all_fail(self) -> bool:
        return any(bag.is_red and bag.rows for bag in self.bags.values()) and all(
            bag.fails for bag in self.bags.values()
        )

    @property
    def takes_writes(self) -> bool:
        return self.inquiry.oracle.judges_states and self.candidate.takes_writes

    @property
    def score(self) -> float:
        """Lower is better."""
        if not self.condition:
            return math.inf
        # Where few passing runs come by, a condition says little more than that the line was reached.
        contrast = sum(not bag.fails and not bag.synthetic for bag in self.bags.values())
        # A longer condition is often the price of the right place. With a twin, the place is known.
        forgiven = 0 if self.tactics.has_twin else self.condition.cost * FORGIVEN_SHARE
        return (
            self.condition.loss
            - forgiven
            + self.candidate.penalty
            + WITHOUT_CONTRAST / (1 + contrast)
            + WITHOUT_NEAR_MISSES * self.lacks_near_misses()
        )

    def table(self, bags: Sequence[Bag] | None = None) -> Table:
        return self._table_of(tuple(self.bags.values() if bags is None else bags))

    def record(self, job: Job, run: Run, label: Label) -> None:
        location = self.vocabulary.location
        rows = [tuple(row) for row in run.rows.get(location, ())]
        ineffective = job.change and not run.changes
        if label == "irrelevant" or ineffective or not (rows or label == "fail"):
            return
        first_seen = {row: visit for visit, row in reversed(list(enumerate(rows)))}
        if label == "fail" and self.candidate.last_visit_only:
            rows = rows[-1:]
        elif label == "fail" and location in run.rounds:
            # Before a loop, the question is what was wrong on the way in.
            later = set(run.rounds[location])
            rows = [row for position, row in enumerate(rows) if position not in later]
        distinct = tuple(reversed(dict.fromkeys(reversed(rows))))
        is_red = job == Job(self.inquiry.inputs.red)
        visits, numbers = run.visits.get(location, 0), tuple(first_seen[row] for row in distinct)
        self.bags[job] = Bag(job, label == "fail", distinct, visits, is_red, first_seen=numbers)

    def classify(self, thorough: bool = True) -> None:
        inquiry, tactics, options = self.inquiry, self.tactics, self.inquiry.options
        if not any(bag.is_red and bag.rows for bag in self.bags.values()):
            return
        with inquiry.logbook.step("classify"):
            distinct = {
                (bag.fails, bag.synthetic, bag.is_red, bag.rows or bag.job): bag for bag in self.bags.values()
            }
            self.fit = Fit(
                self.table(list(distinct.values())),
                self._without_bystanders(),
                self.lab.bases,
                tactics.weights,
                thorough,
                tactics.is_guess,
            )
            # With labels that are only a guess, some slanted boundary always fits.
            if thorough and tactics.weights is EXACT_LABELS and self.fit.needs_half_spaces():
                decisive = self._decisive_terms()
                features = sorted(self.fit.features, key=lambda feature: feature.term not in decisive)
                self.fit.add_half_spaces(features[: options.max_features], options.max_combined)
            self.fit.conditions = authored_first(self.fit, self.vocabulary)

    def _without_bystanders(self) -> Vocabulary:
        """A remote term that is the same in all variants of the red test only tells that test from others."""
        variants = [bag for bag in self.bags.values() if bag.case.rewrite and not bag.synthetic]
        if not self.tactics.has_twin or len(variants) < RICH_DATA:
            return self.vocabulary
        table, decisive = self.table(variants), self._decisive_terms()
        kept = (
            term
            for term in self.vocabulary.terms
            if not self.vocabulary.is_remote(term)
            or term.text in decisive
            or len(table[term.text].among(table.is_row)) > 1
        )
        return replace(self.vocabulary, terms=tuple(kept))

    def _decisive_terms(self) -> list[str]:
        """The terms that, changed alone, have changed a run's outcome."""
        found = []
        for job, bag in self.bags.items():
            host = self.bags.get(Job(job.case))
            if job.change and len(job.change.writes) == 1 and host and host.fails != bag.fails:
                found.append(job.change.writes[0][0])
        return list(dict.fromkeys(found))

    def _run(self, jobs: Sequence[Job], setup: Setup, budget: Budget) -> list[Label]:
        budget.check()
        runs = self.lab.run(jobs, budget, setup, "digest")
        labels = self.inquiry.oracle.label(jobs, runs, budget)
        for job, run, label in zip(jobs, runs, labels, strict=True):
            self.record(job, run, label)
        return labels

    def _planner(self) -> Synthesizer:
        statement = self.statement
        # A loop's last visit is the one that ends it.
        at_loop = bool(statement and isinstance(statement.node, ast.For | ast.AsyncFor))
        spins = self.subject.error.is_endless and any(
            bag.is_red and bag.visits > SPINNING for bag in self.bags.values()
        )
        bags = list(self.bags.values())
        if self.subject.crashes:
            return Synthesizer(self.vocabulary, bags, "every" if at_loop else "first" if spins else "last")
        # Only the red test is run in the twin, and the two runs are alike only up to where they first part.
        bags = [bag for bag in bags if bag.case.test == self.subject.test]
        return Synthesizer(self.vocabulary, bags, self._partings(bags), self.candidate.unwritable)

    def _partings(self, bags: Sequence[Bag]) -> dict[Job, int]:
        """For each failing run, the position of the earliest of its rows in which the condition holds."""
        failing = [bag for bag in bags if bag.fails and bag.rows and not bag.synthetic]
        table = self.table(failing)
        holds = iter(self.condition.judge(table)[0][table.is_row] if self.condition else ())
        found = {}
        for bag in failing:
            condemned = [position for position in range(len(bag.rows)) if next(holds, True)]
            found[bag.job] = min(condemned or range(len(bag.rows)), key=bag.first_seen.__getitem__)
        return found

    def refine(self, others: Mapping[Case, Label], budget: Budget) -> None:
        """Experiment until the condition is stable and survives a challenge, or the rounds are used up.

        `others` are labelled inputs that it may not have seen yet.
        """
        logbook, options = self.inquiry.logbook, self.inquiry.options
        self.refined, self.challenge = True, None
        if not self._has_prospects():
            # The first fit was a quick one.
            self.classify()
        if not self._has_prospects():
            return
        setup = self.lab.prepare([self.vocabulary.point], budget)
        self._run([Job(case) for case in others if Job(case) not in self.bags], setup, budget)
        writes = self.takes_writes
        if writes and options.uses("synthesis"):
            with logbook.step("synthesize"):
                planner = self._planner()
                self._run(list(planner.singles(planner.top_features(options.max_features))), setup, budget)
                self._run(
                    list(planner.crossings(self._decisive_terms(), options.max_combined)),
                    setup,
                    budget,
                )
        self.classify()
        hangs = self.subject.symptom == "hang"
        for _ in range(MOST_HANG_ROUNDS if hangs else MOST_ROUNDS):
            condition = self.condition
            if not condition or not self.fit or not self._has_prospects():
                return
            if writes and options.uses("sampling"):
                with logbook.step("sample"):
                    known, planner = set(self.bags), self._planner()
                    self._run(list(planner.disagreements(self.fit.conditions[:MOST_RIVALS])), setup, budget)
                    if not self._tally_since(known, condition).wrong:
                        sample_boundary(
                            condition,
                            planner,
                            lambda jobs: self._run(jobs, setup, budget),
                            MOST_HANG_STEPS if hangs else None,
                        )
                if self._tally_since(known, condition).wrong:
                    self.classify()
                    if self.condition != condition:
                        continue
            if self._stands(condition, setup, budget):
                return
            self.overturned += 1
            if self.overturned >= self.tactics.most_overturned:
                return

    def _has_prospects(self) -> bool:
        return bool(self.fit and has_prospects(self.fit, self.vocabulary, self.tactics))

    def _tally_since(self, known: set[Job], condition: Condition) -> Tally:
        return tally(condition, self.table([bag for job, bag in self.bags.items() if job not in known]))

    def _stands(self, condition: Condition, setup: Setup, budget: Budget) -> bool:
        """Whether it is still the best after fresh inputs: near known ones, aimed at it, and far away."""
        inputs, record = self.inquiry.inputs, Tally()

        def aimed(count: int, parents: Sequence[Case]) -> list[Case]:
            return attacks(inputs, condition, self.table(), self.vocabulary.point.terms, count // 2)

        for breed in (inputs.more, aimed, inputs.far):
            with self.inquiry.logbook.step("challenge"):
                latest = self._challenge(condition, breed, setup, budget)
            if latest.wrong:
                self.classify()
            if self.condition != condition:
                self.challenge = None
                return False
            # Kept at once, since time may run out in the next round.
            self.challenge = record = record + latest
            if self._needs_no_more(record):
                break
        return True

    def _needs_no_more(self, record: Tally) -> bool:
        """Each failing run of a hang is slow, and what can only be a lead is not worth the time."""
        inquiry = self.inquiry
        is_hopeless = not inquiry.tactics.can_confirm or min(record.precision, record.recall) < HOPELESS
        return is_hopeless or inquiry.subject.symptom == "hang"

    def _challenge(
        self,
        condition: Condition,
        breed: Callable[[int, Sequence[Case]], list[Case]],
        setup: Setup,
        budget: Budget,
    ) -> Tally:
        inquiry, known = self.inquiry, set(self.bags)
        parents = parents_against(condition, self.table(), inquiry.rng)
        # Where states cannot be written, only inputs can tell rival conditions apart.
        fresh = min(FRESH_INPUTS, inquiry.options.generated_tests // 2) * (2 - self.takes_writes)
        count = FRESH_HANGS if inquiry.subject.symptom == "hang" else fresh
        cases = breed(count, parents)
        inquiry.labels.update(
            zip(cases, self._run([Job(case) for case in cases], setup, budget), strict=True)
        )
        if self.takes_writes and (inquiry.options.uses("synthesis") or inquiry.options.uses("sampling")):
            self._run(list(self._planner().surprises(condition, FRESH_STATES, inquiry.rng)), setup, budget)
        return self._tally_since(known, condition)

    def lacks_near_misses(self) -> bool:
        """Many variants of the red test came by and none passed, so what they share may all be incidental."""
        variants = [bag for bag in self.bags.values() if bag.case.rewrite and not bag.synthetic and bag.rows]
        # At the crash itself, writing values makes up for that.
        return (
            len(variants) >= RICH_DATA
            and all(bag.fails for bag in variants)
            and not self.candidate.last_visit_only
        )
