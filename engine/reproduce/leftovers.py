"""Finds the state through which one test turns a later one red, by putting it back between the two."""

import ast

from whyred.engine.budget import Budget
from whyred.engine.lab.experiments import Lab
from whyred.engine.project.source import FunctionNode, SourceFile, Sources
from whyred.engine.report import Leftover, Place

# A test that changes more has mostly filled caches, and each costs a run.
MOST_TRIED = 12


def find_leftover(lab: Lab, sources: Sources, polluter: str, test: str, budget: Budget) -> Leftover | None:
    both = [polluter, test]
    if any(map(lab.outside.used_by, both)):
        return None
    (runs,) = lab.unchanged([both], budget, lab.hang_limit, leftovers=True)
    for slot in runs[0].details.get("leftovers", [])[:MOST_TRIED] if runs else ():
        (again,) = lab.unchanged([both], budget, lab.hang_limit, leftovers=True, put_back=slot)
        if len(again) == len(both) and again[-1].outcome == "pass":
            kind, file, owner, name = map(str, slot)
            if kind == "environment":
                return Leftover("environment", name)
            line = _line_of(sources[file], owner, name, kind == "default")
            place = Place(file, line, owner) if line else None
            return Leftover("default" if kind == "default" else "variable", name, place)
    return None


def _line_of(source: SourceFile, owner: str, name: str, is_default: bool) -> int | None:
    if is_default:
        functions = (each.node for each in source.functions if each.name == owner)
        parameters = (node for each in functions for node in ast.walk(each.args) if isinstance(node, ast.arg))
        return next((node.lineno for node in parameters if node.arg == name), None)
    classes = (node for node in source.tree.body if isinstance(node, ast.ClassDef) and node.name == owner)
    for statement in next((each.body for each in classes), source.tree.body):
        if isinstance(statement, FunctionNode | ast.ClassDef):
            binds = statement.name == name
        else:
            stored = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
            binds = any(node.id == name and isinstance(node.ctx, ast.Store) for node in stored)
        if binds:
            return statement.lineno
    return None
