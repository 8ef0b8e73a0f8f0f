"""Sets a script's results against the report: which it shows, and which it calls right or wrong."""

import ast
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import takewhile

from whyred.bot.issue import claims, cues, matching, quotations, scripts, shell, values
from whyred.bot.issue.account import Account
from whyred.bot.issue.body import Line, parse_python
from whyred.bot.issue.rehearsal import Outcome
from whyred.bot.issue.snippets import expression_in
from whyred.bot.issue.steps import Step
from whyred.bot.issue.values import Value
from whyred.engine.project.source import names_in

# Each is compared with each value of the report.
MOST_OUTCOMES = 24
_FOR_THE_RECORD = re.compile(
    r"\b(?:__version__|VERSION|__file__)\b|\.(?:version|\w*versions?\(\))$"
    r"|^(?:sys|platform|importlib\.metadata)\."
    r"|^pathlib\.Path\(.{1,300}\)\.write_text\("
)
_CLASS = re.compile(r"<class '(?:\w+\.)*(\w+)'>")
_OF_THE_SET_UP = re.compile(r"(?i)version|python|\bOS\b|platform|system|==\d")
# "Expected output:" is one, but "This should be 3:" stands before what was got.
_WORDS_OF_A_LABEL = 2
_ORDINAL = re.compile(
    r"(?i)\bthe (?:(former|latter)|(first|1st|second|2nd|third|3rd|last)"
    r"(?= (?:one|case|call|example|line|command|snippet|result|output|print|statement|should|ought|\w+s)\b))"
)
_POSITIONS = {"former": 0, "first": 0, "1st": 0, "second": 1, "2nd": 1, "third": 2, "3rd": 2}


