"""The base commit as a reference: its files, with today's tests, in a probe of their own."""

import dataclasses
import itertools
from collections.abc import Sequence
from pathlib import PurePosixPath

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.errors import WhyredError
from whyred.engine.lab.client import File, Probe
from whyred.engine.lab.experiments import Lab
from whyred.engine.reproduce.subject import Subject
from whyred.engine.reproduce.survey import hang_limit
from whyred.engine.runs import NOT_RUN, Case, Job, Run
from whyred.engine.session import Session


class Baseline:
    def __init__(self, session: Session, subject: Subject, budget: Budget) -> None:
        """Start collecting there; `passes` waits for it."""
        assert session.base
        self._session = session
        self._test = subject.test
        self._lab: Lab | None = None
        layout = session.lab.probe.ask({"do": "layout"}, budget)
        files = {file.name: file for file in session.base.files()}
        test_file = subject.test.partition("::")[0]
        for name in layout["loaded"]:
            # Files that a build generates, such as a version module, are in no commit.
            if name in layout["tests"] or (name not in files and session.base.is_ignored(name)):
                text = session.lab.probe.ask({"do": "source", "file": name, "raw": True}, budget).get(
                    "raw", ""
                )
                files[name] = File(name, text.encode("latin-1"))
        tree = [dataclasses.replace(file, name=f"tree/{file.name}") for file in files.values()]
        roots = [
            root
            for root in dict.fromkeys([*layout["import_roots"], "src", ""])
            if any(PurePosixPath(name).is_relative_to(root) for name in files)
        ]
        # The project's own options may name plugins or files that the base lacks.
        given = session.options.pytest_args
        settings = [
            word for pair in itertools.pairwise(given) if pair[0] in ("-o", "-p", "-W") for word in pair
        ]
        arguments = ("-o", "addopts=", *settings, subject.function.file if subject.function else test_file)
        options = dataclasses.replace(session.options, pytest_args=arguments, assertions=())
        self._probe = Probe(session.launcher, options, tree, roots)
        session.resources.callback(self._probe.close)

    def passes(self, budget: Budget) -> bool:
        """Whether the red test passes on the base, running the base's own code."""
        try:
            collected = self._probe.collected(budget.share(0.3))
            if self._test not in collected["tests"]:
                return False
            self._lab = Lab(self._probe, self._session.lab.cores, self._session.lab.fresh)
            ((runs, spectra),) = self._lab.in_sequence(
                [[Case(self._test)]], budget, hang_limit(self._session), cover=None
            )
        except (WhyredError, OutOfTime):
            return False
        return bool(runs) and runs[0].outcome == "pass" and bool(spectra[0])

    def run(self, cases: Sequence[Case], budget: Budget) -> list[Run]:
        return self._lab.run([Job(case) for case in cases], budget) if self._lab else [NOT_RUN] * len(cases)

    def close(self) -> None:
        self._probe.close()
