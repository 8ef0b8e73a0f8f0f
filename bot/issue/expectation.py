"""Matches what the code gives against the values in the report, and so finds the one that was wanted."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from whyred.bot.issue.rehearsal import Outcome
from whyred.bot.issue.snippets import expression_in, is_literal
from whyred.bot.issue.values import Value

# A pair needs two of the three kinds of evidence, or one and a close likeness.
IS_SAID_TO_BE_WANTED = STANDS_BESIDE_IT = ACTUAL_IS_SHOWN = 1.0
ENOUGH = 1.6
# Any two numbers are this much alike, and so are two values of another kind.
SAME_KIND = 0.7
# Below this, the value is of another thing, whatever is said of it.
LEAST_LIKENESS = 0.25
SHORT = 6
_COMPARED, _MOST_OUTCOMES = 200, 12


@dataclass(frozen=True)
class Expectation:
    outcome: Outcome
    wanted: str

    @property
    def is_met(self) -> bool:
        return _says(self.wanted, self.outcome)

    def check(self, expression: str) -> str:
        """Source of a condition that holds if the expression gives what was wanted."""
        outcome, wanted = self.outcome, self.wanted
        if outcome.is_text:
            if "\\n" in wanted and "\\n" not in outcome.text and not is_literal(wanted):
                wanted = repr(wanted.replace("\\n", "\n").replace("\\t", "\t"))
            value = _value(wanted)
            is_quoted = isinstance(value, str) and outcome.text[:1] not in ("'", '"')
            if (isinstance(value, str) and is_quoted) or (not outcome.was_printed and is_literal(wanted)):
                return f"({expression}) == {value!r}"
            return f"({expression}){'.strip()' * (outcome.text != outcome.text.strip())} == {wanted!r}"
        if wanted in ("None", "True", "False") and outcome.repr in ("None", "True", "False"):
            return f"({expression}) is {wanted}"
        is_like_a_repr = is_literal(wanted) or wanted.partition("(")[0] == outcome.repr.partition("(")[0]
        # An equal value may be meant to look otherwise, as 1 and 1.0 do.
        is_equal = is_literal(wanted) and is_literal(outcome.repr) and _value(wanted) == _value(outcome.repr)
        is_a_value = outcome.rebuilds and is_like_a_repr and expression_in(wanted)
        prints_otherwise = outcome.was_printed and outcome.text != outcome.repr and is_literal(wanted)
        if is_a_value and not prints_otherwise and (self.is_met or not is_equal):
            return f"({expression}) == ({wanted})"
        return f"{'str' if outcome.was_printed else 'repr'}({expression}) == {wanted!r}"


def differs(outcome: Outcome, printed: str) -> str:
    """Source of a condition that holds if the statement gives anything else. `printed` reads its output."""
    if not outcome.expression:
        return f"{printed}.strip() != {outcome.text.strip()!r}"
    if is_literal(outcome.repr) and outcome.rebuilds:
        return f"({outcome.expression}) != {outcome.repr}"
    reader, text = ("str", outcome.text) if outcome.was_printed else ("repr", outcome.repr)
    return f"{reader}({outcome.expression}) != {text!r}"


def said_to_be_wrong(shown: Sequence[Outcome], values: Sequence[Value]) -> list[Outcome]:
    """Those of the shown results that the report may be complaining of."""
    # An address differs from run to run.
    steady = [each for each in shown[-_MOST_OUTCOMES:] if " at 0x" not in each.shown and not each.is_cut]
    # The version is printed for the record.
    steady = [each for each in steady if not re.search(r"(?i)version_*$", each.expression)]
    blamed = [
        each
        for each in steady
        if any(
            value.role == "got" and value.statement in (None, each.statement) and _says(value.text, each)
            for value in values
        )
    ]
    return blamed or steady


def is_quoted(outcome: Outcome, values: Sequence[Value]) -> bool:
    return any(_says(each.text, outcome) and each.role != "wanted" for each in values)


def is_shown(outcome: Outcome, values: Sequence[Value], text: str) -> bool:
    """Whether the report has it as what was got. A short text could be anywhere by chance."""
    forms = (_plain(each)[:_COMPARED] for each in (outcome.shown, outcome.text))
    is_spelled_out = any(len(each) > SHORT and each in _plain(text) for each in forms)
    return is_quoted(outcome, values) or (
        is_spelled_out and not any(_says(each.text, outcome) for each in values)
    )


def find(outcomes: Sequence[Outcome], values: Sequence[Value], text: str, script: str) -> Expectation | None:
    """One that is not met, if there is any."""
    outcomes = outcomes[-_MOST_OUTCOMES:]
    values = [*values, *_line_by_line(outcomes, values)]
    met = [
        Expectation(each, value.text)
        for value in values
        for each in outcomes
        if value.role == "wanted" and _says(value.text, each) and value.statement in (None, each.statement)
    ]
    scored = []
    for outcome in outcomes:
        shown = is_shown(outcome, values, text)
        is_right = any(each.outcome is outcome for each in met)
        for value in values if not is_right else ():
            if (
                _may_be_wanted(value, outcome, outcomes, script)
                and (likeness := _likeness(value, outcome)) >= LEAST_LIKENESS
            ):
                evidence = (
                    IS_SAID_TO_BE_WANTED * (value.role == "wanted")
                    + STANDS_BESIDE_IT * (value.statement is not None)
                    + ACTUAL_IS_SHOWN * shown
                )
                # Beside a statement, with nothing said, it may be what an older version gave.
                is_unsaid = not value.role and not shown
                scored += (
                    []
                    if is_unsaid
                    else [(evidence + likeness, outcome.statement, Expectation(outcome, value.text))]
                )
    score, _, best = max(scored, key=lambda each: each[:2], default=(0, 0, None))
    return best if score >= ENOUGH else met[-1] if met else None


def of_a_comparison(outcomes: Sequence[Outcome]) -> Expectation | None:
    """Whoever ends by printing `a == b` is surprised that it is false."""
    last = outcomes[-1] if outcomes else Outcome(0)
    node = expression_in(last.expression)
    is_equality = isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.Eq)
    return Expectation(last, "True") if is_equality and last.repr == "False" else None


def _may_be_wanted(value: Value, outcome: Outcome, outcomes: Sequence[Outcome], script: str) -> bool:
    if value.role == "got" or value.statement not in (None, outcome.statement) or _says(value.text, outcome):
        return False
    # Reports quote pieces of a result to talk about them, and comments name the script's classes.
    is_a_piece = not value.role and value.unquoted in outcome.text
    if is_a_piece or f"class {value.text}" in script:
        return False
    is_of_the_code = value.text in script and not (value.role and is_literal(value.text))
    if value.statement is None and ((is_of_the_code and not value.role) or _is_a_name(value.text, script)):
        return False
    return (
        value.statement is not None
        or bool(value.role)
        or not any(_says(value.text, each) for each in outcomes)
    )


def _is_a_name(text: str, script: str) -> bool:
    node = expression_in(text.removesuffix("()"))
    return (
        text.removesuffix("()") in script
        and isinstance(node, ast.Name | ast.Attribute | ast.Call)
        and f"'{text}'" not in script
    )


def _line_by_line(outcomes: Sequence[Outcome], values: Sequence[Value]) -> list[Value]:
    """A block with as many lines as the whole output has a part for each statement."""
    sizes, parts = [each.shown.count("\n") + 1 for each in outcomes], []
    for value in values if len(outcomes) > 1 else ():
        lines = value.text.split("\n")
        for outcome, size in zip(outcomes, sizes, strict=True) if len(lines) == sum(sizes) else ():
            parts.append(replace(value, text="\n".join(lines[:size]), statement=outcome.statement))
            lines = lines[size:]
    return parts


def _likeness(value: Value, outcome: Outcome) -> float:
    """A report has many numbers, so the kind counts only for one that is singled out."""
    text, forms = value.text, (outcome.repr, outcome.text)
    ratio = max(SequenceMatcher(None, text[:_COMPARED], each[:_COMPARED]).ratio() for each in forms)
    kinds = {_kind(text), _kind(outcome.shown)}
    is_same_kind = (
        (len(kinds) == 1 or "None" in kinds)
        and "" not in kinds
        and (bool(value.role) or value.statement is not None)
    )
    return max(ratio, SAME_KIND * is_same_kind) - (
        0.0 if text.count("\n") < 3 + 2 * outcome.shown.count("\n") else SAME_KIND
    )


def _kind(text: str) -> str:
    value = _value(text)
    return (
        ""
        if not is_literal(text)
        else "None"
        if value is None
        else "number"
        if type(value) in (int, float)
        else type(value).__name__
    )


def _value(text: str) -> object:
    return ast.literal_eval(text.strip()) if is_literal(text) else None


def _says(text: str, outcome: Outcome) -> bool:
    if text.strip() in (outcome.repr, outcome.text.strip()):
        return True
    if outcome.is_text:
        return _value(text) == outcome.text
    return is_literal(text) and repr(_value(text)) == outcome.repr


def _plain(text: str) -> str:
    """Printers differ in their line breaks and quotation marks, and output may stand in comments."""
    return re.sub(r"(?m)^ *#|\s|\bu(?=')", "", text.replace('"', "'"))
