"""Chooses the check that a report asks for."""

import ast
import re
from collections.abc import Sequence
from dataclasses import replace

from whyred.bot.issue import claims, comparisons, expectation, scripts
from whyred.bot.issue.account import Account
from whyred.bot.issue.crashes import Crashes
from whyred.bot.issue.endings import Check, Endings
from whyred.bot.issue.evidence import Evidence
from whyred.bot.issue.made import Remark
from whyred.bot.issue.pins import Pins
from whyred.bot.issue.rehearsal import Outcome, Rehearsal
from whyred.bot.issue.stage.performing import LONGEST_MESSAGE


class Checker:
    def __init__(
        self, account: Account, rehearsal: Rehearsal, evidence: Evidence, failed: Sequence[Outcome]
    ) -> None:
        self._account, self._evidence, self._failed = account, evidence, failed
        self._crashes, self._endings = Crashes(account, evidence), Endings(rehearsal, evidence, failed)
        self._pins = Pins(account, evidence, self._endings, failed)
        self._statements = [each.statement for each in evidence.steps]

    def check(self) -> Check:
        crash = self._crashes.likeliest(self._failed)
        if crash is None or self._crashes.is_beside_the_point(crash):
            instead = self._of_results()
            if instead and (instead.fails or not self._failed) and not self._lacks_its_input(instead):
                return instead
        if crash is None and not self._failed:
            return Check(self._statements, fails=False)
        if crash and self._crashes.goes_on_after(crash) and (raising := self._raising()):
            return raising
        lack = self._crashes.lack(self._failed[0])
        # Without a step that failed before it, the script has another crash than the one that is named.
        if crash and crash is not self._failed[0] and claims.names_an_error(self._account.text):
            lack = lack or Remark("no-script")
        if crash and (self._crashes.is_reported(crash) or not lack):
            return replace(self._crashing(crash), is_as_reported=self._crashes.is_the_very_crash(crash))
        return Check(lacking=lack or Remark("no-script"))

    def _lacks_its_input(self, check: Check) -> bool:
        """Without a file that was to be read first, the result is another than the report's."""
        left_out = {each.subject for each in check.assumed if each.kind == "left-out"}
        unread = (each for each in self._failed if each.error == "FileNotFoundError")
        sources = {ast.unparse(self._statements[each.statement]) for each in unread}
        return bool(sources & left_out) and not check.is_as_reported

    def _of_results(self) -> Check | None:
        found = expectation.find(self._evidence, self._account.text)
        if not found or found.is_met:
            found = expectation.of_a_comparison(self._evidence) or found
        if found and not found.is_met:
            # The wanted result would never come, even after a fix.
            is_misquoted = not found.is_a_part and self._evidence.is_misquoted(found.outcome, found.wanted)
            return self._pins.unlike(found.outcome) if is_misquoted else self._endings.wanting(found)
        stated = self._raising() or self._agreeing() or self._holding_a_part()
        pinned = stated or self._pins.unlike_the_reported(found)
        if found:
            return pinned or self._endings.wanting(found)
        return pinned or self._refusing() or self._pins.for_want_of_a_result()

    def _refusing(self) -> Check | None:
        """What takes a faulty input is meant to raise, unless it answers yes or no."""
        answers = any(each.repr in ("True", "False") for each in self._evidence.results)
        if answers or self._account.errors or not claims.tells_of_an_accepted_fault(self._account.text):
            return None
        return self._raising_as(claims.WantedError("Exception", ""))

    def _crashing(self, crash: Outcome) -> Check:
        text = self._account.text
        for value in self._evidence.values:
            at, name = value.statement, claims.error_shown_in(value.text)
            if value.role == "wanted" and at is not None and name and name not in crash.bases:
                return self._endings.in_raises(at, at, name)
            message = value.text.removeprefix(f"{crash.error}: ").rstrip(".")
            is_reworded = name == crash.error and not crash.message.startswith(message[:LONGEST_MESSAGE])
            if value.role == "wanted" and value.form == "quoted" and is_reworded and message != name:
                return self._endings.in_raises(crash.statement, crash.statement, name, message)
        said = claims.error_in_place_of(crash.error, text) or claims.wanted_error(text)
        if said and not crash.is_the_scripts and said.name.rpartition(".")[2] not in crash.bases:
            return self._endings.in_raises(crash.statement, crash.statement, said.name)
        last = self._statements[crash.statement]
        if self._crashes.is_only_badly_worded(crash):
            return self._pins.unlike_its_message(crash)
        if crash.is_of_showing and not scripts.is_a_print(last):
            # A session shows each value, and a lazy one does its work only then.
            reader = "repr" if "__repr__" in crash.stack else "str"
            return self._endings.up_to(crash.statement, f"{reader}({crash.expression})")
        # A script may first assert the wrong result, to show that it comes.
        is_contradicted = crash.statement and scripts.contradicts(self._statements[crash.statement - 1], last)
        return self._endings.up_to(crash.statement - bool(is_contradicted), last)

    def _agreeing(self) -> Check | None:
        """With more than two results, the report does not say which are meant."""
        pair = [each for each in self._evidence.results if each.expression and not each.is_silent]
        if len(pair) != 2 or pair[0].shown == pair[1].shown or not claims.wants_agreement(self._account.text):
            return None
        first, second = pair
        reading = "{}" if first.rebuilds else "repr({})"
        return self._endings.up_to(
            first.statement,
            f"first_result = {reading.format(first.expression)}",
            *self._statements[first.statement + 1 : second.statement],
            f"assert ({reading.format(second.expression)}) == first_result",
            assumed=Remark("agreement"),
        )

    def _holding_a_part(self) -> Check | None:
        results = self._evidence.complained_of() or self._evidence.results
        for part in claims.wanted_parts(self._account.text):
            holding = [each for each in results if part.text in each.text]
            wrong = [] if part.is_wanted and holding else results[-1:] if part.is_wanted else holding
            if wrong:
                said = Remark("part", f"{part.text!r} {'in' if part.is_wanted else 'not in'}")
                return self._endings.asserting(wrong[-1], comparisons.holding(wrong[-1], *part), assumed=said)
        return None

    def _raising(self) -> Check | None:
        said = claims.wanted_error(self._account.text)
        return self._raising_as(said) if said else None

    def _raising_as(self, said: claims.WantedError) -> Check | None:
        evidence = self._evidence
        raised, words = {each.statement for each in self._failed}, set(re.findall(r"\w+", said.sentence))
        calls = [
            at
            for at, each in enumerate(self._statements)
            if at in evidence.of_the_project and at not in raised and not isinstance(each, scripts.IDLE)
            if evidence.steps[at].verdict != "right"
        ]
        # A checker is said to raise the errors that it prints.
        if not calls or (said.name == "Exception" and scripts.is_a_command(self._statements[calls[-1]])):
            return None
        last = max(
            calls,
            key=lambda at: (
                evidence.steps[at].verdict == "wrong",
                bool(scripts.callees(self._statements[at]) & words),
                at,
            ),
        )
        # Any of the calls that lead straight to it may be the one to raise.
        first = last
        if scripts.is_a_print(self._statements[last]):
            feeding = (
                at
                for at in calls
                if at < last and scripts.feeds(self._statements[at], [self._statements[last]])
            )
            first = max(feeding, default=last)
        while first - 1 in calls and scripts.feeds(
            self._statements[first - 1], self._statements[first : last + 1]
        ):
            first -= 1
        # An error that the report shows, and that the code does not raise, is the one that it misses.
        named = said.name if said.name != "Exception" else (*self._account.errors, "Exception")[0]
        return replace(self._endings.in_raises(first, last, named), is_as_reported=False)
