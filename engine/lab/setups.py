"""Setups, cases and changes in the form that the probe reads."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass

from whyred.engine.probe import protocol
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
    specs: list[protocol.Point]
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
    def definition(self) -> protocol.Setup:
        return {"number": self.number, "shape": self.shape, "points": self.specs}

    def encode(self, change: Change) -> protocol.Change:
        point = self.locations.index(change.location)
        encoded: protocol.Change = {"point": point, "visits": change.visits, "guard": change.guard}
        if change.edit:
            encoded["site"], encoded["edit"] = self.switches[change.edit]
        if change.writes:
            encoded["writes"] = change.writes
        return encoded


def encode_case(case: Case) -> protocol.Case:
    encoded: protocol.Case = {"test": case.test}
    if case.rewrite:
        encoded["rewrite"] = case.rewrite
    if case.example is not None:
        encoded["example"] = case.example
    return encoded


def make_setup(number: int, shape: int, points: tuple[Point, ...]) -> Setup:
    specs, switches, site_numbers = [], {}, itertools.count()
    for point in points:
        sites: dict[object, protocol.Site] = {}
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
        file, line, at = point.location
        specs.append(
            protocol.Point(
                file=file,
                line=line,
                at=at,
                terms=point.terms,
                mentioned=point.mentioned,
                sites=[*sites.values()],
            )
        )
    return Setup(number, shape, points, specs, switches)
