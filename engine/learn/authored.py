"""Conditions that a change's own lines spell out. That the author asked this is evidence beside the runs'."""

from collections.abc import Sequence

from whyred.engine.classify.conditions import Atom, Condition, negated
from whyred.engine.classify.fit import Fit, tally
from whyred.engine.classify.table import Bag, Table
from whyred.engine.classify.vocabulary import Vocabulary
from whyred.engine.learn.synthesize import stands_in

# A condition that is wrong for more than one run in five is not even a lead.
CREDIBLE = 0.8


def is_quoted(atom: Atom, vocabulary: Vocabulary) -> bool:
    """Whether the old or new lines hold this very test, or its opposite."""
    return atom.text in vocabulary.tests


def _is_plain(atom: Atom, vocabulary: Vocabulary) -> bool:
    """Whether it only asks if something that the function speaks of is set."""
    terms = (
        term for term in vocabulary.terms if (term.text,) == atom.terms and not vocabulary.is_remote(term)
    )
    return any({atom.text, negated(atom.text)} & {term.text, f"{term.text} is None"} for term in terms)


def is_authored(condition: Condition, vocabulary: Vocabulary) -> bool:
    added = [atom for atom in condition.atoms if not is_quoted(atom, vocabulary)]
    return len(added) < len(condition.atoms) and all(_is_plain(atom, vocabulary) for atom in added)


def _writes_only_to(terms: Sequence[str], bag: Bag) -> bool:
    writes = bag.job.change.writes if bag.job.change else ()
    return all(any(stands_in(target, term) for term in terms) for target, _ in writes)


def authored_first(fit: Fit, vocabulary: Vocabulary) -> list[Condition]:
    """Where no real input tells the author's test from a shorter one, the shorter is the coincidence."""
    conditions, table = fit.conditions, fit.table
    if not conditions:
        return []
    best = tally(conditions[0], table, synthetic=False)
    # A write to some other value tells the two apart only by making a state that no input leads to.
    aimed = [bag for bag in table.bags if bag.synthetic and _writes_only_to(conditions[0].terms, bag)]
    written = Table(vocabulary.point.terms, aimed)
    least_precision = min(CREDIBLE, tally(conditions[0], written).precision)
    # The search drops what a cheaper atom matches, and what written states go against.
    quoted = fit.alone(vocabulary.tests)

    def is_preferred(condition: Condition) -> bool:
        counts = tally(condition, table, synthetic=False)
        fits = counts.missed <= best.missed and counts.false_alarms <= best.false_alarms
        # `not x` for `x is None` does not survive the writing of an empty value.
        is_refuted = tally(condition, written).precision < least_precision
        return fits and not is_refuted and is_authored(condition, vocabulary)

    first = next(filter(is_preferred, [*conditions, *quoted]), conditions[0])
    return [first, *(each for each in conditions if each != first)]
