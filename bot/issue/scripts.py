"""Reads what a script names, sets and uses, and writes the lines that a report leaves out of it."""

import ast
import builtins
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from whyred.bot.issue.body import parse_python
from whyred.bot.issue.cues import NAME_OF_WANTED
from whyred.bot.issue.shell import Command
from whyred.engine.project.source import names_in

IDLE = (ast.Import, ast.ImportFrom, ast.FunctionDef, ast.AsyncFunctionDef)
"""Statements that run none of the project's functions."""
DECLARATIONS = (*IDLE, ast.ClassDef)
_ENTRY_POINT = re.compile(r"([\w.]+) *: *([\w.]+).*")
_GIVEN = {*dir(builtins), "__file__"} - {"_"}


def of_command(command: Command, entry_points: Mapping[str, str], packages: Sequence[str]) -> str | None:
    """None if it is not the project's."""
    name = command.words[0]
    if command.is_module and name.partition(".")[0] in packages:
        setup, call = "import runpy", f"runpy.run_module({name!r}, run_name='__main__')"
    elif not command.is_module and (found := _ENTRY_POINT.fullmatch(entry_points.get(name, ""))):
        setup, call = f"from {found[1]} import {found[2].partition('.')[0]}", f"{found[2]}()"
        if packages and found[1].partition(".")[0] not in packages:
            # The project is a plugin of this tool.
            setup = f"import {packages[0]}\n{setup}"
    else:
        return None
    return _calling(command, call, setup)


def of_own_command(command: Command, tree: ast.Module) -> str | None:
    """None unless the script only declares it, as a function with a decorator."""
    name = command.words[0].replace("-", "_")
    decorated = {each.name for each in tree.body if isinstance(each, ast.FunctionDef) and each.decorator_list}
    return _calling(command, f"{name}()") if name in decorated - callees(tree) else None


def of_file(words: Sequence[str], package: str) -> str:
    """Runs a script as Python does: as `__main__`, with its folder on the path."""
    call = f"runpy.run_path({words[0]!r}, run_name='__main__')"
    beside = f"with mock.patch('sys.path', [os.getcwd(), *sys.path]): {call}"
    return _calling(Command(tuple(words)), beside, f"import os, runpy, sys\nimport {package}")


def _calling(command: Command, call: str, setup: str = "") -> str:
    patches = [f"mock.patch('sys.argv', {list(command.words)!r})", "contextlib.suppress(SystemExit)"]
    if command.stdin is not None:
        given = command.stdin.encode(errors="replace")
        patches.append(f"mock.patch('sys.stdin', io.TextIOWrapper(io.BytesIO({given!r})))")
    imports = "import contextlib, io" if command.stdin is not None else "import contextlib"
    return f"{imports}\nfrom unittest import mock\n{setup}\nwith {', '.join(patches)}:\n    {call}"


def warnings_as_errors(reported: Sequence[str]) -> str:
    """Lines that let a script fail, if all that the report shows is a warning."""
    if not reported or not all(each.endswith("Warning") and hasattr(builtins, each) for each in reported):
        return ""
    return f"import warnings\nwarnings.simplefilter('error', {reported[0]})"


def setting(environment: Mapping[str, str]) -> str:
    lines = [f"os.environ[{name!r}] = {value!r}" for name, value in environment.items()]
    # The zone is read only once.
    return "\n".join(["import os", *lines, *["import time", "time.tzset()"] * ("TZ" in environment)])


def annotates_ahead(tree: ast.Module) -> bool:
    """Whether a class names itself, or a later one, in an annotation that would be evaluated too early."""
    classes = [each for each in tree.body if isinstance(each, ast.ClassDef)]
    if any(isinstance(each, ast.ImportFrom) and each.module == "__future__" for each in tree.body):
        return False
    for at, each in enumerate(classes):
        undefined = {later.name for later in classes[at:]} - {earlier.name for earlier in classes[:at]}
        if any(
            names_in(field.annotation) & undefined for field in each.body if isinstance(field, ast.AnnAssign)
        ):
            return True
    return False


def texts_in(tree: ast.AST) -> list[str]:
    return [
        each.value
        for each in ast.walk(tree)
        if isinstance(each, ast.Constant) and isinstance(each.value, str)
    ]


def callees(tree: ast.AST) -> set[str]:
    calls = (each for each in ast.walk(tree) if isinstance(each, ast.Call))
    return {ast.unparse(each.func).rpartition(".")[2] for each in calls} - {"print"}


def literals_in(tree: ast.AST) -> set[str]:
    return {str(each.value) for each in ast.walk(tree) if isinstance(each, ast.Constant)}


def imports_any(script: str, packages: Sequence[str]) -> bool:
    return _imports_any(parse_python(script), packages)


def _imports_any(tree: ast.AST, packages: Sequence[str]) -> bool:
    names = [alias.name for each in ast.walk(tree) if isinstance(each, ast.Import) for alias in each.names]
    names += [each.module or "" for each in ast.walk(tree) if isinstance(each, ast.ImportFrom)]
    names += texts_in(tree) if "run_module" in callees(tree) else []
    return any(each.partition(".")[0] in packages for each in names)


def _set_by(tree: ast.AST) -> set[str]:
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.alias):
            names.add((node.asname or node.name).partition(".")[0])
        elif not isinstance(node, ast.keyword):
            names.update(filter(None, (getattr(node, field, None) for field in ("name", "arg"))))
    return names


