"""Tests that fit only because the failing runs descend from the red test, and share what it happens to have.

No number of such runs tells them from a cause, so they are known by their form.
"""

import ast
import re
from collections.abc import Iterable

from whyred.engine.classify.conditions import Atom, Condition
from whyred.engine.generate.assertions import callee_name
from whyred.engine.learn.study import Study
from whyred.engine.project.source import expression

TYPE_TEST = re.compile(r"\bisinstance\(|\.__name__ [=!]= ")


def _is_in_the_code(study: Study, text: str) -> bool:
    """Whether the function or the change holds this expression."""
    statement = study.statement
    nodes = statement.function.nodes if statement else ()
    return any(term.in_change and term.text == text for term in study.vocabulary.terms) or any(
        isinstance(node, ast.expr) and ast.unparse(node) == text for node in nodes
    )


def _names_a_class_of_the_test(study: Study, atom: Atom) -> bool:
    function, sources = study.subject.function, study.inquiry.sources
    nodes = ast.walk(sources[function.file].tree) if function else ()
    return any(f".__name__ == {node.name!r}" in atom.text for node in nodes if isinstance(node, ast.ClassDef))


def _quotes_the_input(study: Study, atom: Atom) -> bool:
    """Whether it holds a word that the red test has and the code has not."""
    function = study.subject.function
    words = {*(function.constants if function else ())} - {*study.vocabulary.constants}
    constants = (node.value for node in ast.walk(expression(atom.text)) if isinstance(node, ast.Constant))
    return any(isinstance(each, str) and each.isidentifier() and each in words for each in constants)


def _spares_one_text(study: Study, atom: Atom) -> bool:
    """Where few inputs are valid, the only one that passed may be the one that the test has."""
    match expression(atom.text):
        case ast.Compare(ops=[ast.NotEq()], comparators=[ast.Constant(str(text))]):
            return (
                text != ""
                and text not in study.vocabulary.constants
                and not _is_in_the_code(study, atom.text)
            )
    return False


def _classes_in(nodes: Iterable[ast.AST]) -> set[str]:
    """Those that are tested for."""
    calls = (node for node in nodes if isinstance(node, ast.Call) and callee_name(node) == "isinstance")
    return {ast.unparse(classes) for call in calls for classes in call.args[1:]}


def _tells_numbers_apart(study: Study, atom: Atom) -> bool:
    """Variants turn whole numbers into floats and back, and the one is as plausible as the other."""
    term = atom.terms[0]
    return atom.text == f"isinstance({term}, float)" and _is_in_the_code(study, term)


def _makes_up_a_type_test(study: Study, atom: Atom) -> bool:
    if _tells_numbers_apart(study, atom):
        return False
    if not TYPE_TEST.search(atom.text) or any(map(TYPE_TEST.search, atom.terms)):
        return False
    asked = _classes_in(study.statement.function.nodes if study.statement else ())
    return asked.isdisjoint(_classes_in(ast.walk(expression(atom.text))))


def _is_type_the_cause(study: Study, condition: Condition) -> bool:
    """Only a crash on one value, which the code itself uses, is tried with the other types."""
    term, *others = condition.terms
    tests = [expression(atom.text) for atom in condition.atoms]
    of_items = any(isinstance(node, ast.GeneratorExp) for test in tests for node in ast.walk(test))
    is_one_test = not others and (len(tests) == 1 or not of_items)
    return study.subject.crashes and is_one_test and ("[" not in term or _is_in_the_code(study, term))


def is_incidental(study: Study, condition: Condition) -> bool:
    """Whether it has a test that the code never makes, and that may only describe the red input."""
    for atom in condition.atoms:
        if _names_a_class_of_the_test(study, atom) or _spares_one_text(study, atom):
            return True
        # One key can be a cause. Beside other tests, it only says which test this is.
        if len(condition.atoms) > 1 and _quotes_the_input(study, atom):
            return True
        if _makes_up_a_type_test(study, atom) and not _is_type_the_cause(study, condition):
            return True
    return False
