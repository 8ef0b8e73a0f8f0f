"""The sentences that answer "why is it red?". They use no term of the method."""

import re
from collections.abc import Sequence

from whyred.bot.render import blocks
from whyred.bot.render.escape import from_their_difference, shorten
from whyred.bot.render.style import LONGEST_VALUE, Style, span
from whyred.bot.secret_text import MASK
from whyred.engine.report import Advice, Explanation, Failure, Origin, Place, Suspect, Trial

_MOST_NAMED = 3
_MOST_VALUES = 3
_LONGEST_MESSAGE = 160
_NO_NEWS = re.compile(r"True|False|<(class|function|module|built-in) .*")
_NO_CONDITION = {
    "explained": "fails",
    "unexplained": "fails, and no explanation was found",
    "flaky": "is flaky",
    "not-reproduced": "did not fail here",
    "environment": "could not run",
}
_DIAGNOSED = {
    "order-dependent": "depends on the order of the tests",
    "fails-otherwise": "does not fail here as it did in CI",
    "not-found": "was not found",
    "collection-error": "could not be collected",
    "import-error": "needs a module that is missing",
    "fixture-error": "fails in a fixture",
    "missing-service": "needs a service that it cannot reach",
    "interpreter-died": "kills the interpreter",
    "out-of-memory": "runs out of memory",
    "unexpected-pass": "passes, but is marked as an expected failure",
    "test-fault": "fails in its own code",
    "behaviour-changed": "expects the behaviour from before this change",
    "out-of-time": "fails, and time ran out before an explanation was found",
}
_SIGNALS = {
    "spectrum": "runs mostly in failing tests",
    "slice": "feeds the failure",
    "traceback": "is in the traceback",
    "rescue": "a change here makes the test pass",
    "diff": "edited in this change",
    "revert": "undoing its edit makes the test pass",
}


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some_of(items: list[str]) -> str:
    more = len(items) - _MOST_NAMED
    return listing([*items[:_MOST_NAMED], f"{more:,} more"] if more > 0 else items)


