"""Make a pytest module of a script from a bug report, without running any of it."""

import ast
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import takewhile

from whyred.bot.issue.body import parse_python
from whyred.bot.issue.scripts import unbound_uses

TEST_NAME = "test_reproducer"

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_FIXTURES = ("caplog", "capsys", "monkeypatch", "tmp_path")


def as_test_module(script: str) -> str | None:
    """None if the script calls nothing. Raises SyntaxError if it cannot be a test."""
    with _as_syntax_errors():
        statements = parse_python(script).body
        if tests := _tests_among(statements):
            return _source(_with_a_class([each for each in statements if not _starts_tests(each, tests)]))
        flat = flattened(statements)
        return None if all(isinstance(each, _DEFINITIONS) for each in flat) else as_one_test(flat)


def has_tests(script: str) -> bool:
    return bool(_tests_among(parse_python(script).body))


def flattened(statements: list[ast.stmt]) -> list[ast.stmt]:
    flat = (inner for each in statements for inner in _under_main_guard(each) or [each])
    return [each for each in flat if not isinstance(each, ast.Pass)]


def as_one_test(
    statements: list[ast.stmt], in_own_folder: bool = False, arguments: Sequence[str] = ()
) -> str:
    """The literals go inside the function, where the engine can vary them. `arguments` replace pytest's."""
    hoisted = [each for each in statements if _needs_module_level(each)]
    body = [each for each in statements if not _needs_module_level(each)]
    if in_own_folder:
        # The project may be found by the working directory.
        imports = [each for each in body if isinstance(each, ast.Import | ast.ImportFrom)]
        body = [
            *imports,
            *parse_python("monkeypatch.chdir(tmp_path)").body,
            *(each for each in body if each not in imports),
        ]
    if arguments:
        body = [*parse_python(f"monkeypatch.setattr('sys.argv', {list(arguments)!r})").body, *body]
    names = {node.id for each in body for node in ast.walk(each) if isinstance(node, ast.Name)}
    # A module may keep the stream that it finds on import, which must then be the one that the test reads.
    opening = [] if "capsys" in names else _opening_imports(body)
    hoisted, body = [*hoisted, *opening], body[len(opening) :]
    test = parse_python(
        f"def {TEST_NAME}({', '.join(each for each in _FIXTURES if each in names)}): pass"
    ).body[0]
    assert isinstance(test, ast.FunctionDef)
    test.body = _declaring_globals(_awaitable(body)) or test.body
    with _as_syntax_errors():
        return _source([*hoisted, test])


def _opening_imports(body: list[ast.stmt]) -> list[ast.stmt]:
    """Within the test, all that runs on import would be a suspect, and run again in each experiment."""
    opening = list(takewhile(lambda each: isinstance(each, ast.Import | ast.ImportFrom), body))
    rest = body[len(opening) :]
    nodes = [node for each in rest for node in ast.walk(each)]
    # A name that the test sets again is its local variable throughout.
    local = {name for node in nodes if isinstance(node, ast.stmt) for name in _bound_by(node)}
    local |= {node.id for node in nodes if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load)}
    local |= {
        node.name for node in nodes if isinstance(node, (*_DEFINITIONS, ast.ExceptHandler)) and node.name
    }
    # If there is nothing else, an import is what fails.
    return list(takewhile(lambda each: local.isdisjoint(_bound_by(each)), opening)) if rest else []


def surviving_exit(statement: ast.stmt) -> ast.stmt:
    """A command line's main function exits when it is done, which would fail the test."""
    return enclosed([statement], "try: pass\nexcept SystemExit as stop: assert not stop.code")


def enclosed(statements: list[ast.stmt], frame: str) -> ast.stmt:
    """`frame` is the source of a `try` or a `with`, whose body they become."""
    (outer,) = parse_python(frame).body
    assert isinstance(outer, ast.Try | ast.With)
    outer.body = statements
    return outer


