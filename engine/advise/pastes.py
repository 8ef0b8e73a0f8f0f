"""Runs what a reader may paste, a patch or a test, as real source. What does not hold up is dropped."""

import contextlib
import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.cure.causes import NOTHING
from whyred.engine.cure.tries import Tries, Try
from whyred.engine.edits.splicing import file_with
from whyred.engine.errors import WhyredError
from whyred.engine.generate.template import PASTED_SUFFIX
from whyred.engine.lab.experiments import Lab
from whyred.engine.project.source import Sources
from whyred.engine.report import Failure, Patch
from whyred.engine.reproduce.subject import Subject
from whyred.engine.reproduce.survey import Survey
from whyred.engine.runs import Line

# For the green tests that were not seen to reach the patch. Coverage can miss some, such as in a subprocess.
OTHER_GREEN_SECONDS = 1.0
# Otherwise Hypothesis would find a failing input by itself, whatever the example holds.
ONLY_EXPLICIT_EXAMPLES = """\
import hypothesis
hypothesis.settings.register_profile("whyred", phases=[hypothesis.Phase.explicit])
hypothesis.settings.load_profile("whyred")
"""


@dataclass(frozen=True)
class Pastes:
    lab: Lab
    sources: Sources
    survey: Survey
    subject: Subject
    tries: Callable[[], Tries]

    def checked(self, failure: Failure, budget: Budget) -> Failure:
        patch, test = failure.patch, failure.smallest_test
        if patch and not self._shown(lambda: self._patch_holds(patch, failure.tests, budget.share(0.7))):
            failure = replace(failure, patch=None)
        if test and not self._shown(lambda: self._fails_alike(test, budget)):
            failure = replace(failure, smallest_test=None)
        return failure

    def _shown(self, check: Callable[[], bool]) -> bool:
        """A check that cannot be made costs the paste, and not the explanation."""
        with contextlib.suppress(OutOfTime, WhyredError):
            return check()
        return False

    def _patch_holds(self, patch: Patch, red: Sequence[str], budget: Budget) -> bool:
        patched = file_with(self.sources[patch.file], patch.line - 1, patch.line, patch.after)
        statement = self.sources.statement(Line(patch.file, patch.line))
        if not patched:
            return False
        # Any test may depend on a line outside the functions.
        reaching = self.subject.green_tests_at(statement) if statement else self.subject.group.green
        wanted, spare = {*red, *reaching}, OTHER_GREEN_SECONDS
        for test in self.survey.green:
            if test not in wanted and not self.lab.outside.used_by(test):
                spare -= self.survey.runs[test].seconds
                wanted |= {test} if spare > 0 else set()
        tests = tuple(test for test in self.survey.collected if test in wanted)
        (runs,) = self.tries().run([Try(NOTHING, tests, (patched,))], self.lab.hang_limit, budget)
        return all(run.outcome == "pass" for run in runs.values())

    def _fails_alike(self, source: str, budget: Budget) -> bool:
        function, red = self.subject.function, self.subject.error
        if not function:
            return False
        indent = self.sources[function.file].lines[function.node.lineno - 1][: function.node.col_offset]
        name, end = re.sub(r"\[.*", "", self.subject.test) + PASTED_SUFFIX, function.lines[-1]
        if self.subject.examples:
            name, source = self.subject.test, ONLY_EXPLICIT_EXAMPLES + source
            end = min(each.lineno for each in (function.node, *function.node.decorator_list)) - 1
        pasted = file_with(self.sources[function.file], end, end, textwrap.indent(source, indent))
        if not pasted:
            return False
        (runs,) = self.tries().run([Try(NOTHING, (name,), (pasted,))], self.lab.hang_limit, budget)
        error = runs[name].error
        return bool(error and (error.type, error.project_frames[-1:]) == (red.type, red.project_frames[-1:]))
