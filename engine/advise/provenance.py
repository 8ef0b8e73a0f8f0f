"""Follows an assigned value into the project's functions that returned it."""

import ast
from dataclasses import replace

from whyred.engine.classify.printing import source_text
from whyred.engine.generate.assertions import callee_name
from whyred.engine.project.source import Function, Statement
from whyred.engine.report import Origin, Place
from whyred.engine.reproduce.subject import Subject

# The start of a longer one, such as a table, tells no more than the link does.
LONGEST_SOURCE = 200


def _last_run(subject: Subject, caller: Statement, before: int) -> Statement | None:
    """The last statement that ran in the function whose result the caller assigns or returns."""
    value = getattr(caller.node, "value", None)
    call = value.value if isinstance(value, ast.Await) else value
    steps, name = subject.steps, callee_name(call) if call else ""
    if not name or sum(callee_name(each) == name for each in caller.nodes) > 1:
        return None
    of_that_name = [each for each in steps if each.function.node.name == name]
    since = [each for each in of_that_name if steps[each].last > steps[caller].last]
    # The trace keeps only the last visit to a line. Of a call that was made again, it tells nothing.
    entered = {each.function: each for each in since if each is each.function.statements[0]}
    if len(entered) != 1 or any(steps[each].last > before for each in since):
        return None
    ((function, first),) = entered.items()
    is_by_this_call = _runs_next(subject, caller, first) and _gives_what_it_returns(function, value)
    own = (each for each in since if each.function is function)
    return max(own, key=lambda each: steps[each].last) if is_by_this_call else None


def _runs_next(subject: Subject, caller: Statement, first: Statement) -> bool:
    """Whether it ran before the caller's function went on."""
    steps = subject.steps
    others = (each for each in caller.function.statements if each in steps and each is not caller)
    return not any(steps[caller].last < steps[each].last <= steps[first].last for each in others)


def _gives_what_it_returns(function: Function, value: ast.expr | None) -> bool:
    decorators = {ast.unparse(each) for each in function.node.decorator_list}
    yields = any(isinstance(each, ast.Yield | ast.YieldFrom) for each in function.nodes)
    is_awaited_if_async = isinstance(function.node, ast.AsyncFunctionDef) == isinstance(value, ast.Await)
    return decorators <= {"staticmethod", "classmethod"} and not yields and is_awaited_if_async


def _has_no_return(subject: Subject, last: Statement, caller: Statement) -> bool:
    """A `with` or a `finally` may run after one."""
    steps = subject.steps
    ran = (each for each in last.function.statements if each in steps)
    ends = (each for each in ran if isinstance(each.node, ast.Return | ast.Raise))
    return all(steps[each].last < steps[caller].last for each in ends)


def with_its_source(origin: Origin, subject: Subject, setter: Statement, user: Statement) -> Origin:
    assert isinstance(setter.node, ast.Assign)
    source = source_text(setter.node.value)
    origin = replace(origin, source=source if len(source) <= LONGEST_SOURCE else "")
    # Only of a crash is it known that the last visit is the one that went wrong.
    if not (subject.crashes and subject.sliced and subject.ends_at_its_error):
        return origin
    caller = setter
    while last := _last_run(subject, caller, subject.steps[user].last):
        function = last.function
        if _has_no_return(subject, last, caller):
            place = Place(function.file, function.node.lineno, function.name)
            return replace(origin, returned=place, lacks_a_return=True)
        if not isinstance(last.node, ast.Return):
            break
        origin, caller = replace(origin, returned=Place(last.file, last.line, function.name)), last
    return origin