class Evidence:
    def __init__(
        self,
        account: Account,
        steps: Sequence[Step],
        outcomes: Sequence[Outcome],
        packages: Sequence[str],
        taken: Collection[int],
    ) -> None:
        """`taken` are the lines of the blocks that serve as the script's input."""
        self._account, self.steps = account, steps
        statements = [each.statement for each in steps]
        self.code = "\n".join(map(ast.unparse, statements))
        self._plain_code = matching.plain(self.code.replace("\\n", ""))
        whole = ast.Module(statements, [])
        self.names, self.literals = names_in(whole), scripts.literals_in(whole)
        self.of_the_project = scripts.using(packages, statements)
        # Python that is not run is what a tool made of its input.
        run = {each.passage.place[0] for each in steps}
        unrun = [
            block for block in account.blocks_of_code if block.at not in run and block not in account.pieces
        ]
        pieces = [
            each for each in (*account.pieces, *account.session.outputs, *unrun) if each.at not in taken
        ]
        self.values = [*self._beside_statements(), *values.in_report(pieces)]
        self._prose = matching.plain("\n".join(each.text for each in pieces))
        if _has_emphasis(self.values, outcomes):
            self.values = [replace(each, text=each.text.replace("**", "")) for each in self.values]
        fixed = scripts.fixed_names(statements)
        outcomes = [self._as_written(each) for each in outcomes]
        stated = {each: list(_stated_as_wanted(each, fixed)) for each in outcomes if not each.error}
        self.values += [value for each in stated.values() for value in each]
        results = [each for each, wanted in stated.items() if not wanted and self._is_a_result(each, fixed)]
        loud = [each for each in results if not each.is_silent]
        self.values += _line_by_line(
            [each for each in outcomes if not (each.error or each.is_silent)], self.values
        )
        self.files = [each for each in outcomes if each.is_a_file]
        self._said = [each for each in results if not each.expression]
        self._quoted = {each: self._pieces_quoted(each) for each in results[-MOST_OUTCOMES:]}
        self.results = [each for each in results if not each.is_silent or self._is_meant(each, loud)]
        self.results = self.results[-MOST_OUTCOMES:]
        self.shown = [each for each in self.results if self.is_shown(each)]
        self._by_position = dict(self._verdicts_by_position())
        self._verdicts = {
            each: self._verdict(each) for each in outcomes if each.error or each in self.results
        }

    def _as_written(self, outcome: Outcome) -> Outcome:
        """Of a list with one text in it, a report may give only the text, and of a class its name."""
        if (found := _CLASS.fullmatch(outcome.repr)) and any(each.text == found[1] for each in self.values):
            name = f"({outcome.expression}).__name__"
            return replace(
                outcome, expression=name, repr=repr(found[1]), text=found[1], is_text=True, rebuilds=True
            )
        match matching.value_of(outcome.repr):
            case [str(text)] if outcome.expression and not outcome.is_text:
                item = replace(
                    outcome, expression=f"({outcome.expression})[0]", repr=repr(text), text=text, is_text=True
                )
                written = [
                    each.text
                    for each in self.values
                    if each.role != "wanted" and len(each.text) > matching.SHORT
                ]
                if not any(matching.is_roughly(each, outcome) for each in written):
                    return item if any(matching.is_roughly(each, item) for each in written) else outcome
        return outcome

    def is_shown(self, outcome: Outcome) -> bool:
        """Whether the report has it as what was got."""
        about_it = [each for each in self.values if self._may_be_of(each, outcome)]
        if any(matching.is_roughly(each.text, outcome) for each in about_it if each.role != "wanted"):
            return True
        if any(each.role == "wanted" and matching.is_roughly(each.text, outcome) for each in about_it):
            return False
        if self.quoted(outcome) or self._is_unread(outcome):
            return True
        remarks = matching.plain("\n".join(each.text for each in about_it if each.statement is not None))
        if matching.is_within(outcome, self._prose) or matching.is_within(outcome, remarks):
            return True
        return any(self._is_cut_from(each, outcome) for each in about_it)

    def quoted(self, printed: Outcome) -> list[str]:
        """The pieces of an output that the report has, where it has not all of it."""
        return self._quoted.get(printed, [])

    def _pieces_quoted(self, printed: Outcome) -> list[str]:
        if printed.expression:
            return []
        if printed.stream == "log":
            return matching.shared_words(printed.text, self._account.text)
        about_it = [each for each in self.values if each.role != "wanted" and self._may_be_of(each, printed)]
        if any(matching.is_roughly(each.text, printed) for each in about_it):
            return []
        aside = "\n".join(
            each.text for each in self._said if each.statement == printed.statement and each != printed
        )
        texts = [each.unquoted for each in about_it if each.form != "bare" and not self._is_an_input(each)]
        return quotations.of_output(printed.text, aside, texts, self._account, self._prose)

    @cached_property
    def _other_results(self) -> list[Value]:
        """The values that the report may quote as what it got, and that are no piece of a result."""
        return [
            each
            for each in self.values
            if each.role != "wanted" and each.form != "bare" and each.is_a_result
            if not self._is_an_input(each) and not _OF_THE_SET_UP.search(each.sentence or each.text)
            if not each.text.startswith(("--", "$ ")) and not shell.WITH_AN_OPTION.match(each.text)
            if each.form != "quoted"
            or not any(matching.is_a_part(each.unquoted, one) for one in self.results)
        ]

    def may_show_a_result(self) -> bool:
        return bool(self._other_results)

    def shows_a_result(self) -> bool:
        """Whether one of them is called so, stands beside a statement, or looks like a result."""
        return any(
            each.role or each.statement is not None or self._is_like_a_result(each)
            for each in self._other_results
        )

    def _is_like_a_result(self, value: Value) -> bool:
        kind = matching.kind_of(value.text)
        return any(
            matching.likeness(value.text, each) >= matching.DISTANTLY
            or kind == matching.kind_of(each.repr) != ""
            for each in self.results
        )

    def is_misquoted(self, outcome: Outcome, wanted: str) -> bool:
        """Whether the report's wrong and wanted results share something that this one has otherwise."""
        got = [each.text for each in self.values if each.role == "got" and each.is_a_result]
        if not outcome.is_text or any(matching.is_in_its_letters(each, outcome) for each in got):
            return False
        ours = matching.likeness(wanted, outcome)
        nearer = (each for each in got if matching.likeness(each, outcome) >= ours >= matching.CLOSELY)
        return any(matching.ratio(each, wanted) > ours for each in nearer)

    def has_a_marked_word(self) -> bool:
        """Whether a result has a word that the report puts in backticks, and that the input has not."""
        marked = (each.text for each in self.values if each.form == "quoted" and each.text.isidentifier())
        words = [each for each in marked if len(each) >= matching.SHORT and each not in self.code]
        return any(word in each.text for word in words for each in self.results)

    def _is_an_input(self, value: Value) -> bool:
        return matching.plain(value.unquoted) in self._plain_code

    def goes_as_shown_up_to(self, last: Outcome) -> bool:
        """An earlier call that gives something else than the report shows was set up wrongly."""
        with_output = {at for at, step in enumerate(self.steps[: last.statement]) if step.shown}
        as_shown = {each.statement for each in self.shown}
        return last in self.shown and with_output & self.of_the_project <= as_shown

    def verdict(self, outcome: Outcome) -> cues.Verdict:
        return self._verdicts[outcome]

    def _verdict(self, outcome: Outcome) -> cues.Verdict:
        step = self.steps[outcome.statement]
        said = step.verdict or self._by_position.get(outcome.statement, "")
        is_called_got = any(
            each.role == "got"
            and each.statement in (None, outcome.statement)
            and matching.is_roughly(each.text, outcome)
            for each in self.values
            if not outcome.error
        )
        return said or self._verdict_on_block(step) or ("wrong" if is_called_got else "")

    def _verdict_on_block(self, step: Step) -> cues.Verdict:
        line = step.passage.place[0]
        later = [each for each in (*self._account.pieces, *self._account.blocks_of_code) if each.at > line]
        following = min((each for each in later if each.text.strip()), key=lambda each: each.at, default=None)
        words = cues.sentences(following.text)[0] if isinstance(following, Line) and line >= 0 else ""
        return step.verdict_on_its_block or cues.verdict(cues.looking_back(words))

    def complained_of(self) -> list[Outcome]:
        """Those of the shown results that the report may mean."""
        # A tool that rewrites a file also says so, and will after a fix.
        rewriting = {each.statement for each in self.shown if each.is_a_file}
        whole = [each for each in self.shown if each.is_a_file or each.statement not in rewriting]
        whole = [each for each in whole if not each.is_cut]
        steady = [each for each in whole if self.verdict(each) != "right"]
        # A report is about something. If all is called right, it is of an older version, or was misread.
        if (
            not steady
            and len(whole) == len(self.results)
            and not claims.tells_of_a_regression(self._account.text)
        ):
            steady = [each for each in whole if not self.steps[each.statement].verdict]
        ours = [each for each in steady if each.statement in self.of_the_project] or steady
        marked = [each for each in ours if self.steps[each.statement].verdict == "wrong"]
        meant = marked or [each for each in ours if self.verdict(each) == "wrong"] or ours
        # A report often runs its example twice.
        once = {(self._in_its_example(each), each.expression, each.shown): each for each in reversed(meant)}
        return list(once.values())[::-1]

    def are_other_examples(self, one: Outcome, other: Outcome) -> bool:
        """Whether they come of different calls, in different blocks."""
        blocks = {self.steps[each.statement].passage.place for each in (one, other)}
        return len(blocks) > 1 and one.expression != other.expression

    def _in_its_example(self, outcome: Outcome) -> tuple[str, int]:
        """The code of its block, and its place in that."""
        passage = self.steps[outcome.statement].passage
        earlier = sum(each.passage is passage for each in self.steps[: outcome.statement])
        return ast.dump(parse_python(passage.source)), earlier

    def gone(self) -> list[tuple[Outcome, Value]]:
        """Results under which the report shows another, and does not call that right."""
        return [
            (outcome, value)
            for outcome in self.results
            if outcome not in self.shown and self.verdict(outcome) != "right"
            if outcome.statement in self.of_the_project
            for value in self.values
            if value.form == "block" and value.statement == outcome.statement and value.role != "wanted"
        ]

    def _beside_statements(self) -> Iterator[Value]:
        was_right = claims.tells_of_a_regression(self._account.text)
        for at, step in enumerate(self.steps):
            role = cues.of_what_code_shows(step.passage.lead, step.passage.heading)
            role = "wanted" if was_right and (step.verdict or step.verdict_on_its_block) == "right" else role
            is_introduced = step.above and (
                at + 1 == len(self.steps) or self.steps[at + 1].above != step.above
            )
            above = [each for each in values.in_sentence(step.above[: cues.LONGEST_LINE]) if each.role]
            for value in (*values.beside(step.comments, step.shown, role), *(above if is_introduced else ())):
                yield replace(value, statement=at, place=step.passage.place)

    def _may_be_of(self, value: Value, outcome: Outcome) -> bool:
        """What stands beside one statement also tells of another that is the same."""
        if value.statement in (None, outcome.statement):
            return True
        return ast.dump(self.steps[value.statement or 0].statement) == ast.dump(
            self.steps[outcome.statement].statement
        )

    def _is_a_result(self, outcome: Outcome, fixed: set[str]) -> bool:
        if outcome.is_silent and outcome.statement not in self.of_the_project:
            return False
        if isinstance(self.steps[outcome.statement].statement, ast.Import | ast.ImportFrom):
            return False
        node = expression_in(outcome.expression)
        if node and (scripts.is_fixed(node, fixed) or _FOR_THE_RECORD.search(outcome.expression)):
            return False
        # A value that is written out gives itself, whatever the project does.
        if outcome.repr.startswith("<module ") or matching.plain(outcome.expression) == matching.plain(
            outcome.repr
        ):
            return False
        # A call that gives None was made for its effect, unless the report speaks of None.
        is_spoken_of = any(each.text == "None" for each in self.values) or self._is_unread(outcome)
        return outcome.repr != "None" or outcome.was_printed or is_spoken_of

    def _is_unread(self, outcome: Outcome) -> bool:
        """To give None is one way in which an input "cannot be parsed"."""
        is_nothing = outcome.repr == "None" and "parse" in outcome.expression.partition("(")[0]
        return is_nothing and claims.tells_of_an_unread_input(self._account.text)

    def _is_meant(self, silent: Outcome, loud: Sequence[Outcome]) -> bool:
        """Of a value that the script only assigns, or a file that it writes."""
        at = silent.statement
        if silent.stream == "log":
            return bool(self.quoted(silent))
        if silent.stream == "err":
            return self.is_shown(silent)
        if any(each.statement == at and each.role for each in self.values):
            return True
        if any(each.statement >= at and each.text.strip() == silent.text.strip() for each in loud):
            return False
        later = [n for n in self.of_the_project if n > at and self.steps[n].passage is self.steps[at].passage]
        return (
            silent.is_a_file
            or not later
            or (not loud and len(silent.shown) > matching.SHORT and self.is_shown(silent))
        )

    def _is_cut_from(self, value: Value, outcome: Outcome) -> bool:
        is_output = value.role == "got" or (value.form == "block" and not value.role)
        is_telling = len(value.text) >= matching.TELLING_PART and not self._is_an_input(value)
        return is_output and is_telling and matching.is_a_part(value.text, outcome)

    def _verdicts_by_position(self) -> Iterator[tuple[int, cues.Verdict]]:
        """As in "the first is fine, but the second is not"."""
        results = [each for each in self.results if each.statement in self.of_the_project]
        sentences = (each for line in self._account.prose for each in cues.sentences(line.text))
        for sentence in (each for each in sentences if _ORDINAL.search(each)):
            for clause in re.split(r"(?i)[,;]|\b(?:but|while|whereas|and)\b", sentence):
                found = _ORDINAL.search(clause)
                at = _POSITIONS.get((found[1] or found[2]).lower(), -1) if found else len(results)
                said = "wrong" if cues.clauses(clause)[-1].role == "wanted" else cues.verdict(clause)
                # Among many results, the reporter may count something else.
                is_clear = at == -1 or len(results) <= len(set(_POSITIONS.values()))
                if said and at < len(results) and len(results) > 1 and is_clear:
                    yield results[at].statement, said


