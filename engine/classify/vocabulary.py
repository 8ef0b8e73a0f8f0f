"""The terms from which a condition at a location can be made."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

from whyred.engine.classify.conditions import negated
from whyred.engine.runs import Location, Point


@dataclass(frozen=True)
class Term:
    text: str
    cost: float
    writable: bool = False
    in_change: bool = False
    """Whether the old or new text of the culprit holds it."""
    is_tested: bool = False
    """Whether that text asks it as a question, and does not merely use its value."""


@dataclass(frozen=True)
class Hint:
    """What a cure suggests that the condition at a location speaks of."""

    terms: tuple[Term, ...] = ()
    constants: tuple[object, ...] = ()


NO_HINT = Hint()


@dataclass(frozen=True, eq=False)
class Vocabulary:
    location: Location
    terms: tuple[Term, ...]
    classes: Mapping[str, str]
    """How the frame can spell each class name."""
    constants: tuple[object, ...]
    """Those in the function's source."""
    quotes_values: bool
    """Whether strings seen at run time may appear in a condition."""
    mentions: tuple[frozenset[object], ...] = ()
    """For each statement of the function, the names and constants in it."""

    def together(self, term: str, other: str | float) -> bool:
        theirs = _names(other) if isinstance(other, str) else {other}
        return any(_names(term) & each and theirs & each for each in self.mentions)

    def is_remote(self, term: Term) -> bool:
        """Whether neither the function nor the change speaks of it."""
        return not term.in_change and not _names(term.text) <= frozenset().union(*self.mentions)

    @cached_property
    def tests(self) -> frozenset[str]:
        """The questions that the change asks, and their opposites."""
        asked = [term.text for term in self.terms if term.is_tested]
        return frozenset([*asked, *map(negated, asked)])

    @property
    def point(self) -> Point:
        return Point(self.location, tuple(term.text for term in self.terms))


@cache
def _names(term: str) -> frozenset[object]:
    """The last name of each path in a term: `self.size` is about the size."""
    return frozenset(re.findall(r"\b[^\W\d]\w*\b(?![.(])", term)) or frozenset(re.findall(r"\w+", term))