def listing(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def test_name(test: str, style: Style) -> str:
    path, _, name = test.partition("::")
    return style.code(shorten(name or path, 100))


def headline(failure: Failure, style: Style) -> str:
    if not failure.explanations:
        return without_condition(failure, style)
    return f"{test_name(failure.tests[0], style)} fails when {style.code(failure.explanations[0].fails_when)}"


def without_condition(failure: Failure, style: Style) -> str:
    fact = _NO_CONDITION[failure.status]
    if failure.suspect_pins:
        fact = "fails, and a changed pin is a suspect"
    elif failure.diagnosis and failure.diagnosis.kind == "missing-name":
        fact = f"fails because {style.code(failure.diagnosis.subject)} is not defined"
    elif failure.diagnosis and failure.diagnosis.kind == "wrong-call" and failure.diagnosis.definition:
        fact = f"fails on a call that does not fit {style.code(failure.diagnosis.definition.function)}"
    elif failure.diagnosis and failure.diagnosis.definition:
        fact = f"and {style.code(failure.diagnosis.definition.function)} disagree on its arguments"
    elif failure.diagnosis:
        fact = _DIAGNOSED.get(failure.diagnosis.kind, fact)
    elif failure.held_back and failure.status == "unexplained":
        fact = "fails, and experiments on it were held back"
    elif failure.history == "already-red":
        fact = "was red before this change"
    elif failure.patch:
        fact = f"fails, and passes with a one-line edit to {style.code(failure.patch.file)}"
    elif failure.unconditional:
        fact = "fails at a line that no input got past"
    return f"{test_name(failure.tests[0], style)} {fact}"


def where(place: Explanation | Place | Suspect, style: Style) -> str:
    text = style.place(place.file, place.line)
    if isinstance(place, Explanation) and place.at == "return":
        return f"{text}, as {style.code(place.function) if place.function else 'the function'} returns"
    return f"{text}, in {style.code(place.function)}" if place.function else text


def symptom(failure: Failure, style: Style) -> str:
    """What the red test does, for failures that have no condition to say it better."""
    at = f" at {where(failure.site, style)}" if failure.site else ""
    if failure.symptom == "hang":
        return f"It does not finish, and was stopped{at}."
    if failure.symptom == "missing-error":
        return f"It expects an exception that is not raised{at}."
    if failure.symptom in ("wrong-value", "assertion") and failure.error in ("", "AssertionError", "Failed"):
        return f"An assertion fails{at}."
    caught = " That error is caught, and an assertion then fails." if failure.was_caught else ""
    return f"It raises {raised(failure, style)}{at}.{caught}" if failure.error else ""


def raised(failure: Failure, style: Style) -> str:
    message = blocks.error_text(failure).partition("\n")[0] or failure.error
    return style.code(shorten(message.strip(), _LONGEST_MESSAGE))


def same_cause(failure: Failure) -> str:
    others = len(failure.tests) - 1
    if not others:
        return ""
    return f"The same goes for {count(others, 'other test')}."


def exceptions(explanation: Explanation) -> str:
    right, wrong = explanation.failing_runs + explanation.passing_runs, explanation.counterexamples
    return f"The condition predicts {right:,} of {count(right + wrong, 'run')}." if wrong else ""


def verdict(explanation: Explanation, style: Style) -> str:
    share, values = exceptions(explanation), telling_values(explanation, style)
    by = f" by {count(explanation.experiments, 'experiment')}" if explanation.experiments else ""
    opening = style.strong("Confirmed, with exceptions." if share else f"Confirmed{by}.")
    return sentences(
        opening, share, f"In the failing test {values}." if values else "", _trials(explanation, style)
    )


def change(trial: Trial, style: Style) -> str:
    """What an experiment did, to follow the word "with"."""
    target = style.value(trial.target)
    if trial.value == MASK:
        return f"another value for {target}"
    if trial.action == "set":
        return style.code(f"{shorten(trial.target, LONGEST_VALUE)} = {shorten(trial.value, LONGEST_VALUE)}")
    if trial.action == "replace":
        new, old = from_their_difference(trial.value, trial.target, LONGEST_VALUE)
        return f"{style.value(new)} in place of {style.value(old)}"
    if trial.action == "insert":
        return f"{style.value(trial.value)} after {target}"
    if trial.action == "skip":
        return f"{target} left out"
    way = {"True": "as true", "False": "as false"}.get(trial.value, "the other way")
    return f"{target} taken {way}"


def fix_direction(explanation: Explanation, style: Style) -> str:
    """Made of what the runs showed about where the values come from. If they showed nothing, it is empty."""
    advice = explanation.advice
    if advice is None:
        return ""
    lead = ""
    if advice.untested:
        line = _near(advice.untested.file, advice.untested.line, 0, explanation, style)
        lead = f"the run goes on to {line}, which no passing test was seen to run."
    elif advice.origin:
        lead = _origin(advice.origin, explanation, style)
    elif advice.caller:
        call = _near(advice.caller.file, advice.caller.line, 0, explanation, style)
        lead = f"the values come from the call at {call}."
    elif advice.branch and advice.branch.line != explanation.line:
        branch = _near(advice.branch.file, advice.branch.line, 0, explanation, style)
        lead = f"the run gets here through the test at {branch}."
    facts = sentences(lead, _changed_lines(advice, explanation, style))
    return sentences(style.strong("Fix direction:"), facts) if facts else ""


def unconditional(failure: Failure, style: Style) -> str:
    found = failure.unconditional
    if not found:
        return ""
    runs, place = count(found.runs, "run"), style.place(found.place.file, found.place.line)
    crashes = failure.symptom in ("exception", "assertion")
    fact = (
        f"crashed at {place} too" if crashes else f"reached {place}, and the change alters each one's result"
    )
    untested = "No passing test was seen to run that line." if found.has_green_tests else ""
    return sentences(f"{runs} with other inputs or values {fact}.", untested)


def suspicion(suspect: Suspect, style: Style) -> str:
    facts = {signal: _SIGNALS[signal] for signal in suspect.signals}
    if suspect.rescue:
        facts["rescue"] = f"the test passes with {change(suspect.rescue, style)}"
        facts["rescue"] += " at one visit" if suspect.rescued_once else ""
        facts["rescue"] += ", but a green test then fails" if suspect.rescue_harms else ""
    return "; ".join(facts.values()) or "the test runs it, and nothing more points here"


def telling_values(explanation: Explanation, style: Style) -> str:
    """Those of the red run. That a part of the condition is true, or that a class is itself, is no news."""
    rows = [
        row
        for row in explanation.values
        if row.failing
        and not _NO_NEWS.fullmatch(row.failing[0])
        and f"{row.expression} is {row.failing[0]}" not in explanation.fails_when
    ]
    return listing(
        [f"{style.value(row.expression)} is {style.value(row.failing[0])}" for row in rows[:_MOST_VALUES]]
    )


def tried(failure: Failure) -> str:
    effort = failure.effort
    done = [
        count(number, noun)
        for number, noun in (
            (effort.locations, "place"),
            (effort.generated_tests, "generated test"),
            (effort.experiments, "experiment"),
        )
        if number
    ]
    return f"whyred tried {listing(done)}, and has no condition that it can stand behind." if done else ""


def _trials(explanation: Explanation, style: Style) -> str:
    clauses: list[str] = []
    for outcome, verb in (("pass", "passes"), ("fail", "fails")):
        trial = next((trial for trial in explanation.trials if trial.outcome == outcome), None)
        if trial is None or (trial.value == MASK and clauses):
            continue
        here = " here" if trial.action == "set" and not clauses else ""
        clause = f"{change(trial, style)}{here} it {verb}"
        if outcome == "pass" and explanation.stay_green == 1:
            clause += ", and so does the other test that reaches this line"
        elif outcome == "pass" and explanation.stay_green:
            clause += f", and so do the other {explanation.stay_green:,} tests that reach this line"
        clauses.append(clause)
    return f"With {'; with '.join(clauses)}." if clauses else ""


def _near(file: str, line: int, end_line: int, explanation: Explanation, style: Style) -> str:
    if file != explanation.file:
        return style.place(file, line, end_line)
    return style.link(f"line{'s' if end_line > line else ''} {span(line, end_line)}", file, line, end_line)


def _origin(origin: Origin, explanation: Explanation, style: Style) -> str:
    place = _near(origin.file, origin.line, origin.end_line, explanation, style)
    if origin.function and origin.function != explanation.function:
        place += f" in {style.code(origin.function)}"
    by = "by the loop at" if origin.loop else "at"
    edited = ", which this change edited" if origin.changed else ""
    given = _given(origin, explanation, style)
    return f"{style.value(origin.expression)} was last set {by} {place}{edited}{given}."


def _given(origin: Origin, explanation: Explanation, style: Style) -> str:
    if not origin.returned:
        return f", to {style.value(origin.source)}" if origin.source else ""
    function = style.code(origin.returned.function)
    place = _near(origin.returned.file, origin.returned.line, 0, explanation, style)
    if origin.lacks_a_return:
        return f", to the result of {function} at {place}, which ends without a {style.code('return')}"
    return f", to what {function} returns at {place}"


def _changed_lines(advice: Advice, explanation: Explanation, style: Style) -> str:
    origin = advice.origin

    def already_named(place: Place) -> bool:
        if origin is None or not origin.changed:
            return False
        return place.file == origin.file and origin.line <= place.line <= origin.end_line

    places = [place for place in advice.changed_lines if not already_named(place)]
    named = [_near(place.file, place.line, 0, explanation, style) for place in places[:3]]
    if len(places) > 3:
        named.append(count(len(places) - 3, "more line"))
    feed = "feeds" if len(places) == 1 else "feed"
    return f"This change edited {listing(named)}, which {feed} the condition." if places else ""
