"""Finds the value that the report wants in place of one of the script's results."""

import ast
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from whyred.bot.issue import claims, matching, scripts
from whyred.bot.issue.body import TITLE
from whyred.bot.issue.evidence import Evidence
from whyred.bot.issue.matching import CLOSELY, DISTANTLY, FAIRLY
from whyred.bot.issue.rehearsal import Outcome
from whyred.bot.issue.snippets import expression_in
from whyred.bot.issue.values import Value
from whyred.engine.project.source import names_in

NEVER = math.inf
# Any two numbers are this much alike, and so are two values of another kind.
SAME_KIND = 0.7
# Among pairs that are possible, each weighs against a difference in likeness.
IS_CALLED_WANTED = STANDS_BESIDE_IT = 1.0
IS_CALLED_WRONG = NAMES_ITS_INPUT = IS_SHOWN = IS_SET_AGAINST_IT = 0.5
# A title often gives the value only roughly.
IS_IN_THE_BODY = 0.5
FOLLOWS_IT = IS_QUOTED_WHOLE = IS_PUT_AS_A_RESULT = IS_NO_INPUT = 0.3
# Of one result. No report wants so many things, and each is weighed against the whole script.
_MOST_CANDIDATES = 30
_DIGITS_OF_A_YEAR = 4
_OBJECT_IN_A_PHRASE = re.compile(r"[)\]}],? (?:and|or|with|as|since|for|like|which) ")


@dataclass(frozen=True)
class Expectation:
    outcome: Outcome
    wanted: str
    is_met: bool = False
    is_a_part: bool = False
    """Whether the report gives only the piece that is to change."""
    is_respaced: bool = False
    """Whether the report writes the result with other white space than it has."""


def find(evidence: Evidence, text: str) -> Expectation | None:
    """One that is not met, if there is any."""
    met = [
        Expectation(outcome, value.text, is_met=True)
        for value in evidence.values
        for outcome in evidence.results
        if value.role == "wanted"
        and value.is_a_result
        and value.statement in (None, outcome.statement)
        and matching.is_exactly(value.text, outcome)
    ]
    was_right = claims.tells_of_a_regression(text)
    scored = [
        pair
        for outcome in evidence.results
        if outcome.stream != "log"
        if outcome in evidence.shown or not any(each.outcome is outcome for each in met)
        for pair in _Pairing(evidence, outcome, was_right).scored()
    ]
    _, best = max(reversed(scored), key=lambda each: each[0], default=(0, None))
    return best or (met[-1] if met else None)


def of_a_comparison(evidence: Evidence) -> Expectation | None:
    """Whoever ends by printing `a == b` is surprised that it is false. Unprinted, it is meant as a check."""
    unprinted = (
        each for each in evidence.results if not (each.was_printed or evidence.steps[each.statement].shown)
    )
    for last in (*evidence.results[-1:], *unprinted):
        node = expression_in(last.expression)
        is_equality = isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.Eq)
        if is_equality and last.repr == "False" and evidence.verdict(last) != "right":
            return Expectation(last, "True")
    return None


def _is_only_words(text: str) -> bool:
    return not matching.as_literal(text) and not re.search(r"[(<]", text)


