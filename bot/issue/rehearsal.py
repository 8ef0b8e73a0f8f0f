"""Asks the project's interpreter about a report's code. Its answers are untrusted."""

import ast
import contextlib
import copy
import json
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

from whyred.bot.issue import conventions, cues, scripts
from whyred.bot.issue.body import is_python, parse_python
from whyred.bot.issue.stage.calls import LARGEST_ANSWER
from whyred.bot.issue.stage.guard import KINDS
from whyred.bot.issue.stage.performing import LONGEST
from whyred.bot.sandbox.manifest import pyproject_of, table
from whyred.engine import Launcher
from whyred.engine.launcher import Enclosure

SECONDS = 30
# Documentation sets one name by another, as in `Q = registry.Quantity`.
_DEEPEST_CONVENTION = 2
# Sets must come in the order that they will have in the test.
_SEEDED = (
    "import os, sys; os.environ.setdefault('PYTHONHASHSEED', '0'); "
    "os.execv(sys.executable, [sys.executable, '-c', sys.argv[1]])"
)
# Each imports only those before it.
_STAGE = ("names", "guard", "performing", "script", "calls", "main")
_NO_PACKAGES = (
    "test",
    "tests",
    "docs",
    "doc",
    "examples",
    "scripts",
    "benchmarks",
    "setup",
    "conftest",
    "noxfile",
    "tasks",
    "manage",
)


@dataclass(frozen=True)
class Outcome:
    """What one statement gave: a value, what it printed, or an error."""

    statement: int
    expression: str = ""
    """Empty if there is only what it printed."""
    was_printed: bool = False
    repr: str = ""
    text: str = ""
    is_text: bool = False
    rebuilds: bool = False
    """Whether its repr, evaluated, is equal to it."""
    error: str = ""
    subject: str = ""
    """Of the error: the missing name or file, or else the message."""
    is_the_scripts: bool = False
    """Whether the script's own line raised it."""
    is_of_showing: bool = False
    """Whether the value was made, and only its repr or text raised it."""
    bases: tuple[str, ...] = ()
    stack: tuple[str, ...] = ()
    """Its functions, the innermost last."""
    message: str = ""
    label: str = ""
    """What the script prints before it."""
    is_silent: bool = False
    """Whether the statement only leaves it behind, in a name or a file."""
    is_a_file: bool = False
    stream: str = "out"

    @property
    def reading(self) -> str:
        """Source that gives it in a test."""
        return self.expression or (
            "caplog.text" if self.stream == "log" else f"capsys.readouterr().{self.stream}"
        )

    @property
    def is_a_class_name(self) -> bool:
        return self.expression.endswith(".__name__")

    @property
    def has_an_address(self) -> bool:
        return " at 0x" in self.shown

    @property
    def is_cut(self) -> bool:
        return max(len(self.repr), len(self.text)) >= LONGEST

    @property
    def shown(self) -> str:
        return self.text.strip() if self.was_printed else self.repr


@dataclass(frozen=True)
class Signature:
    """Of one of the project's public functions, classes or methods."""

    module: str
    name: str
    owner: str = ""
    """Of a method: the source of its class or object."""
    is_a_class: bool = False
    takes_one: bool = False
    options: Collection[str] = ()
    switches: Mapping[str, bool] = field(default_factory=dict)
    takes_any_option: bool = False


class Attempt(NamedTuple):
    """A call, as the source before and after its input."""

    function: str
    setup: str
    before: str
    after: str


@dataclass(frozen=True)
class Guess:
    """One of the project's functions, called on values from the report."""

    attempt: Attempt
    given: str
    """The source of its arguments."""
    outcome: Outcome


@dataclass(frozen=True)
class Run:
    outcomes: Sequence[Outcome] = ()
    """Of the statements that give anything. None if the script hangs or ends the interpreter."""
    exits: Collection[int] = ()
    """The statements that would end the program, with success."""
    reads_arguments: bool = False
    writes_files: bool = False
    refused: str = ""
    """The kind of action that it was kept from, as `--allow` names it."""


class _Watch(NamedTuple):
    source: str
    expression: str = ""
    """What to look at once the source has run."""
    was_printed: bool = False
    label: str = ""


