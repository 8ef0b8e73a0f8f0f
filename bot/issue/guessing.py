"""For a report with an input and no code: finds the call that goes as the report says."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

from whyred.bot.issue import calls, claims, cues, inputs, matching, values
from whyred.bot.issue.account import Account
from whyred.bot.issue.rehearsal import Guess, Outcome, Rehearsal
from whyred.bot.issue.values import Value

# Where the report shows only what it wants, a result that is this much like that is the one that it got.
NEARLY_WANTED = 0.7
# So much of an error's message is not in a report by chance.
_TELLING = 30
# A shorter text is the piece of an input that a title is about.
_FRAGMENT = 3
_LONGEST_READ = 8000
_WORD = re.compile(r"[A-Za-z_]\w{2,40}")
_GIVEN_A_TEXT = re.compile(r"\b(\w{1,60})\(['\"]")
_AS_IT_SHOULD = re.compile(
    r"\b\w{1,60}\W{1,4}as (?:expected|it should)|\b(?:correctly|rightly) (?:rais|throw)\w+ (?:an? )?\W?[\w.]+"
)
OUT_OF_TIME = "KeyboardInterrupt"
_OF_A_WRONG_CALL = ("TypeError", "AttributeError", "FileNotFoundError", "OSError", "PermissionError")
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


class Fit(IntEnum):
    """How much of what a call does the report has."""

    NOTHING = 0
    A_DESCRIPTION = 1
    A_PART = 2
    THE_RESULT = 3
    THE_ERROR = 4
    THE_MESSAGE = 5


@dataclass(frozen=True)
class Call:
    function: str
    script: str
    given: Value
    error: str
    is_shown: bool
    """Whether the report quotes what it does, and not only describes that or says what it wants."""
    is_only_named: bool


def entered_function(account: Account, packages: Sequence[str], among: Collection[str] = ()) -> str:
    """The first public function of the project in the traceback, with its module."""
    for file, function in (each for each in account.frames if each[1] in among or not among):
        parts = file.replace("\\", "/").removesuffix(".py").removesuffix("/__init__").split("/")
        start = max((at for at, part in enumerate(parts) if part in packages), default=None)
        if start is not None and not function.startswith("_") and all(map(str.isidentifier, parts[start:])):
            return ".".join([*parts[start:], function])
    return ""


def _is_called_right(value: Value) -> bool:
    """Reports show an input that works for contrast."""
    before = value.sentence.partition(value.text)[0]
    return cues.verdict(before.rpartition(",")[2]) == "right"


def _as_written(guess: Guess) -> str:
    text = matching.value_of(guess.given)
    return text if isinstance(text, str) else guess.given


def _is_bare(guess: Guess) -> bool:
    """Whether it is the call's own result, and nothing that is read of that."""
    return guess.outcome.expression == guess.attempt.before + guess.given + guess.attempt.after