class _Pairing:
    """Of one result with each value."""

    def __init__(self, evidence: Evidence, outcome: Outcome, was_right: bool) -> None:
        self._evidence, self._outcome, self._was_right = evidence, outcome, was_right
        self._is_shown, self._verdict = outcome in evidence.shown, evidence.verdict(outcome)
        self._near = [each for each in evidence.values if each.statement in (None, outcome.statement)]
        self._actual = [each for each in self._near if matching.is_roughly(each.text, outcome)]
        self._place = evidence.steps[outcome.statement].passage.place
        self._places = [evidence.steps[each.statement].passage.place for each in evidence.results]
        self._plain_code = matching.plain(evidence.code.replace("\\n", ""))

    def scored(self) -> Iterator[tuple[float, Expectation]]:
        likeliest = sorted(self._near, key=lambda each: (each.statement is None, not each.role))
        for value in islice(filter(self._may_be_wanted, likeliest), _MOST_CANDIDATES):
            if (least := self._least_likeness(value)) == NEVER:
                continue
            whole, part = self._likeness(value), self._likeness_to_a_part(value)
            if self._is_only_an_item(value) and part <= whole:
                continue
            if max(whole, part) >= least:
                wanted = matching.without_label(value.text, self._outcome)
                is_of_its_class = matching.head_of(wanted) == matching.head_of(self._outcome.repr) != ""
                is_a_part = (part > whole and not is_of_its_class) or self._is_one_of_its_numbers(wanted)
                found = Expectation(self._outcome, wanted, False, is_a_part, self._is_respaced(value))
                yield max(whole, part) + self._weight(value), found

    def _may_be_wanted(self, value: Value) -> bool:
        outcome = self._outcome
        if value.role == "got" or matching.is_exactly(value.text, outcome) or self._is_code(value):
            return False
        # Beside a text of several lines, a number counts something, and "true" is a word.
        if matching.kind_of(value.text) in ("number", "bool") and "\n" in outcome.text.strip():
            return False
        if matching.kind_of(value.text) == "bool" and matching.kind_of(outcome.repr) == "bytes":
            return False
        if outcome.repr in ("True", "False") and _is_only_words(value.text):
            return False
        if "..." in value.text and "..." not in outcome.text:
            return False
        is_a_description = value.form == "bare" and _OBJECT_IN_A_PHRASE.search(value.text)
        if is_a_description and not _OBJECT_IN_A_PHRASE.search(outcome.text):
            return False
        if value.statement is not None and value.role:
            # The reported output and the wanted one may agree in this statement's part.
            got = (each for each in self._near if each.role == "got" and each.statement == value.statement)
            return all(each.text != value.text for each in got)
        is_called_right = any(each.role == "wanted" and each.is_a_result for each in self._actual)
        if self._is_shown and (self._verdict == "right" or (is_called_right and not self._verdict)):
            return False
        others = [each for each in self._evidence.results if each is not outcome]
        if value.role and outcome.statement in self._evidence.of_the_project:
            # What the standard library gives may be there to show what is right.
            others = [each for each in others if each.statement in self._evidence.of_the_project]
        is_anothers = any(matching.is_roughly(value.text, each) for each in others)
        if value.role:
            is_all_output = sum(matching.is_within(each, matching.plain(value.text)) for each in others)
            is_about_it = not is_anothers or self._verdict == "wrong" or self._names_its_input(value)
            is_about_it = is_about_it or (self._is_followed_by(value) and self._is_alone_in_its_block())
            return is_about_it and not (is_all_output and value.text.count("\n") > outcome.shown.count("\n"))
        # Reports quote pieces of a result to talk about them, and paste it with more around it.
        is_the_same = matching.is_a_part(value.unquoted, outcome) or value in self._actual
        is_the_same = is_the_same or matching.is_within(outcome, matching.plain(value.text))
        return self._is_shown and not is_the_same and not is_anothers and not self._is_an_input(value)

    def _is_one_of_its_numbers(self, wanted: str) -> bool:
        """As a year is of a date."""
        lengths = [len(each) for each in re.findall(r"\d+", self._outcome.text)]
        is_long = wanted.isdigit() and len(wanted) >= _DIGITS_OF_A_YEAR and wanted not in self._outcome.text
        return is_long and len(wanted) in lengths and len(lengths) > 2

    def _is_only_an_item(self, value: Value) -> bool:
        """No list, and no object that shows as `Url(...)`, is ever equal to a word."""
        outcome = self._outcome
        is_compound = (
            not outcome.is_text and re.match(r"[\w.]*[(\[{]", outcome.text) and outcome.text == outcome.repr
        )
        is_a_collection = not outcome.is_text and outcome.text.startswith(("[", "{", "("))
        is_a_word = not re.match(r"[\w.]*[(\[{]|None$|False$|True$", value.text.lstrip())
        return bool(is_compound or is_a_collection) and is_a_word

    def _is_respaced(self, wanted: Value) -> bool:
        outcome = self._outcome
        if wanted in self._actual or not (outcome.is_text or outcome.repr.startswith("<")):
            return False
        text = outcome.text if outcome.is_text else outcome.shown
        respaced = [each.text for each in self._actual if "".join(each.text.split()) == "".join(text.split())]
        if not outcome.is_text:
            return bool(respaced) and text not in respaced
        return bool(respaced) and not any(matching.is_exactly(each.text, outcome) for each in self._actual)

    def _least_likeness(self, value: Value) -> float:
        """The less is said of it, the more like the result it must be: a wrong test is worse than none."""
        is_literal = bool(matching.as_literal(matching.without_label(value.text, self._outcome)))
        is_beside = value.statement is not None
        if not value.role:
            if is_beside:
                return DISTANTLY if is_literal or value.form == "block" else CLOSELY
            is_set_against_it = any(each.sentence == value.sentence != "" for each in self._actual)
            if value.form == "quoted" and is_set_against_it:
                return CLOSELY
            return FAIRLY if value.form == "block" and self._was_right else NEVER
        if not value.is_a_result:
            is_possible = value.form == "quoted" and not self._is_an_input(value)
            return CLOSELY if is_possible else NEVER
        if value.form == "bare" and not is_literal:
            return FAIRLY if is_beside and self._is_shown else CLOSELY
        is_singled_out = is_beside or self._is_shown or len(self._evidence.results) == 1
        if not is_singled_out:
            return FAIRLY
        is_surely_a_value = is_literal and (
            value.form != "number" or is_beside or not value.text[-1].isdigit()
        )
        # A single word may be the name of a type.
        ends_the_wish = re.search(rf"{re.escape(value.text)}\W{{0,3}}(?:instead\W*)?$", value.sentence)
        is_of_its_sort = self._outcome.is_a_class_name or not value.text.isidentifier()
        is_a_text = self._outcome.is_text and value.form == "quoted" and is_of_its_sort
        if (
            is_a_text
            and ends_the_wish
            and self._evidence.shown == [self._outcome]
            and not self._is_an_input(value)
        ):
            return 0
        is_nothing = self._outcome.repr in ("None", "''", "[]", "{}", "False", "True")
        is_an_object = expression_in(value.text) and not value.text.isidentifier()
        if is_nothing and (
            (value.form == "block" and self._outcome.repr not in ("True", "False"))
            or is_literal
            or is_an_object
        ):
            return 0
        return 0 if is_surely_a_value and (is_beside or self._is_shown) else DISTANTLY

    def _weight(self, value: Value) -> float:
        return (
            IS_CALLED_WANTED * (value.role == "wanted")
            + STANDS_BESIDE_IT * (value.statement is not None)
            + IS_CALLED_WRONG * (self._verdict == "wrong")
            + NAMES_ITS_INPUT * self._names_its_input(value)
            + IS_SHOWN * self._is_shown
            + IS_QUOTED_WHOLE * bool(self._actual)
            + IS_SET_AGAINST_IT * self._is_set_against_it(value)
            + IS_IN_THE_BODY * (not value.sentence.startswith(TITLE))
            + FOLLOWS_IT * self._is_followed_by(value)
            + IS_PUT_AS_A_RESULT * value.is_a_result
            + IS_NO_INPUT * (not self._is_an_input(value))
        )

    def _is_set_against_it(self, value: Value) -> bool:
        """Whether its sentence quotes the result, or a piece of that, as what was got."""
        beside = (each for each in self._near if each.sentence == value.sentence != "" and each.role == "got")
        quoted = (each.unquoted for each in beside if each.form == "quoted")
        return any(matching.is_a_part(each, self._outcome) for each in quoted)

    def _is_followed_by(self, value: Value) -> bool:
        """Whether its code is the last before the value."""
        latest = max((each for each in self._places if each <= value.place), default=None)
        return latest == self._place

    def _is_alone_in_its_block(self) -> bool:
        return self._places.count(self._place) == 1

    def _likeness(self, value: Value) -> float:
        """A report has many numbers, so the kind counts only for one that is singled out."""
        given = matching.without_label(value.text, self._outcome)
        kinds = {matching.kind_of(given), matching.kind_of(self._outcome.shown)}
        is_singled_out = (value.role and value.is_a_result) or value.statement is not None
        is_same_kind = len(kinds) == 1 and not kinds & {"", "str"}
        is_same_kind = (is_same_kind or matching.have_one_unit(given, self._outcome.text)) and is_singled_out
        return max(matching.likeness(value.text, self._outcome), SAME_KIND * bool(is_same_kind))

    def _likeness_to_a_part(self, value: Value) -> float:
        """To a piece of the result that the report quotes, if the wanted one is not in the result yet."""
        if not value.role or matching.is_a_part(value.unquoted, self._outcome):
            return 0
        parts = (
            each
            for each in self._near
            if each.role != "wanted" and each.form == value.form and each not in self._actual
            if each.role or each.sentence == value.sentence
            if matching.is_a_part(each.unquoted, self._outcome)
        )
        return max((matching.ratio(value.unquoted, each.unquoted) for each in parts), default=0)

    @cached_property
    def _own_literals(self) -> set[str]:
        """Those that no other statement with a result has."""
        steps, at = self._evidence.steps, self._outcome.statement
        others = (steps[each.statement].statement for each in self._evidence.results if each.statement != at)
        return scripts.literals_in(steps[at].statement).difference(*map(scripts.literals_in, others))

    def _names_its_input(self, value: Value) -> bool:
        own, call = self._own_literals, matching.plain(self._outcome.expression)
        if "(" in call and call in matching.plain(value.sentence):
            return True
        patterns = (rf"(?<!\w){re.escape(each)}(?!\w)" for each in own - {value.unquoted} if len(each) > 1)
        return any(re.search(each, value.sentence) for each in patterns)

    def _is_an_input(self, value: Value) -> bool:
        if len(value.unquoted) <= matching.SHORT:
            return value.unquoted in self._evidence.literals
        return matching.plain(value.unquoted) in self._plain_code

    def _is_code(self, value: Value) -> bool:
        """Reports name the script's variables, classes and calls, and quote calls of their own."""
        node, code = expression_in(value.text.removesuffix("()")), self._evidence.code
        if value.form == "block" and value.text.startswith(("$ ", ">>> ", "Traceback")):
            return True
        if self._outcome.is_a_class_name:
            return False
        if not isinstance(node, ast.Name | ast.Attribute | ast.Call | ast.Subscript):
            return False
        head = matching.head_of(value.text)
        if head and head == matching.head_of(self._outcome.repr):
            return value.statement is None and not value.role and ast.unparse(node) in code
        names = self._evidence.names
        is_of_the_script = head in names or (ast.unparse(node) in code and bool(names_in(node) & names))
        return is_of_the_script and value.text not in scripts.literals_in(
            self._evidence.steps[self._outcome.statement].statement
        )
