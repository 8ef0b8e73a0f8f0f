"""Writes the condition that holds if a result is as wanted, or is no longer as reported."""

import re
from collections.abc import Sequence

from whyred.bot.issue import matching
from whyred.bot.issue.expectation import Expectation
from whyred.bot.issue.rehearsal import Outcome
from whyred.bot.issue.snippets import expression_in, is_literal

_SINGLETONS = ("None", "True", "False")
_WITH_AN_ADDRESS = "<[^<>]* at 0x[^<>]*>"
_NUMBER = "-?[0-9]+(?:[.][0-9]+)?"
# Decimals. With fewer, as in 0.25, a wanted number is as likely to be exact.
_ROUNDED, _UNROUNDED = 3, 12


def is_an_object(found: Expectation) -> bool:
    """Whether the wanted value is code that makes one, as `date(2020, 1, 1)` is."""
    outcome, head = found.outcome, matching.head_of(found.wanted)
    is_of_its_class = head == matching.head_of(outcome.repr) or outcome.repr == "None"
    is_code = bool(head and expression_in(found.wanted))
    return is_code and is_of_its_class and not outcome.is_text and not found.is_a_part


def with_object(found: Expectation) -> str:
    if found.outcome.rebuilds and found.outcome.repr != "None":
        return f"({found.outcome.reading}) == ({found.wanted})"
    return f"repr({found.outcome.reading}) == repr({found.wanted})"


def is_other_json(found: Expectation) -> bool:
    """Then its spacing is not the point, and the report's is not to be trusted."""
    outcome = found.outcome
    is_json = matching.is_json(outcome.text) and _is_data(outcome.text) and '"' in outcome.text
    differs = matching.value_of(found.wanted) != matching.value_of(outcome.text)
    return outcome.is_text and is_json and _is_data(found.wanted) and differs and not found.is_a_part


def to_its_digits(found: Expectation) -> str | None:
    """None unless the result has one number with all of a float's digits, and the wanted one is rounded."""
    got, wanted = (re.findall(_NUMBER, each) for each in (found.outcome.text, found.wanted))
    if len(got) != 1 or len(wanted) != 1 or found.is_a_part:
        return None
    digits, given = (len(each[0].partition(".")[2]) for each in (got, wanted))
    margin = float(f"1e-{given}")
    if not _ROUNDED <= given < _UNROUNDED <= digits or abs(float(got[0]) - float(wanted[0])) < margin:
        return None
    number = found.outcome.reading
    if matching.kind_of(found.outcome.repr) != "number":
        number = f"float(re.search({_NUMBER!r}, str({number}))[0])"
    return f"abs(({number}) - ({wanted[0]})) < {margin}"


def with_wanted(found: Expectation) -> str:
    outcome, wanted, result = found.outcome, found.wanted, found.outcome.reading
    literal, value = matching.as_literal(wanted), matching.value_of(wanted)
    if found.is_a_part:
        is_in_quotes = isinstance(value, str) and outcome.is_text
        return holding(outcome, str(value) if is_in_quotes else wanted, is_wanted=True)
    if is_other_json(found):
        return f"json.loads({result}) == ({literal})"
    if found.is_respaced:
        text = result if outcome.is_text else f"{'str' if outcome.was_printed else 'repr'}({result})"
        return f"''.join(({text}).split()) == ''.join({wanted!r}.split())"
    if outcome.is_text and not outcome.expression and _is_data(wanted) and '"' not in outcome.text:
        return _with_text(outcome, repr(value))
    if outcome.is_text and outcome.expression and literal in _SINGLETONS:
        return f"str({result}) == {literal!r}"
    if outcome.is_text:
        return _with_text(outcome, wanted)
    if {literal, outcome.repr} == {"True", "False"} and not outcome.expression.startswith("not "):
        # Many a function says no with None or an object, and yes with a match.
        return f"({result})" if value else f"not ({result})"
    if literal in _SINGLETONS:
        return f"({result}) is {literal}"
    if not literal:
        is_like_its_text = matching.ratio(wanted, outcome.text) > matching.ratio(wanted, outcome.repr)
        reader = "str" if is_like_its_text or outcome.repr == "None" else "repr"
        return f"{reader}({result}) == {wanted!r}"
    if is_literal(outcome.repr):
        # An equal value may be meant to look otherwise, as 1 and 1.0 do.
        looks_otherwise = value == matching.value_of(outcome.repr) and not found.is_met
        return f"repr({result}) == {repr(value)!r}" if looks_otherwise else f"({result}) == ({literal})"
    if isinstance(value, list | dict | tuple | set) and outcome.text == outcome.repr:
        is_its_repr = outcome.repr[:1] == literal[:1]
        return f"repr({result}) == {repr(value)!r}" if is_its_repr else f"({result}) == ({literal})"
    return f"str({result}) == {value if isinstance(value, str) else wanted!r}"


