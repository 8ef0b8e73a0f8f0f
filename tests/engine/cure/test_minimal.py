"""Delta debugging, on sets of numbers."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from whyred.engine.cure.minimal import Reduction

pytestmark = pytest.mark.quick


def search(count, cures, width=2, complete=lambda parts: parts, hunts=False):
    tried = []

    def judge(sets):
        tried.extend(sets)
        return [cures(each) for each in sets]

    reduction = Reduction(range(count), judge, width)
    if hunts:
        reduction.hunt_one(complete)
    reduction.prune(reduction.close_in(complete))
    assert len(tried) == len(set(tried))
    return reduction.best, len(tried)


@given(st.sets(st.integers(0, 59), min_size=1, max_size=4), st.integers(1, 4), st.booleans())
def test_finds_exactly_the_changes_that_are_needed(needed, width, hunts):
    assert search(60, needed.issubset, width, hunts=hunts)[0] == sorted(needed)


@pytest.mark.parametrize(("culprits", "most_rounds"), [([0], 1), (range(50), 5)])
def test_a_hunt_among_50_changes_takes_few_rounds(culprits, most_rounds):
    for culprit in culprits:
        found, tries = search(50, lambda parts, culprit=culprit: culprit in parts, hunts=True)
        assert (found, tries <= 2 * most_rounds) == ([culprit], True)


@pytest.mark.parametrize("count", [20, 2000, 200_000])
@pytest.mark.parametrize("width", [1, 2])
def test_tries_grow_with_the_logarithm(count, width):
    for culprit in (0, count // 3, count - 1):
        found, tries = search(count, lambda parts, culprit=culprit: culprit in parts, width)
        assert found == [culprit]
        assert tries <= 2.5 * math.log2(count) + 3


def test_the_likeliest_of_two_cures_is_taken():
    assert search(30, lambda parts: bool(parts & {4, 21}))[0] == [4]


def test_bystanders_that_only_go_together_are_dropped():
    def cures(parts):
        return {7, 8} <= parts and (2 in parts) == (11 in parts)

    assert search(12, cures)[0] == [7, 8]


@given(st.randoms(use_true_random=False))
def test_whatever_the_runs_say_the_answer_cures_and_no_part_can_go(rng):
    verdicts = {frozenset(): False, frozenset(range(9)): True}

    def cures(parts):
        return verdicts.setdefault(parts, rng.random() < 0.3)

    best = frozenset(search(9, cures)[0])
    assert verdicts[best]
    assert not any(verdicts[best - {part}] for part in best)
