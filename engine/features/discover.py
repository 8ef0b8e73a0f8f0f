"""Explores the red run at each location, and keeps the cheapest terms that are safe to evaluate there."""

import ast
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from whyred.engine.budget import Budget
from whyred.engine.classify.values import ERROR, IMPURE, decode
from whyred.engine.classify.vocabulary import Hint, Term, Vocabulary
from whyred.engine.features.derived import Node, lookups, named_keys, relations, same_question, summaries
from whyred.engine.features.ranking import Ranker
from whyred.engine.features.written import source_terms
from whyred.engine.lab.experiments import Lab
from whyred.engine.probe.protocol import Sighting
from whyred.engine.project.source import Sources, Statement
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Case, Job, Location, Point, Run

MOST_TERMS = 110
MOST_VETTED = 220
LONGEST_TERM = 80
EXPLORED_VISITS = 2
PER_FAMILY = 20
EARLY_VISITS = 40
# Further terms are made only of values that the code uses, or their number would soar.
DEAREST_RELATED, DEAREST_SUMMED_UP = 0.7, 0.8
# A constant is as cheap as a variable used a few lines before, a predicate as one used in another function.
OF_A_CONSTANT, OF_A_PREDICATE = 0.1, 0.3
# Enough to find two or three harmful calls among a hundred by halving.
MOST_CONTROLS = 32
CALL = re.compile(r"(?<!\blen)\(")


def _mentions(statement: Statement) -> frozenset[object]:
    return statement.words | {node.value for node in statement.nodes if isinstance(node, ast.Constant)}


def _candidates(
    subject: Subject,
    statement: Statement,
    sightings: Sequence[Sighting],
    hint: Hint,
    quotes_values: bool,
) -> list[Term]:
    ranker = Ranker(subject, statement)
    listed = {
        text: (depth, kind, raw) for sighting in sightings for text, depth, kind, raw in sighting["nodes"]
    }
    nodes = [
        Node(text, depth, kind, decode(raw), ranker.path_cost(text, depth))
        for text, (depth, kind, raw) in listed.items()
        if not ranker.names_the_input(text)
    ]
    near = [
        node for node in nodes if node.depth <= 1 and node.cost < DEAREST_RELATED and node.kind != "iterator"
    ]
    constants = []
    for name, raw in sightings[-1]["constants"]:
        value = decode(raw)
        constants.append(
            Node(
                name,
                0,
                "container" if value.size is not None and value.text is None else "object",
                value,
                OF_A_CONSTANT,
            )
        )
    asked = [node for node in near if node.kind not in ("code", "mapping") and node.text != "self"]
    families = [
        *relations(near, constants),
        list(same_question(ranker.statement, near)),
        list(lookups(ranker.statement, nodes)),
        list(named_keys(subject.error.message if quotes_values else "", near)),
        list(summaries([node for node in nodes if node.depth <= 2 and node.cost < DEAREST_SUMMED_UP])),
        [
            Term(
                f"{name}({node.text})",
                OF_A_PREDICATE + ranker.word_cost(name.removeprefix("self.")) + node.cost,
            )
            for name in sightings[-1]["predicates"]
            for node in asked
        ],
    ]
    terms = [
        Term(node.text, node.cost, not node.text.endswith(")") and node.text != "__return__")
        for node in nodes
    ]
    terms += source_terms(subject, ranker.statement)
    terms += hint.terms
    terms += [term for family in families for term in sorted(family, key=lambda term: term.cost)[:PER_FAMILY]]
    cheapest: dict[str, Term] = {}
    for term in sorted(terms, key=lambda term: term.cost):
        if len(term.text) <= LONGEST_TERM * (1 + (" != " in term.text or term in hint.terms)):
            first = cheapest.setdefault(term.text, term)
            if term.in_change:
                is_tested = first.is_tested or term.is_tested
                cheapest[term.text] = replace(first, in_change=True, is_tested=is_tested)
    return _cheapest(list(cheapest.values()), MOST_VETTED)


