"""The error and the places that a log shows for each red test, in pytest's styles and unittest's."""

import re
from collections.abc import Iterable

from whyred.bot.ci.job import Traceback

_HEADING = re.compile(r"_+ (?:ERROR at \w+ of |ERROR collecting )?(.+) _+")
UNITTEST_HEADING = re.compile(r"(?:ERROR|FAIL): (\w+) \(([\w.]+)\).*")
_END = re.compile(r"={3,} .* ={3,}|-{3,} Captured .*|Ran \d+ tests? in .*")
_PLACE = re.compile(r"(\S+\.py):(\d{1,9}):(?: in (\S+)| ([\w.]+))?")
_FRAME = re.compile(r'File "([^"]+)", line (\d{1,9}), in (\S+)')
_DEFINITION = re.compile(r"(?:>\s+)?(?:async )?def (\w+)")
_MARKED_ERROR = re.compile(r"E {3,}(?:(assert) .*|([A-Za-z_][\w.<>]*)(?::.*)?)")
_BARE_ERROR = re.compile(r"(?:[|+] )?((?:[\w<>]+\.)*[A-Z]\w*)(?::.*)?")


def heading_of(test: str) -> str:
    """How a log heads the traceback of the test with this id."""
    path, bracket, parameters = test.partition("[")
    return ".".join(path.split("::")[1:] or [path]) + bracket + parameters


def unittest_id(found: re.Match[str]) -> str:
    """As JUnit XML has it. Before Python 3.11, the brackets hold only the class."""
    return f"{found[2].removesuffix(f'.{found[1]}')}::{found[1]}"


def read(lines: Iterable[str]) -> dict[str, Traceback]:
    found: dict[str, Traceback] = {}
    current, is_native = None, False
    for line in lines:
        if line.strip("_ ") and (heading := _HEADING.fullmatch(line)):
            current, is_native = found.setdefault(heading[1], Traceback()), False
        elif heading := UNITTEST_HEADING.fullmatch(line):
            name = unittest_id(heading).rpartition(".")[2].replace("::", ".")
            current = found.setdefault(name, Traceback())
        elif current is None or _END.fullmatch(line):
            current = None
        elif frame := _FRAME.search(line):
            is_native = True
            _note_place(current, *frame.groups())
        elif place := _PLACE.fullmatch(line):
            _note_place(current, *place.groups()[:3])
            _note_error(current, place[4])
        elif definition := _DEFINITION.match(line):
            current.functions.add(definition[1])
        elif error := _MARKED_ERROR.fullmatch(line):
            _note_error(current, "AssertionError" if error[1] else error[2])
        elif is_native and (error := _BARE_ERROR.fullmatch(line)):
            _note_error(current, error[1])
    return found


def _note_place(traceback: Traceback, file: str, line: str, function: str | None) -> None:
    traceback.lines.add((file.replace("\\", "/"), int(line)))
    traceback.functions.update(filter(None, [function]))


def _note_error(traceback: Traceback, name: str | None) -> None:
    if name and (name := name.rpartition(".")[2])[:1].isupper():
        traceback.errors.append(name)
