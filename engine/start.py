"""Starts pytest first of all, so that it collects while the rest of the engine loads."""

import contextlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

from whyred.engine.budget import Budget
from whyred.engine.lab.client import Probe
from whyred.engine.lab.local import LocalLauncher
from whyred.engine.launcher import Launcher
from whyred.engine.logbook import Logbook
from whyred.engine.options import Options
from whyred.engine.project.repository import Base


class Start(NamedTuple):
    budget: Budget
    logbook: Logbook
    base: Base | None
    launcher: Launcher
    probe: Probe


@contextlib.contextmanager
def started(
    options: Options, launcher: Launcher | None, progress: Callable[[str], None] | None
) -> Iterator[Start]:
    budget, logbook = Budget.of(options.time_budget), Logbook(progress)
    base = Base.find(options.root, options.base) if options.base else None
    with contextlib.ExitStack() as resources:
        launcher = launcher or resources.enter_context(
            contextlib.closing(LocalLauncher(options.root, options.python))
        )
        with logbook.step("collect", "Collecting tests"):
            probe = resources.enter_context(contextlib.closing(Probe(launcher, options)))
        yield Start(budget, logbook, base, launcher, probe)
