"""Makes a test of a bug report, by running its code in the project's interpreter first."""

import ast
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from whyred.bot.issue import claims, expectation, scripts, values, wrapping
from whyred.bot.issue.account import Account
from whyred.bot.issue.body import parse_python
from whyred.bot.issue.rehearsal import Outcome, Rehearsal
from whyred.bot.issue.snippets import SHOWN, Tidier, with_output_as_comments


class Remark(NamedTuple):
    kind: Literal[
        "import",
        "file",
        "command",
        "call",
        "uncovered",
        "wanted",
        "raises",
        "agreement",
        "no-name",
        "no-file",
        "no-module",
        "no-wanted",
        "no-script",
    ]
    subject: str = ""


@dataclass(frozen=True)
class Made:
    test_module: str | None = None
    assumed: tuple[Remark, ...] = ()
    lacking: Remark | None = None
    """Why there is no test, or why it cannot fail."""


@dataclass
class Maker:
    account: Account
    rehearsal: Rehearsal
    _assumed: list[Remark] = field(default_factory=list, init=False)
    _has_files: bool = field(default=False, init=False)

    def make(self) -> Made:
        try:
            for draft in (self._of_command, self._of_code, self._of_traceback):
                self._assumed, self._has_files = [], False
                if (script := draft()) and (made := self._of_script(script)):
                    return made
        except (SyntaxError, RecursionError):
            pass
        return Made(lacking=Remark("no-script"))

    def _of_command(self) -> str | None:
        """A script that imports the project says more than the command that ran it."""
        account, packages = self.account, self.rehearsal.packages
        names = {word for each in account.session.commands for word in each.words}
        is_given_code = any(each.endswith(".py") for each in names)
        if not account.session.commands or (self._imports_the_project(self._code()) and not is_given_code):
            return None
        entry_points = self.rehearsal.commands()
        last_first = account.session.commands[::-1]
        for command in sorted(last_first, key=lambda each: "Traceback" not in each.output):
            if script := scripts.of_command(command, entry_points, packages):
                self._assumed.append(Remark("command", shlex.join(command.words)))
                words = [part for word in command.words[1:] for part in word.split("=")]
                files = scripts.files_named(words, account, [block for block, _ in account.code])
                return (
                    self._writing({**scripts.files_named(account.session.files, account, []), **files})
                    + script
                )
        return None

    def _code(self) -> str:
        account = self.account
        programs = map(with_output_as_comments, account.session.programs)
        return "\n".join([*(source for _, source in account.code), *programs] or account.inline_calls)

    def _of_code(self) -> str:
        script = self._code()
        return (
            self._writing(scripts.files_named(scripts.texts_in(parse_python(script)), self.account, []))
            + script
        )

    def _of_traceback(self) -> str | None:
        function, script = scripts.of_traceback(self.account, self.rehearsal.packages) or ("", None)
        self._assumed.append(Remark("call", function))
        return script

    def _writing(self, files: dict[str, str]) -> str:
        self._assumed += [Remark("file", name) for name in files]
        self._has_files = bool(files)
        return scripts.writing(files)

    def _imports_the_project(self, script: str) -> bool:
        tree = parse_python(script)
        named = {each.partition(".")[0] for each in scripts.texts_in(tree) if "run_module" in script}
        return bool((scripts.imported_packages(tree) | named) & set(self.rehearsal.packages))

    def _of_script(self, script: str) -> Made | None:
        """None if it does not use the project: then it is the input of a tool, or a quotation."""
        imports = self.rehearsal.imports_for(scripts.unbound_uses(parse_python(script))).values()
        self._assumed += [Remark("import", line) for line in imports]
        script = "\n".join([*imports, script])
        if self.rehearsal.packages and not self._imports_the_project(script):
            return None
        if wrapping.has_tests(script):
            return Made(wrapping.as_test_module(script), tuple(self._assumed))
        tidier = Tidier(self.account.errors)
        statements = wrapping.flattened(tidier.visit(parse_python(script)).body)
        if (
            all(isinstance(each, (ast.Import, ast.ImportFrom, *wrapping.FUNCTIONS)) for each in statements)
            and not self.account.errors
        ):
            return None
        self._assumed += [Remark("uncovered")] * tidier.uncovered_errors
        outcomes = self.rehearsal.run(statements)
        failed, given = (
            [each for each in outcomes if each.error],
            [each for each in outcomes if not each.error],
        )
        if lacking := self._lacking(failed):
            return Made(assumed=tuple(self._assumed), lacking=lacking)
        if not failed:
            return self._checking(statements, script, given)
        # Calls that raise may be there for contrast with a later one that does not.
        is_contrast = (
            given and given[-1].statement > failed[-1].statement and given[-1].shown in self.account.text
        )
        return (is_contrast and self._raising(statements, failed)) or self._crashing(statements, failed)

    def _lacking(self, failed: Sequence[Outcome]) -> Remark | None:
        first = failed[0] if failed else Outcome(0)
        is_reported = first.error in self.account.errors
        if first.error == "NameError" and first.is_the_scripts:
            return Remark("no-name", first.subject)
        if first.error == "FileNotFoundError" and not is_reported:
            return Remark("no-file", first.subject)
        if first.error == "ModuleNotFoundError" and first.is_the_scripts and not is_reported:
            return Remark("no-module", first.subject)
        is_a_guess = any(each.kind == "call" for each in self._assumed)
        return Remark("no-script", self._assumed[0].subject) if is_a_guess and not is_reported else None

    def _crashing(self, statements: list[ast.stmt], failed: Sequence[Outcome]) -> Made:
        """Up to the reported error. A session goes on after an expression that raises, so those go."""
        last = next((each for each in failed if each.error in self.account.errors), failed[0])
        return self._made(
            _without(statements[: last.statement + 1], [each for each in failed if each is not last])
        )

    def _checking(self, statements: list[ast.stmt], script: str, given: Sequence[Outcome]) -> Made:
        lines, quoted = script.split("\n"), values.in_report(self.account.pieces)
        quoted += [
            value
            for at, each in enumerate(statements)
            for value in values.beside(at, *_remarks_on(each, lines))
        ]
        code = "\n".join(map(ast.unparse, statements))
        # A call that gives None was made for its effect, unless the report speaks of None.
        given = [
            each for each in given if each.shown != "None" or each.was_printed or "None" in self.account.text
        ]
        found = expectation.find(given, quoted, self.account.text, code)
        if (not found or found.is_met) and (raising := self._raising(statements, [])):
            return raising
        if (not found or found.is_met) and (agreeing := self._agreeing(statements, given)):
            return agreeing
        found = found or expectation.of_a_comparison(given)
        if not found:
            shown = [each for each in given if expectation.is_shown(each, quoted, self.account.text)]
            return self._made(
                statements,
                Remark("no-wanted", shown[-1].shown) if shown and not self.account.errors else None,
            )
        self._assumed.append(Remark("wanted", found.wanted))
        *before, last = statements[: found.outcome.statement + 1]
        if found.outcome.expression:
            before += [last] if isinstance(last, ast.Assign) else []
            return self._made([*before, *_parsed(f"assert {found.check(found.outcome.expression)}")])
        check = _parsed(f"assert {found.check('capsys.readouterr().out')}")
        return self._made([*before, *_parsed("capsys.readouterr()"), last, *check])

    def _agreeing(self, statements: list[ast.stmt], given: Sequence[Outcome]) -> Made | None:
        """With more than two results, the report does not say which are meant."""
        pair = [
            each for each in given if each.expression and isinstance(statements[each.statement], ast.Expr)
        ]
        if len(pair) != 2 or pair[0].shown == pair[1].shown or not claims.wants_agreement(self.account.text):
            return None
        self._assumed.append(Remark("agreement"))
        first, second = pair
        between = statements[first.statement + 1 : second.statement]
        keep, check = _parsed(
            f"first_result = {first.expression}\nassert ({second.expression}) == first_result"
        )
        return self._made([*statements[: first.statement], keep, *between, check])

    def _raising(self, statements: list[ast.stmt], failed: Sequence[Outcome]) -> Made | None:
        if not (said := claims.wanted_error(self.account.text)) or not all(
            each.expression for each in failed
        ):
            return None
        raised, words = {each.statement for each in failed}, set(re.findall(r"\w+", said.sentence))
        calls = [
            at
            for at, each in enumerate(statements)
            if at not in raised and isinstance(each, ast.Expr | ast.Assign) and scripts.callees(each)
        ]
        if not calls:
            return None
        at, error = max(calls, key=lambda at: (bool(scripts.callees(statements[at]) & words), at)), said.name
        tree = parse_python("\n".join([*map(ast.unparse, statements), error]))
        missing = scripts.unbound_uses(tree)
        imports = self.rehearsal.imports_for(missing)
        error = error if imports.keys() == missing.keys() else "Exception"
        self._assumed.append(Remark("raises", error))
        *imported, check = _parsed(
            "\n".join([*imports.values(), "import pytest", f"with pytest.raises({error}): pass"])
        )
        assert isinstance(check, ast.With)
        check.body = [statements[at]]
        return self._made([*_without(statements[:at], failed), *imported, check])

    def _made(self, statements: list[ast.stmt], lacking: Remark | None = None) -> Made:
        return Made(
            wrapping.as_one_test(statements, in_own_folder=self._has_files), tuple(self._assumed), lacking
        )


def _parsed(source: str) -> list[ast.stmt]:
    return parse_python(source).body


def _without(statements: Sequence[ast.stmt], failed: Sequence[Outcome]) -> list[ast.stmt]:
    dropped = {each.statement for each in failed if each.expression}
    return [each for at, each in enumerate(statements) if at not in dropped]


def _remarks_on(statement: ast.stmt, lines: Sequence[str]) -> tuple[list[str], str]:
    """The comments at its end and under it, and the output that is shown there."""
    end = statement.end_lineno or statement.lineno
    rest = lines[end - 1].encode()[statement.end_col_offset :].decode(errors="replace").partition("#")[2]
    below = []
    for line in lines[end:]:
        # After an empty line, a comment is about what follows.
        if line.strip() and not line.lstrip().startswith(SHOWN if "" in below else "#"):
            break
        below.append(line.lstrip())
    comments = [line.lstrip("# ") for line in below if not line.startswith(SHOWN)]
    shown = "\n".join(line.removeprefix(SHOWN) for line in below if line.startswith(SHOWN))
    return [each for each in (rest, *comments) if each.strip()], shown
