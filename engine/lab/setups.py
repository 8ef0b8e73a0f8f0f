"""Setups, cases and changes in the form that the probe reads."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass

from whyred.engine.lab.client import Message
from whyred.engine.runs import Case, Change, Edit, Location, Point

CELLS_PER_POINT = 8000
FEWEST_VISITS = 40


@dataclass(frozen=True, eq=False)
class Setup:
    """Points for the probe to compile in, ready to be switched on."""

    number: int
    shape: int
    """Equal for setups that differ only in their terms, and so share their instrumented code."""
    points: tuple[Point, ...]
    specs: list[Message]
    switches: Mapping[Edit, tuple[int, int]]

    @property
    def locations(self) -> list[Location]:
        return [point.location for point in self.points]

    @property
    def terms(self) -> int:
        return sum(len(point.terms) for point in self.points)

    @property
    def most_visits(self) -> int:
        """How many visits to each point a run records."""
        return max(FEWEST_VISITS, CELLS_PER_POINT // max([1, *(len(point.terms) for point in self.points)]))

    @property
    def definition(self) -> Message:
        return {"number": self.number, "shape": self.shape, "points": self.specs}

    def encode(self, change: Change) -> Message:
        point = self.locations.index(change.location)
        encoded: Message = {"point": point, "visits": change.visits, "guard": change.guard}
        if change.edit:
            encoded["site"], encoded["edit"] = self.switches[change.edit]
        if change.writes:
            encoded["writes"] = change.writes
        return encoded


def encode_case(case: Case) -> Message:
    return {name: value for name, value in case._asdict().items() if value is not None}


def make_setup(number: int, shape: int, points: tuple[Point, ...]) -> Setup:
    specs, switches, site_numbers = [], {}, itertools.count()
    for point in points:
        sites: dict[object, Message] = {}
        for edit in point.edits:
            key = (edit.node_type, edit.span)
            if key not in sites:
                sites[key] = {
                    "number": next(site_numbers),
                    "type": edit.node_type,
                    "span": edit.span,
                    "edits": [],
                }
            switches[edit] = (sites[key]["number"], len(sites[key]["edits"]))
            sites[key]["edits"].append(edit.new)
        spec = {"terms": point.terms, "mentioned": point.mentioned, "sites": list(sites.values())}
        specs.append({**point.location._asdict(), **spec})
    return Setup(number, shape, points, specs, switches)