class Rehearsal:
    def __init__(
        self, launcher: Launcher, root: Path, allow: Collection[str] = (), arguments: Sequence[str] = ()
    ) -> None:
        """Outside a sandbox a script may act beyond its folder only in the ways that are in `allow`."""
        self._launcher, self._root = launcher, root
        self._refused = (
            [] if isinstance(launcher, Enclosure) else [each for each in KINDS if each not in allow]
        )
        self.packages, self.arguments = _packages(root), tuple(arguments or ["script.py"])

    @property
    def is_guarded(self) -> bool:
        return bool(self._refused)

    def allowing_nothing(self) -> "Rehearsal":
        """For code that nobody asked to have run."""
        strict = copy.copy(self)
        strict._refused = list(KINDS)
        return strict

    def imports_for(self, uses: Mapping[str, tuple[list[str], bool]], depth: int = 0) -> dict[str, str]:
        """`uses` has the attributes that are read of each name, and whether it is called."""
        answer = self._ask("find_imports", names=uses) if uses else {}
        found = {name: str(answer[name]) for name in uses if isinstance(answer, dict) and name in answer}
        for name, (attributes, is_called) in uses.items():
            is_a_tool = name not in found and (attributes or is_called) and depth < _DEEPEST_CONVENTION
            if is_a_tool and (line := conventions.usual_meaning(name, self._root)) and is_python(line):
                needed = scripts.unbound_uses(parse_python(line))
                imports = self.imports_for(needed, depth + 1)
                lines = "\n".join([*imports.values(), line])
                is_ours = imports.keys() == needed.keys() and scripts.imports_any(lines, self.packages)
                found |= {name: lines} if is_ours else {}
        return found

    def commands(self) -> dict[str, str]:
        """Their entry points."""
        pyproject, installed = pyproject_of(self._root), self._ask("find_commands")
        declared = table(pyproject, "tool", "poetry", "scripts") | table(pyproject, "project", "scripts")
        return {
            name: str(each)
            for name, each in ((installed if isinstance(installed, dict) else {}) | declared).items()
        }

    def documented(self) -> set[str]:
        return conventions.called_in_readme(self._root)

    def signatures(self) -> list[Signature]:
        answers = self._ask("find_signatures")
        with contextlib.suppress(TypeError, ValueError, KeyError):
            return [
                Signature(
                    module=str(each["module"]),
                    name=str(each["name"]),
                    owner=str(each.get("owner", "")),
                    is_a_class=bool(each.get("is_a_class")),
                    takes_one=bool(each["takes_one"]),
                    options=set(map(str, each["options"])),
                    switches={str(name): bool(on) for name, on in dict(each["switches"]).items()},
                    takes_any_option=bool(each["takes_any_option"]),
                )
                for each in map(dict, answers)
            ]
        return []

    def guesses(
        self,
        on_texts: Sequence[Attempt],
        texts: Sequence[str],
        on_arguments: Sequence[Attempt],
        arguments: Sequence[str],
        readers: Sequence[str],
    ) -> Iterator[Guess]:
        """`readers` are the attributes and methods to try on an object that a call gives."""
        attempts = [*on_texts, *on_arguments]
        asked = [
            (*each[1:], "texts" if at < len(on_texts) else "arguments") for at, each in enumerate(attempts)
        ]
        answers = self._ask(
            "try_calls", attempts=asked, texts=list(map(repr, texts)), arguments=arguments, readers=readers
        )
        for each in answers if isinstance(answers, list) else ():
            at = each.get("attempt") if isinstance(each, dict) else None
            if isinstance(at, int) and at in range(len(attempts)):
                outcome = _outcome(0, _Watch("", str(each.get("call"))), each)
                yield from [Guess(attempts[at], str(each.get("given")), outcome)] if outcome else []

    def run(self, statements: Sequence[ast.stmt]) -> Run:
        watches = [_watching(each) for each in statements]
        asked = [each[:2] for each in watches]
        reply = self._ask("run_script", statements=asked, refused=self._refused, arguments=self.arguments)
        answers = (
            [each if isinstance(each, dict) else {} for each in reply] if isinstance(reply, list) else []
        )
        outcomes: list[Outcome] = []
        for at, (watch, answer) in enumerate(zip(watches, answers, strict=False)):
            outcomes += _outcomes(at, watch, answer)
            outcomes += _files(at, answer.get("files"))
        return Run(
            outcomes,
            {at for at, each in enumerate(answers) if each.get("exits")},
            any(each.get("reads_arguments") for each in answers),
            any(each.get("writes") for each in answers),
            next((kind for kind in KINDS for each in answers if each.get("refused") == kind), ""),
        )

    def _ask(self, do: str, **request: object) -> Any:
        modules = [(name, _on_stage(name)) for name in _STAGE]
        answer, deadline = b"", time.monotonic() + SECONDS
        with (
            contextlib.closing(self._launcher.start(["-c", _SEEDED, _on_stage("boot")])) as connection,
            contextlib.suppress(OSError, ValueError, RecursionError),
        ):
            for message in (modules, {"do": do, "packages": self.packages, **request}):
                connection.send(json.dumps(message).encode() + b"\n")
            while not answer.endswith(b"\n") and len(answer) < LARGEST_ANSWER and time.monotonic() < deadline:
                if (data := connection.receive(max(0.0, deadline - time.monotonic()))) == b"":
                    break
                answer += data or b""
            return json.loads(answer)
        return None


def _on_stage(module: str) -> str:
    return resources.files("whyred.bot.issue.stage").joinpath(f"{module}.py").read_text(encoding="utf-8")


