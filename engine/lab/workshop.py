"""Starts the probes that run other versions of the code."""

from concurrent.futures import Executor
from dataclasses import dataclass

from whyred.engine.lab.client import Probe
from whyred.engine.lab.outside import Outside
from whyred.engine.launcher import Launcher
from whyred.engine.options import Options
from whyred.engine.probe.protocol import Settings


@dataclass(frozen=True)
class Workshop:
    launcher: Launcher
    options: Options
    outside: Outside
    lender: str = ""
    """The scratch folder of the first probe."""
    background: Executor | None = None

    def start(self, task: Settings, options: Options | None = None) -> Probe:
        settings: Settings = {**task, "permitted": self.outside.for_other_code(), "lender": self.lender}
        return Probe(self.launcher, options or self.options, settings)

    def close(self, probe: Probe) -> None:
        """Removing its copy takes a while. But what it uses outside must be free before the run goes on."""
        if self.background and not self.outside.is_in_use:
            self.background.submit(probe.close)
        else:
            probe.close()
