"""What a report says should happen, where that is no value: an error, a part, or two results alike."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from whyred.bot.issue.cues import as_statements

_TAKES_IT_BACK = r"\b(?:not|but|without|no|never|roughly)\b|n't"
_WANTING = rf"\b(?:should|expect\w*|ought|must|want\w*)\b(?:(?!{_TAKES_IT_BACK})[^.\n]){{0,80}}?"
_ERROR = r"\W+(?:(?:with|an?|any)\W+)*(?-i:((?:\w+\.)*[A-Z]\w*(?:Error|Exception))\b)?"
_SHOULD_RAISE = re.compile(rf"(?i){_WANTING}\b(?:raise|throw|reject|refuse|fail)\w*{_ERROR}")
_SHOULD_BE_AN_ERROR = re.compile(
    rf"(?i)(?:{_WANTING}\bbe(?= an? (?:error|exception|`?[\w.]*(?:Error|Exception)\b))"
    rf"|\b(?:error|exception) (?:should|must) be (?:raised|thrown)"
    rf"|{_WANTING}\b(?:cause|give|produce|result in|report\w*(?: as)?)(?= an? (?:\w+ )?(?:error|exception))"
    r"|\bexpec?t(?:ed|ing)?(?: to (?:get|see))?(?: the)?(?= (?:an? )?`?(?-i:[\w.]*[A-Z]\w*Error)\b)"
    r"|\bshould (?:error|complain|not be (?:allowed|accepted|permitted))\b"
    r"|\bexpected(?: behaviou?r| result)?(?=[ *]{0,3}[:\n]\W{0,6}"
    r"(?:an (?:error|exception)|(?:an? )?`?(?-i:[\w.]*[A-Z]\w*Error))\b(?![^.\n]{0,40}(?:\bnot|n't)))"
    r"|\bbe (?:better|nice|good) to (?:raise|throw)"
    rf"|\bif [\w.`()]+ would (?:raise|throw)|\binstead of(?= (?:an? )?(?:error|exception)\b)"
    r"|\b(?:instead of|rather than) (?:rais|throw)ing(?: (?:the|an) (?:error|exception)(?= `?(?-i:[A-Z])))?)"
    rf"{_ERROR}"
)
_DOES_NOT_RAISE = re.compile(
    rf"(?i)(?:(?:n't|\bnot|fails to|no longer|used to|without) (?:rais|throw)\w*"
    rf"|\b(?:rais|throw)\w+(?= as expected)"
    rf"|\bno(?= (?:error|exception) (?:is|was) (?:raised|thrown))){_ERROR}"
)
_SHOULD_AGREE = re.compile(
    rf"(?i){_WANTING}\b(?:the same(?! way| manner| as in)|identical|equal|equivalent|match)\b"
)
_NAME_OF_AN_ERROR = r"((?:\w+\.){0,5}[A-Z]\w{0,60}(?:Error|Exception))"
_IN_PLACE_OF = r"\W{0,3}(?:\w+ )?(?:instead of|rather than) (?:(?:an?|the|raising) )*\W?"
_PROPOSED = re.compile(
    rf"(?:\bre-?|\b(?:better|please|could|just|rather) (?:to )?)"
    rf"(?:raise|throw) an? (?:[a-z]+ )?`?{_NAME_OF_AN_ERROR}"
)
_QUOTE = r"[`\"]([^`\"\n]{1,200})[`\"]"
_SHOULD = r"\b(?:should|must|expect\w*(?: \w+){0,3}? to)(?P<not>n't| not| never)?"
_SHOULD_HOLD = re.compile(
    rf"(?i){_SHOULD} (?:contain|include|have|generate|report|emit|trigger|flag)\b[^.`\"\n]{{0,30}}{_QUOTE}"
)
_SHOULD_BE_HELD = re.compile(
    rf"(?i){_QUOTE} {_SHOULD} (?:appear|be (?:in|part of|included|present|kept|preserved))\b"
)
_CRASH = re.compile(
    r"(?i)\b(?:crash|exception\b|traceback|rais|throw|error|blows|die[sd]\b|abort|segfault|explode|chokes)"
    r"|[a-z](?-i:Error)\b"
)
_ERROR_AS_A_WORD = re.compile(r"(?i)\berrors?\b")
_AN_ERROR = re.compile(
    r"(?i)\b(?:an?|the|this|following|same|with|gets?|got|gives?|causes?) (?:\w+ )?errors?\b"
    r"|\berrors?(?::| (?:message|occur|out|when|while|on|with|if))"
)
# The headings and hints of a template speak of errors too.
_NO_CRASH = re.compile(
    r"(?i)(?m:^##+ .*)|(?s:<!--.{0,1000}?-->)|"
    r"\b(?:without|no) (?:any |an |raising |throwing ){0,2}(?:error|exception|crash|traceback)"
)
_UNHELPFUL = r"(?:misleading|confusing|unhelpful|unclear|cryptic)"
_BAD = rf"(?:{_UNHELPFUL}|wrong|incorrect|inconsistent|bad|poor)"
_BAD_MESSAGE = re.compile(
    rf"(?i)\b(?:{_UNHELPFUL}(?: \w+)? error|(?:{_BAD}|better|improve\w*)(?: \w+)? (?:error|exception) message"
    rf"|(?:error|exception) messages? (?:\w+ ){{0,3}}?(?:{_BAD}|changed))"
)
_HANG = re.compile(
    r"(?i)\b(?:hang(?:s|ing)?\b|freez|(?:infinite|endless) loop|never (?:returns|ends|finishes))"
)
_UNREAD = re.compile(
    r"(?i)(?:n't|\bnot|\bcannot|unable to|fail\w* to) (?:\w+ ){0,2}?(?:pars|recogni[sz])"
    r"|pars\w+ (?:fail|error)"
)
_WRONGLY = r"(?:(?:incorrect|wrong|improper|bad)(?:ly)?|(?:not|n't) (?:\w+ )?(?:correct|proper)ly)"
_MISREAD = re.compile(rf"(?i){_WRONGLY} pars|\bpars\w+ (?:\w+ )?{_WRONGLY}|\bmis-?pars")
_NOTHING = re.compile(
    r"(?i)\bno (?:\w+ )?(?:output|result|match)|\bnothing\b|\bempty\b|fails to (?:find|detect)"
    r"|(?:\bnot|n't) (?:\w+ ){1,2}anything|\bno (?:effect|change)"
    r"|\b(?:not|never) remov"
)
_MISS = re.compile(
    r"(?i)(?:\bnot|n't|\bnever) (?:be |being |get )?"
    r"(?:detect|report|flag|emit|warn|complain|caught|catch|trigger)"
    r"|(?:\bnot|n't) (?:raise|give|show|produce) any (?:error|warning)"
    r"|false[ -]negative|\bno (?:warning|violation|complaint)"
)
_INVALID = r"(?:invalid|malformed|illegal|not (?:an? )?valid)\b"
_ACCEPTED = re.compile(
    rf"(?i)\b(?:accept|allow)(?:s|ing) (?:an? |some )?{_INVALID}"
    rf"|\b(?:accepts|allows|compiles|parses)\b[^.\n]{{0,120}}"
    rf"\b(?:but|however|(?:al)?though),? it(?: is|'s) {_INVALID}"
    rf"|\b{_INVALID}[^.\n]{{0,60}} (?:is|are) (?:silently )?(?:accepted|allowed)\b"
)
_REGRESSION = re.compile(
    r"(?i)regress|used to|\bworked\b|upgrad|downgrad|(?:appeared|introduced) in|since v?\d"
    r"|(?:since|starting (?:from|with|in)|up to) (?:(?:version |release |v)\d|\d+\.\d+\.\d)"
    r"|after (?:\S+ ){1,2}update"
    r"|previous (?:version|release)|previously(?:,| it| this| \w+ed\b)|has changed|no longer"
)
_LONGEST_READ = 65_536


class WantedError(NamedTuple):
    name: str
    sentence: str


def wanted_error(text: str) -> WantedError | None:
    text = as_statements(text[:_LONGEST_READ])
    misses = (each for each in _DOES_NOT_RAISE.finditer(text) if not _is_a_wish(text, each.start()))
    found = _SHOULD_RAISE.search(text) or _SHOULD_BE_AN_ERROR.search(text) or next(misses, None)
    if not found:
        return None
    return WantedError(found[1] or "Exception", text[text.rfind("\n", 0, found.start()) + 1 : found.end()])


def error_in_place_of(raised: str, text: str) -> WantedError | None:
    """As in "raises KeyError instead of ValueError"."""
    found = re.search(re.escape(raised) + _IN_PLACE_OF + _NAME_OF_AN_ERROR, text[:_LONGEST_READ])
    proposed = (each for each in _PROPOSED.finditer(text[:_LONGEST_READ]) if each[1] != raised)
    found = found or next(proposed, None)
    return WantedError(found[1], found[0]) if found else None


def error_shown_in(output: str) -> str:
    found = re.search(rf"(?m)^{_NAME_OF_AN_ERROR}(?::|$)", output)
    return found[1] if found else ""


def message_of(error: str, text: str) -> str:
    found = re.search(rf"{re.escape(error)}: (.{{1,200}})", text[:_LONGEST_READ])
    return found[1].strip() if found else ""


def wants_agreement(text: str) -> bool:
    return bool(_SHOULD_AGREE.search(as_statements(text[:_LONGEST_READ])))


class Part(NamedTuple):
    text: str
    is_wanted: bool


def wanted_parts(text: str) -> Iterator[Part]:
    """What the result should hold, or should not."""
    for pattern, group in ((_SHOULD_HOLD, 2), (_SHOULD_BE_HELD, 1)):
        yield from (Part(each[group], not each["not"]) for each in pattern.finditer(text[:_LONGEST_READ]))


def tells_of_a_crash(text: str) -> bool:
    return bool(_CRASH.search(_NO_CRASH.sub("", text[:_LONGEST_READ])))


def tells_only_of_a_crash(text: str) -> bool:
    """Not of a silent one, and not of an "error" that may as well be a wrong result."""
    text = text[:_LONGEST_READ]
    is_silent = "silently" in text.lower() and "Error: " not in text
    telling = text if _AN_ERROR.search(text) else _ERROR_AS_A_WORD.sub("", text)
    return not is_silent and tells_of_a_crash(telling)


def tells_of_an_accepted_fault(text: str) -> bool:
    return bool(_ACCEPTED.search(text[:_LONGEST_READ]))


def tells_of_a_bad_message(text: str) -> bool:
    return bool(_BAD_MESSAGE.search(text[:_LONGEST_READ]))


def names_an_error(text: str) -> bool:
    return bool(re.search(rf"\b{_NAME_OF_AN_ERROR}: ", text[:_LONGEST_READ]))


def tells_of_a_hang(text: str) -> bool:
    return bool(_HANG.search(text[:_LONGEST_READ]))


def tells_of_an_unread_input(text: str) -> bool:
    return bool(_UNREAD.search(text[:_LONGEST_READ]))


def tells_of_a_misreading(text: str) -> bool:
    return bool(_MISREAD.search(text[:_LONGEST_READ]))


def tells_of_nothing(text: str) -> bool:
    return bool(_NOTHING.search(text[:_LONGEST_READ])) or tells_of_a_miss(text)


def tells_of_a_miss(text: str) -> bool:
    """By a checker."""
    return bool(_MISS.search(text[:_LONGEST_READ]))


def tells_of_a_regression(text: str) -> bool:
    return bool(_REGRESSION.search(text[:_LONGEST_READ]))


def _is_a_wish(text: str, at: int) -> bool:
    """As in "it should not raise"."""
    return bool(
        re.search(
            r"(?i)\b(?:should|expect\w*|must|ought|want\w*|so that)\b[^.\n]*$", text[max(0, at - 80) : at]
        )
    )
