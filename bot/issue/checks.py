"""Ends a report's script in the check that the report asks for."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from whyred.bot.issue import claims, comparisons, expectation, matching, scripts
from whyred.bot.issue.account import Account
from whyred.bot.issue.body import parse_python
from whyred.bot.issue.evidence import Evidence
from whyred.bot.issue.expectation import Expectation
from whyred.bot.issue.made import Remark
from whyred.bot.issue.rehearsal import Outcome, Rehearsal
from whyred.bot.issue.rehearse import LONGEST_MESSAGE

_FORGETTING_OUTPUT = "capsys.readouterr()"
# The end of a message often has a path or an address.
_START_OF_MESSAGE = 40
# Any run of a command shares its first few.
_TELLING_FRAMES = 4


@dataclass(frozen=True)
class Check:
    statements: Sequence[ast.stmt] = ()
    assumed: tuple[Remark, ...] = ()
    lacking: Remark | None = None
    fails: bool = True
    is_as_reported: bool = True
    """Whether the report shows the error or the result at which it fails."""


class Checker:
    def __init__(
        self, account: Account, rehearsal: Rehearsal, evidence: Evidence, failed: Sequence[Outcome]
    ) -> None:
        self._account, self._rehearsal, self._evidence, self._failed = account, rehearsal, evidence, failed
        self._statements = [each.statement for each in evidence.steps]

    def check(self) -> Check:
        crashes = [each for each in self._failed if not self._lack(each) and not self._is_for_contrast(each)]
        crash = max(crashes, key=self._how_well_reported, default=None)
        if crash is None or self._is_beside_the_point(crash):
            instead = self._of_results()
            if instead and (instead.fails or not self._failed):
                return instead
        if crash is None and not self._failed:
            return Check(self._statements, fails=False)
        if crash and self._goes_on_after(crash) and (raising := self._raising()):
            return raising
        lack = self._lack(self._failed[0])
        if crash and (self._is_reported(crash) or not lack):
            return replace(self._crashing(crash), is_as_reported=self._is_the_very_crash(crash))
        return Check(lacking=lack or Remark("no-script"))

    def _is_for_contrast(self, crash: Outcome) -> bool:
        """As where a report shows that the standard library refuses what the project takes."""
        return crash.statement not in self._evidence.of_the_project and not self._has_its_message(crash)

    def _how_well_reported(self, crash: Outcome) -> tuple[bool, ...]:
        verdict = self._evidence.verdict(crash)
        return verdict != "right", self._has_its_message(crash), self._is_reported(crash), verdict == "wrong"

    def _has_its_message(self, crash: Outcome) -> bool:
        message = matching.plain(crash.message[:_START_OF_MESSAGE])
        return len(message) > matching.SHORT and message in matching.plain(self._account.text)

    def _is_reported(self, crash: Outcome) -> bool:
        is_named = crash.error != "Exception" and crash.error in self._account.text
        is_its_own_check = crash.error == "AssertionError" and crash.is_the_scripts
        return (
            is_named
            or is_its_own_check
            or crash.error in self._account.errors
            or self._has_its_message(crash)
        )

    def _is_the_very_crash(self, crash: Outcome) -> bool:
        """Its type alone could come of any wrong call. A traceback may have been cut before its end."""
        functions = [function for _, function in self._account.frames]
        if not self._account.errors and len(functions) >= _TELLING_FRAMES:
            return set(functions[-_TELLING_FRAMES:-1]) <= set(crash.stack)
        is_in_traceback = bool(crash.stack) and crash.stack[-1] in functions
        return self._has_its_message(crash) or (is_in_traceback and self._is_reported(crash))

    def _goes_on_after(self, crash: Outcome) -> bool:
        """A call that raises may be there for contrast with a later one that does not."""
        later = [each for each in self._evidence.results if each.statement > crash.statement]
        is_right = self._evidence.verdict(crash) == "right"
        return any(is_right or each in self._evidence.shown for each in later)

    def _is_beside_the_point(self, crash: Outcome) -> bool:
        if self._is_reported(crash):
            is_right = self._evidence.verdict(crash) == "right"
            return is_right and any(
                self._evidence.verdict(each) == "wrong" for each in self._evidence.results
            )
        return not claims.tells_of_a_crash(self._account.text) or (
            crash.is_the_scripts and self._goes_on_after(crash)
        )

    def _lack(self, failure: Outcome) -> Remark | None:
        """If the script fails only for want of something."""
        if failure.error == "NameError" and failure.is_the_scripts:
            return Remark("no-name", failure.subject)
        if failure.error in self._account.errors:
            return None
        is_a_misfit = failure.error in ("TypeError", "AttributeError") and failure.is_the_scripts
        if is_a_misfit and not (self._is_reported(failure) or claims.tells_of_a_crash(self._account.text)):
            return Remark("no-script")
        # The script asks for something to be typed.
        if failure.error == "EOFError" and failure.is_the_scripts:
            return Remark("no-script")
        if failure.error == "FileNotFoundError":
            return Remark("no-file", failure.subject)
        is_missing = failure.error == "ModuleNotFoundError" and failure.is_the_scripts
        return Remark("no-module", failure.subject) if is_missing else None

    def _of_results(self) -> Check | None:
        found = expectation.find(self._evidence, self._account.text)
        if not found or found.is_met:
            found = expectation.of_a_comparison(self._evidence) or found
        if found and not found.is_met:
            return self._wanting(found)
        stated = self._raising() or self._agreeing() or self._holding_a_part()
        pinned = stated or self._unlike_the_reported(found)
        return pinned or (self._wanting(found) if found else self._unlike_what_is_gone() or self._printing())

    def _printing(self) -> Check | None:
        """A script that ends in a loop to print what it finds, and finds nothing."""
        at = len(self._statements) - 1
        last = self._statements[at] if at in self._evidence.of_the_project else None
        is_silent = not self._failed and all(each.statement != at for each in self._evidence.results)
        prints = isinstance(last, ast.For) and "print" in scripts.names_in(last)
        if not (last and prints and is_silent and claims.tells_of_nothing(self._account.text)):
            return None
        check = self._up_to(at, _FORGETTING_OUTPUT, last, "assert capsys.readouterr().out")
        return replace(check, lacking=Remark("no-wanted"))

    def _up_to(self, end: int, *closing: ast.stmt | str, assumed: Remark | None = None) -> Check:
        """The statements before `end`, without those that raise, and then others."""
        raising = [each.statement for each in self._failed if each.statement < end]
        kept = [each for at, each in enumerate(self._statements[:end]) if at not in raising]
        for each in closing:
            kept += parse_python(each).body if isinstance(each, str) else [each]
        remarks = [Remark("left-out", ast.unparse(self._statements[at])) for at in raising]
        return Check(kept, (*remarks, *filter(None, [assumed])))

    def _crashing(self, crash: Outcome) -> Check:
        text = self._account.text
        for value in self._evidence.values:
            at, name = value.statement, claims.error_shown_in(value.text)
            if value.role == "wanted" and at is not None and name and name not in crash.bases:
                return self._in_raises(at, at, name)
            message = value.text.removeprefix(f"{crash.error}: ").rstrip(".")
            is_reworded = name == crash.error and not crash.message.startswith(message[:LONGEST_MESSAGE])
            if value.role == "wanted" and value.form == "quoted" and is_reworded and message != name:
                return self._in_raises(crash.statement, crash.statement, name, message)
        said = claims.error_in_place_of(crash.error, text) or claims.wanted_error(text)
        if said and not crash.is_the_scripts and said.name.rpartition(".")[2] not in crash.bases:
            return self._in_raises(crash.statement, crash.statement, said.name)
        return self._up_to(crash.statement, self._statements[crash.statement])

    def _leading_to(self, outcome: Outcome) -> list[ast.stmt | str]:
        """What must run of its statement before the result can be read."""
        statement = self._statements[outcome.statement]
        if not outcome.expression:
            return [_FORGETTING_OUTPUT, statement]
        return [statement] if outcome.is_silent else []

    def _asserting(
        self, outcome: Outcome, condition: str, *imports: str, assumed: Remark | None = None
    ) -> Check:
        closing = [*self._leading_to(outcome), *imports, f"assert {condition}"]
        check = self._up_to(outcome.statement, *closing, assumed=assumed)
        return replace(check, is_as_reported=self._evidence.goes_as_shown_up_to(outcome))

    def _wanting(self, found: Expectation) -> Check:
        assumed = (
            Remark("part", f"{found.wanted!r} in") if found.is_a_part else Remark("wanted", found.wanted)
        )
        imports = self._imports_to_make(found) if comparisons.is_an_object(found) else None
        condition = comparisons.with_wanted(found) if imports is None else comparisons.with_object(found)
        check = self._asserting(found.outcome, condition, *imports or (), assumed=assumed)
        return replace(check, fails=not found.is_met)

    def _imports_for(self, source: str, at: int) -> list[str] | None:
        """Those that it needs before this statement. None if a name cannot be found."""
        unbound = scripts.unbound_uses(
            parse_python("\n".join([*map(ast.unparse, self._statements[:at]), source]))
        )
        missing = {
            name: unbound[name] for name in sorted(scripts.names_in(parse_python(source)) & set(unbound))
        }
        imports = self._rehearsal.imports_for(missing)
        return list(imports.values()) if imports.keys() == missing.keys() else None

    def _imports_to_make(self, found: Expectation) -> list[str] | None:
        """None if the wanted object cannot be made, and so only its text can be compared."""
        imports = self._imports_for(found.wanted, found.outcome.statement)
        trial = self._up_to(found.outcome.statement, *imports or (), found.wanted).statements
        is_made = imports is not None and not any(each.error for each in self._rehearsal.run(trial).outcomes)
        return imports if is_made else None

    def _agreeing(self) -> Check | None:
        """With more than two results, the report does not say which are meant."""
        pair = [each for each in self._evidence.results if each.expression and not each.is_silent]
        if len(pair) != 2 or pair[0].shown == pair[1].shown or not claims.wants_agreement(self._account.text):
            return None
        first, second = pair
        reading = "{}" if first.rebuilds else "repr({})"
        return self._up_to(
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
                return self._asserting(wrong[-1], comparisons.holding(wrong[-1], *part), assumed=said)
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
        return replace(self._in_raises(first, last, named), is_as_reported=False)

    def _in_raises(self, first: int, last: int, error: str, message: str = "") -> Check:
        imports = self._imports_for(error, first)
        error = "Exception" if imports is None else error
        expected = f"{error}, match={re.escape(message)!r}" if message else error
        (check,) = parse_python(f"with pytest.raises({expected}): pass").body
        assert isinstance(check, ast.With)
        check.body = self._statements[first : last + 1]
        return self._up_to(first, *imports or (), "import pytest", check, assumed=Remark("raises", error))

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
            return self._wanting(Expectation(last, str(last.repr == "False")))
        lacking = Remark("no-wanted", "" if others else last.shown)
        if not others:
            return replace(self._asserting(last, comparisons.differing(last)), lacking=lacking)
        steps: list[ast.stmt | str] = ["changed = []"]
        by_statement = {each.statement: each for each in wrong}
        failed = {each.statement for each in self._failed}
        for at in range(wrong[0].statement, last.statement + 1):
            if outcome := by_statement.get(at):
                steps += [*self._leading_to(outcome), f"changed.append({comparisons.differing(outcome)})"]
            elif at not in failed:
                steps.append(self._statements[at])
        return replace(self._up_to(wrong[0].statement, *steps, "assert any(changed)"), lacking=lacking)

    def _unlike_what_is_gone(self) -> Check | None:
        """The result is not the reported one today. The test passes, but fails where that one comes."""
        gone = self._evidence.gone()
        if not gone or self._account.errors:
            return None
        outcome, value = gone[-1]
        condition = comparisons.with_wanted(Expectation(outcome, matching.without_label(value.text, outcome)))
        check = self._asserting(outcome, f"not ({condition})", assumed=Remark("unwanted", value.text))
        return replace(check, fails=False)
