"""Chooses the check that a report asks for."""

import ast
import re
from collections.abc import Sequence
from dataclasses import replace

from whyred.bot.issue import claims, comparisons, expectation, matching, scripts
from whyred.bot.issue.account import Account
from whyred.bot.issue.crashes import Crashes
from whyred.bot.issue.endings import FORGETTING_OUTPUT, Check, Endings
from whyred.bot.issue.evidence import Evidence
from whyred.bot.issue.expectation import Expectation
from whyred.bot.issue.made import Remark
from whyred.bot.issue.rehearsal import Outcome, Rehearsal
from whyred.bot.issue.rehearse import LONGEST_MESSAGE


class Checker:
    def __init__(
        self, account: Account, rehearsal: Rehearsal, evidence: Evidence, failed: Sequence[Outcome]
    ) -> None:
        self._account, self._evidence, self._failed = account, evidence, failed
        self._crashes, self._endings = Crashes(account, evidence), Endings(rehearsal, evidence, failed)
        self._statements = [each.statement for each in evidence.steps]

    def check(self) -> Check:
        crash = self._crashes.likeliest(self._failed)
        if crash is None or self._crashes.is_beside_the_point(crash):
            instead = self._of_results()
            if instead and (instead.fails or not self._failed):
                return instead
        if crash is None and not self._failed:
            return Check(self._statements, fails=False)
        if crash and self._crashes.goes_on_after(crash) and (raising := self._raising()):
            return raising
        lack = self._crashes.lack(self._failed[0])
        if crash and (self._crashes.is_reported(crash) or not lack):
            return replace(self._crashing(crash), is_as_reported=self._crashes.is_the_very_crash(crash))
        return Check(lacking=lack or Remark("no-script"))

    def _of_results(self) -> Check | None:
        found = expectation.find(self._evidence, self._account.text)
        if not found or found.is_met:
            found = expectation.of_a_comparison(self._evidence) or found
        if found and not found.is_met:
            return self._endings.wanting(found)
        stated = self._raising() or self._agreeing() or self._holding_a_part()
        pinned = stated or self._unlike_the_reported(found)
        return pinned or (
            self._endings.wanting(found) if found else self._unlike_what_is_gone() or self._printing()
        )

    def _printing(self) -> Check | None:
        """A script that ends in a loop to print what it finds, and finds nothing."""
        at = len(self._statements) - 1
        last = self._statements[at] if at in self._evidence.of_the_project else None
        is_silent = not self._failed and all(each.statement != at for each in self._evidence.results)
        prints = isinstance(last, ast.For) and "print" in scripts.names_in(last)
        if not (last and prints and is_silent and claims.tells_of_nothing(self._account.text)):
            return None
        check = self._endings.up_to(at, FORGETTING_OUTPUT, last, "assert capsys.readouterr().out")
        return replace(check, lacking=Remark("no-wanted"))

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
        return self._endings.up_to(crash.statement, self._statements[crash.statement])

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
        said, evidence = claims.wanted_error(self._account.text), self._evidence
        if not said:
            return None
        raised, words = {each.statement for each in self._failed}, set(re.findall(r"\w+", said.sentence))
        calls = [
            at
            for at, each in enumerate(self._statements)
            if at in evidence.of_the_project and at not in raised and not isinstance(each, scripts.IDLE)
            if evidence.steps[at].verdict != "right"
        ]
        if not calls:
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

    def _unlike_the_reported(self, met: Expectation | None) -> Check | None:
        """The report shows only what it got. Of several results, it may mean any."""
        evidence = self._evidence
        wrong = [each for each in evidence.complained_of() if " at 0x" not in each.shown]
        # Where the wanted result has come, or the reported error has not, the fault is not here today.
        has_come = met and (met.outcome not in evidence.shown or evidence.gone())
        if met and wrong and evidence.are_other_examples(met.outcome, wrong[-1]):
            has_come = None
        unseen = [*self._failed, *(each for each, _ in evidence.gone())]
        is_elsewhere = has_come or any(each.statement > wrong[-1].statement for each in unseen if wrong)
        wrong = [each for each in wrong if not is_elsewhere or evidence.verdict(each) == "wrong"]
        if not wrong or (self._account.errors and self._account.frames):
            return None
        *others, last = wrong
        if not others and last.repr in ("True", "False"):
            return self._endings.wanting(Expectation(last, str(last.repr == "False")))
        lacking = Remark("no-wanted", "" if others else last.shown)
        if not others:
            return replace(self._endings.asserting(last, comparisons.differing(last)), lacking=lacking)
        steps: list[ast.stmt | str] = ["changed = []"]
        by_statement = {each.statement: each for each in wrong}
        failed = {each.statement for each in self._failed}
        for at in range(wrong[0].statement, last.statement + 1):
            if outcome := by_statement.get(at):
                steps += [
                    *self._endings.leading_to(outcome),
                    f"changed.append({comparisons.differing(outcome)})",
                ]
            elif at not in failed:
                steps.append(self._statements[at])
        return replace(
            self._endings.up_to(wrong[0].statement, *steps, "assert any(changed)"), lacking=lacking
        )

    def _unlike_what_is_gone(self) -> Check | None:
        """The result is not the reported one today. The test passes, but fails where that one comes."""
        gone = self._evidence.gone()
        if not gone or self._account.errors:
            return None
        outcome, value = gone[-1]
        condition = comparisons.with_wanted(Expectation(outcome, matching.without_label(value.text, outcome)))
        check = self._endings.asserting(outcome, f"not ({condition})", assumed=Remark("unwanted", value.text))
        return replace(check, fails=False)
