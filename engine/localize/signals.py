"""The named signals of the red run's functions and statements. `weights.toml` says what each is worth."""

import ast
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from whyred.engine.localize.clues import Clues
from whyred.engine.project.source import Function, Statement
from whyred.engine.reproduce.subject import Subject

Signals = dict[str, float]

MEANINGS = {
    "ochiai": "its Ochiai score, over the best of all",
    "commonly_run": "the share of the green tests that run it",
    "crash_site": "it crashed, and not on purpose",
    "traceback": "one over its place in the traceback, from the innermost",
    "made_result": "it was the first to return the value that the test got",
    "helps": "an edit of it makes the test pass, or brings it nearer to that",
    "rescue": "an edit of it makes the test pass",
    "possible_fix": "that edit is no forced branch or skip, and broke no green test",
    "vouched_for": "the green tests that reach it accept that edit, by their number",
    "rare_name": "words of the test's name in its full name, by their rarity",
    "rare_words": "words of the test's name in its body, by their rarity",
    "file_named_by_test": "its file shares a word with the test's name or file",
    "function_size": "the logarithm of how much of its code ran",
    "constructor": "it is `__init__`",
    "size": "the logarithm of how much code it has",
    "return": "it is a `return`",
}
# Words that tests and code have whatever they are about.
EMPTY_WORDS = {"test", "tests", "self", "cls", "init", "call", "get", "the", "with", "for", "not", "and"}
EMPTY_WORDS |= {"none", "true", "false", "assert", "equal"}
# Beyond these, more of the same evidence says no more.
MOST_WITNESSES, MOST_FOR_A_NAME, MOST_FOR_WORDS = 30, 1.5, 2.0


def _words(text: str) -> set[str]:
    found = re.findall(r"[a-z]{3,}", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
    return {word.rstrip("s") for word in found if word not in EMPTY_WORDS}


def _of_names(test: str, functions: Sequence[Function]) -> Iterator[Signals]:
    """People name a test after what it is about."""
    file, _, name = test.partition("[")[0].partition("::")
    wanted, in_file = _words(name), _words(file.rpartition("/")[2])
    names = [_words(each.name) & wanted for each in functions]
    bodies = [_words(" ".join([*each.words, *each.parameters])) & wanted for each in functions]
    in_names, in_bodies = (Counter(word for words in each for word in words) for each in (names, bodies))
    for function, full_name, body in zip(functions, names, bodies, strict=True):
        yield {
            "rare_name": min(MOST_FOR_A_NAME, math.fsum(1 / math.sqrt(in_names[word]) for word in full_name)),
            "rare_words": min(MOST_FOR_WORDS, math.fsum(1 / in_bodies[word] for word in body)),
            "file_named_by_test": bool(_words(function.file.rpartition("/")[2]) & (wanted | in_file)),
        }


def _of_functions(subject: Subject) -> dict[Function, Signals]:
    ran: dict[Function, list[Statement]] = defaultdict(list)
    for statement in subject.steps:
        ran[statement.function].append(statement)
    found = {}
    for (function, statements), names in zip(ran.items(), _of_names(subject.test, list(ran)), strict=True):
        green = {test for each in statements for test in subject.green_tests_at(each)}
        found[function] = names | {
            "commonly_run": len(green) / max(1, len(subject.group.green)),
            "function_size": math.log1p(sum(len(each.nodes) for each in statements)),
            "constructor": function.node.name == "__init__",
        }
    return found


def _of_rescues(clues: Clues, statement: Statement) -> Signals:
    own = [each for each in clues.rescues if each.statement is statement]
    if not own:
        return {}
    witnesses = min(MOST_WITNESSES, len(clues.subject.green_tests_at(statement)))
    return {
        "rescue": True,
        "possible_fix": any(each.edit.may_be_a_fix and each.keeps_green is not False for each in own),
        "vouched_for": any(each.keeps_green for each in own) * math.log(1 + witnesses, 1 + MOST_WITNESSES),
    }


def _of_traceback(clues: Clues, statement: Statement) -> Signals:
    if not clues.subject.crashes or statement not in clues.stack:
        return {}
    place = 1 + list(dict.fromkeys(clues.stack)).index(statement)
    # A hang is caught wherever it happens to be.
    is_telling = not clues.subject.error.is_endless and not isinstance(statement.node, ast.Raise | ast.Assert)
    return {"traceback": 1 / place, "crash_site": place == 1 and is_telling}


def _of_statements(clues: Clues) -> dict[Statement, Signals]:
    best = max(clues.suspicion.values(), default=0.0) or 1.0
    helping = clues.nearer | {each.statement for each in clues.rescues}
    return {
        statement: {
            **_of_rescues(clues, statement),
            **_of_traceback(clues, statement),
            "ochiai": clues.suspicion[statement] / best,
            "helps": statement in helping,
            "made_result": statement is clues.result_made_at,
            "size": math.log1p(len(statement.nodes)),
            "return": isinstance(statement.node, ast.Return),
        }
        for statement in clues.subject.steps
    }


def signals_of(clues: Clues) -> tuple[dict[Function, Signals], dict[Statement, Signals]]:
    """A function also has the strongest of each of its statements' signals. One that is left out is zero."""
    functions, statements = _of_functions(clues.subject), _of_statements(clues)
    for statement, signals in statements.items():
        strongest = functions[statement.function]
        strongest |= {name: max(value, strongest.get(name, 0)) for name, value in signals.items()}
    return functions, statements