def _others_imported(statement: ast.stmt, packages: Sequence[str]) -> set[str]:
    """As `json` is in `import json, project`."""
    aliases = statement.names if isinstance(statement, ast.Import) else []
    return {name for each in aliases if each.name.partition(".")[0] not in packages for name in _set_by(each)}


def using(packages: Sequence[str], statements: Sequence[ast.stmt]) -> set[int]:
    """The statements that the project may have a part in. What is handed to it, it may have changed."""
    found, touched = set(), set[str]()
    variables = {name for each in statements if not isinstance(each, IDLE) for name in _set_by(each)}
    variables -= fixed_names(statements)
    for at, each in enumerate(statements):
        if not packages or "*" in touched or names_in(each) & touched or _reaches(each, packages):
            found.add(at)
            touched |= (_set_by(each) - _others_imported(each, packages)) | (names_in(each) & variables)
    # A project that is only imported has added to another package.
    is_only_imported = found and all(isinstance(statements[at], ast.Import) for at in found)
    return set(range(min(found), len(statements))) if is_only_imported else found


def _reaches(statement: ast.stmt, packages: Sequence[str]) -> bool:
    return _imports_any(statement, packages) or (isinstance(statement, ast.With) and is_a_command(statement))


def fixed_names(statements: Sequence[ast.stmt]) -> set[str]:
    """Those that only ever hold a constant."""
    constant, other = set[str](), set[str]()
    for each in statements:
        is_constant = isinstance(each, ast.Assign) and isinstance(each.value, ast.Constant)
        (constant if is_constant else other).update(_set_by(each))
    return constant - other


def is_fixed(node: ast.expr, fixed: set[str]) -> bool:
    """Whether no change to the project could change its value."""
    return names_in(node) <= fixed | {"repr", "len"}


def is_a_print(statement: ast.stmt) -> bool:
    return ast.unparse(statement).startswith("print(")


def is_a_command(statement: ast.stmt) -> bool:
    """Whether `of_command` wrote it."""
    return ast.unparse(statement).startswith("with mock.patch('sys.argv'")


def is_another_example(statement: ast.stmt, of: ast.stmt) -> bool:
    """Whether it only calls the same functions, on other values."""
    is_alike = callees(statement) == callees(of) != set() and literals_in(statement) != literals_in(of)
    return isinstance(statement, ast.Expr) and is_alike


def contradicts(one: ast.stmt, other: ast.stmt) -> bool:
    """Whether they assert that the same result equals what is expected, and something else."""
    sides = []
    for each in (one, other):
        match each:
            case ast.Assert(ast.Compare(left, [ast.Eq()], [right])):
                sides.append({ast.unparse(left), ast.unparse(right)})
    shared = set.intersection(*sides) if len(sides) == 2 else set()
    others = set().union(*sides) - shared
    is_called_wanted = any(map(NAME_OF_WANTED.fullmatch, shared))
    return len(shared) == 1 and not is_called_wanted and any(map(NAME_OF_WANTED.fullmatch, others))


def feeds(statement: ast.stmt, later: Sequence[ast.stmt]) -> bool:
    """Whether it sets a name that they use."""
    return isinstance(statement, ast.Assign) and any(_set_by(statement) & names_in(each) for each in later)


def unbound_uses(tree: ast.Module) -> dict[str, tuple[list[str], bool]]:
    """Those of the names that are never set."""
    bound = _GIVEN | _set_by(tree)
    return {name: use for name, use in uses(tree).items() if name not in bound}


def with_stand_in(script: str, missing: str) -> tuple[str, str] | None:
    """The script and a line that it gains, if it sets just one name in vain. That will be the one meant."""
    tree = parse_python(script)
    named = {each.name for each in tree.body if isinstance(each, ast.FunctionDef)}
    named |= {name for each in tree.body if isinstance(each, ast.Assign) for name in _set_by(each)}
    read = {
        each.id for each in ast.walk(tree) if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Load)
    }
    acting = (each for each in tree.body if not isinstance(each, DECLARATIONS))
    first = next((each for each in acting if missing in names_in(each)), None)
    if not first or len(unused := named - read) != 1:
        return None
    lines, line = script.split("\n"), f"{missing} = {unused.pop()}"
    return "\n".join([*lines[: first.lineno - 1], line, *lines[first.lineno - 1 :]]), line


def uses(tree: ast.Module) -> dict[str, tuple[list[str], bool]]:
    """For each name: the attributes that are read of it, and whether it is called."""
    attributes, called = defaultdict(list), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            attributes[node.value.id].append(node.attr)
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            called.add(node.func.id)
    used = (node.id for node in ast.walk(tree) if isinstance(node, ast.Name))
    return {name: (attributes[name], name in called) for name in used}


def builtins_called(tree: ast.Module) -> dict[str, tuple[list[str], bool]]:
    """In the form of `unbound_uses`."""
    return {name: ([], True) for name in sorted(callees(tree) & names_in(tree) & _GIVEN - _set_by(tree))}


def without_unused(
    statements: Sequence[ast.stmt], supplied: Mapping[str, str]
) -> tuple[list[ast.stmt], list[str]]:
    """The statements without the supplied lines that none of them needs any more, and the lines that stay."""
    used = {name for each in statements for name in names_in(each)}
    needed = [lines for name, lines in supplied.items() if name in used]
    idle = {line for lines in supplied.values() for line in lines.split("\n")}
    idle -= {line for lines in needed for line in lines.split("\n")}
    return [each for each in statements if ast.unparse(each) not in idle], needed