@contextmanager
def _as_syntax_errors() -> Iterator[None]:
    try:
        yield
    except (ValueError, RecursionError, MemoryError) as error:
        raise SyntaxError(f"it is too large or nested too deeply ({type(error).__name__})") from None


def _tests_among(statements: list[ast.stmt]) -> list[str]:
    """One that the script calls with values is only named like a test."""
    values = (each.value for each in statements if isinstance(each, ast.Expr))
    calls = [each for each in values if isinstance(each, ast.Call)]
    started = {ast.unparse(each.func) for each in calls}
    called = {ast.unparse(each.func) for each in calls if {*map(ast.unparse, each.args)} - {"None"}}
    tests = [each for each in statements if isinstance(each, _DEFINITIONS) and is_test(each)]
    ends_in_the_one = tests == statements[-1:] and not any(each.decorator_list for each in tests)
    if _only_print(tests) and (ends_in_the_one or {each.name for each in tests} <= started):
        return []
    return [each.name for each in tests if each.name not in called]


def _only_print(tests: Sequence[ast.stmt]) -> bool:
    """Then they are a script, whose output the report is about."""
    are_plain = all(isinstance(each, ast.FunctionDef) and not ast.unparse(each.args) for each in tests)
    source = "\n".join(map(ast.unparse, tests))
    return are_plain and "print(" in source and not re.search(r"assert|raise|\.fail", source)


def _source(statements: list[ast.stmt]) -> str:
    # Of several blocks, a later one may hold the `from __future__` that must come first.
    statements.sort(key=lambda each: not (isinstance(each, ast.ImportFrom) and each.module == "__future__"))
    module = ast.unparse(ast.fix_missing_locations(ast.Module(statements, []))) + "\n"
    with warnings.catch_warnings(action="ignore"):
        compile(module, "<reproducer>", "exec", dont_inherit=True)
    return module


def is_test(definition: ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef) -> bool:
    if isinstance(definition, ast.ClassDef):
        collected = definition.name.startswith("Test") or "TestCase" in "".join(
            map(ast.unparse, definition.bases)
        )
        return collected and any(isinstance(each, _DEFINITIONS) and is_test(each) for each in definition.body)
    return definition.name.startswith("test_")


def _with_a_class(statements: list[ast.stmt]) -> list[ast.stmt]:
    """For test methods that were pasted without theirs."""
    methods: list[ast.stmt] = [
        each
        for each in statements
        if isinstance(each, ast.FunctionDef) and [first.arg for first in each.args.args[:1]] == ["self"]
    ]
    imported, case = parse_python("import unittest\nclass TestReproducer(unittest.TestCase): pass").body
    assert isinstance(case, ast.ClassDef)
    case.body = methods
    return [*(each for each in statements if each not in methods), imported, case] if methods else statements


def in_running_order(statements: list[ast.stmt]) -> list[ast.stmt]:
    """A fragment often comes before the script that has its imports. A function cannot see a docstring."""
    first_use: dict[str, int] = {}
    for at, each in reversed(list(enumerate(statements))):
        first_use |= {node.id: at for node in ast.walk(each) if isinstance(node, ast.Name)}
    late = [
        each
        for at, each in enumerate(statements)
        if isinstance(each, ast.Import | ast.ImportFrom)
        and any(first_use.get(name, at) < at for name in _bound_by(each))
    ]
    texts = (
        each for each in statements if isinstance(each, ast.Expr) and isinstance(each.value, ast.Constant)
    )
    if "__doc__" in first_use and (docstring := next(texts, None)):
        named = ast.Assign([ast.Name("__doc__", ast.Store())], docstring.value)
        statements[statements.index(docstring)] = ast.copy_location(named, docstring)
    return _with_main_opened(_with_a_start([*late, *(each for each in statements if each not in late)]))


