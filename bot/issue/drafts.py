"""The scripts that a report may mean, the likeliest first."""

import ast
import itertools
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

from whyred.bot.issue import files, guessing, matching, scripts, steps
from whyred.bot.issue.account import Account, Passage
from whyred.bot.issue.body import Block, parse_python
from whyred.bot.issue.made import Made, Remark
from whyred.bot.issue.rehearsal import Rehearsal
from whyred.bot.issue.shell import Command
from whyred.bot.issue.snippets import with_output_as_comments

# Each costs a run of the project's interpreter.
_MOST_COMMANDS = 3
_MOST_OPTIONS = 3
_OPTION = re.compile(r"`(--[a-z][\w-]{1,40}(?:=[\w,.-]{1,40})?)`")
# Without it, many formatters print a diff and not the text that a report shows.
_IN_PLACE = "--in-place"
_POSTPONING = "from __future__ import annotations"


@dataclass(frozen=True)
class Draft:
    passages: tuple[Passage, ...]
    assumed: tuple[Remark, ...] = ()
    taken: frozenset[int] = frozenset()
    """The lines of the blocks that serve as its input."""
    is_a_guess: bool = False
    """If so, it counts only if it goes as reported."""

    def after(self, source: str, blocks: Sequence[Block], *assumed: Remark) -> "Draft":
        taken = self.taken | {each.at for each in blocks}
        return replace(
            self, passages=(Passage(source), *self.passages), assumed=(*self.assumed, *assumed), taken=taken
        )

    def with_files(self, contents: Mapping[str, Block]) -> "Draft":
        remarks = (Remark("file", name) for name in contents)
        return self.after(files.writing(contents), list(contents.values()), *remarks) if contents else self


@dataclass(frozen=True)
class Drafter:
    account: Account
    rehearsal: Rehearsal

    def drafts(self, tried: Sequence[Made]) -> Iterator[Draft]:
        """The caller adds to `tried` what came of each."""
        with suppress(SyntaxError, RecursionError):
            code = self._code()
            source = steps.joined(code)
            uses_the_project = scripts.imports_any(source, self.rehearsal.packages)
            yield from self._commands(uses_the_project)
            yield from self._scripts(code, tried) if code else ()
            acts = not all(
                isinstance(each, (*scripts.DECLARATIONS, ast.Assign)) for each in parse_python(source).body
            )
            is_a_program = acts and uses_the_project
            # Code that only sets things up goes with the calls in the prose.
            if self.account.inline:
                with_inline = self._scripts([*code, *self.account.inline], tried)
                yield from (replace(each, is_a_guess=each.is_a_guess or is_a_program) for each in with_inline)
            if code and self.account.inline and not uses_the_project:
                yield from self._scripts(self.account.inline, tried)
            # Where the report's own code calls the project, another call is not what it means.
            if not is_a_program and not any(each.test_module for each in tried):
                yield from self._guesses()

    def _code(self) -> list[Passage]:
        code = [
            Passage(source, (block.at, 0), block.lead, block.heading) for block, source in self.account.code
        ]
        for program in self.account.session.programs:
            with suppress(SyntaxError):
                code.append(Passage(with_output_as_comments(program.text), (program.at, 0)))
        return code

    def _scripts(self, code: Sequence[Passage], tried: Sequence[Made]) -> Iterator[Draft]:
        bare = Draft(tuple(code))
        if scripts.annotates_ahead(parse_python(steps.joined(code))):
            bare = bare.after(_POSTPONING, [], Remark("import", _POSTPONING))
        if filtering := scripts.warnings_as_errors(self.account.errors):
            bare = bare.after(filtering, [])
        named = scripts.texts_in(parse_python(steps.joined(code)))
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
        if lack and lack.kind == "no-name" and lack.subject.isidentifier() and data:
            for value in filter(None, (repr(data[0].text), matching.as_literal(data[0].text))):
                given = bare.after(f"{lack.subject} = {value}", data[:1], Remark("input", lack.subject))
                yield replace(given, is_a_guess=True)

    def _commands(self, code_uses_the_project: bool) -> Iterator[Draft]:
        """A script that imports the project says more than the command that ran it."""
        commands = self.account.session.commands
        is_given_code = any(word.endswith(".py") for each in commands for word in each.words)
        if not commands or (code_uses_the_project and not is_given_code):
            return
        entry_points = self.rehearsal.commands()
        ordered = sorted(commands, key=lambda each: ("Traceback" not in each.output, -each.at))
        drafts = [draft for each in ordered if (draft := self._of_command(each, entry_points))]
        yield from drafts[:1]
        yield from (replace(each, is_a_guess=True) for each in drafts[1:_MOST_COMMANDS])

    def _of_command(
        self, command: Command, entry_points: Mapping[str, str], contents: Mapping[str, Block] | None = None
    ) -> Draft | None:
        script = scripts.of_command(command, entry_points, self.rehearsal.packages)
        words = [part for word in command.words[1:] for part in word.split("=")]
        draft = Draft(
            (Passage(script or "", (command.at, 0)),), (Remark("command", shlex.join(command.words)),)
        )
        contents = {**files.given(words, self.account, of_a_command=True), **(contents or {})}
        return draft.with_files(contents) if script else None

    def _guesses(self) -> Iterator[Draft]:
        if call := guessing.likeliest_call(self.account, self.rehearsal):
            passage = Passage(call.script, call.given.place)
            taken = frozenset(call.given.place[:1] if call.given.form == "block" else ())
            yield Draft((passage,), (Remark("call", call.function),), taken)
        for block in files.data_blocks(self.account, may_be_code=True)[:1]:
            entry_points, name = self.rehearsal.commands(), files.name_for(block, self.account)
            options = list(dict.fromkeys(_OPTION.findall(self.account.text)))[:_MOST_OPTIONS]
            for command, more in itertools.product(list(entry_points)[:_MOST_COMMANDS], ([], [_IN_PLACE])):
                words = dict.fromkeys((command, *options, *more, name))
                if draft := self._of_command(Command(tuple(words), at=block.at), entry_points, {name: block}):
                    yield replace(draft, is_a_guess=True)
