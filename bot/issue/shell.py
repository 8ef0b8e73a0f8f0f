"""Shell sessions in a bug report: the files that they show, and the commands. No shell is used."""

import itertools
import re
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from whyred.bot.issue import cues
from whyred.bot.issue.body import Block, Line

_PROMPT = re.compile(
    # In the usual theme of zsh, the folder comes after the arrow and two spaces.
    r"(?:\([\w.-]{1,40}\) )?\u279c  (?:[\w.~/-]{1,80} )?(?:git:\(\S{1,80}\) )?(?:\u2717 )?(?=[\w./])|"
    r"(?:\([\w.-]{1,40}\) )?"
    r"(?:(?:[\w.-]{1,40}@[\w.-]{1,40} )?[\w.@:~/-]{0,80} ?[$%\uff05\u276f\u279c\u03bb]|\$?>) +(?=[\w./])"
    r"| ?[~/][\w.~/-]{0,80} ?> +(?=[\w./])"
    r"|[\w.-]{1,40}@[\w.-]{1,40}[ :][^\n$%]{1,120}[$%] +(?=[\w./])"
    r"|[$>](?=[a-z][\w-]{1,40} [\w.-])"
    r"|(?:\([\w.-]{1,40}\) )?(?:PS )?[A-Z]:\\[^>\n]{0,120}> ?(?=\w)"
)
_LANGUAGES = ("sh", "bash", "shell", "zsh", "console")
_PYTHON = re.compile(r"(?:\S*/)?(?:python[\d.]*|py)")
_ONE_LINER = re.compile(r"(?<!`)\bpython[\d.]* -c (['\"]).*\1")
WITH_AN_OPTION = re.compile(r"[a-z][\w-]{1,40} {1,3}(?:[\w-]{1,40} )?--?[a-z]")
_UNPROMPTED = re.compile(r"(?:[A-Z][A-Z\d_]{1,60}=\S{0,300} ){0,4}(?:\./)?[a-z][\w.-]* [^=]")
_OWN_SCRIPT = re.compile(r"\./[\w-]{1,60}\.py \S")
_FOLDER_OR_SUFFIX = re.compile(r"^.*/|\.exe$")
# As the terminal shows it, with a prompt before each line.
_HERE_DOCUMENT = re.compile(r"<< ?['\"]?\w{1,20}['\"]?(?:\n>.*)++")
_WRITES_A_FILE = re.compile(r"cat (?:> ?\S{1,80} )?<< ?['\"]?\w")
_OF_A_VERSION = re.compile(r"--version\S*|v?\d+\.\d+\.\d\S*")
_PLACEHOLDER = re.compile(r" <[\w./-]{1,60}>(?:\.\w{1,8})?(?!\S)")
# In a sentence, a command ends with its file.
_ARGUMENTS = r"(?: [a-z]{1,20})?(?: --?[a-z][\w=,-]{0,40}(?: \w{1,20})?){1,6} [\w/-]{1,80}\.[a-z]\w{0,6}\b"
_VARIABLE = re.compile(r"[A-Z][A-Z\d_]{1,60}=.{0,300}")
# These say where the reporter's own things are.
_OF_THE_MACHINE = re.compile(r"^(?:\w*(?:PATH|HOME|DIR)|LD_\w+)=|[$~]")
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
_MOST_COMMANDS, _MOST_VARIABLES, _LONGEST_COMMAND, _LONGEST_IN_PROSE = 50, 10, 40, 1000


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]
    """For `python -m`, the module comes first."""
    is_module: bool = False
    stdin: str | None = None
    output: str = ""
    at: int = 0
    """Its line in the report."""
    piped: str = ""
    """The file that is its input, if the session does not show that."""
    is_in_prose: bool = False
    is_called_right: bool = False


@dataclass
class Session:
    files: dict[str, str] = field(default_factory=dict)
    programs: list[Line] = field(default_factory=list)
    """What `python` was given, by `-c` or as a file that the session shows."""
    arguments: tuple[str, ...] = ()
    """The last that `python` gave to a script, from its name on."""
    outputs: list[Block] = field(default_factory=list)
    commands: list[Command] = field(default_factory=list)
    environment: dict[str, str] = field(default_factory=dict)
    """What is exported, or set for a command."""


def is_session(text: str) -> bool:
    return bool(_PROMPT.match(text) or writes_a_file(text))


def writes_a_file(text: str) -> bool:
    """With a here-document, whose lines may well be Python."""
    return bool(_WRITES_A_FILE.match(text))


