"""What a report says should happen, where that is no value: an error, or that two results agree."""

import re
from typing import NamedTuple

_TAKES_IT_BACK = r"\b(?:not|but|without|no|never|roughly)\b|n't"
_WANTING = rf"\b(?:should|expect\w*|ought|must|want\w*)\b(?:(?!{_TAKES_IT_BACK})[^.\n]){{0,80}}?"
_ERROR = r"\W+(?:(?:with|an?|any)\W+)*(?-i:((?:\w+\.)*[A-Z]\w*(?:Error|Exception))\b)?"
_SHOULD_RAISE = re.compile(rf"(?i){_WANTING}\b(?:raise|throw|reject|fail)\w*{_ERROR}")
_DOES_NOT_RAISE = re.compile(rf"(?i)(?:does not|doesn't|fails to) (?:raise|throw){_ERROR}")
_SHOULD_AGREE = re.compile(rf"(?i){_WANTING}\b(?:the same|identical|equal|equivalent|match|consistent)\b")
_LONGEST_READ = 65_536


class WantedError(NamedTuple):
    name: str
    sentence: str


def wanted_error(text: str) -> WantedError | None:
    text = text[:_LONGEST_READ]
    found = _SHOULD_RAISE.search(text) or _DOES_NOT_RAISE.search(text)
    if not found:
        return None
    return WantedError(found[1] or "Exception", text[text.rfind("\n", 0, found.start()) + 1 : found.end()])


def wants_agreement(text: str) -> bool:
    return bool(_SHOULD_AGREE.search(text[:_LONGEST_READ]))
