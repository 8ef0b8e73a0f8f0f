"""Makes a test of a bug report, by running its code in the project's interpreter first."""

import ast
import shlex
from collections.abc import Iterator
from dataclasses import dataclass

from whyred.bot.issue import guessing, scripts, wrapping
from whyred.bot.issue.account import Account
from whyred.bot.issue.body import parse_python
from whyred.bot.issue.checks import Checker
from whyred.bot.issue.made import Made, Remark
from whyred.bot.issue.rehearsal import Rehearsal
from whyred.bot.issue.snippets import Tidier, with_output_as_comments


@dataclass(frozen=True)
class Draft:
    script: str
    assumed: tuple[Remark, ...] = ()

    def with_files(self, files: dict[str, str]) -> "Draft":
        remarks = (Remark("file", name) for name in files)
        return Draft(scripts.writing(files) + self.script, (*self.assumed, *remarks))


@dataclass(frozen=True)
class Maker:
    account: Account
    rehearsal: Rehearsal

    def make(self) -> Made:
        """The first test that fails. Else the first that could be made, or why there is none."""
        others = []
        try:
            for draft in self._drafts():
                made, fails = self._of_draft(draft)
                if made and fails:
                    return made
                others += [made] if made else []
        except (SyntaxError, RecursionError):
            pass
        entered = guessing.entered_function(self.account, self.rehearsal.packages)
        return others[0] if others else Made(lacking=Remark("no-script", entered))

    def _drafts(self) -> Iterator[Draft]:
        account = self.account
        programs = map(with_output_as_comments, account.session.programs)
        code = "\n".join([*(source for _, source in account.code), *programs])
        yield from self._commands(code)
        if code:
            yield self._with_its_files(code)
        # Code that only sets things up goes with the calls in the prose.
        if account.inline_calls and not self._is_a_program(code):
            yield self._with_its_files("\n".join([code, *account.inline_calls]))
        if not self._is_a_program(code) and (call := guessing.likeliest_call(account, self.rehearsal)):
            yield Draft(call.script, (Remark("call", call.function),))

    def _is_a_program(self, code: str) -> bool:
        statements = parse_python(code).body
        acts = not all(isinstance(each, (*wrapping.DECLARATIONS, ast.Assign)) for each in statements)
        return acts and self._imports_the_project(code)

    def _commands(self, code: str) -> Iterator[Draft]:
        """A script that imports the project says more than the command that ran it."""
        account, packages = self.account, self.rehearsal.packages
        is_given_code = any(word.endswith(".py") for each in account.session.commands for word in each.words)
        if not account.session.commands or (self._imports_the_project(code) and not is_given_code):
            return
        entry_points = self.rehearsal.commands()
        last_first = account.session.commands[::-1]
        for command in sorted(last_first, key=lambda each: "Traceback" not in each.output):
            if script := scripts.of_command(command, entry_points, packages):
                words = [part for word in command.words[1:] for part in word.split("=")]
                files = scripts.files_named(words, account, [block for block, _ in account.code])
                draft = Draft(script, (Remark("command", shlex.join(command.words)),))
                yield draft.with_files({**scripts.files_named(account.session.files, account, []), **files})
                return

    def _with_its_files(self, code: str) -> Draft:
        named = scripts.texts_in(parse_python(code))
        return Draft(scripts.warnings_as_errors(self.account.errors) + code).with_files(
            scripts.files_named(named, self.account, [])
        )

    def _imports_the_project(self, script: str) -> bool:
        tree = parse_python(script)
        named = {each.partition(".")[0] for each in scripts.texts_in(tree) if "run_module" in script}
        return bool((scripts.imported_packages(tree) | named) & set(self.rehearsal.packages))

    def _of_draft(self, draft: Draft) -> tuple[Made | None, bool]:
        """The test, and whether it fails. None if the script is the input of a tool, or a quotation."""
        supplied = self.rehearsal.imports_for(scripts.unbound_uses(parse_python(draft.script)))
        script = "\n".join([*supplied.values(), draft.script])
        if self.rehearsal.packages and not self._imports_the_project(script):
            return None, False
        if wrapping.has_tests(script):
            imports = (Remark("import", each) for each in supplied.values())
            return Made(wrapping.as_test_module(script), (*draft.assumed, *imports)), True
        tidier = Tidier(self.account.errors)
        statements = wrapping.in_running_order(wrapping.flattened(tidier.visit(parse_python(script)).body))
        if all(isinstance(each, wrapping.IDLE) for each in statements) and not self.account.errors:
            return None, False
        check = Checker(self.account, self.rehearsal, script, statements).check()
        if not check.statements:
            return Made(assumed=draft.assumed, lacking=check.lacking), False
        kept, imports_used = scripts.without_unused(check.statements, supplied)
        assumed = (
            *draft.assumed,
            *(Remark("import", each) for each in imports_used),
            *[Remark("uncovered")] * tidier.uncovered_errors,
            *check.assumed,
        )
        module = wrapping.as_one_test(kept, in_own_folder=any(each.kind == "file" for each in assumed))
        return Made(module, assumed, check.lacking), check.fails
