"""The parts of one run. Only what leads the run holds them all, and it gives each step those that it uses."""

from dataclasses import dataclass

from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.outside import Outside
from whyred.engine.lab.workshop import Workshop
from whyred.engine.logbook import Logbook
from whyred.engine.options import Options
from whyred.engine.project.changes import Changes
from whyred.engine.project.source import Sources


@dataclass(frozen=True)
class Session:
    options: Options
    workshop: Workshop
    lab: Lab
    changes: Changes
    logbook: Logbook

    @property
    def sources(self) -> Sources:
        return self.changes.sources

    @property
    def outside(self) -> Outside:
        return self.lab.outside
