"""Turns what a report gives in place of a script into one: a command, an input, files in other blocks."""

import ast
import builtins
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from whyred.bot.issue.account import FILE_NAME, Account
from whyred.bot.issue.body import Block
from whyred.bot.issue.shell import Command
from whyred.bot.issue.snippets import SHOWN
from whyred.bot.issue.values import in_report

_ENTRY_POINT = re.compile(r"([\w.]+) *: *([\w.]+).*")
_OF_OUTPUT = re.compile(r"(?i)\b(?:output|prints|result|error|traceback|version|environment|log)s?\b")
_GIVEN = {*dir(builtins), "__file__"} - {"_"}


def of_command(command: Command, entry_points: Mapping[str, str], packages: Sequence[str]) -> str | None:
    """None if it is not the project's."""
    name = command.words[0]
    if command.is_module and name.partition(".")[0] in packages:
        setup, call = "import runpy", f"runpy.run_module({name!r}, run_name='__main__')"
    elif not command.is_module and (found := _ENTRY_POINT.fullmatch(entry_points.get(name, ""))):
        setup, call = f"from {found[1]} import {found[2].partition('.')[0]}", f"{found[2]}()"
    else:
        return None
    patches = [f"mock.patch('sys.argv', {list(command.words)!r})", "contextlib.suppress(SystemExit)"]
    if command.stdin is not None:
        given = command.stdin.encode(errors="replace")
        patches.append(f"mock.patch('sys.stdin', io.TextIOWrapper(io.BytesIO({given!r})))")
    imports = "import contextlib, io" if command.stdin is not None else "import contextlib"
    shown = "".join(f"{SHOWN}{line}\n" for line in command.output.splitlines())
    return f"{imports}\nfrom unittest import mock\n{setup}\nwith {', '.join(patches)}:\n    {call}\n{shown}"


def data_blocks(account: Account) -> list[Block]:
    said = {each.text for each in in_report(account.pieces) if each.role}
    return [
        each
        for each in account.inputs
        if each.text not in said and not _OF_OUTPUT.search(f"{each.heading} {each.lead}")
    ]


def files_named(names: Iterable[str], account: Account, python: Sequence[Block]) -> dict[str, str]:
    """The content of each that the report gives. `python` are blocks of code that may be such a file."""
    wanted = [each for each in dict.fromkeys(names) if FILE_NAME.fullmatch(each) and ".." not in each]
    files = {}
    for name in wanted:
        if name in account.session.files:
            files[name] = account.session.files[name]
        elif block := account.block_of(name.removeprefix("./"), [*account.inputs, *python]):
            files[name] = block.text + "\n"
    unnamed = list(python) if wanted and wanted[0].endswith(".py") else data_blocks(account)
    # One file and one block need no introduction.
    return {wanted[0]: unnamed[0].text + "\n"} if not files and len(wanted) == len(unnamed) == 1 else files


def writing(files: Mapping[str, str]) -> str:
    folders = {name.rpartition("/")[0] for name in files} - {"", "."}
    lines = [f"pathlib.Path({each!r}).mkdir(parents=True, exist_ok=True)" for each in sorted(folders)]
    lines += [
        f"pathlib.Path({name!r}).write_text({text!r}, encoding='utf-8')" for name, text in files.items()
    ]
    return "\n".join(["import pathlib", *lines, ""]) if files else ""


def warnings_as_errors(reported: Sequence[str]) -> str:
    """Lines that let a script fail, if all that the report shows is a warning."""
    if not reported or not all(each.endswith("Warning") and hasattr(builtins, each) for each in reported):
        return ""
    return f"import warnings\nwarnings.simplefilter('error', {reported[0]})\n"


def texts_in(tree: ast.AST) -> list[str]:
    return [
        each.value
        for each in ast.walk(tree)
        if isinstance(each, ast.Constant) and isinstance(each.value, str)
    ]


def callees(tree: ast.AST) -> set[str]:
    calls = (each for each in ast.walk(tree) if isinstance(each, ast.Call))
    return {ast.unparse(each.func).rpartition(".")[2] for each in calls} - {"print"}


def imported_packages(tree: ast.AST) -> set[str]:
    names = [alias.name for each in ast.walk(tree) if isinstance(each, ast.Import) for alias in each.names]
    names += [each.module or "" for each in ast.walk(tree) if isinstance(each, ast.ImportFrom)]
    return {each.partition(".")[0] for each in names}


def unbound_uses(tree: ast.Module) -> dict[str, tuple[list[str], bool]]:
    """For each name that is never set: the attributes that are read of it, and whether it is called."""
    bound = set(_GIVEN)
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            bound.add(node.id)
        elif isinstance(node, ast.alias):
            bound.add((node.asname or node.name).partition(".")[0])
        bound.update(
            str(getattr(node, field, ""))
            for field in ("name", "arg")
            if not isinstance(node, ast.keyword | ast.alias)
        )
    attributes, called = defaultdict(list), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            attributes[node.value.id].append(node.attr)
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            called.add(node.func.id)
    used = (node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and node.id not in bound)
    return {name: (attributes[name], name in called) for name in used}


def without_unused(
    statements: Sequence[ast.stmt], supplied: Mapping[str, str]
) -> tuple[list[ast.stmt], list[str]]:
    """The statements without the supplied lines that none of them needs any more, and the lines that stay."""
    used = {node.id for each in statements for node in ast.walk(each) if isinstance(node, ast.Name)}
    needed = [lines for name, lines in supplied.items() if name in used]
    idle = {line for lines in supplied.values() for line in lines.split("\n")}
    idle -= {line for lines in needed for line in lines.split("\n")}
    return [each for each in statements if ast.unparse(each) not in idle], needed
