"""Tries rival patches on the same generated inputs. Patches that fit the tests by luck go their own ways."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from whyred.engine.budget import Budget
from whyred.engine.lab.experiments import Lab
from whyred.engine.rescue.remedies import Remedy
from whyred.engine.rescue.search import setup_for
from whyred.engine.runs import Case, Job, Run

MOST_RIVALS = 8
PER_STATEMENT = 2
# An input that an edit breaks speaks against it far more than one on which no rival agrees with it.
DISSENT, BREAKAGE = 1.0, 5.0
# With no rival, or no input that it changes, it stands halfway.
UNKNOWN_DISSENT = 0.5


def _result(run: Run) -> object:
    return (run.outputs, run.raised) if run.outcome == "pass" else None


def rank_by_consensus(
    lab: Lab, remedies: Sequence[Remedy], cases: Sequence[Case], budget: Budget
) -> list[Remedy]:
    """The likeliest remedies, with their doubt raised where they break inputs that ran, or stand alone."""
    rivals: list[Remedy] = []
    for remedy in remedies:
        if (
            len(rivals) < MOST_RIVALS
            and sum(each.rescue.statement is remedy.rescue.statement for each in rivals) < PER_STATEMENT
        ):
            rivals.append(remedy)
    plain = {
        case: _result(run)
        for case, run in zip(cases, lab.run([Job(case) for case in cases], budget), strict=True)
    }
    valid = [case for case in cases if plain[case] is not None]
    if not valid:
        return rivals
    setup = setup_for(lab, [each.rescue.edit for each in rivals], budget)
    runs = iter(lab.run([Job(case, each.change) for each in rivals for case in valid], budget, setup))
    results = [[_result(next(runs)) for _ in valid] for _ in rivals]
    budget.check()
    # Edits of one statement are not independent, so they share a vote.
    statements = Counter(each.rescue.statement for each in rivals)
    ranked = []
    for rival, ours in zip(rivals, results, strict=True):
        changed = [n for n, case in enumerate(valid) if ours[n] is not None and ours[n] != plain[case]]
        others = [
            (1 / statements[each.rescue.statement], theirs)
            for each, theirs in zip(rivals, results, strict=True)
            if each.rescue.statement is not rival.rescue.statement
        ]
        backing = [min(1.0, sum(vote for vote, theirs in others if theirs[n] == ours[n])) for n in changed]
        dissent = 1 - sum(backing) / len(backing) if backing and others else UNKNOWN_DISSENT
        breakage = ours.count(None) / len(valid)
        ranked.append(
            replace(rival, doubt=rival.doubt + DISSENT * dissent + BREAKAGE * breakage, breakage=breakage)
        )
    return sorted(ranked, key=lambda each: each.doubt)