class _Judge:
    """Sets a guessed call against what the report tells."""

    def __init__(
        self, account: Account, quoted: Sequence[Value], rehearsal: Rehearsal, texts: Mapping[str, Value]
    ) -> None:
        self._account, self._plain_text = account, matching.plain(account.text)
        unnamed = (text for text in texts if not inputs.is_a_name(text) and texts[text].role != "wanted")
        self._first_input = min(
            unnamed, key=lambda text: (len(text) < _FRAGMENT, texts[text].place), default=None
        )
        self.signatures = rehearsal.signatures()
        # The reporter's own script may lie in the project's folder.
        public = {each.name for each in self.signatures}
        self._entered = entered_function(account, rehearsal.packages, public).rpartition(".")[2]
        self._got = [each for each in quoted if each.role != "wanted" and not _is_called_right(each)]
        self._wanted = [each.text for each in quoted if each.role == "wanted" and each.is_a_result]
        self._in_traceback = [function for _, function in account.frames]
        # Where the report's code gives a function its text, no other text is meant.
        self._spelled_out = {name for _, source in account.code for name in _GIVEN_A_TEXT.findall(source)}
        text = account.text[:_LONGEST_READ]
        words = _WORD.findall(text)
        # As against "it raises ValueError, as expected".
        self._complaints = _WORD.findall(_AS_IT_SHOULD.sub("", text))
        mentioned = list(dict.fromkeys([*self._in_traceback, *words, *map(str.lower, words)]))
        self.hints = calls.Hints(rehearsal.packages, text, mentioned, rehearsal.documented())

    def fit(self, guess: Guess) -> Fit:
        name = guess.attempt.function.rpartition(".")[2]
        # The report's input went to the first function of its traceback, and not to those within.
        if self._entered and name in self._in_traceback and name != self._entered:
            return Fit.NOTHING
        if name in self._spelled_out:
            return Fit.NOTHING
        judge = self._fit_of_error if guess.outcome.error else self._fit_of_result
        fit = judge(guess, name in self.hints.mentioned, calls.is_usual(name, self.hints))
        return fit or Fit(calls.is_the_reader(name, self.hints) and self._is_unread(guess))

    def _is_unread(self, guess: Guess) -> bool:
        """Where the report says only that its input cannot be parsed. Any other text would be refused too."""
        outcome, account, given = guess.outcome, self._account, _as_written(guess)
        if account.errors or account.frames or not claims.tells_of_an_unread_input(self.hints.text):
            return False
        is_refused = outcome.repr == "None" or outcome.error not in ("", OUT_OF_TIME, *_OF_A_WRONG_CALL)
        return is_refused and _is_bare(guess) and given == self._first_input

    def _fit_of_result(self, guess: Guess, is_mentioned: bool, is_usual: bool) -> Fit:
        outcome, given = guess.outcome, _as_written(guess)
        results = [each for each in self._got if each.unquoted != given]
        results = [each for each in results if each.form != "bare" or each.role or each.text not in given]
        if matching.kind_of(guess.given) != "str":
            results = [each for each in results if each.is_a_result and each.text not in given.split(", ")]
        # Any number of functions hand the input back, or say yes, no or nothing to it.
        says_enough = bool(self._wanted) or matching.kind_of(outcome.repr) not in _SAYS_LITTLE
        # An object has many fields that are 0 or 1.
        is_a_count = outcome.repr.isdigit() and not _is_bare(guess)
        is_meant = is_mentioned or (is_usual and bool(self._wanted) and _is_bare(guess))
        is_telling = len(outcome.text) > matching.SHORT or (is_meant and says_enough and not is_a_count)
        if not is_telling or outcome.text.strip() == given.strip():
            return Fit.NOTHING
        # If only its white space changes, that is the point.
        is_respaced = matching.plain(outcome.text) == matching.plain(given)
        fits = matching.is_exactly if is_respaced else matching.is_roughly
        if any(fits(each.text, outcome) for each in results):
            return Fit.THE_RESULT
        parts = (each.unquoted for each in results if each.role == "got" or each.form == "block")
        new = (each for each in parts if matching.plain(each) not in matching.plain(given))
        has_a_part = any(
            len(each) >= matching.TELLING_PART and matching.is_a_part(each, outcome) for each in new
        )
        return Fit.A_PART if has_a_part and (is_usual or is_mentioned) else Fit.NOTHING

    def _fit_of_error(self, guess: Guess, is_mentioned: bool, is_usual: bool) -> Fit:
        outcome, text = guess.outcome, self.hints.text
        if outcome.error == OUT_OF_TIME:
            return Fit.THE_ERROR if claims.tells_of_a_hang(text) else Fit.NOTHING
        message = matching.plain(outcome.message)
        start = message[:_TELLING]
        given = matching.plain(_as_written(guess))
        is_its_own = len(start) == _TELLING and start[1:] not in given
        is_named, is_a_crash = outcome.error in self._complaints, outcome.error in CRASHES
        is_telling = len(message) > _TELLING // 2 and start[1:] not in given
        if message in self._plain_text and (is_its_own or (is_named and is_telling)):
            return Fit.THE_MESSAGE
        shared = {*outcome.stack} & {*self._in_traceback} - {"<module>"}
        if {*outcome.bases} & {*self._account.errors} - {"Exception"} or (is_mentioned and is_named):
            ends_there = len(shared) > 1 or bool(shared & {*outcome.stack[-1:]})
            is_likely = is_a_crash or (is_mentioned and not self._has_another_message(outcome))
            if ends_there if self._in_traceback else is_likely:
                return Fit.THE_ERROR
        elif is_a_crash and is_named:
            return Fit.THE_ERROR
        elif is_a_crash and (is_mentioned or is_usual) and not inputs.is_a_name(given):
            is_on_its_way = bool(shared) or not (self._in_traceback or self._account.errors)
            return Fit(is_on_its_way and claims.tells_of_a_crash(text) and not claims.wanted_error(text))
        return Fit.A_PART if is_its_own and start in self._plain_text else Fit.NOTHING

    def _has_another_message(self, outcome: Outcome) -> bool:
        shown = claims.message_of(outcome.error, self.hints.text)
        likeness = matching.ratio(shown, outcome.message[: len(shown)])
        return len(shown) > matching.SHORT and likeness < matching.FAIRLY

    def is_only_named(self, guess: Guess) -> bool:
        """Whether the report marks it as code or means the parser, and it reads the first input."""
        outcome, name = guess.outcome, guess.attempt.function.rpartition(".")[2]
        marks = rf"[`'.]{name}(?:\(\))?[`']|\w\.{name}\b|\b{name}\(\)"
        is_marked = re.search(rf"\b{name}\b" if "_" in name else marks, self.hints.text)
        is_first = _as_written(guess) == self._first_input and outcome.text.strip() != self._first_input
        is_plain = matching.kind_of(outcome.repr) not in _SAYS_LITTLE and outcome.repr[:1] not in "<"
        is_implied = calls.is_the_reader(name, self.hints) and claims.tells_of_a_misreading(self.hints.text)
        return bool(is_marked or is_implied) and _is_bare(guess) and is_first and is_plain

    def gives_the_wanted(self, guess: Guess) -> bool:
        return any(matching.is_exactly(each, guess.outcome) for each in self._wanted)

    def nearness(self, guess: Guess) -> float:
        """To a wanted value, if the call brings the input nearer to that."""
        is_usual = calls.is_usual(guess.attempt.function.rpartition(".")[2], self.hints)
        if not is_usual and any(each.role == "got" and each.form == "block" for each in self._got):
            return 0
        if (given := _as_written(guess)).strip() == guess.outcome.text.strip():
            return 0
        telling = (each for each in self._wanted if len(each) > matching.SHORT and each != given.strip())
        pairs = ((matching.likeness(each, guess.outcome), matching.ratio(each, given)) for each in telling)
        return max((after for after, before in pairs if after > before), default=0)


