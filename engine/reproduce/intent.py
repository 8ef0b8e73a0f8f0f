"""Recognises a change that was plainly meant, where it is the test that is out of date."""

import ast
import re

from whyred.engine.reproduce.subject import Subject
from whyred.engine.session import Session

Literal = str | int | float


def _literals(tree: ast.AST) -> set[Literal]:
    """Those that are distinctive enough to be recognised elsewhere."""
    documentation = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    values = [
        node.value
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and id(node) not in documentation
    ]
    texts: set[Literal] = {value for value in values if isinstance(value, str) and len(value.strip()) > 1}
    return texts | {value for value in values if isinstance(value, int | float) and abs(value) > 2}


def _occurs(literal: Literal, text: str) -> bool:
    return (
        literal in text
        if isinstance(literal, str)
        else bool(re.search(rf"(?<![\w.]){re.escape(repr(literal))}(?![\w.])", text))
    )


def behaviour_changed(session: Session, subject: Subject) -> bool:
    """Whether the change replaced a literal that the test still expects by one that the result now shows."""
    if not subject.function or subject.symptom != "wrong-value":
        return False
    expected = ast.unparse(subject.function.node)
    for file in {statement.file for statement in subject.steps}:
        old = session.changes.old_file(file)
        if old and old is not session.sources[file]:
            before, after = _literals(old.tree), _literals(session.sources[file].tree)
            still_expected = any(_occurs(each, expected) for each in before - after)
            if still_expected and any(
                _occurs(each, subject.error.message) and not _occurs(each, expected)
                for each in after - before
            ):
                return True
    return False
