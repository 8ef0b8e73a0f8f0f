"""Step 4: states that no test produced, made by crossing observed values into other runs."""

import itertools
import math
import random
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Literal

from whyred.engine.classify.conditions import Condition
from whyred.engine.classify.table import Bag
from whyred.engine.classify.values import Value, decode
from whyred.engine.classify.vocabulary import Vocabulary
from whyred.engine.runs import Change, Job

Writes = tuple[tuple[str, str], ...]
Visit = Literal["first", "last", "every"] | Mapping[Job, int]
"""When to write. A mapping gives the position of a row for some runs; the others get their last."""

VALUES_PER_FEATURE = 3
PASSING_HOSTS = 2
MOST_CROSSINGS = 24
# With few runs to write into, fresh states come from changing other terms as well.
FEW_RUNS, BYSTANDERS = 10, 5
MOST_DONORS = 40
# A longer value costs time, and seldom shows more.
LONGEST_WRITTEN = 1000
# The red run is the one known to matter, so it gets a quarter of the random writes.
OTHERS_PER_RED = 3
# Above it, a float no longer holds each whole number.
LARGEST_EXACT = 1e15
# Numbers move by a share of their size, near and far. The small ones must still get past their neighbours.
SPREADS, SHORTEST_STEP = (0.1, 0.5, 1, 4), 3
RESIZABLE = ("list", "tuple", "str", "bytes")
EMPTY = {"list": "[]", "tuple": "()", "dict": "{}", "set": "set()"}
ITEMS: tuple[Sequence[object], ...] = ((1, 2, 3), ("a", "b", "c"), (1.0, 2.5, 3.0), (b"a", b"b", b"c"))


def resized(term: str, value: Value, size: int) -> str:
    have = value.size or 1
    return f"{term}[:{size}]" if size <= have else f"({term} * {math.ceil(size / have)})[:{size}]"


def defaults(term: str, value: Value) -> list[str]:
    """Other values to try where no run has shown any."""
    if value.type == "bool":
        return [repr(not value.number)]
    if value.number is not None and value.number - value.number == 0:
        return [
            repr(each)
            for each in (
                value.number + 1,
                value.number - 1,
                type(value.number)(0),
                value.number * 2 + 10,
                -value.number,
            )
        ]
    if value.type in RESIZABLE and value.size:
        return [
            resized(term, value, size)
            for size in (0, value.size - 1, value.size + 1)
            if size < LONGEST_WRITTEN
        ]
    if value.type == "NoneType":
        return ["1", "'a'"]
    if value.size:
        return [EMPTY[value.type]] if value.type in EMPTY else []
    return {"str": ["'a'", "' '", "'1'"], "list": ["[1]"], "tuple": ["(1,)"]}.get(value.type, [])


def _filled(empty: Value, item_types: Collection[str]) -> list[str]:
    """An empty list or tuple with one, two and three items of a type that other runs had in it."""
    kind = {"list": list, "tuple": tuple}.get(empty.type)
    items = next((each for each in ITEMS if type(each[0]).__name__ in item_types), ())
    return [repr(kind(items[: size + 1])) for size in range(len(items))] if kind else []


