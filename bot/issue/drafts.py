"""The scripts that a report may mean, the likeliest first."""

import ast
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

from whyred.bot.issue import claims, files, guessing, matching, scripts, steps
from whyred.bot.issue.account import Account, Passage
from whyred.bot.issue.body import Block, parse_python
from whyred.bot.issue.commands import Commands
from whyred.bot.issue.draft import Draft
from whyred.bot.issue.made import Made, Remark
from whyred.bot.issue.rehearsal import Rehearsal
from whyred.bot.issue.snippets import with_output_as_comments

_POSTPONING = "from __future__ import annotations"
# None is empty, since that has crashes of its own.
_PLACEHOLDERS = ("'a'", "1", "{'a': 1}", "[1]", "b'a'")


@dataclass(frozen=True)
class Drafter:
    account: Account
    rehearsal: Rehearsal

    def drafts(self, tried: Sequence[Made]) -> Iterator[Draft]:
        """The caller adds to `tried` what came of each."""
        environment = self.account.session.environment
        said = [Remark("variable", f"{name}={value}") for name, value in environment.items()]
        for draft in self._drafts(tried):
            yield draft.after(scripts.setting(environment), [], *said) if environment else draft

    def _drafts(self, tried: Sequence[Made]) -> Iterator[Draft]:
        with suppress(SyntaxError, RecursionError):
            code = self._code()
            source = steps.joined(code)
            uses_the_project = scripts.imports_any(source, self.rehearsal.packages)
            commands = Commands(self.account, self.rehearsal)
            acts = not all(
                isinstance(each, (*scripts.DECLARATIONS, ast.Assign)) for each in parse_python(source).body
            )
            is_a_program = acts and uses_the_project
            is_named = all(files.own_name(each) for each in self.account.blocks_of_code)
            yield from commands.shown(is_a_program or (uses_the_project and not is_named))
            shows_a_crash = uses_the_project and (self.account.errors or self.account.frames)
            modules = files.modules(self.account) if shows_a_crash else {}
            yield from [self._as_files(modules)] if len(modules) > 1 else ()
            yield from self._scripts(code, tried) if code else ()
            yield from [self._as_files(modules)] if len(modules) == 1 else ()
            # Code that only sets things up goes with the calls in the prose.
            if self.account.inline:
                with_inline = self._scripts([*code, *self.account.inline], tried)
                yield from (replace(each, is_a_guess=each.is_a_guess or is_a_program) for each in with_inline)
            if code and self.account.inline and not uses_the_project:
                yield from self._scripts(self.account.inline, tried)
            # Where the report's own code calls the project, another call is not what it means.
            if not is_a_program and not any(each.test_module for each in tried):
                call = guessing.likeliest_call(self.account, self.rehearsal)
                yield from [_of_call(call)] if call and call.is_shown else []
                yield from commands.guessed()
                yield from [_of_call(call)] if call and not call.is_shown else []

    def _code(self) -> list[Passage]:
        code = [
            Passage(source, (block.at, 0), block.lead, block.heading) for block, source in self.account.code
        ]
        for program in self.account.session.programs:
            with suppress(SyntaxError):
                code.append(Passage(with_output_as_comments(program.text), (program.at, 0)))
        return code

    def _with_own_command(self, code: Sequence[Passage], tree: ast.Module) -> Draft:
        for command in sorted(self.account.session.commands, key=lambda each: each.is_called_right):
            if call := scripts.of_own_command(command, tree):
                said = Remark("command", shlex.join(command.words))
                return Draft((*code, Passage(call, (command.at, 0))), (said,))
        return Draft(tuple(code))

    def _scripts(self, code: Sequence[Passage], tried: Sequence[Made]) -> Iterator[Draft]:
        tree = parse_python(steps.joined(code))
        bare = self._with_own_command(code, tree)
        if scripts.annotates_ahead(tree):
            bare = bare.after(_POSTPONING, [], Remark("import", _POSTPONING))
        if filtering := scripts.warnings_as_errors(self.account.errors):
            bare = bare.after(filtering, [])
        named = scripts.texts_in(tree)
        contents = files.given([*named, *self.account.session.arguments[1:]], self.account)
        yield bare.with_files(contents)
        lack, data = tried[-1].lacking if tried else None, files.data_blocks(self.account)
        data = [each for each in data if each not in contents.values()]
        # The block that was taken for a file may be what the script writes into it.
        yield from [replace(bare, is_a_guess=True)] if contents else []
        if lack and lack.kind == "no-file" and data:
            # A path on the reporter's machine becomes a file beside the test.
            path = lack.subject
            name = path if files.is_a_name(path) else PureWindowsPath(path).name
            moved = (replace(each, source=each.source.replace(path, name)) for each in bare.passages)
            if files.is_a_name(name):
                yield replace(bare, passages=tuple(moved)).with_files({**contents, name: data[0]})
        if lack and lack.kind == "no-name" and lack.subject.isidentifier():
            yield from (replace(each, is_a_guess=True) for each in self._with_name(bare, lack.subject, data))

    def _with_name(self, bare: Draft, name: str, data: Sequence[Block]) -> Iterator[Draft]:
        """For one that the script does not set."""
        for block in data[:1]:
            if re.search("(?i)path|file", name):
                file = files.name_for(block, self.account)
                given = bare.after(f"{name} = {file!r}", [], Remark("import", f"{name} = {file!r}"))
                yield replace(given.with_files({file: block}), is_likely=len(data) == 1)
            for value in filter(None, (repr(block.text), matching.as_literal(block.text))):
                given = bare.after(f"{name} = {value}", [block], Remark("input", name))
                yield replace(given, is_likely=len(data) == 1)
        *before, last = bare.passages
        if mended := scripts.with_stand_in(last.source, name):
            passages = (*before, replace(last, source=mended[0]))
            yield replace(bare, passages=passages, assumed=(*bare.assumed, Remark("import", mended[1])))
        # A crash may come whatever the value is.
        for value in _PLACEHOLDERS if claims.tells_of_a_crash(self.account.text) else ():
            given = bare.after(f"{name} = {value}", [], Remark("import", f"{name} = {value}"))
            yield replace(given, has_a_placeholder=True)

    def _as_files(self, modules: dict[str, Block]) -> Draft:
        """Some errors come only in a module's own scope, with its source at hand, or across modules."""
        started = self.account.session.arguments[:1] or ("",)
        mains = [name for name in modules if name not in files.imported(self.account)] or list(modules)
        named = (name for name in mains if name in (started[0], f"{started[0].replace('.', '/')}.py"))
        main = next(named, mains[-1])
        script = scripts.of_file([main, *self.account.session.arguments[1:]], self.rehearsal.packages[0])
        contents = files.given(scripts.texts_in(parse_python(modules[main].text)), self.account) | modules
        return Draft((Passage(script),), is_a_guess=True).with_files(contents)


def _of_call(call: guessing.Call) -> Draft:
    taken = frozenset(call.given.place[:1] if call.given.form == "block" else ())
    passage, said = Passage(call.script, call.given.place), Remark("call", call.function)
    if call.is_only_named:
        return Draft((passage,), (Remark("named", call.function),), taken, is_a_guess=True, is_likely=True)
    is_judged, hangs = bool(call.error) or not call.is_shown, call.error == guessing.OUT_OF_TIME
    return Draft((passage,), (said,), taken, is_a_guess=True, is_judged=is_judged, hangs=hangs)
