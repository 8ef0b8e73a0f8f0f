"""Whether a text of the report is a result of the code, as people copy it, and how like one it is."""

import ast
import json
import re
from collections import Counter
from difflib import SequenceMatcher
from functools import lru_cache

from whyred.bot.issue.rehearsal import Outcome
from whyred.bot.issue.snippets import expression_in, is_literal

# A shorter text could be anywhere by chance.
SHORT = 6
# Degrees of likeness.
DISTANTLY, FAIRLY, CLOSELY = 0.25, 0.45, 0.6
# A piece of a result that is this long was copied from it, and not only mentioned.
TELLING_PART = 20
# Aligning two texts takes up to cubic time. Longer ones are compared by their runs of three characters.
_ALIGNED = 80
# The start of a result is enough to know it by.
_COMPARED = 300
# Each text is set against each result.
_REMEMBERED, _REMEMBERED_PAIRS = 1024, 16_384
_WORD = re.compile(r"\w+")
_QUANTITY = re.compile(r"-?[\d.]{1,40} ?([A-Za-z]{1,40}?)s?")
_TELLING_WORDS, _MOST_LINES, _LONGEST_SEARCHED = 5, 20, 8000
_HOME_OF_A_CLASS = re.compile(r"<(?:\w{1,60}\.){1,8}(?=\w{1,60} object at 0x)")
_MODULES = re.compile(r"(?<![\w.])(?:[a-z_]\w{0,60}\.){1,8}(?=[A-Z]\w{0,60}\()")
_DIFF_HEADER = re.compile(r"(?m)^(?:---|\+\+\+|@@) .*")
# Paths, versions and durations.
_BY_MACHINE = re.compile(r"(?<!\S)(?:(?:/\w|~/|[A-Z]:\\)\S+|v?\d+\.\d+\.\d\S*|[\d.]+ ?m?s(?:econds)?\b)")


@lru_cache(_REMEMBERED)
def as_literal(text: str) -> str:
    """Its source as a Python literal, also if it is JSON. Empty if it is none."""
    if is_literal(text):
        return text.strip()
    try:
        source = repr(json.loads(text))
    except (ValueError, RecursionError):
        return ""
    return source if is_literal(source) else ""


def is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


@lru_cache(_REMEMBERED)
def value_of(text: str) -> object:
    source = as_literal(text)
    return ast.literal_eval(source) if source else None


def kind_of(text: str) -> str:
    """Empty if it is no literal."""
    value = value_of(text)
    return "" if not as_literal(text) else "number" if type(value) in (int, float) else type(value).__name__


def have_one_unit(one: str, other: str) -> bool:
    """As "1 mile" and "2.5 miles" have."""
    first, second = _QUANTITY.fullmatch(one), _QUANTITY.fullmatch(other)
    return bool(first and second and first[1] == second[1])


def head_of(text: str) -> str:
    """The name of the class, of a text such as `datetime.date(2020, 1, 1)`."""
    found = re.match(r"(?:\w+\.)*(\w+)\(", text)
    return found[1] if found else ""


def without_label(text: str, outcome: Outcome) -> str:
    label = outcome.label.strip()
    return text.strip().removeprefix(label).strip() if label else text


def is_exactly(text: str, outcome: Outcome) -> bool:
    """White space counts only within a text."""
    text = without_label(text, outcome)
    if _trimmed(text) in (outcome.repr, _trimmed(outcome.text)):
        return True
    if outcome.is_text:
        return value_of(text) == outcome.text or text.replace("\\n", "\n") == outcome.text
    if as_literal(text) and as_literal(outcome.repr):
        # 1 and 1.0 are equal, but the order of a dict's or a set's items is by chance.
        given, result = value_of(text), value_of(outcome.repr)
        return given == result and sorted(repr(given)) == sorted(repr(result))
    return plain(text) == plain(outcome.repr) or value_of(text) == outcome.text


def is_in_its_letters(text: str, outcome: Outcome) -> bool:
    """All but for white space and quotation marks."""
    given, forms = plain(without_label(text, outcome)), forms_of(outcome)
    is_alike = given and (given in forms or (given[0] == given[-1] == "'" and given[1:-1] in forms))
    return is_exactly(text, outcome) or bool(is_alike)


@lru_cache(_REMEMBERED_PAIRS)
def is_roughly(text: str, outcome: Outcome) -> bool:
    """As it might be after pasting, printing in another way, or cutting out its middle."""
    if is_in_its_letters(text, outcome) or _has_its_words(text, outcome):
        return True
    given, forms = plain(without_label(text, outcome)), forms_of(outcome)
    if any(_is_reordered(given, each) or _MODULES.sub("", given) == each for each in forms if each):
        return True
    start, dots, end = given.partition("...")
    return bool(dots) and len(start) > SHORT and any(f.startswith(start) and f.endswith(end) for f in forms)


