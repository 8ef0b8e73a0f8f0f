"""Step 0: run the tests and find the red ones."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from whyred.engine.budget import Budget
from whyred.engine.errors import WhyredError
from whyred.engine.lab.experiments import Lab
from whyred.engine.logbook import Logbook
from whyred.engine.probe.protocol import Collection
from whyred.engine.runs import Run, read_error

# Once a test is red, the rest of a long suite is worth less than the time to explain it.
SHARE_ONCE_RED = 0.4
# Under `--dist loadgroup`, xdist puts the name of a test's group after its id.
_XDIST_GROUP = re.compile(r"@[^\]:]*$")


@dataclass(frozen=True)
class Survey:
    collected: list[str]
    runs: dict[str, Run]
    """In the order in which they ran."""
    said_red: list[str]
    not_found: list[str]
    broken: dict[str, Run]
    """The files that could not be collected, each with its error."""
    ran_twice: frozenset[str] = frozenset()
    """Alone, and then in the suite."""

    def is_green(self, test: str) -> bool:
        return test in self.runs and self.runs[test].outcome == "pass"

    @property
    def red(self) -> list[str]:
        return [test for test, run in self.runs.items() if run.is_red]

    @property
    def green(self) -> list[str]:
        return [test for test, run in self.runs.items() if run.outcome == "pass"]


def _junit_name(test: str) -> str:
    """A node id as JUnit XML writes it. That cannot be undone, so ids are compared in this form."""
    path, bracket, parameters = test.partition("[")
    *container, name = path.split("::")
    if container:
        container[0] = re.sub(r"\.py$", "", container[0].replace("/", "."))
    return f"{'.'.join(container)}::{name}{bracket}{parameters}"


def match_tests(wanted: Sequence[str], collected: list[str]) -> tuple[list[str], list[str]]:
    """The collected tests that `wanted` names, and the names that fit none."""
    by_name = {**{_junit_name(test): test for test in collected}, **{test: test for test in collected}}
    found, missing = [], []
    for given in wanted:
        name = given if given in by_name else _XDIST_GROUP.sub("", given)
        matches = [by_name[name]] if name in by_name else []
        # A function or class stands for its tests, and a log's paths may start in another folder.
        matches = matches or [test for test in collected if test.startswith((f"{name}[", f"{name}::"))]
        matches = matches or [
            test for test in collected if test.endswith(f"/{name}") or name.endswith(f"/{test}")
        ]
        # unittest names a module from the folder in which it looked for tests.
        matches = matches or [test for dotted, test in by_name.items() if dotted.endswith(f".{name}")]
        found += matches
        missing += [] if matches else [given]
    return list(dict.fromkeys(found)), missing


def run_all(lab: Lab, logbook: Logbook, tests: list[str], budget: Budget) -> dict[str, Run]:
    """Run tests in order, in one process; after one that ends the process, go on in another."""
    runs: dict[str, Run] = {}
    once_red = budget.share(SHARE_ONCE_RED)
    while tests and not budget.is_spent():
        if any(run.outcome not in ("pass", "skip") for run in runs.values()) and once_red.is_spent():
            break
        (done,) = lab.unchanged([tests], budget, lab.hang_limit, stop_if_red=once_red.left)
        done = [run for run in done if run.outcome != "not-run"]
        if not done:
            break
        runs.update(zip(tests, done, strict=False))
        tests = tests[len(done) :]
    if tests:
        budget.note_hit()
        logbook.note(
            f"{len(tests)} tests were not run, for lack of time. Name the red ones, or raise the budget."
        )
    return runs


def reproduce(
    lab: Lab, logbook: Logbook, collection: Collection, red_tests: Sequence[str], budget: Budget
) -> Survey:
    collected: list[str] = collection["tests"]
    broken = {str(each["test"]): Run("fail", read_error(each)) for each in collection["collection_errors"]}
    said_red, not_found = match_tests(red_tests, collected)
    runs = run_all(lab, logbook, said_red, budget)
    ran_twice: frozenset[str] = frozenset()
    if not red_tests or any(run.outcome == "pass" for run in runs.values()):
        # A test that is green alone may need its neighbours to turn red.
        whole = run_all(lab, logbook, collected, budget.share(0.5) if runs else budget)
        ran_twice = frozenset(whole.keys() & runs.keys())
        runs = {
            **whole,
            **{test: run for test, run in runs.items() if run.outcome != "pass" or test not in whole},
        }
    for run in runs.values():
        if run.error and run.error.type == "InvalidAssertion":
            raise WhyredError(
                f"The assertion cannot be evaluated: {run.error.message}.",
                "Use only names that are set just before that line runs.",
            )
    return Survey(collected, runs, said_red, not_found, broken, ran_twice)