def with_last_result(statements: list[ast.stmt]) -> list[ast.stmt]:
    """In a session, `_` is what the expression before it gave."""
    kept = statements[:1]
    for each in statements[1:]:
        if "_" in unbound_uses(ast.Module([each], [])) and isinstance(before := kept[-1], ast.Expr):
            kept[-1] = ast.copy_location(ast.Assign([ast.Name("_", ast.Store())], before.value), before)
        kept.append(each)
    return kept


def _with_a_start(statements: list[ast.stmt]) -> list[ast.stmt]:
    """A script that ends by defining a function with no parameters means it to be called."""
    last = statements[-1] if statements else None
    is_left_to_us = (
        isinstance(last, ast.FunctionDef) and not last.decorator_list and not ast.unparse(last.args)
    )
    if not isinstance(last, ast.FunctionDef) or not is_left_to_us:
        return statements
    return [*statements, ast.copy_location(parse_python(f"{last.name}()").body[0], last)]


def _with_main_opened(statements: list[ast.stmt]) -> list[ast.stmt]:
    """The statements of a function that is only called at the end can be looked at one by one."""
    *before, last = statements or [ast.Pass()]
    for main in (each for each in before if isinstance(each, ast.FunctionDef)):
        needs_its_scope = (*_DEFINITIONS, ast.Return, ast.Yield, ast.YieldFrom, ast.Global)
        inner = [node for each in main.body for node in ast.walk(each)]
        uses = (node for each in statements for node in ast.walk(each) if isinstance(node, ast.Name))
        if (
            ast.unparse(last) == f"{main.name}()"
            and not (main.decorator_list or ast.unparse(main.args))
            and not any(isinstance(node, needs_its_scope) for node in inner)
            and sum(each.id == main.name for each in uses) == 1
        ):
            return [*(each for each in before if each is not main), *main.body]
    return statements


def _starts_tests(statement: ast.stmt, tests: list[str]) -> bool:
    """Whether it would run the tests on import, before pytest does."""
    match statement:
        case ast.Expr(ast.Call(function)):
            return ast.unparse(function) in (*tests, "unittest.main", "pytest.main")
    return False


def _under_main_guard(statement: ast.stmt) -> list[ast.stmt] | None:
    if isinstance(statement, ast.If) and ast.unparse(statement.test) == "__name__ == '__main__'":
        return statement.body
    return None


def _needs_module_level(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.ImportFrom) and (
        statement.module == "__future__" or statement.names[0].name == "*"
    )


def _awaitable(body: list[ast.stmt]) -> list[ast.stmt]:
    """Notebooks and `python -m asyncio` allow `await` outside a function."""
    plain = (node for each in body if not isinstance(each, _DEFINITIONS) for node in ast.walk(each))
    if not any(isinstance(node, ast.Await | ast.AsyncFor | ast.AsyncWith) for node in plain):
        return body
    runner = parse_python("async def script(): pass\nimport asyncio\nasyncio.run(script())").body
    assert isinstance(runner[0], ast.AsyncFunctionDef)
    runner[0].body = _declaring_globals(body)
    return runner


def _declaring_globals(body: list[ast.stmt]) -> list[ast.stmt]:
    """What must stay in the module once the script is a function: its `global` names, and its classes.

    Annotations in quotes are looked up there, and so is a class that is unpickled.
    """
    nodes = [node for each in body for node in ast.walk(each)]
    names = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
    if classes := {each.name for each in body if isinstance(each, ast.ClassDef)}:
        hints = (getattr(node, field, None) for node in nodes for field in ("annotation", "returns"))
        words = {word for hint in hints if hint for word in re.findall(r"\w+", ast.unparse(hint))}
        names |= classes | (words & {name for each in body for name in _bound_by(each)})
    return [ast.Global(sorted(names)), *body] if names else body


def _bound_by(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return [(each.asname or each.name).partition(".")[0] for each in statement.names]
    targets = statement.targets if isinstance(statement, ast.Assign) else []
    return [each.id for each in targets if isinstance(each, ast.Name)]