def read(pieces: Sequence[Block | Line], spans: Sequence[Line]) -> Session:
    """`spans` are the pieces of inline code."""
    session = Session()
    entries = ((piece, *entry) for piece in pieces for entry in _entries(piece))
    for piece, at, words, output in itertools.islice(entries, _MOST_COMMANDS):
        is_right = isinstance(piece, Block) and cues.verdict(cues.sentences(piece.lead)[-1]) == "right"
        _note(session, Command(tuple(words), output=output, at=piece.at + at, is_called_right=is_right))
        if isinstance(piece, Block) and output.strip() and words[0] not in (*_OF_NO_PROJECT, "cat", "type"):
            session.outputs.append(replace(piece, text=output.strip("\n"), at=piece.at + at))
    for span in spans:
        words = _words(span.text.removeprefix("$ ")) or []
        command = list(itertools.dropwhile(_VARIABLE.fullmatch, words))
        is_a_program = command and re.fullmatch(r"[a-z.][\w./-]+", command[0])
        if len(words) > 1 and is_a_program and not {"(", "="} & set(words):
            _note(session, Command(tuple(words), at=span.at, is_in_prose=True))
    return session


def unmarked(piece: Block | Line, program: str) -> Command | None:
    """One with no prompt or backticks, known only by the program's name."""
    session = Session()
    if isinstance(piece, Block):
        line, _, output = piece.text.partition("\n")
        words = _words(line) if re.match(rf"{re.escape(program)} +(?![=\d(])", line) else None
    else:
        found = re.search(rf"(?<!\S){re.escape(program)}{_ARGUMENTS}", piece.text[:_LONGEST_IN_PROSE])
        words, output = found[0].split() if found and "`" not in piece.text[: found.start()] else None, ""
    _note(
        session, Command(tuple(words or ()), output=output, at=piece.at, is_in_prose=isinstance(piece, Line))
    )
    return next(iter(session.commands), None)


def _entries(piece: Block | Line) -> Iterator[tuple[int, list[str], str]]:
    """Each command's line in the piece, its words, and its output."""
    if isinstance(piece, Line):
        found = _ONE_LINER.search(piece.text[:_LONGEST_IN_PROSE])
        yield from [(0, words, "")] if found and (words := _words(found[0])) else []
        return
    lines = _HERE_DOCUMENT.sub(lambda found: re.sub(r"(?m)^> ?", "", found[0]), piece.text).split("\n")
    starts = [at for at, line in enumerate(lines) if _PROMPT.match(line)]
    lines[0] = lines[0].lstrip()
    runs_python = _PYTHON.fullmatch(lines[0].partition(" ")[0]) or _OWN_SCRIPT.match(lines[0])
    is_a_command = runs_python or WITH_AN_OPTION.match(lines[0]) or writes_a_file(lines[0])
    if not starts and (piece.language in _LANGUAGES or is_a_command):
        starts = [at for at, line in enumerate(lines) if _UNPROMPTED.match(line)]
    done = 0
    for start in starts:
        # A quotation or a backslash may carry the command over several lines.
        for last in range(start, min(len(lines), start + _LONGEST_COMMAND)) if start >= done else ():
            text = (
                _PROMPT.sub("", "\n".join(lines[start : last + 1]), count=1)
                if _PROMPT.match(lines[start])
                else "\n".join(lines[start : last + 1])
            )
            if len(text) < 5000 and not text.endswith("\\") and (words := _words(text)):
                ending = words[words.index("<<") + 1] if "<<" in words[:-1] else None
                # What a here-document holds may look like commands.
                done = lines.index(ending, last) + 1 if ending and ending in lines[last:] else last + 1
                end = next((each for each in starts if each >= done), len(lines))
                yield start, words, "\n".join(lines[last + 1 : end])
                break


def _words(text: str) -> list[str] | None:
    text = text if {"'", '"'} & set(text) else _PLACEHOLDER.sub("", text)
    # PowerShell completes the name of a file as `.\name`.
    reader = shlex.shlex(text.replace("\\\n", " ").replace(" .\\", " "), posix=True, punctuation_chars=True)
    reader.whitespace_split = True
    try:
        return list(reader)
    except ValueError:
        return None


def _without_variables(session: Session, command: Command) -> Command:
    words = command.words[command.words[:1] in (("export",), ("env",)) :]
    settings = list(itertools.takewhile(_VARIABLE.fullmatch, words))
    for name, _, value in (each.partition("=") for each in settings if not _OF_THE_MACHINE.search(each)):
        if len(session.environment) < _MOST_VARIABLES:
            session.environment[name] = value
    return replace(command, words=words[len(settings) :]) if settings else command


