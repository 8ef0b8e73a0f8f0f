"""Takes secrets, or all values, out of a report before it is shown or stored."""

import ast
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from whyred.bot.secret_lines import masked_lines, secrets_in
from whyred.bot.secret_text import MASK, Secrets, environment_secrets, is_secret
from whyred.engine.report import Culprit, Difference, Explanation, Failure, Patch, Report, Suspect, Trial
from whyred.engine.strings import map_strings

_OUR_OWN_WORDS = {
    "status",
    "symptom",
    "oracle",
    "kind",
    "at",
    "evidence",
    "action",
    "outcome",
    "signals",
    "history",
    "file_was",
}
_NAMES = {"file", "directory", "function", "commit", "base", "old_file", "rootdir", "package", "name"}
_CODE = {
    "fails_when",
    "holds",
    "expression",
    "target",
    "source",
    "always_held",
    "smallest_test",
    "before",
    "after",
    "expectation",
    "removed",
    "added",
}
_WITHHELD = "An explanation was withheld because its condition holds what looks like a secret."


def redact_text(text: str, environ: Mapping[str, str]) -> str:
    return Secrets(environment_secrets(environ)).mask(text)


def redact(report: Report, environ: Mapping[str, str]) -> Report:
    # A value seen under a secret's name is as secret in a message or a test id.
    secrets = Secrets([*environment_secrets(environ), *_values_named_like_secrets(report)])
    failures = tuple(_redact_failure(failure, secrets) for failure in report.failures)
    notes = report.notes
    if sum(len(_conditions(f)) for f in failures) < sum(len(_conditions(f)) for f in report.failures):
        notes += (_WITHHELD,)
    return map_strings(replace(report, failures=failures, notes=notes), partial(_masked, secrets))


def hide_values(report: Report) -> Report:
    """Keep places and conditions, and drop all that the tests computed and the text of the changes."""
    failures = tuple(
        replace(
            failure,
            message="",
            smallest_test=None,
            expectation="",
            explanations=tuple(
                _without_values(each, bool(failure.culprits)) for each in failure.explanations
            ),
            leads=tuple(_without_values(each, bool(failure.culprits)) for each in failure.leads),
            suspects=tuple(
                replace(each, rescue=each.rescue and _without_value(each.rescue)) for each in failure.suspects
            ),
            culprits=tuple(map(_without_text, failure.culprits)),
            suspect_pins=tuple(map(_without_text, failure.suspect_pins)),
            difference=failure.difference and _without_sides(failure.difference),
        )
        for failure in report.failures
    )
    return replace(report, failures=failures, values_hidden=True)


def _conditions(failure: Failure) -> tuple[Explanation, ...]:
    return failure.explanations + failure.leads


def _without_text(culprit: Culprit) -> Culprit:
    return replace(culprit, removed=(), added=(), omitted_lines=0)


def _without_sides(difference: Difference) -> Difference:
    # A branch's test is source, and often that of the change.
    expression = difference.expression if difference.kind == "value" else ""
    return replace(difference, expression=expression, now=MASK, before=MASK)


def _without_value(trial: Trial) -> Trial:
    return replace(trial, value=MASK) if trial.action in ("set", "replace", "insert") else trial


def _without_values(explanation: Explanation, patch_is_the_change: bool) -> Explanation:
    explanation = replace(explanation, patch=None) if patch_is_the_change else explanation
    trials = tuple(map(_without_value, explanation.trials))
    return replace(_without_source(explanation), values=(), trials=trials, boundary=None, always_held=())


def _without_source(explanation: Explanation) -> Explanation:
    """It may be a literal, or the text of the change."""
    advice = explanation.advice
    if not advice or not advice.origin:
        return explanation
    return replace(explanation, advice=replace(advice, origin=replace(advice.origin, source="")))


def _redact_failure(failure: Failure, secrets: Secrets) -> Failure:
    culprits = tuple(_redact_culprit(each, secrets) for each in failure.culprits)

    def safe(explanations: tuple[Explanation, ...]) -> tuple[Explanation, ...]:
        # A masked condition would be a false one, so its explanation goes whole.
        return tuple(
            _redact_explanation(each if culprits == failure.culprits else replace(each, patch=None), secrets)
            for each in explanations
            if not _holds_secret(each.fails_when, secrets)
        )

    kept = safe(failure.explanations)
    lost_all = failure.status == "explained" and failure.explanations and not kept
    return replace(
        failure,
        explanations=kept,
        leads=safe(failure.leads),
        patch=_unless_secret(failure.patch, secrets),
        status="unexplained" if lost_all else failure.status,
        suspects=tuple(_redact_suspect(each, secrets) for each in failure.suspects),
        culprits=culprits,
        suspect_pins=tuple(_redact_culprit(each, secrets) for each in failure.suspect_pins),
        difference=failure.difference and _redact_difference(failure.difference, secrets),
    )


def _unless_secret(patch: Patch | None, secrets: Secrets) -> Patch | None:
    lines = (patch.before, patch.after) if patch else ()
    return None if any(_holds_secret(line, secrets) for line in lines) else patch


def _redact_suspect(suspect: Suspect, secrets: Secrets) -> Suspect:
    texts = (suspect.rescue.target, suspect.rescue.value) if suspect.rescue else ()
    return replace(suspect, rescue=None) if any(_holds_secret(text, secrets) for text in texts) else suspect


def _redact_culprit(culprit: Culprit, secrets: Secrets) -> Culprit:
    removed, added = (masked_lines(culprit.file, side, secrets) for side in (culprit.removed, culprit.added))
    return replace(culprit, removed=removed, added=added)


def _redact_difference(difference: Difference, secrets: Secrets) -> Difference:
    name = difference.expression or difference.function
    if any(_is_secret_value(name, value) for value in (difference.now, difference.before)):
        return replace(difference, now=MASK, before=MASK)
    return replace(difference, before=secrets.mask(difference.before))


def _redact_explanation(explanation: Explanation, secrets: Secrets) -> Explanation:
    def shown(expression: str, *values: str) -> tuple[str, ...]:
        return tuple(MASK if _is_secret_value(expression, value) else value for value in values)

    origin = explanation.advice.origin if explanation.advice else None
    if origin and (is_secret(origin.expression, origin.source) or _holds_secret(origin.source, secrets)):
        explanation = _without_source(explanation)
    boundary = explanation.boundary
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
        patch=_unless_secret(explanation.patch, secrets),
        boundary=boundary,
    )


def _is_secret_value(expression: str, value: str) -> bool:
    tells_little = re.fullmatch(r"(len|type)\([^()]*\)", expression) or value in ("''", '""', "b''")
    return not tells_little and is_secret(expression, value)


def _values_named_like_secrets(report: Report) -> Iterator[str]:
    for failure in report.failures:
        named = [
            (row.expression, row.failing + row.passing) for e in _conditions(failure) for row in e.values
        ]
        if found := failure.difference:
            named.append((found.expression or found.function, (found.now, found.before)))
        for name, value in ((name, value) for name, values in named for value in values):
            if _is_secret_value(name, value) and (text := re.fullmatch(r"b?(['\"])(.*)\1", value)):
                yield text[2]
        for culprit in failure.culprits:
            yield from secrets_in(culprit.file, culprit.removed + culprit.added)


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


def _masked(secrets: Secrets, field: str, value: str) -> str:
    if field in _OUR_OWN_WORDS:
        return value
    if field in _NAMES:
        return secrets.mask_name(value)
    return secrets.mask_code(value) if field in _CODE else secrets.mask(value)