def likeliest_call(account: Account, rehearsal: Rehearsal) -> Call | None:
    quoted = values.in_report(account.pieces)
    quoted += values.in_report(account.blocks_of_code)
    texts, arguments = inputs.texts(account, quoted), inputs.arguments(account, quoted)
    given = {repr(text): value for text, value in texts.items()} | arguments
    if not given:
        return None
    judge = _Judge(account, quoted, rehearsal, texts)
    tried = rehearsal.guesses(
        calls.on_one_text(judge.signatures, judge.hints),
        list(texts),
        calls.on_arguments(judge.signatures, judge.hints),
        list(arguments),
        [*judge.hints.mentioned, *calls.WRITERS],
    )
    guesses = [each for each in tried if each.given in given]
    fitting = [each for each in guesses if judge.fit(each)]
    # A report also shows calls that go as they should. Of several examples, its first is the main one.
    found = min(
        fitting,
        key=lambda each: (judge.gives_the_wanted(each), -judge.fit(each), given[each.given].place),
        default=None,
    )
    if not found and not account.errors:
        nearest = max((each for each in guesses if not each.outcome.error), key=judge.nearness, default=None)
        found = nearest if nearest and judge.nearness(nearest) >= NEARLY_WANTED else None
    is_only_named = not found
    if not (found := found or next(filter(judge.is_only_named, guesses), None)):
        return None
    is_shown = judge.fit(found) > Fit.A_DESCRIPTION
    script = f"{found.attempt.setup}\n{found.outcome.expression}"
    return Call(
        found.attempt.function, script, given[found.given], found.outcome.error, is_shown, is_only_named
    )
