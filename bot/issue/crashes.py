"""Which error of a script is the one that its report is about, and which are only slips."""

import builtins
import re
from collections.abc import Sequence

from whyred.bot.issue import claims, matching
from whyred.bot.issue.account import Account
from whyred.bot.issue.evidence import Evidence
from whyred.bot.issue.made import Remark
from whyred.bot.issue.rehearsal import Outcome
from whyred.bot.issue.stage.performing import LONGEST_MESSAGE

# The end of a message often has a path or an address.
_START_OF_MESSAGE = 40
# Any run of a command shares its first few.
_TELLING_FRAMES = 4
_WRONG_CALL = re.compile(r"unexpected keyword argument|required positional argument|'module' object is not")


class Crashes:
    def __init__(self, account: Account, evidence: Evidence) -> None:
        self._account, self._evidence = account, evidence

    def likeliest(self, failed: Sequence[Outcome]) -> Outcome | None:
        crashes = [each for each in failed if not self.lack(each) and not self._is_for_contrast(each)]
        return max(crashes, key=self._how_well_reported, default=None)

    def _is_for_contrast(self, crash: Outcome) -> bool:
        """As where a report shows that the standard library refuses what the project takes."""
        return crash.statement not in self._evidence.of_the_project and not self.has_its_message(crash)

    def _how_well_reported(self, crash: Outcome) -> tuple[bool, ...]:
        verdict = self._evidence.verdict(crash)
        return verdict != "right", self.has_its_message(crash), self.is_reported(crash), verdict == "wrong"

    def has_its_message(self, crash: Outcome) -> bool:
        message = matching.plain(crash.message[:_START_OF_MESSAGE])
        return len(message) > matching.SHORT and message in matching.plain(self._account.text)

    def is_reported(self, crash: Outcome) -> bool:
        is_named = crash.error != "Exception" and crash.error in self._account.text
        is_its_own_check = crash.error == "AssertionError" and crash.is_the_scripts
        return (
            is_named or is_its_own_check or crash.error in self._account.errors or self.has_its_message(crash)
        )

    def is_the_very_crash(self, crash: Outcome) -> bool:
        """Its type alone could come of any wrong call. A traceback may have been cut before its end."""
        functions = [function for _, function in self._account.frames]
        if not self._account.errors and len(functions) >= _TELLING_FRAMES:
            return set(functions[-_TELLING_FRAMES:-1]) <= set(crash.stack)
        is_in_traceback = bool(crash.stack) and crash.stack[-1] in functions
        return self.has_its_message(crash) or (is_in_traceback and self.is_reported(crash))

    def is_only_badly_worded(self, crash: Outcome) -> bool:
        """The project's own kind of error is meant, and will still come after a fix."""
        text, is_whole = self._account.text, 0 < len(crash.message) < LONGEST_MESSAGE
        is_quoted = is_whole and matching.plain(crash.message) in matching.plain(text)
        return is_quoted and not hasattr(builtins, crash.error) and claims.tells_of_a_bad_message(text)

    def goes_on_after(self, crash: Outcome) -> bool:
        """A call that raises may be there for contrast with a later one that does not."""
        later = [each for each in self._evidence.results if each.statement > crash.statement]
        is_right = self._evidence.verdict(crash) == "right"
        return any(is_right or each in self._evidence.shown for each in later)

    def is_beside_the_point(self, crash: Outcome) -> bool:
        if self.is_reported(crash):
            is_right = self._evidence.verdict(crash) == "right"
            return is_right and any(
                self._evidence.verdict(each) == "wrong" for each in self._evidence.results
            )
        return not claims.tells_of_a_crash(self._account.text) or (
            crash.is_the_scripts and self.goes_on_after(crash)
        )

    def lack(self, failure: Outcome) -> Remark | None:
        """If the script fails only for want of something."""
        if failure.error == "NameError" and failure.is_the_scripts:
            return Remark("no-name", failure.subject)
        if failure.error in self._account.errors:
            return None
        is_a_misfit = failure.error in ("TypeError", "AttributeError") and failure.is_the_scripts
        may_be_meant = claims.tells_of_a_crash(self._account.text) and not _WRONG_CALL.search(failure.message)
        if is_a_misfit and not (self.is_reported(failure) or may_be_meant):
            return Remark("no-script")
        # The script asks for something to be typed.
        if failure.error == "EOFError" and failure.is_the_scripts:
            return Remark("no-script")
        if failure.error == "FileNotFoundError":
            return Remark("no-file", failure.subject)
        is_missing = failure.error == "ModuleNotFoundError" and failure.is_the_scripts
        return Remark("no-module", failure.subject) if is_missing else None