def _stated_as_wanted(outcome: Outcome, fixed: set[str]) -> Iterator[Value]:
    """By the script itself, as in `expected = 3` and `print("Expected: 3")`."""
    node = expression_in(outcome.expression)
    if cues.NAME_OF_WANTED.fullmatch(outcome.expression) or cues.clauses(outcome.label)[-1].role == "wanted":
        is_a_lone_label = len(outcome.label.split()) <= _WORDS_OF_A_LABEL
        yield from [Value(outcome.repr, "wanted")] * is_a_lone_label
    elif node and outcome.was_printed and scripts.is_fixed(node, fixed):
        yield from (each for each in values.in_sentence(outcome.text) if each.role == "wanted")


def _line_by_line(outcomes: Sequence[Outcome], quoted: Sequence[Value]) -> list[Value]:
    """A block with as many lines as the whole output has a part for each statement."""
    outcomes = [each for each in outcomes if each.was_printed] or [
        each for each in outcomes if each.repr != "None"
    ]
    # Versions that are printed first take other lines on the reporter's machine.
    skipped = sum(1 for _ in takewhile(lambda each: _FOR_THE_RECORD.search(each.expression), outcomes))
    outcomes = outcomes[skipped:]
    sizes, parts = [len(_filled_lines(each.label + each.shown)) for each in outcomes], []
    for value in quoted if len(outcomes) > 1 else ():
        lines = _filled_lines(value.text)[-sum(sizes) if skipped else 0 :]
        for outcome, size in zip(outcomes, sizes, strict=True) if len(lines) == sum(sizes) else ():
            parts.append(replace(value, text="\n".join(lines[:size]), statement=outcome.statement))
            lines = lines[size:]
    return [each for each in parts if each.text]


def _has_emphasis(quoted: Sequence[Value], outcomes: Sequence[Outcome]) -> bool:
    """Whether the report has a result, but for the asterisks with which it stresses a part."""
    stressed = [each.text.replace("**", "") for each in quoted if "**" in each.text and each.form != "bare"]
    results = [each for each in outcomes[-MOST_OUTCOMES:] if len(each.text) > matching.SHORT]
    return any(matching.is_exactly(text, each) for text in stressed for each in results) and not any(
        "**" in each.text or "**" in each.expression for each in results
    )


def _filled_lines(text: str) -> list[str]:
    return [each for each in text.split("\n") if each.strip()]
