"""All that the runs have shown about where the fault may be. The ranking is computed from this alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from whyred.engine.project.definitions import Definition
from whyred.engine.project.source import Statement
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Edit


@dataclass(frozen=True)
class Rescue:
    """An edit with which the red test passes."""

    statement: Statement
    edit: Edit
    visit: int | None
    """A visit at which the edit alone is enough, if one is."""
    everywhere: bool
    """Whether it also works when applied at every visit."""
    keeps_green: bool | None = None
    """Whether the green tests that reach it pass when it is. None if that was not tried."""
    other_red: tuple[bool, ...] = ()
    """For some of the other red tests, whether they then pass too."""

    @property
    def is_sound(self) -> bool:
        return bool(self.keeps_green) and self.edit.may_be_a_fix


@dataclass(frozen=True)
class Clues:
    subject: Subject
    suspicion: Mapping[Statement, float]
    """Ochiai's score."""
    stack: Sequence[Statement]
    """The project's part of the traceback, innermost first."""
    definitions: Mapping[Statement, Sequence[Definition]]
    result_made_at: Statement | None = None
    rescues: Sequence[Rescue] = ()
    nearer: frozenset[Statement] = frozenset()
    """Those with an edit that does not make the red test pass, but brings it nearer to that."""
