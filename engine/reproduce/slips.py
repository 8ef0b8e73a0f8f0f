"""Names that do not exist and calls that do not fit. They fail on every input, so they need no experiment."""

import ast
import difflib
import re

from whyred.engine.project.definitions import Definitions, names_in
from whyred.engine.project.source import Sources, Statement, callees
from whyred.engine.report import Diagnosis, Failure, Place, Suspect
from whyred.engine.runs import WRONG_CALL, Error

MISSING_NAME = re.compile(r"name '(\w+)' is not defined|module '[\w.]+' has no attribute '(\w+)'")
MISSING_ATTRIBUTE = re.compile(r"'[\w.]+' object has no attribute '(\w+)'")


def callee_of(sources: Sources, error: Error) -> Place | None:
    """The function that refused its arguments, if the project has just one of that name."""
    named = re.match(r"([\w.]+)\(\) ", error.message) if error.type == "TypeError" else None
    found = sources.functions_named(named[1]) if named else []
    return Place(found[0].file, found[0].node.lineno, found[0].name) if len(found) == 1 else None


def _missing_name(sources: Sources, site: Statement, name: str) -> Diagnosis | None:
    """None if the statement does not spell the name out, or looks for it outside the project."""
    function, definitions = site.function, Definitions(sources)
    for node in site.nodes:
        if isinstance(node, ast.Name) and node.id == name:
            file = function.file
        elif isinstance(node, ast.Attribute) and node.attr == name:
            file, _ = definitions.resolve(node.value, function) or ("", None)
        else:
            continue
        lines = names_in(sources[file].tree) if file else {}
        # A name that the file does define is missing only in some runs.
        if file and name not in lines:
            nearest = [Place(file, lines[each], each) for each in difflib.get_close_matches(name, lines, 1)]
            return Diagnosis("missing-name", ast.unparse(node), definition=next(iter(nearest), None))
    return None


def _missing_method(sources: Sources, site: Statement, name: str) -> Diagnosis | None:
    """None if the project could give it to some objects, since it does more with the name than read it."""
    if f"self.{name}" not in map(ast.unparse, callees(site.nodes)):
        return None
    for node in (node for file in sources.mentioning(name) for node in ast.walk(file.tree)):
        is_read = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load)
        if not is_read and any(value == name for _, value in ast.iter_fields(node)):
            return None
    methods = {
        each.node.name: Place(each.file, each.node.lineno, each.name)
        for each in sources[site.file].functions
        if each.owner == site.function.owner and each is not site.function
    }
    nearest = (methods[each] for each in difflib.get_close_matches(name, methods, 1))
    return Diagnosis("missing-name", f"self.{name}", definition=next(nearest, None))


def _wrong_call(sources: Sources, site: Statement, error: Error) -> Diagnosis | None:
    callee = callee_of(sources, error) if WRONG_CALL.search(error.message) else None
    for call in (node for node in site.nodes if isinstance(node, ast.Call)):
        is_spelled_out = not any(isinstance(each, ast.Starred) for each in call.args) and all(
            each.arg for each in call.keywords
        )
        if (
            callee
            and is_spelled_out
            and ast.unparse(call.func).split(".")[-1] == callee.function.split(".")[-1]
        ):
            return Diagnosis("wrong-call", definition=callee)
    return None


def slip_of(sources: Sources, error: Error) -> Diagnosis | None:
    """For an error raised in the project's own code."""
    site = sources.site_of(error)
    if not site or error.frames[-1].in_test or error.raise_statement:
        return None
    if error.type == "AttributeError" and (lacking := MISSING_ATTRIBUTE.match(error.message)):
        return _missing_method(sources, site, lacking[1])
    missing = MISSING_NAME.match(error.message) if error.type in ("NameError", "AttributeError") else None
    return (
        _missing_name(sources, site, missing[1] or missing[2])
        if missing
        else _wrong_call(sources, site, error)
    )


def places_of(failure: Failure) -> tuple[Suspect, ...]:
    """The places that a diagnosis names, for programs that read the report."""
    diagnosis, site = failure.diagnosis, failure.site
    if diagnosis and diagnosis.leftover:
        places = [diagnosis.leftover.place]
    elif diagnosis and diagnosis.kind == "test-fault":
        places = [diagnosis.definition, site]
    elif diagnosis and diagnosis.kind in ("missing-name", "wrong-call"):
        places = [site, diagnosis.definition]
    else:
        places = []
    return tuple(
        Suspect(each.file, each.line, each.function, signals=("traceback",) if each is site else ())
        for each in places
        if each
    )
