"""As much of GitHub's `${{ }}` language as steps commonly use. What is not known is empty, secrets too."""

import re
from collections.abc import Mapping

_TOKEN = re.compile(r"\s*('(?:[^']|'')*'|[\w.*-]+|==|!=|&&|\|\||\S)")
_EMBEDDED = re.compile(r"\$\{\{([^{}]{0,2000})\}\}")
_CONSTANTS = {"true": "true", "false": "", "null": ""}
_TRUE_BEFORE_A_FAILURE = ("success", "always")

Facts = Mapping[str, str]
"""By dotted name in lower case, such as `matrix.python`."""


def filled(text: str, facts: Facts) -> str:
    return _EMBEDDED.sub(lambda found: value_of(found[1], facts), text)


def literal_parts(text: str) -> list[str]:
    return _EMBEDDED.split(text)[::2]


def holds(condition: str, facts: Facts) -> bool:
    return _is_true(value_of(_EMBEDDED.sub(r"(\1)", condition), facts))


def value_of(expression: str, facts: Facts) -> str:
    try:
        return _Reader(_TOKEN.findall(expression[:2000]), facts).either()
    except (IndexError, ValueError, RecursionError):
        return ""


def _is_true(value: str) -> bool:
    return value not in ("", "false", "0")


def _truth(value: bool) -> str:
    return "true" if value else "false"


class _Reader:
    def __init__(self, tokens: list[str], facts: Facts) -> None:
        self._tokens, self._facts = tokens[::-1], facts

    def _take(self, *wanted: str) -> str:
        return self._tokens.pop() if self._tokens and self._tokens[-1] in wanted else ""

    def either(self) -> str:
        value = self._both()
        while self._take("||"):
            other = self._both()
            value = value if _is_true(value) else other
        return value

    def _both(self) -> str:
        value = self._compared()
        while self._take("&&"):
            other = self._compared()
            value = other if _is_true(value) else value
        return value

    def _compared(self) -> str:
        value = self._operand()
        while operator := self._take("==", "!="):
            sides = {_CONSTANTS.get(side.lower(), side.lower()) for side in (value, self._operand())}
            value = _truth((len(sides) == 1) == (operator == "=="))
        return value

    def _operand(self) -> str:
        if self._take("!"):
            return _truth(not _is_true(self._operand()))
        if self._take("("):
            value = self.either()
            self._take(")")
            return value
        token = self._tokens.pop()
        if token.startswith("'"):
            return token[1:-1].replace("''", "'")
        if self._take("("):
            arguments = []
            while not self._take(")"):
                arguments.append(self.either().lower())
                self._take(",")
            return _truth(_called(token.lower(), arguments))
        is_literal = token[0].isdigit() or token in ("true", "false")
        return token if is_literal else self._facts.get(token.lower(), "")


def _called(function: str, arguments: list[str]) -> bool:
    if function in ("contains", "startswith", "endswith"):
        whole, part = arguments
        return part in whole if function == "contains" else bool(getattr(whole, function)(part))
    return function in _TRUE_BEFORE_A_FAILURE
