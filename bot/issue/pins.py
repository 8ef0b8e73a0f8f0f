"""Checks for a report that does not say what it wants. They ask for any other result."""

import ast
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from whyred.bot.issue import claims, comparisons, matching, scripts, wrapping
from whyred.bot.issue.account import Account
from whyred.bot.issue.endings import FORGETTING_OUTPUT, Check, Endings
from whyred.bot.issue.evidence import Evidence
from whyred.bot.issue.expectation import Expectation
from whyred.bot.issue.made import Remark
from whyred.bot.issue.rehearsal import Outcome
from whyred.engine.project.source import names_in

_CATCHING = "try: pass\nexcept Exception as error: assert str(error) != {!r}"
_DEFAULT_FORM = " object at 0x"
_YEAR = re.compile(r"(?<![\d.])(?:19|20)\d\d(?!\d)")
_ACTUAL = re.compile(r"(?i)\W{0,8}(?:actual|current|observed)(?: \w{1,20})?\W{0,8}")


def _can_be_pinned(result: Outcome) -> bool:
    """An object's default form says nothing of what is in it."""
    is_opaque = not result.expression or result.is_text or re.fullmatch(r"<\S+ object at \w+>", result.shown)
    return not (result.has_an_address and is_opaque)


class Pins:
    def __init__(
        self, account: Account, evidence: Evidence, endings: Endings, failed: Sequence[Outcome]
    ) -> None:
        self._account, self._evidence, self._endings, self._failed = account, evidence, endings, failed
        self._statements = [each.statement for each in evidence.steps]

    def unlike_the_reported(self, met: Expectation | None) -> Check | None:
        """The report shows only what it got. Of several results, it may mean any."""
        evidence = self._evidence
        wrong = [each for each in evidence.complained_of() if _can_be_pinned(each)]
        # Where the wanted result has come, or the reported error has not, the fault is not here today.
        has_come = met and (met.outcome not in evidence.shown or evidence.gone())
        if met and wrong and evidence.are_other_examples(met.outcome, wrong[-1]):
            has_come = None
        failed = (each for each in self._failed if not self._is_a_slip(each))
        unseen = [*failed, *(each for each, _ in evidence.gone())]
        is_elsewhere = has_come or any(each.statement > wrong[-1].statement for each in unseen if wrong)
        wrong = [each for each in wrong if not is_elsewhere or evidence.verdict(each) == "wrong"]
        is_of_a_crash = self._account.errors and self._account.frames
        if not wrong or (is_of_a_crash and not evidence.quoted(wrong[-1]) and not self._is_blamed(wrong[-1])):
            return None
        *others, last = {each.statement: each for each in wrong}.values()
        if not others and last.repr in ("True", "False"):
            return self._endings.wanting(Expectation(last, str(last.repr == "False")))
        if others:
            return replace(self._changing_any([*others, last]), lacking=Remark("no-wanted"))
        lacking = Remark("no-wanted", "\n".join(evidence.quoted(last)) or last.shown)
        return replace(self._endings.asserting(last, self._differing(last)), lacking=lacking)

    def _is_blamed(self, result: Outcome) -> bool:
        """Whether it is shown in the place of the error, which comes only on some other machine."""
        step = self._evidence.steps[result.statement]
        alike = (
            each for each in self._evidence.steps if ast.dump(each.statement) == ast.dump(step.statement)
        )
        is_called_wrong = self._evidence.verdict(result) == "wrong"
        return is_called_wrong and any(claims.error_shown_in(each.shown) for each in alike)

    def _is_a_slip(self, failure: Outcome) -> bool:
        """Or a comparison with another package, which is not installed."""
        ours = self._evidence.of_the_project
        lacks_another = failure.error in ("ModuleNotFoundError", "NameError")
        is_a_comparison = lacks_another and all(each.statement not in ours for each in self._failed)
        return failure.is_the_scripts and (failure.error == "AttributeError" or is_a_comparison)

    def for_want_of_a_result(self) -> Check | None:
        """The report shows none that the code gives today."""
        if self._account.errors:
            return None
        check = self._keeping_its_year() or self._without_an_address() or self._unlike_what_is_asserted()
        return check or self._unlike_what_is_gone() or self._having_an_effect() or self._unlike_the_last()

    def _keeping_its_year(self) -> Check | None:
        """A date that falls back on today's is never the one that the report shows."""
        evidence, today = self._evidence, str(date.today().year)
        given = sorted({*_YEAR.findall(evidence.code)})
        if not given or today in given or {"now", "today", "utcnow"} & set(re.findall(r"\w+", evidence.code)):
            return None
        for each in evidence.results:
            if today in _YEAR.findall(each.text) and each.statement in evidence.of_the_project:
                is_lost = len(given) == 1 and given[0] not in each.text
                year = given[0] if is_lost else today
                said = Remark("part", f"{year!r} {'in' if is_lost else 'not in'}")
                return self._endings.asserting(each, comparisons.holding(each, year, is_lost), assumed=said)
        return None

    def _without_an_address(self) -> Check | None:
        """An object's default form has slipped into a text, and the report shows that."""
        for each in self._evidence.results[-1:] if _DEFAULT_FORM in self._account.text else ():
            if _DEFAULT_FORM in each.text and not re.match(r"[<\[({]|[\w.]+\(", each.text):
                condition = comparisons.holding(each, _DEFAULT_FORM, is_wanted=False)
                return self._endings.asserting(
                    each, condition, assumed=Remark("part", f"{_DEFAULT_FORM!r} not in")
                )
        return None

    def _unlike_what_is_asserted(self) -> Check | None:
        """Assertions under "Actual" hold today, and state the fault."""
        for at, step in enumerate(() if self._failed else self._evidence.steps):
            label = step.passage.lead or step.passage.heading
            if isinstance(step.statement, ast.Assert) and _ACTUAL.fullmatch(label):
                held = ast.unparse(step.statement.test)
                return replace(self._endings.up_to(at, f"assert not ({held})"), lacking=Remark("no-wanted"))
        return None

    def _differing(self, outcome: Outcome) -> str:
        pieces = self._evidence.quoted(outcome)
        return comparisons.lacking_any(outcome, pieces) if pieces else comparisons.differing(outcome)

    def _changing_any(self, wrong: Sequence[Outcome]) -> Check:
        steps: list[ast.stmt | str] = ["changed = []"]
        by_statement = {each.statement: each for each in wrong}
        failed = {each.statement for each in self._failed}
        for at in range(wrong[0].statement, wrong[-1].statement + 1):
            if outcome := by_statement.get(at):
                differs = self._differing(outcome)
                steps += [*self._endings.leading_to(outcome), *comparisons.imports_of(differs)]
                steps.append(f"changed.append({differs})")
            elif at not in failed:
                steps.append(self._statements[at])
        return self._endings.up_to(wrong[0].statement, *steps, "assert any(changed)")

    def _unlike_what_is_gone(self) -> Check | None:
        """The result is not the reported one today. The test passes, but fails where that one comes."""
        gone = self._evidence.gone()
        if not gone:
            return None
        outcome, value = gone[-1]
        condition = comparisons.with_wanted(Expectation(outcome, matching.without_label(value.text, outcome)))
        check = self._endings.asserting(outcome, f"not ({condition})", assumed=Remark("unwanted", value.text))
        return replace(check, fails=False)

    def _having_an_effect(self) -> Check | None:
        """A loop that prints what it finds, or a command, which is said to do nothing, and does nothing."""
        evidence, at = self._evidence, len(self._statements) - 1
        if self._failed or at not in evidence.of_the_project:
            return None
        last = self._statements[at]
        prints = isinstance(last, ast.For) and "print" in names_in(last)
        is_silent = all(each.statement != at or each.stream != "out" for each in evidence.results)
        is_idle = is_silent and (prints or scripts.is_a_command(last))
        # Of a command that does nothing at all, there is little else to complain of.
        is_all_there_is = not (
            prints or evidence.may_show_a_result() or claims.tells_of_a_crash(self._account.text)
        )
        if not is_idle or not (claims.tells_of_nothing(self._account.text) or is_all_there_is):
            return None
        effects = ["capsys.readouterr().out", *map(comparisons.differing, () if prints else evidence.files)]
        check = self._endings.up_to(at, FORGETTING_OUTPUT, last, f"assert {' or '.join(effects)}")
        is_mute = all(each.statement != at for each in evidence.results)
        is_a_miss = is_mute and claims.tells_of_a_miss(self._account.text)
        return replace(check, lacking=Remark("no-effect"), is_as_reported=is_a_miss)

    def _unlike_the_last(self) -> Check | None:
        """The report only describes what is wrong with the result."""
        evidence = self._evidence
        if self._failed or claims.tells_only_of_a_crash(self._account.text) or evidence.shows_a_result():
            return None
        ours = [each for each in evidence.results if each.statement in evidence.of_the_project]
        # Some lines are not the report's, but were supplied.
        ours = [
            each
            for each in ours
            if evidence.steps[each.statement].passage.place[0] >= 0 or each.is_a_file or not each.is_silent
        ]
        meant = [each for each in ours if evidence.verdict(each) == "wrong"]
        # Standard error is where a command says that it was called wrongly.
        possible = meant or [each for each in ours if evidence.verdict(each) != "right"]
        for last in [each for each in possible if not each.has_an_address][-1:]:
            if last.stream == "out" and not last.is_cut and self._endings.is_steady(last):
                return replace(self.unlike(last), is_as_reported=False)
        return None

    def unlike_its_message(self, crash: Outcome) -> Check:
        check = wrapping.enclosed([self._statements[crash.statement]], _CATCHING.format(crash.message))
        return replace(
            self._endings.up_to(crash.statement, check), lacking=Remark("no-wanted", crash.message)
        )

    def unlike(self, unshown: Outcome) -> Check:
        check = self._endings.asserting(unshown, comparisons.differing(unshown))
        return replace(check, lacking=Remark("no-result", unshown.shown), is_as_reported=True)