def _watching(statement: ast.stmt) -> _Watch:
    match statement:
        case ast.Expr(ast.Call(ast.Name("print"), given, options)):
            label, value = _labelled(given)
            if value and all(each.arg in ("end", "flush") for each in options):
                match value:
                    case ast.Call(ast.Name("repr"), [inner]):
                        return _Watch("", ast.unparse(inner), False, label)
                return _Watch("", ast.unparse(value), True, label)
        case ast.Expr(ast.Call(ast.Name("pprint") | ast.Attribute(attr="pprint"), [value], _)):
            return _Watch("", ast.unparse(value))
        case ast.Expr(value):
            return _Watch("", ast.unparse(value))
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name), value=ast.expr()):
            return _Watch(ast.unparse(statement), name)
    return _Watch(ast.unparse(statement))


def _labelled(printed: Sequence[ast.expr]) -> tuple[str, ast.expr | None]:
    """The one value that is printed, and the text before it."""
    match printed:
        case [value, ast.Name(name)] if cues.NAME_OF_WANTED.fullmatch(name) and isinstance(
            value, ast.Name | ast.Call
        ):
            return "", value
        case [ast.Constant(str(label)), value] if not isinstance(value, ast.Starred):
            return f"{label} ", value
        case [ast.JoinedStr([ast.Constant(str(label)), ast.FormattedValue(value, conversion, None)])]:
            return label, ast.Call(ast.Name("repr"), [value], []) if conversion == ord("r") else value
        case [value] if not isinstance(value, ast.Starred):
            return "", value
    return "", None


def _outcomes(at: int, watch: _Watch, answer: dict[str, Any]) -> Iterator[Outcome]:
    """What the statement logs or says on the side, and then what it gives."""
    if log := str(answer.get("log", "")):
        yield Outcome(at, "", True, repr(log), log, is_text=True, is_silent=True, stream="log")
        lines = str(answer.get("err", "")).splitlines(keepends=True)
        logged = [each for each in log.split("\n") if each.strip()]
        answer = answer | {"err": "".join(line for line in lines if not any(each in line for each in logged))}
    outcome, said = _outcome(at, watch, answer), str(answer.get("err", ""))
    if said.strip() and outcome and not outcome.error and outcome.stream == "out":
        yield Outcome(at, "", True, repr(said.strip()), said, is_text=True, is_silent=True, stream="err")
    yield from filter(None, [outcome])


def _outcome(at: int, watch: _Watch, answer: dict[str, Any]) -> Outcome | None:
    names = ("repr", "text", "error", "subject", "message", "out", "err")
    texts = {name: str(answer.get(name, "")) for name in names}
    if texts["error"]:
        return Outcome(
            at,
            watch.expression,
            error=texts["error"],
            subject=texts["subject"],
            is_the_scripts=bool(answer.get("is_the_scripts")),
            is_of_showing=bool(answer.get("is_of_showing")),
            bases=tuple(str(answer.get("bases", "")).split()),
            stack=tuple(str(answer.get("stack", "")).split()),
            message=texts["message"],
        )
    stream = "out" if texts["out"].strip() else "err"
    if (printed := texts[stream]).strip() and texts["repr"] in ("", "None") and not watch.was_printed:
        return Outcome(at, "", True, repr(printed.strip()), printed, is_text=True, stream=stream)
    if not watch.expression or "repr" not in answer:
        return None
    found = Outcome(at, watch.expression, watch.was_printed, texts["repr"], texts["text"], label=watch.label)
    return replace(
        found,
        is_text=bool(answer.get("is_text")),
        rebuilds=bool(answer.get("rebuilds")),
        is_silent=bool(watch.source),
    )


def _files(at: int, written: object) -> Iterator[Outcome]:
    for name, content in written.items() if isinstance(written, dict) else ():
        reading = f"(tmp_path / {name!r}).read_text(encoding='utf-8')"
        found = Outcome(at, reading, True, repr(str(content)), str(content), is_text=True)
        yield replace(found, rebuilds=True, is_silent=True, is_a_file=True)


def _packages(root: Path) -> list[str]:
    """The names under which the project's code may be imported."""
    homes = [root / "src", root / "lib", root]
    modules = [each.stem for home in homes for each in sorted(home.glob("*.py"))]
    packages = [each.parent.name for home in homes for each in sorted(home.glob("*/__init__.py"))]
    # Failing those, a namespace, or a package in a folder of another name.
    nested = (
        each.parent.relative_to(home) for home in homes for each in sorted(home.glob("*/*/__init__.py"))
    )
    packages = packages or [
        part for each in nested if each.parts[0] not in _NO_PACKAGES for part in each.parts
    ]
    return [
        each
        for each in dict.fromkeys(packages + modules)
        if each.isidentifier() and each not in _NO_PACKAGES and not each.startswith(("test_", "_"))
    ]
