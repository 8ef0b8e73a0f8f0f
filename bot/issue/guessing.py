"""For a report with an input and no code: finds the call that goes as the report says."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from whyred.bot.issue import claims, cues, files, matching, values
from whyred.bot.issue.account import Account
from whyred.bot.issue.rehearsal import Guess, Rehearsal
from whyred.bot.issue.values import Value

MOST_INPUTS, LONGEST_INPUT = 8, 4000
# More pairs of numbers would give a small result by chance.
MOST_NUMBERS, MOST_ARGUMENTS = 4, 20
_KEYWORDS = re.compile(r"\w+=[\w.-]+(?:, ?\w+=[\w.-]+)*")
# Where the report shows only what it wants, a result that is this much like that is the one that it got.
NEARLY_WANTED = 0.7
# So much of an error's message is not in a report by chance.
_TELLING = 30
_SAYS_LITTLE = ("bool", "NoneType")
# Errors that nobody raises on purpose, and that a text given to the wrong function seldom causes.
CRASHES = (
    "IndexError",
    "KeyError",
    "RecursionError",
    "UnboundLocalError",
    "ZeroDivisionError",
    "AssertionError",
)


@dataclass(frozen=True)
class Call:
    function: str
    script: str
    given: Value


def entered_function(account: Account, packages: Sequence[str]) -> str:
    """The first public function of the project in the traceback, with its module."""
    for file, function in account.frames:
        parts = file.replace("\\", "/").removesuffix(".py").removesuffix("/__init__").split("/")
        start = max((at for at, part in enumerate(parts) if part in packages), default=None)
        if start is not None and not function.startswith("_") and all(map(str.isidentifier, parts[start:])):
            return ".".join([*parts[start:], function])
    return ""


def inputs_in(account: Account, quoted: Sequence[Value]) -> dict[str, Value]:
    found = (
        {"": Value("", form="bare")} if re.search(r"(?i)\bempty (?:string|input|text)", account.text) else {}
    )
    found |= {each.text: Value(each.text, place=(each.at, 0)) for each in files.data_blocks(account, True)}
    spans = [each for each in quoted if each.form == "quoted" and each.role != "wanted"]
    # Most short words in backticks are names.
    for each in sorted(spans, key=lambda each: each.text.removesuffix("()").replace(".", "").isidentifier()):
        found.setdefault(each.unquoted.replace("\\n", "\n"), each)
    return dict([each for each in found.items() if len(each[0]) <= LONGEST_INPUT][:MOST_INPUTS])


def arguments_in(account: Account, quoted: Sequence[Value]) -> dict[str, Value]:
    """What a function that the report names may have been called with, each with the first value in it."""
    given = [each for each in quoted if each.role != "wanted"]
    found = {each.text: each for each in given if each.form == "quoted" and _KEYWORDS.fullmatch(each.text)}
    numbers = {
        each.text: each for each in given if each.form == "number" and each.text not in account.versions
    }
    for size in (1, 2):
        for some in itertools.permutations(list(numbers)[:MOST_NUMBERS], size):
            found[", ".join(some)] = numbers[some[0]]
    return dict(itertools.islice(found.items(), MOST_ARGUMENTS))


def _is_called_right(value: Value) -> bool:
    """Reports show an input that works for contrast."""
    before = value.sentence.partition(value.text)[0]
    return cues.verdict(before.rpartition(",")[2]) == "right"


def _as_written(guess: Guess) -> str:
    text = matching.value_of(guess.given)
    return text if isinstance(text, str) else guess.given


class _Judge:
    """Sets a guessed call against what the report tells."""

    def __init__(self, account: Account, quoted: Sequence[Value], entered: str) -> None:
        self._account, self._entered = account, entered.rpartition(".")[2]
        self._got = [each for each in quoted if each.role != "wanted" and not _is_called_right(each)]
        self._wanted = [each.text for each in quoted if each.role == "wanted" and each.is_a_result]
        self._in_traceback = [function for _, function in account.frames]
        self._words = re.findall(r"[A-Za-z_]\w{2,40}", account.text[:8000])
        self.mentioned = list(
            dict.fromkeys([*self._in_traceback, *self._words, *map(str.lower, self._words)])
        )

    def goes_as_reported(self, guess: Guess) -> bool:
        name = guess.function.rpartition(".")[2]
        # The report's input went to the first function of its traceback, and not to those within.
        if self._entered and name in self._in_traceback and name != self._entered:
            return False
        judge = self._raises_as_reported if guess.outcome.error else self._gives_as_reported
        return judge(guess, name in self.mentioned)

    def _gives_as_reported(self, guess: Guess, is_mentioned: bool) -> bool:
        outcome, given = guess.outcome, _as_written(guess)
        results = [each for each in self._got if each.unquoted != given]
        if matching.kind_of(guess.given) != "str":
            results = [each for each in results if each.is_a_result and each.text not in given.split(", ")]
        # Any number of functions hand the input back, or say yes, no or nothing to it.
        says_enough = bool(self._wanted) or matching.kind_of(outcome.repr) not in _SAYS_LITTLE
        is_telling = len(outcome.text) > matching.SHORT or (is_mentioned and says_enough)
        if not is_telling or outcome.text.strip() == given.strip():
            return False
        # If only its white space changes, that is the point.
        is_respaced = matching.plain(outcome.text) == matching.plain(given)
        fits = matching.is_exactly if is_respaced else matching.is_roughly
        return any(fits(each.text, outcome) for each in results)

    def _raises_as_reported(self, guess: Guess, is_mentioned: bool) -> bool:
        outcome, text = guess.outcome, self._account.text
        start = matching.plain(outcome.message)[:_TELLING]
        is_its_own = len(start) == _TELLING and start[1:] not in matching.plain(_as_written(guess))
        if is_its_own and start in matching.plain(text):
            return True
        is_named, is_a_crash = outcome.error in self._words, outcome.error in CRASHES
        if outcome.error in self._account.errors or (is_mentioned and is_named):
            ends_there = bool({*outcome.stack[-1:]} & {*self._in_traceback})
            return ends_there if self._in_traceback else is_mentioned or is_a_crash
        return is_a_crash and (is_named or (is_mentioned and claims.tells_of_a_crash(text)))

    def gives_the_wanted(self, guess: Guess) -> bool:
        return any(matching.is_exactly(each, guess.outcome) for each in self._wanted)

    def nearness(self, guess: Guess) -> float:
        """To a wanted value, if the call brings the input nearer to that."""
        telling, given = (each for each in self._wanted if len(each) > matching.SHORT), _as_written(guess)
        pairs = ((matching.likeness(each, guess.outcome), matching.ratio(each, given)) for each in telling)
        return max((after for after, before in pairs if after > before), default=0)


def likeliest_call(account: Account, rehearsal: Rehearsal) -> Call | None:
    quoted = values.in_report(account.pieces)
    quoted += values.in_report(account.blocks_of_code)
    texts, arguments = inputs_in(account, quoted), arguments_in(account, quoted)
    inputs = {repr(text): value for text, value in texts.items()} | arguments
    if not inputs:
        return None
    judge = _Judge(account, quoted, entered_function(account, rehearsal.packages))
    # A report also shows calls that go as they should.
    guesses = sorted(
        rehearsal.guesses(list(texts), list(arguments), judge.mentioned), key=judge.gives_the_wanted
    )
    found = next(filter(judge.goes_as_reported, guesses), None)
    if not found and not account.errors:
        nearest = max((each for each in guesses if not each.outcome.error), key=judge.nearness, default=None)
        found = nearest if nearest and judge.nearness(nearest) >= NEARLY_WANTED else None
    if not found or found.given not in inputs:
        return None
    return Call(found.function, f"{found.setup}\n{found.outcome.expression}", inputs[found.given])
