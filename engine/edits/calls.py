"""Other functions, arguments and keywords in place of those of a call."""

import ast
import copy
from collections.abc import Collection, Iterator, Mapping

from whyred.engine.edits.costs import LIKELY, POSSIBLE, UNLIKELY, Alternative, changed
from whyred.engine.project.source import Function, expression

CONFUSED = [
    ("int", "round"), ("min", "max"), ("any", "all"), ("floor", "ceil"), ("match", "fullmatch", "search"),
    ("split", "rsplit"), ("find", "rfind"), ("partition", "rpartition"), ("strip", "lstrip", "rstrip"),
    ("append", "extend"), ("startswith", "endswith"), ("lower", "upper"), ("bisect_left", "bisect_right"),
    ("isdigit", "isdecimal"), ("sorted", "list"), ("copy", "deepcopy"), ("str", "repr"),
]  # fmt: skip
CONFUSED_KEYWORDS = [("gt", "ge"), ("lt", "le"), ("min_length", "max_length")]
# Keywords of well-known functions whose default is often not what was meant.
FORGOTTEN = {
    "reverse=True": ("sorted", "sort"),
    "maxsplit=1": ("split", "rsplit"),
    "keepends=True": ("splitlines",),
    "encoding='utf-8'": ("open", "read_text", "write_text"),
    "default=None": ("min", "max"),
    "keepdims=True": ("sum", "mean", "min", "max", "std", "norm"),
    "exist_ok=True": ("mkdir", "makedirs"),
}


def name_of(call: ast.Call) -> str:
    return str(getattr(call.func, "attr", None) or getattr(call.func, "id", ""))


def _left_to_their_defaults(call: ast.Call, callee: Function) -> Iterator[tuple[str, ast.expr]]:
    arguments = callee.node.args
    positional = [each.arg for each in arguments.args if each.arg not in ("self", "cls")]
    defaults = zip(reversed(positional[len(call.args) :]), reversed(arguments.defaults), strict=False)
    yield from defaults
    for parameter, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True):
        if default:
            yield parameter.arg, default


def _missing_keywords(
    call: ast.Call, callee: Function | None, paths: Collection[str]
) -> Iterator[tuple[str, str, float]]:
    for keyword, functions in FORGOTTEN.items():
        if name_of(call) in functions and not callee:
            name, _, value = keyword.partition("=")
            yield name, value, POSSIBLE
    for name, default in _left_to_their_defaults(call, callee) if callee else ():
        # An option that the caller has, and does not pass on.
        at_hand = (path for path in paths if path.rpartition(".")[2].lstrip("_") == name)
        yield from ((name, path, LIKELY) for path in at_hand)
        if isinstance(default, ast.Constant) and isinstance(default.value, bool):
            yield name, repr(not default.value), POSSIBLE


def other_keywords(call: ast.Call) -> Iterator[Alternative]:
    given = {each.arg for each in call.keywords}
    for keyword in call.keywords:
        rest = [each for each in call.keywords if each is not keyword]
        for other in (each for pair in CONFUSED_KEYWORDS if keyword.arg in pair for each in pair):
            if other not in given:
                renamed = [
                    ast.keyword(other, each.value) if each is keyword else each for each in call.keywords
                ]
                yield changed(call, keywords=renamed), LIKELY
        if keyword.arg:
            yield changed(call, keywords=rest), UNLIKELY


def other_calls(
    call: ast.Call, functions: Mapping[str, Function], paths: Collection[str]
) -> Iterator[Alternative]:
    """`functions` are the project's that the red test runs, and `paths` the caller's variables and fields."""
    name, is_method = name_of(call), isinstance(call.func, ast.Attribute)
    for other in (each for group in CONFUSED if name in group for each in group if each != name):
        function = copy.copy(call.func)
        setattr(function, "attr" if is_method else "id", other)
        yield changed(call, func=function), LIKELY
    if name == "get" and len(call.args) == 2:
        yield (
            ast.unparse(ast.BoolOp(ast.Or(), [expression(changed(call, args=call.args[:1])), call.args[1]])),
            LIKELY,
        )
    elif len(call.args) == 1 and not is_method:
        yield ast.unparse(call.args[0]), UNLIKELY
    elif len(call.args) <= 1 and isinstance(call.func, ast.Attribute):
        if ast.unparse(call.func.value) not in ("self", "super()"):
            yield ast.unparse(call.func.value), UNLIKELY
    elif len(call.args) == 2 and name != "isinstance":
        yield changed(call, args=call.args[::-1]), UNLIKELY
    yield from other_keywords(call)
    for keyword, value, cost in _missing_keywords(call, functions.get(name), paths):
        if all(each.arg != keyword for each in call.keywords):
            yield changed(call, keywords=[*call.keywords, ast.keyword(keyword, expression(value))]), cost
