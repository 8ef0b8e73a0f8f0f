"""Drafts that run one of the project's commands: as the report shows it, or on the input that it gives."""

import itertools
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from whyred.bot.issue import cues, files, inputs, scripts, shell
from whyred.bot.issue.account import Account, Passage
from whyred.bot.issue.body import Block, parse_python
from whyred.bot.issue.draft import Draft
from whyred.bot.issue.made import Remark
from whyred.bot.issue.rehearsal import Rehearsal
from whyred.bot.issue.shell import Command

# Each costs a run of the project's interpreter.
_MOST_COMMANDS, _MOST_INPUTS, _MOST_GUESSES = 3, 2, 12
_MOST_OPTIONS = 4
# Only in backticks is the next word known to be its value.
_OPTION = re.compile(
    r"`(--[a-z][\w-]{1,40}) ([\w,.]{1,40})`|(?<![\w-])(--[a-z][\w-]{1,40}(?:=[\w,-]{1,40})?)"
)
# Without one of these, many tools only check, or print a diff and not the text that a report shows.
_REWRITING = ("--in-place", "--inplace", "--reformat", "--write", "--fix")
_OF_SETTINGS = ("--config-file", "--config")
_SUBCOMMANDS = ("format", "fix", "lint", "check", "parse")


@dataclass(frozen=True)
class Commands:
    account: Account
    rehearsal: Rehearsal

    @cached_property
    def _entry_points(self) -> dict[str, str]:
        return self.rehearsal.commands()

    @cached_property
    def _commands(self) -> list[Command]:
        marked = self.account.session.commands
        if any(each.words[0] in self._entry_points for each in marked):
            return marked
        programs = [each for each in self._entry_points if f"{each} " in self.account.text][:_MOST_COMMANDS]
        found = (shell.unmarked(piece, each) for each in programs for piece in self.account.pieces)
        return [*marked, *filter(None, found)]

    @cached_property
    def _inputs(self) -> list[Block]:
        account = self.account
        blocks = [*files.data_blocks(account, may_be_code=True), *inputs.before_diffs(account)]
        # The words before the first code may tell what it gives, and so seem to introduce an output.
        if not {*blocks} & {*account.blocks_of_code} and not any(each.at < 0 for each in blocks):
            blocks = sorted([*account.blocks_of_code[:1], *blocks], key=lambda each: each.at)
        others = [*files.given((), account).values(), files.of_settings(account), *inputs.contrasts(account)]
        typed = {each.at for each in self._commands if each.words[0] in self._entry_points}
        blocks = [each for each in blocks if each not in others and each.at not in typed]
        # A formatter that spoils a text spoils the wanted one too.
        wanted = [
            each
            for each in self.account.blocks_of_code
            if cues.of_what_follows(each.lead, each.heading) == "wanted"
        ]
        return (blocks or wanted or [*self.account.unmarked, *inputs.spans(self.account)])[:_MOST_INPUTS]

    def shown(self, has_a_program: bool) -> Iterator[Draft]:
        """A script that imports the project says more than the command that ran it."""
        marked = self.account.session.commands
        if has_a_program and not any(word.endswith(".py") for each in marked for word in each.words):
            return
        ours = sorted(
            (each for each in self._commands if self._draft(each)),
            key=lambda each: (
                "Traceback" not in each.output,
                each.is_called_right,
                each.is_in_prose,
                -each.at,
            ),
        )
        for at, command in enumerate(ours[:_MOST_COMMANDS]):
            yield from (replace(each, is_a_guess=each.is_a_guess or at > 0) for each in self._of(command))

    def _of(self, command: Command) -> Iterator[Draft]:
        """Reports take it for granted that the command is given their example."""
        words = [part for word in (*command.words[1:], command.piped) for part in word.split("=")]
        contents = files.given(words, self.account, of_a_command=True)
        if command.stdin is None and command.piped in contents:
            command = replace(command, stdin=f"{contents[command.piped].text}\n")
        named = [each for each in words if files.is_a_name(each) and not files.is_of_settings(each)]
        is_complete = command.stdin is not None or bool({*named} & {*contents}) or not self._inputs
        if draft := self._draft(command, contents):
            yield replace(draft, is_a_guess=not is_complete)
        for block in self._inputs[:1] if not is_complete else ():
            name = named[0] if named else files.name_for(block, self.account)
            if command.piped or "-" in words:
                command = replace(command, stdin=f"{block.text}\n")
            elif not named and "." not in words:
                command = replace(command, words=(*command.words, name))
            yield from filter(None, [self._draft(command, {**contents, name: block})])

    def guessed(self) -> Iterator[Draft]:
        by_mention = sorted(self._entry_points, key=lambda name: -self.account.text.count(name))
        drafts = (
            self._draft(command, {**files.given((), self.account), **self._settings_for(words), name: block})
            for program in by_mention[: _MOST_COMMANDS * bool(self._inputs)]
            for words, block in itertools.product(self._ways_to_call(program), self._inputs)
            for name in [files.name_for(block, self.account)]
            for command in [Command((*words, name), at=block.at)]
        )
        guesses = [replace(each, is_a_guess=True) for each in itertools.islice(drafts, _MOST_GUESSES) if each]
        yield from guesses
        # Failing those that go as shown, its plainest use.
        for each in guesses[: len(self._inputs) == 1]:
            # Python that does not use the project can only be its input.
            is_meant = (
                by_mention[0] in self.account.text.lower() or self._inputs[0] in self.account.blocks_of_code
            )
            yield replace(each, is_likely=is_meant, is_likely_if_spoken_of=True)

    def _settings_for(self, words: Sequence[str]) -> dict[str, Block]:
        block = files.of_settings(self.account)
        names = [name for option, name in itertools.pairwise(words) if option in _OF_SETTINGS]
        return dict.fromkeys(names, block) if block else {}

    def _ways_to_call(self, program: str) -> list[tuple[str, ...]]:
        """With those of the report's options that its help lists."""
        script = scripts.of_command(Command((program, "--help")), self._entry_points, self.rehearsal.packages)
        run = self.rehearsal.allowing_nothing().run(parse_python(script or "").body)
        manual = "\n".join(each.text for each in run.outcomes)
        listed = set(re.findall(r"--[\w-]+", manual))
        is_whole = bool(listed) and not any(each.is_cut for each in run.outcomes)
        named = {
            (found[1] or found[3]).partition("=")[0]: [each for each in found.groups() if each]
            for found in _OPTION.finditer(self.account.text)
        }
        # The name of an option is known without its dashes too, if it has one within.
        bare = {f"--{each}" for each in re.findall(r"[a-z]{1,40}(?:-[a-z]{1,40})+", self.account.text)}
        named = {name: [name] for name in sorted(bare & listed)} | named
        known = [words for name, words in named.items() if name in listed or not is_whole]
        options = [word for words in known if words != ["--version"] for word in words][:_MOST_OPTIONS]
        if settings := files.of_settings(self.account):
            name = f"settings.{files.suffix_of(settings, self.account)}"
            options += next(([each, name] for each in _OF_SETTINGS if each in listed), [])
        traced = [function.replace("_", "-") for _, function in self.account.frames]
        subcommands = dict.fromkeys([*traced, *_SUBCOMMANDS])
        starts = [[each] for each in subcommands if re.search(rf"(?m)^ +{each}  ", manual)] or [[]]
        rewriting = [each for each in _REWRITING if each in listed] or _REWRITING[: not is_whole]
        ends = [[], *([each] for each in rewriting if each not in options)]
        choices = itertools.product([options, []], starts, ends)
        return list(dict.fromkeys((program, *start, *some, *end) for some, start, end in choices))

    def _draft(self, command: Command, contents: Mapping[str, Block] | None = None) -> Draft | None:
        script = scripts.of_command(command, self._entry_points, self.rehearsal.packages)
        said = Remark("command", shlex.join(command.words))
        return (
            Draft((Passage(script, (command.at, 0)),), (said,)).with_files(contents or {}) if script else None
        )