def _is_reordered(given: str, result: str) -> bool:
    """The order of a dict's items and of fields was by chance in older Pythons, and a set's still is."""
    has_items = "{" in given or ("(" in given and given.count("=") > 1)
    if not has_items or len(given) != len(result) or sorted(given) != sorted(result):
        return False
    # That of a list's items is not.
    one, other = expression_in(given), expression_in(result)
    return not (one and other) or _in_any_order(one) == _in_any_order(other)


def _in_any_order(node: ast.AST) -> str:
    match node:
        case ast.Dict(keys, items):
            pairs = (ast.Tuple([key, item]) for key, item in zip(keys, items, strict=True) if key)
            return str(sorted(map(_in_any_order, pairs)))
        case ast.Set() | ast.Call(args=[] | [ast.List()]):
            parts = (
                each.elts if isinstance(each, ast.List) else [each] for each in ast.iter_child_nodes(node)
            )
            return str(sorted(_in_any_order(each) for part in parts for each in part))
        case ast.List() | ast.Tuple() | ast.Call() | ast.keyword():
            return f"{getattr(node, 'arg', '')}[{', '.join(map(_in_any_order, ast.iter_child_nodes(node)))}]"
    return ast.dump(node)


def _has_its_words(text: str, outcome: Outcome) -> bool:
    """Markup has the order of its attributes and elements from dicts too."""
    given = _WORD.findall(text) if "</" in text else []
    return len(given) > _TELLING_WORDS and sorted(given) == sorted(_WORD.findall(outcome.text))


def is_within(outcome: Outcome, plain_text: str) -> bool:
    return any(len(each) > SHORT and each[:_COMPARED] in plain_text for each in forms_of(outcome))


def is_a_part(text: str, outcome: Outcome) -> bool:
    given = plain(text)
    return bool(given) and any(given in each for each in forms_of(outcome))


def pieces_of(text: str, output: str, aside: str = "") -> list[str]:
    """The lines of the output that the text quotes, if it has all of them but what differs by machine.

    A terminal mixes in what is said `aside`, on another stream.
    """
    found = []
    for run in (run for part in _DIFF_HEADER.split(text) for run in _BY_MACHINE.split(part)):
        if words := run.split():
            pattern = r"\s+".join(map(re.escape, words))
            if match := re.search(pattern, output):
                found += match[0].split("\n")
            elif not re.search(pattern, aside):
                return []
    return [each for each in dict.fromkeys(map(str.rstrip, found)) if each]


def lines_of(text: str, output: str) -> list[str]:
    """The runs of the text, between line breaks and what differs by machine, that the output has."""
    runs = (each.strip() for line in text.split("\n") for each in _BY_MACHINE.split(line))
    return [each for each in dict.fromkeys(runs) if len(each) > SHORT and each in output]


def shared_words(output: str, report: str) -> list[str]:
    """The longest run of words, in a line of the output, that the report has too. Only if it is telling."""
    runs = []
    matcher = SequenceMatcher(b=_WORD.findall(report[:_LONGEST_SEARCHED]))
    for line in output.split("\n")[:_MOST_LINES]:
        words = list(_WORD.finditer(line))
        matcher.set_seq1([each[0] for each in words])
        at, _, size = matcher.find_longest_match()
        runs += [line[words[at].start() : words[at + size - 1].end()]] if size >= _TELLING_WORDS else []
    return sorted(runs, key=len)[-1:]


def forms_of(outcome: Outcome) -> tuple[str, str]:
    # Python 2 printed bytes as they are.
    data = value_of(outcome.repr) if outcome.repr.startswith("b") else None
    return plain(outcome.repr), plain(
        data.decode(errors="replace") if isinstance(data, bytes) else outcome.text
    )


def likeness(text: str, outcome: Outcome) -> float:
    return max(ratio(without_label(text, outcome), each) for each in (outcome.repr, outcome.text.strip()))


def ratio(one: str, other: str) -> float:
    if len(one) + len(other) <= _ALIGNED:
        return SequenceMatcher(None, one, other).ratio()
    shared = _triples(one) & _triples(other)
    return 2 * shared.total() / (len(one) + len(other))


@lru_cache(_REMEMBERED)
def _triples(text: str) -> Counter[str]:
    return Counter(text[at : at + 3] for at in range(len(text)))


@lru_cache(_REMEMBERED)
def plain(text: str) -> str:
    """Printers differ in their line breaks and quotation marks, and addresses differ from run to run."""
    text = _HOME_OF_A_CLASS.sub("<", text)
    return re.sub(r"[\s\x00-\x08]|\bu(?=')|0x[0-9a-fA-F]{6,}", "", text.replace('"', "'"))


def _trimmed(text: str) -> str:
    return "\n".join(line.rstrip() for line in text.strip().split("\n"))
