"""Whether a condition shows a broken invariant, a missing case or a mishandled one."""

import ast
import builtins
import itertools
from collections.abc import Sequence

from whyred.engine.advise.provenance import with_its_source
from whyred.engine.classify.conditions import negated
from whyred.engine.localize.ranking import Localization
from whyred.engine.project.source import Statement, expression
from whyred.engine.report import Advice, AdviceKind, Contrast, Origin, Place
from whyred.engine.runs import Edit, Line

MOST_CHANGED_LINES = 5


def _words(text: str) -> set[str]:
    nodes = ast.walk(expression(text))
    return {getattr(node, "id", None) or getattr(node, "attr", "") for node in nodes} - {
        "",
        "self",
        "len",
        "isinstance",
    }


def _setters(where: Localization, statement: Statement, words: set[str]) -> list[tuple[Statement, ast.expr]]:
    """The statements that ran before and assign to one of these variables or fields, latest first."""
    steps = where.subject.steps
    now = steps[statement].last
    found = [
        (each, target)
        for each, step in steps.items()
        if each is not statement and step.first <= now and where.subject.in_slice(each)
        for target in each.targets
        if (isinstance(target, ast.Name) and target.id in words and each.function is statement.function)
        or (isinstance(target, ast.Attribute) and target.attr in words)
    ]
    return sorted(found, key=lambda pair: -min(steps[pair[0]].last, now))


def _is_of_another_object(
    statement: Statement, setter: Statement, target: ast.expr, values: Sequence[Contrast]
) -> bool:
    """The slice may hold fields of one name in many objects."""
    if not isinstance(target, ast.Attribute):
        return False
    if statement.function.owner != setter.function.owner and target.attr not in statement.function.words:
        return True
    given = setter.node.value if isinstance(setter.node, ast.Assign) else None
    seen = [
        each.failing[0] for each in values if each.failing and each.expression.endswith(f".{target.attr}")
    ]
    return isinstance(given, ast.Constant) and bool(seen) and repr(given.value) not in seen


def _origin(
    where: Localization, statement: Statement, words: set[str], values: Sequence[Contrast]
) -> Origin | None:
    """Where the project's own code computed the value, as opposed to storing what it was given."""
    for setter, target in _setters(where, statement, words):
        value = getattr(setter.node, "value", None)
        if value is None or (isinstance(value, ast.Name) and value.id in setter.function.parameters):
            continue
        if _is_of_another_object(statement, setter, target, values):
            continue
        loops = [
            loop for loop in setter.loops if loop not in statement.parents and loop is not statement.node
        ]
        node = loops[0] if loops else setter.node
        end = node.end_lineno or node.lineno
        changed = any(node.lineno <= each.line <= end for each in where.changes.in_function(setter.function))
        origin = Origin(
            ast.unparse(target), setter.file, node.lineno, end, setter.function.name, bool(loops), changed
        )
        is_its_value = not loops and getattr(node, "targets", None) == [target]
        return with_its_source(origin, where.subject, setter, statement) if is_its_value else origin
    return None


def _changed_lines(where: Localization, statement: Statement, words: set[str]) -> tuple[Place, ...]:
    """The changed statements from which the condition's values come, and the location if it changed."""
    feeding, frontier = {statement}, set(words)
    for _ in range(3):
        setters = {setter for setter, _ in _setters(where, statement, frontier)}
        controls = {
            each for setter in setters for each in setter.function.statements if each.node in setter.parents
        }
        feeding |= setters | controls
        frontier |= {word for each in feeding - {statement} for word in each.words}
    feeding |= {each for each in where.subject.steps if each.function in where.culprit_functions}
    changed = sorted((each for each in feeding if each in where.changes), key=lambda each: each.place)
    return tuple(Place(each.file, each.line, each.function.name) for each in changed[:MOST_CHANGED_LINES])


def _caller(where: Localization, statement: Statement, fails_when: str) -> Place | None:
    """From the traceback, if the condition speaks only of parameters that the function never sets."""
    function, sources = statement.function, where.sources
    names = {node.id for node in ast.walk(expression(fails_when)) if isinstance(node, ast.Name)}
    names -= set(dir(builtins)).difference(function.parameters)
    stored = {
        node.id for node in function.nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    }
    frames = where.subject.error.frames
    if not names or not names <= set(function.parameters) - stored - {"self", "cls"}:
        return None
    for outer, inner in reversed(list(itertools.pairwise(frames))):
        call, inside = (sources.statement(Line(each.file, each.line)) for each in (outer, inner))
        if inside and inside.function is function:
            # That a test's values come from the test is no news.
            is_direct = call and function.node.name in call.words and not outer.in_test
            return Place(outer.file, outer.line, call.function.name) if call and is_direct else None
    return None


def _untested(where: Localization, statement: Statement) -> Place | None:
    subject = where.subject
    later = (each for each in statement.function.statements if each.line > statement.line)
    found = next((each for each in later if each in subject.steps and not subject.green_tests_at(each)), None)
    # From a crash's own line the run goes on nowhere, and to it the traceback shows the way.
    if not found or where.site in (found, statement) or not subject.green_tests_at(statement):
        return None
    return Place(found.file, found.line, found.function.name)


def advise(
    where: Localization, statement: Statement, fails_when: str, values: Sequence[Contrast], edit: Edit | None
) -> Advice:
    words = _words(fails_when)
    holds, changed = negated(fails_when), _changed_lines(where, statement, words)
    origin = _origin(where, statement, words, values)
    branches = [
        node
        for node in (statement.node, *reversed(statement.parents))
        if isinstance(node, ast.If | ast.While)
    ]
    branch = next((node for node in branches if _words(ast.unparse(node.test)) & words), None)
    place = Place(statement.file, branch.lineno, statement.function.name) if branch else None
    if edit:
        # The statement itself was shown to do the wrong thing with these values.
        kind: AdviceKind = "missing-case" if edit.kind == "skip" and not branch else "mishandled-case"
        return Advice(kind, holds, None, place, changed)
    if origin and (origin.loop or origin.changed or not branch):
        return Advice("broken-invariant", holds, origin, None, changed)
    kind = "mishandled-case" if branch else "missing-case"
    caller, untested = _caller(where, statement, fails_when), _untested(where, statement)
    return Advice(kind, holds, origin, place, changed, caller, untested)
