"""Makes a test of a bug report, by running its code in the project's interpreter first."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from whyred.bot.issue import guessing, inputs, scripts, steps, wrapping
from whyred.bot.issue.account import Account, Passage
from whyred.bot.issue.body import parse_python
from whyred.bot.issue.checks import Checker
from whyred.bot.issue.crashes import Crashes
from whyred.bot.issue.draft import Draft
from whyred.bot.issue.drafts import Drafter
from whyred.bot.issue.evidence import Evidence
from whyred.bot.issue.made import Made, Remark
from whyred.bot.issue.rehearsal import Rehearsal, Run
from whyred.bot.issue.snippets import Tidier

_NO_SUCH_ATTRIBUTE = re.compile(r"module '(\w+)' has no attribute '(\w+)'")


@dataclass(frozen=True)
class Maker:
    account: Account
    rehearsal: Rehearsal

    def make(self) -> Made:
        """The first test that fails. Else the first that could be made, or why there is none."""
        others: list[Made] = []
        for draft in Drafter(self.account, self.rehearsal).drafts(others):
            try:
                made, fails = self._of_draft(draft)
            except (SyntaxError, RecursionError):
                continue
            if made and fails:
                return made
            others += [made] if made and not draft.is_a_guess else []
        entered = guessing.entered_function(self.account, self.rehearsal.packages)
        return others[0] if others else Made(lacking=Remark("no-script", entered))

    def _of_draft(self, draft: Draft) -> tuple[Made | None, bool]:
        """The test, and whether it fails. None if the script is the input of a tool, or a quotation."""
        rehearsal = self.rehearsal.allowing_nothing() if draft.is_a_guess else self.rehearsal
        supplied = _missing_imports(steps.joined(draft.passages), rehearsal)
        passages = [*map(Passage, supplied.values()), *draft.passages]
        script = steps.joined(passages)
        if rehearsal.packages and not scripts.imports_any(script, rehearsal.packages):
            return None, False
        if wrapping.has_tests(script):
            return self._of_tests(
                script, (*draft.assumed, *(Remark("import", each) for each in supplied.values()))
            )
        tidier = Tidier()
        statements = wrapping.in_running_order(wrapping.flattened(tidier.visit(parse_python(script)).body))
        statements = wrapping.with_last_result(statements)
        if all(isinstance(each, scripts.IDLE) for each in statements) and not self.account.errors:
            return None, False
        if draft.hangs:
            return Made(wrapping.as_one_test(statements), draft.assumed), True
        rehearsed, run = steps.rehearsed(steps.of(statements, passages), rehearsal)
        if run.refused:
            return _refusal(run), False
        mended = self._without_bad_imports(draft, script, rehearsed, run) or self._with_modules(draft, run)
        if mended := mended or self._with_shadowed(draft, script, run):
            return self._of_draft(mended)
        may_be_likely = draft.is_likely or draft.is_likely_if_spoken_of
        taken = draft.taken | {each.at for each in inputs.contrasts(self.account) if may_be_likely}
        evidence = Evidence(self.account, rehearsed, run.outcomes, rehearsal.packages, taken)
        failed = [each for each in run.outcomes if each.error]
        check = Checker(self.account, rehearsal, evidence, failed).check()
        if not check.statements:
            return Made(assumed=draft.assumed, lacking=check.lacking), False
        # An object that whyred made up may be of the wrong class, and then crashes in its own way.
        made_up = [name for name, lines in supplied.items() if f"\n{name} = " in lines and name != "self"]
        if made_up and failed and not check.is_as_reported:
            return Made(assumed=draft.assumed, lacking=Remark("no-name", made_up[0])), False
        if draft.has_a_placeholder and not any(map(Crashes(self.account, evidence).has_its_message, failed)):
            return None, False
        kept, imports_used = scripts.without_unused(check.statements, supplied)
        assumed = (
            *draft.assumed,
            *(Remark("import", each) for each in imports_used),
            *[Remark("uncovered")] * tidier.uncovered_errors,
            *check.assumed,
        )
        arguments = rehearsal.arguments if run.reads_arguments else ()
        module = wrapping.as_one_test(kept, in_own_folder=run.writes_files, arguments=arguments)
        is_likely = draft.is_likely or (draft.is_likely_if_spoken_of and evidence.has_a_marked_word())
        is_uncontested = is_likely and not failed and not evidence.may_show_a_result()
        counts = check.is_as_reported or draft.is_judged or is_uncontested or not draft.is_a_guess
        return Made(module, assumed, check.lacking), check.fails and counts

    def _without_bad_imports(
        self, draft: Draft, script: str, rehearsed: Sequence[steps.Step], run: Run
    ) -> Draft | None:
        """People misremember where a name lives. Once its import is gone, it is looked up like any other."""
        failed = (
            rehearsed[each.statement].statement
            for each in run.outcomes
            if each.error == "ImportError" and each.is_the_scripts
        )
        imports = [each for each in failed if isinstance(each, ast.ImportFrom)]
        if not imports or "ImportError" in self.account.text:
            return None
        as_written = (ast.get_source_segment(script, each) or ast.unparse(each) for each in imports)
        pattern = re.compile(rf"(?m)(?:{'|'.join(map(re.escape, as_written))}) *(?:#.*)?$")
        passages = tuple(replace(each, source=pattern.sub("pass", each.source)) for each in draft.passages)
        assumed = (*draft.assumed, *(Remark("left-out", ast.unparse(each)) for each in imports))
        return replace(draft, passages=passages, assumed=assumed) if passages != draft.passages else None

    def _with_modules(self, draft: Draft, run: Run) -> Draft | None:
        """A package need not import its own modules, and the reporter's session had them already."""
        for each in run.outcomes:
            found = _NO_SUCH_ATTRIBUTE.match(each.message) if each.is_the_scripts else None
            if found and found[1] in self.rehearsal.packages and found[0] not in self.account.text:
                line = f"import {found[1]}.{found[2]}"
                is_new = Remark("import", line) not in draft.assumed
                if is_new and line in self.rehearsal.imports_for({found[1]: ([found[2]], False)}).values():
                    return draft.after(line, [], Remark("import", line))
        return None

    def _with_shadowed(self, draft: Draft, script: str, run: Run) -> Draft | None:
        """A name may lack its import though the script sets it, in another scope or later."""
        uses = scripts.uses(parse_python(script))
        first = [each for each in run.outcomes if each.error][:1]
        missing = [each.subject for each in first if each.error == "NameError" and each.is_the_scripts]
        found = self.rehearsal.imports_for({name: uses[name] for name in missing if name in uses})
        for line in found.values():
            if Remark("import", line) not in draft.assumed:
                return draft.after(line, [], Remark("import", line))
        return None

    def _of_tests(self, script: str, assumed: tuple[Remark, ...]) -> tuple[Made, bool]:
        """The reporter's own tests stay as they are. They are rehearsed only to see what they touch."""
        module = wrapping.as_test_module(script)
        if module and self.rehearsal.is_guarded:
            statements = parse_python(module).body
            calls = [
                f"{each.name}()"
                for each in statements
                if isinstance(each, ast.FunctionDef) and wrapping.is_test(each)
            ]
            if (run := self.rehearsal.run([*statements, *parse_python("\n".join(calls)).body])).refused:
                return _refusal(run), False
        return Made(module, assumed), True


def _missing_imports(script: str, rehearsal: Rehearsal) -> dict[str, str]:
    """If nothing else is the project's, a name such as `round` may stand for its own function."""
    tree, packages = parse_python(script), rehearsal.packages
    supplied = rehearsal.imports_for(scripts.unbound_uses(tree))
    if scripts.imports_any("\n".join([*supplied.values(), script]), packages):
        return supplied
    own = rehearsal.imports_for(scripts.builtins_called(tree))
    at_the_top = {f"from {package} import {name}" for package in packages for name in own}
    return supplied | {name: line for name, line in own.items() if line in at_the_top}


def _refusal(run: Run) -> Made:
    return Made(lacking=Remark("not-allowed", run.refused))