def _cheapest(terms: Sequence[Term], count: int) -> list[Term]:
    """In their order. A large object's cheap fields must not crowd out what the change itself says."""
    kept = set(sorted(terms, key=lambda term: not term.in_change)[:count])
    return [term for term in terms if term in kept]


def discover(
    lab: Lab,
    sources: Sources,
    show_values: bool,
    subject: Subject,
    red: Case,
    locations: Mapping[Location, int | None],
    hint_at: Callable[[Location], Hint],
    budget: Budget,
) -> list[Vocabulary]:
    """The vocabulary at each location, from the given visit of the red run or else its last ones."""
    job = Job(red)
    statements = {at: statement for at in locations if (statement := sources.statement(at))}
    setup = lab.prepare(
        (Point(at, mentioned=tuple(sorted(each.function.words))) for at, each in statements.items()), budget
    )
    unwatched = lab.look_at(job, setup, "digest", dict.fromkeys(statements, range(0)), budget)
    windows = {}
    for at in statements:
        visit, count = locations[at], unwatched.visits.get(at, 0)
        # How far a spinning loop gets differs from run to run.
        count = min(count, EARLY_VISITS) if subject.error.is_endless else count
        windows[at] = range(count)[-EXPLORED_VISITS:] if visit is None else range(visit, visit + 1)
    sightings = lab.look_at(job, setup, "explore", windows, budget).rows
    hints = {at: hint_at(at) for at in sightings}
    candidates = {
        at: _candidates(subject, statements[at], seen, hints[at], show_values)
        for at, seen in sightings.items()
    }
    if not candidates:
        return []
    setup = lab.prepare(
        (Point(at, tuple(term.text for term in terms)) for at, terms in candidates.items()), budget
    )
    vocabularies = []
    for at, rows in lab.look_at(job, setup, "vet", windows, budget).rows.items():
        columns = zip(candidates[at], zip(*rows, strict=True), strict=True)
        usable = [term for term, column in columns if IMPURE not in column and set(column) != {ERROR}]
        constants = (
            *statements[at].function.constants,
            *hints[at].constants,
            *(decode(raw).number for _, raw in sightings[at][-1]["constants"]),
        )
        vocabularies.append(
            Vocabulary(
                at,
                tuple(_cheapest(usable, MOST_TERMS)),
                sightings[at][-1]["classes"],
                constants,
                show_values,
                tuple(map(_mentions, statements[at].function.statements)),
            )
        )
    vocabularies = [vocabulary for vocabulary in vocabularies if vocabulary.terms]
    return vocabularies if subject.symptom == "hang" else _harmless(lab, vocabularies, job, unwatched, budget)


def _harmless(
    lab: Lab, vocabularies: list[Vocabulary], job: Job, unwatched: Run, budget: Budget
) -> list[Vocabulary]:
    """The control: if reading the terms changes the run, a call has an effect that vetting missed."""

    def without(calls: Collection[str]) -> list[Vocabulary]:
        return [
            replace(each, terms=tuple(t for t in each.terms if t.text not in calls)) for each in vocabularies
        ]

    def changes_the_run(read: list[str]) -> bool:
        setup = lab.prepare([each.point for each in without({*calls} - {*read})], budget)
        (run,) = lab.run([job], budget, setup, "digest")
        return run.outcome != "not-run" and (run.behaviour, run.outputs) != (
            unwatched.behaviour,
            unwatched.outputs,
        )

    calls = list(dict.fromkeys(t.text for each in vocabularies for t in each.terms if CALL.search(t.text)))
    suspects, harmful = [calls], []
    for _ in range(MOST_CONTROLS):
        if suspects and changes_the_run(lot := suspects.pop()):
            half = len(lot) // 2
            suspects += [lot[half:], lot[:half]] if half else []
            harmful += [] if half else lot
    return without({*harmful, *(call for lot in suspects for call in lot)})
