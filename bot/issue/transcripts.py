"""Makes a script of an interactive session. What the session showed becomes comments."""

import ast
import re
from dataclasses import dataclass, field

from whyred.bot.issue.body import is_python, parse_python
from whyred.bot.issue.snippets import OUT, SHOWN, with_print_calls

_PROMPT = re.compile(
    # PyPy's has four marks, and readline may put its mode before it.
    r"\s{0,40}(?:(?:>>>>(?= )|(?:\((?:ins|cmd)\))?>>>|>>(?= )|In {0,4}\[\d*\] ?:?|In ?:|\(Pdb\)) ?){1,2}"
    r"(?!>)(.*)"
)
_SHORT_PROMPT = re.compile(r"> (.*)")
_CONTINUATION = re.compile(r"\s{0,40}\.\.\.[:.]?(?: (.*))?")
_AS_A_COMMENT = re.compile(r"(?i)^# ?(?:(?:output|print|return|result|give)s?:|[-=]>) ?")
_OPENS_A_SCRIPT = re.compile(r"(?:import|from|class|def) |@\w|[\w.]+ ?= ?|[\w.]+\(")
_UNFINISHED = re.compile(r"never closed|unterminated triple|expected an indented|expected 'except'|EOF")
# Each further line of a statement costs a parse of all of it.
_LONGEST_UNMARKED, _MOST_ENTRIES = 1500, 300


@dataclass
class _Entry:
    typed: str
    shown: list[str] = field(default_factory=list)
    is_a_cell: bool = False
    """Whether its prompt stands alone, with the code under it."""

    def goes_on_with(self, line: str) -> bool:
        """Whether a line with no dots before it is still a part of the statement."""
        if self.shown or len(self.typed) > _LONGEST_UNMARKED:
            return False
        if self.is_a_cell:
            return not OUT.match(line) and is_python(line)
        try:
            statements = parse_python(self.typed).body
        except SyntaxError as error:
            return bool(_UNFINISHED.search(error.msg)) or self.typed.rpartition("\n")[2].startswith("@")
        has_a_body = bool(statements) and hasattr(statements[-1], "body")
        return has_a_body and line.startswith((" ", "\t", "else:", "elif ", "except", "finally:"))


def statements_of(lines: list[str]) -> str | None:
    """None if it is no session. Statements that were typing errors then are left out now."""
    # The first line of a cell may not have been copied.
    lines = [re.sub(r"^ *\.\.\.: ", "In: ", lines[0]), *lines[1:]]
    is_short = re.match(r"> (?:(?:import|from) \w|[\w.]+\(|\w+ = )", lines[0])
    prompt = _SHORT_PROMPT if is_short else _PROMPT
    first = next((at for at, line in enumerate(lines) if prompt.fullmatch(line)), None)
    if first is None:
        return None
    entries = list(map(_closed, _entries(lines[first:], prompt)))
    typed = "\n".join(
        "\n".join([each.typed, *(SHOWN + line for line in "\n".join(each.shown).rstrip().splitlines())])
        for each in entries
        if is_python(each.typed)
    )
    opening = "\n".join(lines[:first])
    code = "\n".join(line for line in lines[:first] if line.strip() and not line.startswith("#"))
    if not _OPENS_A_SCRIPT.match(code):
        return typed
    return f"{opening}\n{typed}" if _leads_into_a_session(opening, typed) else None


def _entries(lines: list[str], prompt: re.Pattern[str]) -> list[_Entry]:
    entries = [_Entry("")]
    for line in lines:
        last, typed = entries[-1], prompt.fullmatch(line)
        line = typed[1] if typed else line
        if not last.shown and (more := _CONTINUATION.fullmatch(line)):
            last.typed += "\n" + with_print_calls(more[1] or "")
        elif not (typed and last.is_a_cell) and last.goes_on_with(line):
            last.typed += "\n" + with_print_calls(line)
        elif typed and not OUT.match(line):
            is_a_cell = not line.strip() and typed[0].lstrip().startswith("In")
            entries.append(_Entry(with_print_calls(line.strip()), is_a_cell=is_a_cell))
        elif line.strip() or last.shown:
            last.shown.append(_AS_A_COMMENT.sub("", OUT.sub("", line)))
        if len(entries) > _MOST_ENTRIES:
            break
    return entries[1:]


def _closed(entry: _Entry) -> _Entry:
    """A call that lost its last bracket in pasting has swallowed its output."""
    first, *rest = entry.typed.split("\n")
    is_open = rest and not is_python(entry.typed) and is_python(f"{first})") and first.rstrip().endswith(")")
    return _Entry(f"{first})", [*rest, *entry.shown]) if is_open else entry


def _leads_into_a_session(opening: str, typed: str) -> bool:
    """Otherwise it is a script, in which the prompt marks what was printed."""
    if not (is_python(opening) and is_python(typed)):
        return False
    ends_in_a_result = any(isinstance(each, ast.Expr) for each in parse_python(opening).body[-1:])
    has_names = any(isinstance(node, ast.Name) for node in ast.walk(parse_python(typed)))
    return has_names and not ends_in_a_result