class Synthesizer:
    """Plans experiments at one location from the runs seen there."""

    def __init__(
        self, vocabulary: Vocabulary, bags: Sequence[Bag], visit: Visit, unwritable: str = ""
    ) -> None:
        self._location = vocabulary.location
        self._visit = visit
        self._index = {term.text: number for number, term in enumerate(vocabulary.terms)}
        self.writable = [
            term.text
            for term in sorted(vocabulary.terms, key=lambda term: not term.in_change)
            if term.writable
            and not (unwritable and (stands_in(term.text, unwritable) or stands_in(unwritable, term.text)))
        ]
        # Against a twin, spoiling a bystander hides the result in both programs, which looks like a pass.
        changed = [term.text for term in vocabulary.terms if term.in_change and not isinstance(visit, str)]
        self._promising = [term for term in self.writable if any(stands_in(term, each) for each in changed)]
        self._natural = [bag for bag in bags if bag.rows and not bag.synthetic]
        self.red = next(bag for bag in self._natural if bag.is_red)
        passing = [bag for bag in self._natural if not bag.fails]
        # A run that is much like the red one tips over with the fewest changes.
        self.passing = sorted(
            passing,
            key=lambda bag: sum(
                ours != theirs for ours, theirs in zip(bag.rows[-1], self.red.rows[-1], strict=True)
            ),
        )

    def _position(self, host: Bag) -> int:
        if isinstance(self._visit, str):
            return -1 if self._visit == "last" else 0
        return self._visit.get(host.job, -1)

    def value(self, host: Bag, term: str) -> Value:
        return decode(host.rows[self._position(host)][self._index[term]])

    def job(self, host: Bag, writes: Writes) -> Job:
        if isinstance(self._visit, str):
            visits = {"first": (0,), "last": (host.visits - 1,), "every": None}[self._visit]
        else:
            visits = (host.first_seen[self._position(host)],)
        return Job(host.job.case, Change(self._location, writes, visits=visits))

    def _stand_in(self, term: str, wanted: Value, host: Bag) -> str | None:
        """An object cannot be spelled, but the frame may hold another of its type."""
        if not wanted.type or wanted.type == self.value(host, term).type:
            return None
        others = (each for each in self.writable if not stands_in(each, term))
        return next((each for each in others if self.value(host, each) == wanted), None)

    def alternatives(self, term: str, host: Bag, witnesses: Iterable[str] = ()) -> list[str]:
        """Values for `term` that other runs had, those with the other outcome first; then made-up ones."""
        own = self.value(host, term)
        others = sorted([self.red, *self.passing], key=lambda bag: bag.fails == host.fails)
        seen = [self.value(bag, term) for bag in others[:MOST_DONORS]]
        sizes = [
            resized(term, own, value.size)
            for value in seen
            if own.type in RESIZABLE
            and own.size
            and value.size
            and value.source is None
            and value.size != own.size
            and value.size < LONGEST_WRITTEN
        ]
        sources = (value.source or self._stand_in(term, value, host) for value in dict.fromkeys(seen))
        observed = list(dict.fromkeys([*sources, *sizes]))
        # Where runs have shown what stands in place of None, or in an empty list, made-up types only mislead.
        fills_none = own.type == "NoneType" and any(value.type not in ("", "NoneType") for value in seen)
        items = {name for value in seen for name in value.elements or ()} if own.size == 0 else set()
        empties = [EMPTY[value.type] for value in seen if value.type in EMPTY]
        made_up = empties if fills_none else _filled(own, items) if items else defaults(term, own)
        found = [
            *witnesses,
            *[each for each in observed if each not in (None, own.source)][:VALUES_PER_FEATURE],
            *made_up,
        ]
        return (
            [each for each in dict.fromkeys(found) if each is not None and each != own.source]
            if own.type
            else []
        )

    def top_features(self, count: int) -> list[str]:
        """The N best ranked terms that hold something that can be varied."""
        return [
            term for term in self._promising or self.writable if not self.value(self.red, term).is_opaque
        ][:count]

    def singles(self, terms: Sequence[str]) -> Iterator[Job]:
        for term in terms:
            yield from (
                self.job(self.red, ((term, value),))
                for value in self.alternatives(term, self.red)[:VALUES_PER_FEATURE]
            )
            for host in self.passing[:PASSING_HOSTS]:
                if self.value(host, term) != self.value(self.red, term):
                    yield from (
                        self.job(host, ((term, value),)) for value in self.alternatives(term, host)[:1]
                    )

    def crossings(self, terms: Sequence[str], most_combined: int) -> Iterator[Job]:
        """Combinations of the terms' values, fewest terms first."""
        choices = {term: [(term, value) for value in self.alternatives(term, self.red)[:2]] for term in terms}
        combinations = (
            each for size in range(2, most_combined + 1) for each in itertools.combinations(terms, size)
        )
        writes = (
            each
            for combination in combinations
            for each in itertools.product(*(choices[term] for term in combination))
        )
        return (self.job(self.red, each) for each in itertools.islice(writes, MOST_CROSSINGS))

    def levers(self, terms: Iterable[str]) -> list[str]:
        """The writable terms through which these can be changed."""
        found = []
        for term in terms:
            inside = [each for each in self.writable if stands_in(each, term)]
            found += (
                [term]
                if term in self.writable
                else [
                    each
                    for each in inside
                    if not any(each != other and stands_in(each, other) for other in inside)
                ]
            )
        return list(dict.fromkeys(found))

    def disagreements(self, rivals: Sequence[Condition]) -> Iterator[Job]:
        """Change what one rival speaks of and leave the rest: only a cause takes the outcome with it."""
        for atom in dict.fromkeys(atom for rival in rivals for atom in rival.atoms):
            for term in self.levers(atom.terms):
                witnesses = atom.witnesses if term in atom.terms else ()
                for host in (self.red, *self.passing[:1]):
                    yield from (
                        self.job(host, ((term, value),))
                        for value in self.alternatives(term, host, witnesses)[
                            : VALUES_PER_FEATURE - (not host.is_red)
                        ]
                    )

    def surprises(self, condition: Condition, count: int, rng: random.Random) -> Iterator[Job]:
        """Random changes to what the condition speaks of, in random runs."""
        levers = self.levers(condition.terms)
        bystanders = [
            term
            for term in self.top_features(BYSTANDERS)
            if term not in levers and len(self._natural) < FEW_RUNS
        ]
        hosts = [self.red] * (1 + len(self._natural) // OTHERS_PER_RED) + self._natural
        for _ in range(count if levers else 0):
            host = rng.choice(hosts)
            chosen = rng.sample(levers, rng.randint(1, min(2, len(levers))))
            # What it does not speak of should make no difference.
            chosen += rng.sample(bystanders, min(len(bystanders), rng.randint(0, 1)))
            writes = tuple((term, value) for term in chosen if (value := self._random_value(term, host, rng)))
            if writes:
                yield self.job(host, writes)

    def _random_value(self, term: str, host: Bag, rng: random.Random) -> str | None:
        value = self.value(rng.choice([host, self.red, rng.choice(self._natural)]), term)
        if (
            isinstance(value.number, int | float)
            and value.type != "bool"
            and abs(value.number) < LARGEST_EXACT
        ):
            spread = max(SHORTEST_STEP, abs(value.number)) * rng.choice(SPREADS)
            moved = value.number + rng.uniform(-spread, spread)
            moved = abs(moved) if value.number >= 0 else moved
            return repr(round(moved) if isinstance(value.number, int) else moved)
        options = self.alternatives(term, host)
        return rng.choice(options) if options else None


def stands_in(part: str, whole: str) -> bool:
    return bool(re.search(rf"(?<![\w.'\"]){re.escape(part)}(?!\w)", whole))
