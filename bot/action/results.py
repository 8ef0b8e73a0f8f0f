"""What an earlier pytest run says was red."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from whyred.bot.ci.job import FailedJob


@dataclass(frozen=True)
class Results:
    red_tests: tuple[str, ...] = ()
    unnamed_failure: bool = False
    """pytest failed in a way that names no test, such as a collection error."""

    @classmethod
    def of(cls, parts: Iterable[Self]) -> Self:
        """The results of several files or jobs together."""
        parts = list(parts)
        tests = dict.fromkeys(test for part in parts for test in part.red_tests)
        return cls(tuple(tests), any(part.unnamed_failure for part in parts))

    @property
    def red(self) -> bool:
        return bool(self.red_tests) or self.unnamed_failure

    @property
    def as_a_job(self) -> FailedJob:
        return FailedJob(self.red_tests, has_unnamed_failure=self.unnamed_failure)

    @property
    def tests_to_run(self) -> tuple[str, ...]:
        """Empty if only a run of the whole suite will show every failure."""
        return () if self.unnamed_failure else self.red_tests
