"""`key is None` leads to half a fix where any key but text fails. Tries other types in its place."""

import ast
from dataclasses import replace

from whyred.engine.budget import Budget
from whyred.engine.classify.conditions import Atom, Condition
from whyred.engine.classify.fit import tally
from whyred.engine.classify.unary import both_ways
from whyred.engine.generate.inputs import Inputs
from whyred.engine.generate.kinds import admits_anything
from whyred.engine.learn.study import Study
from whyred.engine.learn.synthesize import stands_in
from whyred.engine.runs import Error, Job, spread

MOST_TRIED = 80
# One other type that fails is a second special case. Two make a rule.
OTHER_TYPES = 2
MOST_NAMED_TYPES = 3


def _is_hinted(study: Study, term: str) -> bool:
    """A type hint tells which types may come, and so that the others do not matter."""
    statement = study.statement
    parameters = ast.walk(statement.function.node.args) if statement else ()
    hints = (
        each.annotation for each in parameters if isinstance(each, ast.arg) and stands_in(each.arg, term)
    )
    return any(hint and not admits_anything(hint) for hint in hints)


def _not_one_of(study: Study, term: str, types: set[str]) -> Atom | None:
    names = sorted(types - {"bool"} if "int" in types else types)
    spelled = [study.vocabulary.classes[name] for name in names if name in study.vocabulary.classes]
    if not 0 < len(names) == len(spelled) <= MOST_NAMED_TYPES:
        return None
    classes = spelled[0] if len(spelled) == 1 else f"({', '.join(spelled)})"
    bases = {"bool": ["int"], **study.lab.bases}
    _, opposite = both_ways(
        next(each for each in study.vocabulary.terms if each.text == term),
        f"isinstance({term}, {classes})",
        1.0,
        lambda value: types.intersection([value.type, *bases.get(value.type, ())]),
    )
    return opposite


def _names_one_type(atom: Atom, error: Error, inputs: Inputs) -> bool:
    if atom.text.startswith(f"isinstance({atom.terms[0]}, "):
        return error.type in ("TypeError", "AttributeError")
    # A None that the project's own code supplies, as a default or a result, has no other types beside it.
    red = inputs.red.rewrite
    is_none = atom.witnesses == ("None",) and atom.text.endswith(" is None")
    return bool(is_none and red and stands_in("None", red.source))


def widen(study: Study, budget: Budget) -> None:
    """Name the types that pass in place of the one that fails, if others crash there too."""
    inquiry, condition = study.inquiry, study.condition
    if not condition or not study.fit or not inquiry.for_any_type or len(condition.clauses) > 1:
        return
    error = study.subject.error
    atom = next((each for each in condition.atoms if _names_one_type(each, error, inquiry.inputs)), None)
    if not atom or _is_hinted(study, atom.terms[0]):
        return
    lab, (term,) = study.lab, atom.terms
    jobs = [Job(case) for case, label in inquiry.labels.items() if label == "irrelevant"]
    # The sweep through other types comes first.
    jobs = jobs[: MOST_TRIED // 2] + spread(jobs[MOST_TRIED // 2 :], MOST_TRIED // 2)
    runs = lab.run(jobs, budget, lab.prepare([study.vocabulary.point], budget), "digest")
    others = replace(study, bags={})
    for job, run, label in zip(jobs, runs, inquiry.for_any_type.label(jobs, runs, budget), strict=True):
        others.record(job, run, label)
    table = study.table([*study.bags.values(), *others.bags.values()])
    rest = condition.without(atom).judge(table)[0] if len(condition.atoms) > 1 else table.is_row
    passing, failing = (
        {value.type for value in table[term].among(rest & rows)}
        for rows in (table.passing_rows, table.failing_rows)
    )
    named = {value.type for value in table[term].among(atom.judge(table)[0])}
    if len(failing - passing - named - {"NoneType"}) < OTHER_TYPES:
        return
    wider = _not_one_of(study, term, passing)
    if not wider:
        # Too many types pass to name them. These runs show that it is too narrow as it stands.
        study.bags |= {job: bag for job, bag in others.bags.items() if bag.fails}
        return
    widened = Condition((tuple(wider if each == atom else each for each in condition.atoms),), condition.loss)
    if tally(widened, study.table()).wrong <= tally(condition, study.table()).wrong:
        verdicts = widened.condemns(others.table())
        agreeing = (
            bag for bag, true in zip(others.bags.values(), verdicts, strict=True) if bag.fails == true
        )
        study.bags |= {bag.job: bag for bag in agreeing}
        study.fit.conditions[0] = widened
