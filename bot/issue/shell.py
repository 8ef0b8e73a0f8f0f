"""Shell sessions in a bug report: the files that they show, and the commands. No shell is used."""

import re
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from whyred.bot.issue.body import Block

_PROMPT = re.compile(r"(?:\([\w.-]{1,40}\) )?(?:[\w.@:~/-]{0,80} ?[$%\u276f\u279c]|>) +(?=[\w./])")
_LANGUAGES = ("sh", "bash", "shell", "zsh", "console")
_PYTHON = re.compile(r"(?:\S*/)?(?:python[\d.]*|py)")
_RUNNERS = ("uv", "poetry", "pdm", "pipenv", "hatch")
_OF_NO_PROJECT = {
    "cd",
    "ls",
    "git",
    "pip",
    "pip3",
    "pipx",
    "uv",
    "conda",
    "sudo",
    "apt",
    "brew",
    "source",
    "export",
    "mkdir",
    "which",
    "uname",
    "pytest",
    "venv",
}
_MOST_COMMANDS, _LONGEST_COMMAND = 50, 40


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]
    """For `python -m`, the module comes first."""
    is_module: bool = False
    stdin: str | None = None
    output: str = ""


@dataclass
class Session:
    files: dict[str, str] = field(default_factory=dict)
    programs: list[str] = field(default_factory=list)
    """What `python -c` was given."""
    commands: list[Command] = field(default_factory=list)


def is_session(text: str) -> bool:
    return bool(_PROMPT.match(text))


def read(blocks: Sequence[Block], spans: Sequence[str]) -> Session:
    """`spans` are the pieces of inline code."""
    session = Session()
    entries = (entry for block in blocks for entry in _entries(block))
    for _, (words, output) in zip(range(_MOST_COMMANDS), entries, strict=False):
        _note(session, words, output)
    for span in spans if not session.commands else ():
        words = _words(span.removeprefix("$ ")) or []
        if (
            len(words) > 1
            and any(re.search(r"^-+\w|\.[a-z]+$", each) for each in words[1:])
            and "(" not in words
        ):
            _note(session, words, "")
    return session


def _entries(block: Block) -> Iterator[tuple[list[str], str]]:
    lines = block.text.split("\n")
    starts = [at for at, line in enumerate(lines) if _PROMPT.match(line)]
    if not starts and (block.language in _LANGUAGES or _PYTHON.fullmatch(lines[0].partition(" ")[0])):
        starts = [at for at, line in enumerate(lines) if re.match(r"[a-z][\w.-]* [^=]", line)]
    done = 0
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        # A quotation or a backslash may carry the command over several lines.
        for last in range(start, min(len(lines), start + _LONGEST_COMMAND)) if start >= done else ():
            text = (
                _PROMPT.sub("", "\n".join(lines[start : last + 1]), count=1)
                if _PROMPT.match(lines[start])
                else "\n".join(lines[start : last + 1])
            )
            if len(text) < 5000 and not text.endswith("\\") and (words := _words(text)):
                done = last + 1
                yield words, "\n".join(lines[done : max(done, end)])
                break


def _words(text: str) -> list[str] | None:
    reader = shlex.shlex(text.replace("\\\n", " "), posix=True, punctuation_chars=True)
    reader.whitespace_split = True
    try:
        return list(reader)
    except ValueError:
        return None


def _note(session: Session, words: list[str], output: str, stdin: str | None = None) -> None:
    match words:
        case ["cat", name]:
            session.files[name] = output.rstrip("\n") + "\n"
        case ["cat", ">", name, "<<", end] | ["cat", "<<", end, ">", name]:
            session.files[name] = f"{output}\n".partition(f"\n{end}\n")[0] + "\n"
        case ["echo" | "printf", *given] if {">", "|"} & set(given):
            at = next(at for at, word in enumerate(given) if word in (">", "|"))
            text = " ".join(word for word in given[:at] if word not in ("-e", "-n"))
            text = text.replace("\\n", "\n") if words[0] == "printf" or "-e" in given else text
            text += "\n" if words[0] == "echo" and "-n" not in given else ""
            if given[at] == ">" and given[at + 1 :]:
                session.files[given[at + 1]] = text
            elif stdin is None:
                _note(session, given[at + 1 :], output, text)
        case [runner, "run", *rest] if runner in _RUNNERS and rest[:1] != [runner]:
            _note_run(session, rest, output, stdin)
        case _:
            _note_run(session, words, output, stdin)


def _note_run(session: Session, words: list[str], output: str, stdin: str | None) -> None:
    words = words[: next((at for at, word in enumerate(words) if word in ("|", "&&", ";", ">", ">&")), None)]
    match words:
        case [python, "-c", program, *_] if _PYTHON.fullmatch(python):
            session.programs.append(program.strip("\n"))
        case [python, "-m", module, *rest] if _PYTHON.fullmatch(python) and module not in _OF_NO_PROJECT:
            session.commands.append(Command((module, *rest), True, stdin, output))
        case [name, *rest] if re.fullmatch(r"[\w-]+", name) and not (
            name in _OF_NO_PROJECT or _PYTHON.fullmatch(name)
        ):
            if rest != ["--version"]:
                session.commands.append(Command((name, *rest), False, stdin, output))
