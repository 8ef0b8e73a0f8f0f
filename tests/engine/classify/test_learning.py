"""Properties of the learners, on tables made up here."""

import json
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from whyred.engine.budget import Budget
from whyred.engine.classify.atoms import AtomMaker
from whyred.engine.classify.conditions import Condition, Feature, negated
from whyred.engine.classify.fit import Fit, tally
from whyred.engine.classify.halfspaces import linear_conditions, max_margin_weights
from whyred.engine.classify.search import EXACT_LABELS
from whyred.engine.classify.table import Bag, Table
from whyred.engine.classify.vocabulary import Term, Vocabulary
from whyred.engine.errors import WhyredError
from whyred.engine.lab import client
from whyred.engine.learn.sample import line_search
from whyred.engine.options import Options
from whyred.engine.probe.hooking import digest
from whyred.engine.runs import Case, Job, Location

pytestmark = pytest.mark.quick

CLASSES = {name: name for name in ("int", "str", "list", "float", "bool")}


def table_of(terms, states, fails):
    """One run with one visit for each state; the first that fails is the red one."""
    red = [bool(fails(state)) for state in states].index(True)

    def read(term, state):
        try:
            return digest.digest(eval(term, dict(state)))
        except Exception:
            return digest.ERROR

    rows = [tuple(read(term, state) for term in terms) for state in states]
    bags = [
        Bag(Job(Case(str(n))), bool(fails(state)), (rows[n],), 1, n == red) for n, state in enumerate(states)
    ]
    vocabulary = Vocabulary(
        Location("f.py", 1), tuple(Term(term, 0.0) for term in terms), CLASSES, (3, "a"), True
    )
    return Table(terms, bags), vocabulary


def holds(text, state):
    try:
        return bool(eval(text, {"math": math, **state}))
    except Exception:
        return False


small = st.integers(-5, 5)
anything = st.one_of(
    st.none(),
    st.booleans(),
    small,
    st.sampled_from([0.5, -2.0, math.inf, math.nan]),
    st.text("a, B1'", max_size=3),
    st.lists(st.none() | small, max_size=3),
)


@settings(max_examples=40)
@given(
    st.lists(st.fixed_dictionaries({"a": anything, "b": small, "c": anything}), min_size=3, max_size=10),
    st.data(),
)
def test_printed_form_evaluates_as_the_internal_form(states, data):
    table, vocabulary = table_of(
        ["a", "b", "c", "b - 1", "b or 2", "b > 0"], states, lambda state: state is states[0]
    )
    atoms = list(AtomMaker(table, vocabulary, digest.bases, few_failures=False).atoms())
    assume(atoms)
    clause = st.lists(st.sampled_from(atoms), min_size=1, max_size=3, unique=True).map(tuple)
    joined = data.draw(st.lists(st.lists(clause, min_size=1, max_size=3).map(tuple), max_size=10))
    for condition in map(Condition, [*(((atom,),) for atom in atoms), *joined]):
        true, raises = (flags[table.is_row] for flags in condition.judge(table))
        for state, is_true, undefined in zip(states, true, raises, strict=True):
            # Where it is undefined the learner claims nothing.
            assert undefined or holds(condition.text, state) == is_true, (condition.text, state)


RULES = ["x > y", "x == 3", "x < 0 and y >= 1", "y > 2 or x < -2", "x != y and y == 0"]


@settings(max_examples=25)
@given(st.sampled_from(RULES), st.randoms(use_true_random=True))
def test_learned_condition_classifies_all_its_samples(rule, rng):
    states = [{"x": x, "y": y} for x in range(-5, 6) for y in range(-5, 6)]
    rng.shuffle(states)
    table, vocabulary = table_of(["x", "y"], states, lambda state: holds(rule, state))
    best = Fit(table, vocabulary, {}, EXACT_LABELS, thorough=True).conditions[0]
    assert tally(best, table).wrong == 0
    assert [holds(best.text, state) for state in states] == [holds(rule, state) for state in states]


@settings(max_examples=15)
@given(st.integers(1, 3), st.integers(-3, 3).filter(bool), st.integers(-6, 6))
def test_half_space_classifies_all_its_samples(a, b, bound):
    states = [{"x": x, "y": y} for x in range(-8, 9) for y in range(-8, 9)]
    table, _ = table_of(["x", "y"], states, lambda state: a * state["x"] + b * state["y"] > bound)
    (condition,) = linear_conditions(table, [Feature("x"), Feature("y")], 2, [0.0])
    assert all(holds(condition.text, state) == (a * state["x"] + b * state["y"] > bound) for state in states)


def test_algorithm_1_joins_half_spaces():
    inside = [{"x": x, "y": y} for x in range(3) for y in range(3)]
    states = [{"x": 9, "y": 1}, {"x": -9, "y": 1}, {"x": 1, "y": 9}, *inside]
    table, _ = table_of(["x", "y"], states, lambda state: state not in inside)
    (condition,) = linear_conditions(table, [Feature("x"), Feature("y")], 2, [0.0])
    assert len(condition.clauses) == 3
    assert tally(condition, table).wrong == 0


def test_inseparable_points_get_no_weights():
    assert max_margin_weights(np.array([[0.0, 0], [1, 1]]), np.array([[0.0, 1], [1, 0]])) is None


def test_a_failing_run_needs_only_one_bad_visit():
    def bag(number, fails, *values):
        return Bag(
            Job(Case(str(number))), fails, tuple((value,) for value in values), len(values), number == 0
        )

    bags = [bag(0, True, 5, -1, 7), bag(1, True, -4, 2), bag(2, False, 5, 7, 0), bag(3, False, 2, 9)]
    vocabulary = Vocabulary(Location("f.py", 1), (Term("x", 0.0),), {}, (), True)
    assert Fit(Table(["x"], bags), vocabulary, {}, EXACT_LABELS, thorough=True).conditions[0].text == "x < 0"


@given(st.integers(-50_000, 50_000) | st.floats(-500, 500), st.integers(-100, 100))
def test_line_search_ends_at_adjacent_values(edge, guess):
    integral = isinstance(edge, int)
    search, tried = line_search(guess, integral), []
    values = next(search)
    with pytest.raises(StopIteration):
        while True:
            tried += values
            values = search.send(["fail" if value >= edge else "pass" for value in values])
    assert edge in tried
    assert (edge - 1 if integral else math.nextafter(edge, -math.inf)) in tried


@given(st.sampled_from([*RULES, "not x", "x in (1, 2)", "x < y < 3", "x if y else 0"]), small, small)
def test_negation(rule, x, y):
    assert holds(negated(rule), {"x": x, "y": y}) != holds(rule, {"x": x, "y": y})


class Scripted:
    """An interpreter that boots and then says one thing."""

    def __init__(self, said):
        self._said = [b'noise\nwhyred {"booted": true}\n', said, b""]

    def start(self, arguments):
        return self

    def receive(self, timeout):
        return self._said.pop(0)

    def send(self, data):
        pass


@pytest.mark.parametrize(
    ("said", "cause"),
    [
        (b"whyred " + b"[" * 200_000 + b"\n", "nested too deeply"),
        (b"whyred " + json.dumps([1]).encode() + b"\n", "not a JSON object"),
        (b"whyred " + b" " * 2_000_000, "a message of over 1 MiB"),
    ],
    ids=["deep", "shape", "large"],
)
def test_probe_messages_have_limits(monkeypatch, said, cause):
    monkeypatch.setattr(client, "LARGEST_MESSAGE", 1 << 20)
    with pytest.raises(WhyredError, match=cause):
        client.Probe(Scripted(said), Options()).collected(Budget.of(30))