def _note(session: Session, command: Command) -> None:
    command = _without_variables(session, command)
    words, output = list(command.words), command.output
    match words:
        case ["cat" | "type", name] if _shows_a_result(command, session):
            session.outputs.append(Block(output.strip("\n"), at=command.at))
        case ["cat" | "type", name]:
            session.files[name] = output.rstrip("\n") + "\n"
        case ["touch", name]:
            session.files[name] = ""
        case ["cat", ">", name, "<<", end] | ["cat", "<<", end, ">", name]:
            session.files[name] = f"{output}\n".partition(f"\n{end}\n")[0] + "\n"
        case ["cat", name, "|", *rest] if name in session.files:
            _note_run(session, replace(command, words=tuple(rest), stdin=session.files[name]))
        case [*rest, "<", name] if rest:
            _note_run(session, replace(command, words=tuple(rest), stdin=session.files.get(name), piped=name))
        case ["cat", name, "|", *rest]:
            _note_run(session, replace(command, words=tuple(rest), piped=name))
        case ["echo" | "printf", *given] if {">", "|"} & set(given):
            at = next(at for at, word in enumerate(given) if word in (">", "|"))
            text = " ".join(word for word in given[:at] if word not in ("-e", "-n"))
            text = text.replace("\\n", "\n") if words[0] == "printf" or "-e" in given else text
            text += "\n" if words[0] == "echo" and "-n" not in given else ""
            if given[at] == ">" and given[at + 1 :]:
                session.files[given[at + 1]] = text
            elif command.stdin is None:
                _note(session, replace(command, words=tuple(given[at + 1 :]), stdin=text))
        case [*rest, "<<", end]:
            text, _, output = f"{output}\n".partition(f"\n{end}\n")
            _note_run(session, replace(command, words=tuple(rest), stdin=f"{text}\n", output=output))
        case [*rest, "<<<", text]:
            _note_run(session, replace(command, words=tuple(rest), stdin=f"{text}\n"))
        case [runner, "run", *rest] if runner in _RUNNERS and rest[:1] != [runner]:
            # Only Python can be told from the values of the runner's options.
            at = next((at for at, word in enumerate(rest) if _PYTHON.fullmatch(word)), 0)
            _note_run(session, replace(command, words=tuple(rest[at:])))
        case _:
            _note_run(session, command)


def _shows_a_result(cat: Command, session: Session) -> bool:
    """Whether the file was shown before, and a command has run since."""
    return cat.words[1] in session.files and any(each.at < cat.at for each in session.commands)


def _note_run(session: Session, command: Command) -> None:
    words = list(itertools.takewhile(lambda word: word not in ("|", "&&", ";", ">", ">&"), command.words))
    words = ["python", *words] if words and words[0].endswith(".py") else words
    if not words or not _PYTHON.fullmatch(words[0]):
        words[:1] = [_FOLDER_OR_SUFFIX.sub("", each) for each in words[:1]]
        is_a_name = words and re.fullmatch(r"[\w-]+", words[0])
        # In a session, a number with one point may be an input.
        gives_a_version = len(words) == 2 and _OF_A_VERSION.fullmatch(words[1] + ".0" * command.is_in_prose)
        if is_a_name and words[0] not in _OF_NO_PROJECT and not gives_a_version:
            session.commands.append(replace(command, words=tuple(words)))
        return
    match words[1:]:
        case ["-c", program, *_]:
            session.programs.append(Line(program.strip("\n"), command.at))
        case ["-m", module, *rest] if module not in _OF_NO_PROJECT:
            session.commands.append(replace(command, words=(module, *rest), is_module=True))
            # It may be the report's own script.
            session.arguments = (module, *rest) if rest else session.arguments
        case [] | ["-"] if command.stdin:
            session.programs.append(Line(command.stdin, command.at))
        case [script, *_] if script.endswith(".py"):
            session.arguments = tuple(words[1:]) if words[2:] or not session.arguments else session.arguments
            if script in session.files:
                session.programs.append(Line(session.files[script], command.at))
            elif words[2:]:
                # It may be the project's own command, run from its source.
                name = _FOLDER_OR_SUFFIX.sub("", script).removesuffix(".py")
                session.commands.append(replace(command, words=(name, *words[2:])))