def _is_data(text: str) -> bool:
    return matching.kind_of(text) in ("list", "dict")


def _with_text(outcome: Outcome, wanted: str) -> str:
    value, text = matching.value_of(wanted), outcome.text
    # Quotation marks belong to the wanted text if the result has them too. Where "1" comes, 2 means "2".
    is_written_alike = matching.kind_of(wanted) == matching.kind_of(text) or text[:1] == wanted[:1]
    if isinstance(value, str) and not is_written_alike and not outcome.expression and wanted[0] == "'":
        # What printed it may print texts with their quotation marks.
        return f"{outcome.reading}.strip() in {(value, wanted)!r}"
    if isinstance(value, str) and not is_written_alike:
        wanted = value
    elif is_literal(wanted) and not is_written_alike and not outcome.was_printed:
        return f"({outcome.reading}) == ({wanted})"
    elif "\\n" in wanted and "\\n" not in text:
        wanted = wanted.replace("\\n", "\n").replace("\\t", "\t")
    else:
        wanted = wanted.strip()
    # A report seldom shows the white space around a text, unless that is its point.
    is_padded = (
        text != text.strip()
        and wanted == wanted.strip()
        and (wanted != text.strip() or not outcome.expression)
    )
    return f"({outcome.reading}){'.strip()' * is_padded} == {wanted!r}"


def imports_of(condition: str) -> list[str]:
    """Those that the comparisons written here need."""
    return [f"import {name}" for name in ("json", "re") if re.search(rf"(?<![\w.]){name}\.\w+\(", condition)]


def holding(outcome: Outcome, part: str, is_wanted: bool) -> str:
    whole = f"({outcome.reading})" if outcome.is_text else f"str({outcome.reading})"
    return f"{part!r} {'in' if is_wanted else 'not in'} {whole}"


def lacking_any(outcome: Outcome, pieces: Sequence[str]) -> str:
    if len(pieces) == 1:
        return holding(outcome, pieces[0], is_wanted=False)
    return f"not all(map({outcome.reading}.__contains__, {list(pieces)!r}))"


def differing(outcome: Outcome) -> str:
    if not outcome.expression:
        return f"{outcome.reading}.strip() != {outcome.text.strip()!r}"
    if outcome.repr in _SINGLETONS:
        return f"({outcome.reading}) is not {outcome.repr}"
    if is_literal(outcome.repr) and outcome.rebuilds:
        return f"({outcome.reading}) != {outcome.repr}"
    reader, text = ("str", outcome.text) if outcome.was_printed else ("repr", outcome.repr)
    if outcome.has_an_address:
        masked = re.sub(_WITH_AN_ADDRESS, "<>", text)
        return f"re.sub({_WITH_AN_ADDRESS!r}, '<>', {reader}({outcome.reading})) != {masked!r}"
    return f"{reader}({outcome.reading}) != {text!r}"
