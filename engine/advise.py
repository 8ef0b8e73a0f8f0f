"""Step 7: which way to fix it."""

import ast
import re

from whyred.engine.classify.conditions import negated
from whyred.engine.localize import Localization
from whyred.engine.report import Advice, Origin, Patch, Place
from whyred.engine.runs import Edit
from whyred.engine.source import Statement, expression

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
        if each is not statement and step.first <= now
        for target in each.targets
        if (isinstance(target, ast.Name) and target.id in words and each.function is statement.function)
        or (isinstance(target, ast.Attribute) and target.attr in words and where.subject.in_slice(each))
    ]
    return sorted(found, key=lambda pair: -min(steps[pair[0]].last, now))


def _origin(where: Localization, statement: Statement, words: set[str]) -> Origin | None:
    """Where the project's own code computed the value, as opposed to storing what it was given."""
    for setter, target in _setters(where, statement, words):
        value = getattr(setter.node, "value", None)
        if value is None or (isinstance(value, ast.Name) and value.id in setter.function.parameters):
            continue
        loops = [
            loop for loop in setter.loops if loop not in statement.parents and loop is not statement.node
        ]
        node = loops[0] if loops else setter.node
        end = node.end_lineno or node.lineno
        changed = any(
            node.lineno <= each.line <= end for each in where.session.changes.in_function(setter.function)
        )
        return Origin(
            ast.unparse(target), setter.file, node.lineno, end, setter.function.name, bool(loops), changed
        )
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
    feeding |= {each for each in where.subject.steps if each.function in where.reverting_helps}
    changed = sorted((each for each in feeding if each in where.session.changes), key=lambda each: each.place)
    return tuple(Place(each.file, each.line, each.function.name) for each in changed[:MOST_CHANGED_LINES])


def advise(where: Localization, statement: Statement, fails_when: str, edit: Edit | None) -> Advice:
    words = _words(fails_when)
    holds, changed = negated(fails_when), _changed_lines(where, statement, words)
    origin = _origin(where, statement, words)
    branches = [
        node
        for node in (statement.node, *reversed(statement.parents))
        if isinstance(node, ast.If | ast.While)
    ]
    branch = next((node for node in branches if _words(ast.unparse(node.test)) & words), None)
    if edit:
        # The statement itself was shown to do the wrong thing with these values.
        if edit.kind == "skip" and not branch:
            return Advice("missing-case", holds, None, None, changed)
        line = branch.lineno if branch and edit.kind != "replace" else statement.line
        return Advice(
            "mishandled-case", holds, None, Place(statement.file, line, statement.function.name), changed
        )
    if origin and (origin.loop or origin.changed or not branch):
        return Advice("broken-invariant", holds, origin, None, changed)
    if branch:
        return Advice(
            "mishandled-case",
            holds,
            origin,
            Place(statement.file, branch.lineno, statement.function.name),
            changed,
        )
    return Advice("missing-case", holds, None, None, changed)


def _spliced(line: str, edit: Edit, new: str) -> str:
    """The line with `new` in the edit's place, bracketed only if it must be."""
    data = line.encode()
    start, end = data[: edit.span[1]].decode(), data[edit.span[3] :].decode()

    def meaning(text: str) -> str | None:
        statement = re.sub(r"^\s*(el(?=if\b))?", "", text)
        for source in (statement, f"{statement}\n pass"):
            try:
                return ast.dump(ast.parse(source))
            except SyntaxError:
                continue
        return None

    bare, bracketed = f"{start}{new}{end}", f"{start}({new}){end}"
    is_atom = isinstance(expression(new), ast.Name | ast.Attribute | ast.Call | ast.Subscript)
    return bare if is_atom or (meaning(bare) and meaning(bare) == meaning(bracketed)) else bracketed


def patch_for(where: Localization, statement: Statement, edit: Edit, guard: str | None) -> Patch | None:
    """The edit as a change to one line, if it can be written as one."""
    lines = where.session.sources[statement.file].lines
    if edit.kind == "skip":
        before = lines[statement.line - 1]
        alone = len(statement.lines) == 1 and not before[: statement.node.col_offset].strip()
        if not guard or not alone or edit.location.at == "return":
            return None
        indent = before[: statement.node.col_offset]
        return Patch(
            statement.file,
            statement.line,
            before,
            f"{indent}if {negated(guard)}:\n{indent}    {before.lstrip()}",
        )
    if edit.span[0] != edit.span[2] or (edit.kind == "branch") != bool(guard):
        return None
    new = edit.new
    if guard:
        # The guard goes first, as it did in the experiment.
        operator, first = (ast.Or(), guard) if edit.new == "True" else (ast.And(), negated(guard))
        new = ast.unparse(ast.BoolOp(operator, [expression(first), expression(edit.old)]))
    before = lines[edit.span[0] - 1]
    return Patch(statement.file, edit.span[0], before, _spliced(before, edit, new))
