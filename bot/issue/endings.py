"""Cuts a report's script short, and writes the check at its end."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from whyred.bot.issue import comparisons, scripts, wrapping
from whyred.bot.issue.body import parse_python
from whyred.bot.issue.evidence import Evidence
from whyred.bot.issue.expectation import Expectation
from whyred.bot.issue.made import Remark
from whyred.bot.issue.rehearsal import Outcome, Rehearsal
from whyred.engine.project.source import names_in

FORGETTING_OUTPUT = "capsys.readouterr()"


@dataclass(frozen=True)
class Check:
    statements: Sequence[ast.stmt] = ()
    assumed: tuple[Remark, ...] = ()
    lacking: Remark | None = None
    fails: bool = True
    is_as_reported: bool = True
    """Whether the report shows the error or the result at which it fails."""


class Endings:
    def __init__(self, rehearsal: Rehearsal, evidence: Evidence, failed: Sequence[Outcome]) -> None:
        self._rehearsal, self._evidence, self._failed = rehearsal, evidence, failed
        self._statements = [each.statement for each in evidence.steps]

    def up_to(self, end: int, *closing: ast.stmt | str, assumed: Remark | None = None) -> Check:
        """The statements before `end`, without those that raise, and then others."""
        raising = [each.statement for each in self._failed if each.statement < end]
        kept = [each for at, each in enumerate(self._statements[:end]) if at not in raising]
        for each in closing:
            kept += parse_python(each).body if isinstance(each, str) else [each]
        remarks = [Remark("left-out", ast.unparse(self._statements[at])) for at in raising]
        return Check(kept, (*remarks, *filter(None, [assumed])))

    def is_steady(self, outcome: Outcome) -> bool:
        """Whether another run gives it too, and so it holds no time, address or temporary path."""
        return outcome in self._rehearsal.run(self._statements).outcomes and not outcome.has_an_address

    def leading_to(self, outcome: Outcome) -> list[ast.stmt | str]:
        """What must run of its statement before the result can be read."""
        statement = self._statements[outcome.statement]
        if not outcome.expression:
            return ["caplog.clear()" if outcome.stream == "log" else FORGETTING_OUTPUT, statement]
        return [statement] if outcome.is_silent else []

    def asserting(
        self, outcome: Outcome, condition: str, *imports: str, assumed: Remark | None = None
    ) -> Check:
        closing = [
            *self.leading_to(outcome),
            *imports,
            *comparisons.imports_of(condition),
            f"assert {condition}",
        ]
        check = self.up_to(outcome.statement, *closing, assumed=assumed)
        return replace(check, is_as_reported=self._evidence.goes_as_shown_up_to(outcome))

    def in_raises(self, first: int, last: int, error: str, message: str = "") -> Check:
        imports = self._imports_for(error, first)
        error = "Exception" if imports is None else error
        expected = f"{error}, match={re.escape(message)!r}" if message else error
        # One that raises already would make the test pass.
        raising = {each.statement for each in self._failed} - {last}
        calls = [self._statements[at] for at in range(first, last + 1) if at not in raising]
        check = wrapping.enclosed(calls, f"with pytest.raises({expected}): pass")
        ending = self.up_to(first, *imports or (), "import pytest", check, assumed=Remark("raises", error))
        # Other examples may be meant to raise too. One that gives nothing was made for its effect.
        examples = [
            self._statements[each.statement]
            for each in self._evidence.shown
            if scripts.is_another_example(self._statements[each.statement], calls[-1])
        ]
        return replace(ending, statements=[each for each in ending.statements if each not in examples])

    def _imports_for(self, source: str, at: int) -> list[str] | None:
        """Those that it needs before this statement. None if a name cannot be found."""
        unbound = scripts.unbound_uses(
            parse_python("\n".join([*map(ast.unparse, self._statements[:at]), source]))
        )
        missing = {name: unbound[name] for name in sorted(names_in(parse_python(source)) & set(unbound))}
        imports = self._rehearsal.imports_for(missing)
        return list(imports.values()) if imports.keys() == missing.keys() else None

    def _imports_to_make(self, found: Expectation) -> list[str] | None:
        """None if the wanted object cannot be made, and so only its text can be compared."""
        imports = self._imports_for(found.wanted, found.outcome.statement)
        trial = self.up_to(found.outcome.statement, *imports or (), found.wanted).statements
        is_made = imports is not None and not any(each.error for each in self._rehearsal.run(trial).outcomes)
        return imports if is_made else None

    def _comparison(self, found: Expectation) -> list[str]:
        """The condition, and then the imports that it needs."""
        if rounded := comparisons.to_its_digits(found):
            return [rounded]
        if comparisons.is_an_object(found) and (imports := self._imports_to_make(found)) is not None:
            return [comparisons.with_object(found), *imports]
        return [comparisons.with_wanted(found)]

    def wanting(self, found: Expectation) -> Check:
        assumed = (
            Remark("part", f"{found.wanted!r} in") if found.is_a_part else Remark("wanted", found.wanted)
        )
        check = self.asserting(found.outcome, *self._comparison(found), assumed=assumed)
        return replace(check, fails=not found.is_met)
