"""Runs a report's script, and ends it in the check that the report asks for."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from whyred.bot.issue import claims, expectation, scripts, values
from whyred.bot.issue.account import Account
from whyred.bot.issue.body import parse_python
from whyred.bot.issue.made import Remark
from whyred.bot.issue.rehearsal import Outcome, Rehearsal
from whyred.bot.issue.snippets import remarks_on

PRINTED = "capsys.readouterr().out"


@dataclass(frozen=True)
class Check:
    statements: Sequence[ast.stmt] = ()
    assumed: tuple[Remark, ...] = ()
    lacking: Remark | None = None
    fails: bool = True


class Checker:
    def __init__(
        self, account: Account, rehearsal: Rehearsal, script: str, statements: list[ast.stmt]
    ) -> None:
        self._account, self._rehearsal, self._statements = account, rehearsal, statements
        outcomes, lines = rehearsal.run(statements), script.split("\n")
        self._failed = [each for each in outcomes if each.error]
        # A call that gives None was made for its effect, unless the report speaks of None.
        self._given = [
            each
            for each in outcomes
            if not each.error and (each.shown != "None" or each.was_printed or "None" in account.text)
        ]
        self._quoted = values.in_report(account.pieces)
        for at, each in enumerate(statements):
            self._quoted += values.beside(at, *remarks_on(each, lines))
        self._shown = [each for each in self._given if expectation.is_shown(each, self._quoted, account.text)]

    def check(self) -> Check:
        failed = self._failed
        if not failed:
            return self._of_results() or Check(self._statements, fails=False)
        reported = [each for each in failed if each.error in self._account.errors and not _is_a_slip(each)]
        crash = (reported or [each for each in failed if not _is_a_slip(each)] or failed)[0]
        # A call that raises may be there for contrast with a later one that does not.
        goes_on = bool(self._shown) and self._shown[-1].statement > crash.statement
        if _is_a_slip(crash) or (goes_on and crash.is_the_scripts and not reported):
            instead = self._of_results()
        else:
            instead = (self._raising() or (None if reported else self._wanted())) if goes_on else None
        if instead and instead.fails:
            return instead
        return self._lacking(crash if reported else failed[0]) or self._crashing(crash)

    def _of_results(self) -> Check | None:
        wanted = self._wanted()
        if wanted and wanted.fails:
            return wanted
        stated = self._raising() or self._agreeing() or self._holding_a_part()
        return stated or self._unlike_the_reported(wanted) or wanted

    def _lacking(self, failure: Outcome) -> Check | None:
        is_reported = failure.error in self._account.errors
        if _is_a_slip(failure):
            return Check(lacking=Remark("no-name", failure.subject))
        if failure.error == "FileNotFoundError" and not is_reported:
            return Check(lacking=Remark("no-file", failure.subject))
        if failure.error == "ModuleNotFoundError" and failure.is_the_scripts and not is_reported:
            return Check(lacking=Remark("no-module", failure.subject))
        return None

    def _up_to(self, end: int, *closing: ast.stmt | str, assumed: Remark | None = None) -> Check:
        """The statements before `end`, without those that raise, and then others."""
        raising = [each.statement for each in self._failed if each.statement < end]
        kept = [each for at, each in enumerate(self._statements[:end]) if at not in raising]
        for each in closing:
            kept += parse_python(each).body if isinstance(each, str) else [each]
        remarks = [Remark("left-out", ast.unparse(self._statements[at])) for at in raising]
        return Check(kept, (*remarks, *filter(None, [assumed])))

    def _crashing(self, crash: Outcome) -> Check:
        said = claims.wanted_error(self._account.text)
        if said and not crash.is_the_scripts and said.name.rpartition(".")[2] not in crash.bases:
            return self._in_raises(crash.statement, said.name)
        return self._up_to(crash.statement, self._statements[crash.statement])

    def _asserting(self, outcome: Outcome, condition: str, assumed: Remark | None = None) -> Check:
        """`condition` speaks of the outcome's expression, or else of what was printed."""
        last = self._statements[outcome.statement]
        before: list[ast.stmt | str] = [last] if isinstance(last, ast.Assign) else []
        before = before if outcome.expression else ["capsys.readouterr()", last]
        return self._up_to(outcome.statement, *before, f"assert {condition}", assumed=assumed)

    def _wanted(self) -> Check | None:
        code = "\n".join(map(ast.unparse, self._statements))
        found = expectation.find(self._given, self._quoted, self._account.text, code)
        if not found or found.is_met:
            found = expectation.of_a_comparison(self._given) or found
        if not found:
            return None
        condition = found.check(found.outcome.expression or PRINTED)
        check = self._asserting(found.outcome, condition, Remark("wanted", found.wanted))
        return replace(check, fails=not found.is_met)

    def _agreeing(self) -> Check | None:
        """With more than two results, the report does not say which are meant."""
        statements = self._statements
        pair = [
            each
            for each in self._given
            if each.expression and isinstance(statements[each.statement], ast.Expr)
        ]
        if len(pair) != 2 or pair[0].shown == pair[1].shown or not claims.wants_agreement(self._account.text):
            return None
        first, second = pair
        return self._up_to(
            first.statement,
            f"first_result = {first.expression}",
            *statements[first.statement + 1 : second.statement],
            f"assert ({second.expression}) == first_result",
            assumed=Remark("agreement"),
        )

    def _holding_a_part(self) -> Check | None:
        for part in claims.wanted_parts(self._account.text):
            holding = [each for each in self._given if part.text in each.text]
            wrong = [] if part.is_wanted and holding else self._given[-1:] if part.is_wanted else holding
            if wrong:
                test = f"{part.text!r} {'in' if part.is_wanted else 'not in'}"
                whole = wrong[-1].expression or PRINTED
                whole = f"({whole})" if wrong[-1].is_text else f"str({whole})"
                return self._asserting(wrong[-1], f"{test} {whole}", Remark("part", test))
        return None

    def _raising(self) -> Check | None:
        said = claims.wanted_error(self._account.text)
        if not said:
            return None
        raised, words = {each.statement for each in self._failed}, set(re.findall(r"\w+", said.sentence))
        calls = [
            at
            for at, each in enumerate(self._statements)
            if at not in raised and isinstance(each, ast.Expr | ast.Assign) and scripts.callees(each)
        ]
        if not calls:
            return None
        at = max(calls, key=lambda at: (bool(scripts.callees(self._statements[at]) & words), at))
        # An error that the report shows, and that the code does not raise, is the one that it misses.
        named = said.name if said.name != "Exception" else (*self._account.errors, "Exception")[0]
        return self._in_raises(at, named)

    def _in_raises(self, at: int, error: str) -> Check:
        missing = scripts.unbound_uses(
            parse_python("\n".join([*map(ast.unparse, self._statements[:at]), error]))
        )
        missing = {name: uses for name, uses in missing.items() if name == error.partition(".")[0]}
        imports = self._rehearsal.imports_for(missing)
        error = error if imports.keys() == missing.keys() else "Exception"
        (check,) = parse_python(f"with pytest.raises({error}): pass").body
        assert isinstance(check, ast.With)
        check.body = [self._statements[at]]
        return self._up_to(at, *imports.values(), "import pytest", check, assumed=Remark("raises", error))

    def _unlike_the_reported(self, met: Check | None) -> Check | None:
        """The report shows only what it got. Of several results, it may mean any."""
        wrong = expectation.said_to_be_wrong(self._shown, self._quoted)
        # Where the wanted result has come, or the reported error has not, the fault is not here today.
        is_gone = (met and not any(each.role == "got" for each in self._quoted)) or (
            self._account.errors and self._account.frames
        )
        if not wrong or is_gone:
            return None
        *others, last = wrong
        if not others and last.repr in ("True", "False"):
            wanted = str(last.repr == "False")
            return self._asserting(last, f"({last.expression}) is {wanted}", Remark("wanted", wanted))
        lacking = Remark("no-wanted", "" if others else last.shown)
        if not others:
            return replace(self._asserting(last, expectation.differs(last, PRINTED)), lacking=lacking)
        steps: list[ast.stmt | str] = ["changed = []"]
        by_statement = {each.statement: each for each in wrong}
        failed = {each.statement for each in self._failed}
        for at in range(wrong[0].statement, last.statement + 1):
            statement, outcome = self._statements[at], by_statement.get(at)
            steps += ["capsys.readouterr()"] if outcome and not outcome.expression else []
            is_looked_at = outcome and outcome.expression and isinstance(statement, ast.Expr)
            steps += [] if is_looked_at or at in failed else [statement]
            steps += [f"changed.append({expectation.differs(outcome, PRINTED)})"] if outcome else []
        return replace(self._up_to(wrong[0].statement, *steps, "assert any(changed)"), lacking=lacking)


def _is_a_slip(failure: Outcome) -> bool:
    return failure.error == "NameError" and failure.is_the_scripts
