"""Takes secrets, or all values, out of a report before it is shown or stored."""

import ast
import dataclasses
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from whyred.bot.secret_text import MASK, Secrets, environment_secrets, is_secret
from whyred.engine.report import Explanation, Failure, Report

_OUR_OWN_WORDS = {"status", "symptom", "oracle", "kind", "at", "evidence", "action", "outcome", "signals"}
_NAMES = {"file", "directory", "function", "commit", "base"}
_CODE = {"fails_when", "holds", "expression", "target", "always_held", "smallest_test", "before", "after"}
_WITHHELD = "An explanation was withheld because its condition holds what looks like a secret."


def redact_text(text: str, environ: Mapping[str, str]) -> str:
    return Secrets(environment_secrets(environ)).mask(text)


def redact(report: Report, environ: Mapping[str, str]) -> Report:
    # A value seen under a secret's name is as secret in a message or a test id.
    secrets = Secrets([*environment_secrets(environ), *_values_named_like_secrets(report)])
    failures = tuple(_redact_failure(failure, secrets) for failure in report.failures)
    notes = report.notes
    if sum(len(f.explanations) for f in failures) < sum(len(f.explanations) for f in report.failures):
        notes += (_WITHHELD,)
    masked: Report = _mask_strings(replace(report, failures=failures, notes=notes), "", secrets)
    return masked


def hide_values(report: Report) -> Report:
    """Keep places and conditions, and drop all that the tests computed."""
    failures = tuple(
        replace(
            failure,
            message="",
            smallest_test=None,
            explanations=tuple(map(_without_values, failure.explanations)),
        )
        for failure in report.failures
    )
    return replace(report, failures=failures, values_hidden=True)


def _without_values(explanation: Explanation) -> Explanation:
    trials = tuple(
        replace(trial, value=MASK) if trial.action in ("set", "replace") else trial
        for trial in explanation.trials
    )
    return replace(explanation, values=(), trials=trials, boundary=None, always_held=())


def _redact_failure(failure: Failure, secrets: Secrets) -> Failure:
    # A masked condition would be a false one, so its explanation goes whole.
    kept = tuple(
        _redact_explanation(explanation, secrets)
        for explanation in failure.explanations
        if not _holds_secret(explanation.fails_when, secrets)
    )
    lost_all = failure.status == "explained" and failure.explanations and not kept
    return replace(failure, explanations=kept, status="unexplained" if lost_all else failure.status)


def _redact_explanation(explanation: Explanation, secrets: Secrets) -> Explanation:
    def shown(expression: str, *values: str) -> tuple[str, ...]:
        return tuple(MASK if _is_secret_value(expression, value) else value for value in values)

    patch, boundary = explanation.patch, explanation.boundary
    if patch and any(_holds_secret(line, secrets) for line in (patch.before, patch.after)):
        patch = None
    if boundary and any(_is_secret_value(boundary.expression, point.value) for point in boundary.points):
        boundary = None
    return replace(
        explanation,
        values=tuple(
            replace(
                row, failing=shown(row.expression, *row.failing), passing=shown(row.expression, *row.passing)
            )
            for row in explanation.values
        ),
        trials=tuple(
            trial if trial.action == "branch" else replace(trial, value=shown(trial.target, trial.value)[0])
            for trial in explanation.trials
        ),
        always_held=tuple(fact for fact in explanation.always_held if not _holds_secret(fact, secrets)),
        patch=patch,
        boundary=boundary,
    )


def _is_secret_value(expression: str, value: str) -> bool:
    tells_little = re.fullmatch(r"(len|type)\([^()]*\)", expression) or value in ("''", '""', "b''")
    return not tells_little and is_secret(expression, value)


def _values_named_like_secrets(report: Report) -> Iterator[str]:
    for explanation in (e for failure in report.failures for e in failure.explanations):
        for row in explanation.values:
            for value in row.failing + row.passing:
                if _is_secret_value(row.expression, value) and (
                    text := re.fullmatch(r"b?(['\"])(.*)\1", value)
                ):
                    yield text[2]


def _holds_secret(source: str, secrets: Secrets) -> bool:
    return secrets.mask_code(source) != source or _compares_with_secret(source)


def _compares_with_secret(source: str) -> bool:
    """Finds the constant in `password.startswith('hunter')` and in `'hunter2' == password`."""
    try:
        tree = ast.parse(source.strip(), mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    for node in ast.walk(tree):
        if isinstance(node, ast.Compare):
            operands = [node.left, *node.comparators]
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and node.func.attr != "get":
            operands = [node.func.value, *node.args]
        else:
            continue
        constants = [text for operand in operands for text in _strings(operand) if len(text) >= 4]
        names = " ".join(_last_name(operand) for operand in operands)
        if any(is_secret(names, text) for text in constants):
            return True
    return False


def _strings(node: ast.expr) -> Iterator[str]:
    for item in node.elts if isinstance(node, ast.Tuple | ast.List | ast.Set) else [node]:
        if isinstance(item, ast.Constant) and isinstance(item.value, str | bytes):
            yield item.value if isinstance(item.value, str) else item.value.decode("latin-1")


def _last_name(node: ast.expr) -> str:
    """What a value is called: `password` for `user.password.strip()[:4]` and for `form['password']`."""
    match node:
        case (
            ast.Name(id=name) | ast.Attribute(attr=name) | ast.Subscript(slice=ast.Constant(value=str(name)))
        ):
            return name
        case ast.Call(func=ast.Attribute(attr="get"), args=[ast.Constant(value=str(name)), *_]):
            return name
        case ast.Subscript(value=inner) | ast.Call(func=ast.Attribute(value=inner)):
            return _last_name(inner)
    return ""


def _mask_strings(value: Any, field: str, secrets: Secrets) -> Any:
    """Walks the whole model, so that a field added later is masked too."""
    if isinstance(value, tuple):
        return tuple(_mask_strings(item, field, secrets) for item in value)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{name: _mask_strings(v, name, secrets) for name, v in vars(value).items()})
    if not isinstance(value, str) or field in _OUR_OWN_WORDS:
        return value
    if field in _NAMES:
        return secrets.mask_name(value)
    return secrets.mask_code(value) if field in _CODE else secrets.mask(value)
