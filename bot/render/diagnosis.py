"""What happened and what to do, for failures that are not plain logic bugs."""

from typing import assert_never

from whyred.bot.render.style import Style
from whyred.bot.render.wording import count, sentences
from whyred.engine.report import Diagnosis

_SETTINGS = {
    "install": ("--install", "the commands that install all that the tests need"),
    "python-version": ("--image", "the Python that CI ran"),
    "pytest-args": ("--", "the arguments that CI gives pytest"),
    "network": ("--network", "a Docker network that has the tests' services"),
    "env": ("--env", "any variables that the tests need, such as secrets"),
}
_ABSENT = {
    "not-reproduced": "It was red in CI, and is skipped here.",
    "not-found": "It was red in CI, and pytest does not collect it here.",
}


def left_over(diagnosis: Diagnosis, style: Style) -> str:
    state = diagnosis.leftover
    if not state:
        return ""
    place, name = state.place, style.code(state.name)
    owner = f" of {style.code(place.function)}" if place and place.function else ""
    what = {
        "variable": f"{name}{owner}",
        "default": f"the default value of the parameter {name}{owner}, which all calls share",
        "environment": f"the environment variable {name}",
    }[state.kind]
    at = f", at {style.place(place.file, place.line)}" if place else ""
    return f"That test changes {what}{at}. With only this put back between the two, it passes."


def advice(diagnosis: Diagnosis, style: Style) -> str:
    if not diagnosis.setting:
        return _advice(diagnosis, style)
    flag, value = _SETTINGS[diagnosis.setting]
    remedy = (
        f"set the input {style.code(diagnosis.setting)} ({style.code(flag)} on the command line) to {value}."
    )
    if diagnosis.kind == "not-reproduced" and not diagnosis.subject:
        return f"It was red in CI, and passes here. Unless it is flaky, {remedy}"
    seen = (
        _advice(diagnosis, style) if diagnosis.kind == "fails-otherwise" else _ABSENT.get(diagnosis.kind, "")
    )
    return sentences(seen, f"To close the gap, {remedy}")


def _advice(diagnosis: Diagnosis, style: Style) -> str:
    subject = style.code(diagnosis.subject) if diagnosis.subject else ""
    match diagnosis.kind:
        case "flaky":
            runs = count(diagnosis.runs, "identical run")
            seen = f"failed {diagnosis.failed:,} of {runs}" if diagnosis.runs else "both passed and failed"
            return (
                f"It {seen}. Look for a dependence on time, randomness, threads or the network: "
                "a rerun may pass without anything being fixed."
            )
        case "order-dependent":
            order = f"It passes alone and fails after {subject or 'other tests'}."
            return sentences(order, left_over(diagnosis, style))
        case "not-reproduced" if diagnosis.subject == "skipped":
            return "It was reported red, but is skipped here or expected to fail. Compare the environments."
        case "not-reproduced":
            times = f" {count(diagnosis.runs, 'time')}" if diagnosis.runs else ""
            return (
                f"It was reported red, but passed{times} here. Compare the Python version, the dependencies "
                "and the environment variables with those of the red run."
            )
        case "fails-otherwise":
            in_ci = f"In CI the error was {subject}. " if subject else ""
            return (
                f"{in_ci}The failure here is another, so it is not explained, and says nothing of your code."
            )
        case "not-found":
            return (
                "It was reported red, but pytest does not collect it here. "
                "Check the working directory and the pytest arguments, and whether it was renamed."
            )
        case "collection-error":
            return "pytest could not load this file, so none of its tests ran. Fix that error first."
        case "import-error":
            return (
                f"Python cannot import {subject or 'a module'}. "
                "Add it to the dependencies installed for the tests, or correct the import."
            )
        case "fixture-error":
            fixture = f"The fixture {subject}" if subject else "A fixture"
            return f"{fixture} fails around the test. Fix the set-up or tear-down, not the test's body."
        case "missing-service":
            return (
                f"A connection{f' to {subject}' if subject else ''} fails. Start the service first. "
                "In the sandbox, also name its network, since there is none by default."
            )
        case "interpreter-died":
            return (
                f"Python ended in the middle of the test{f' ({subject})' if subject else ''}. "
                f"Look for a crash in an extension module or a call of {style.code('os._exit')}."
            )
        case "out-of-memory":
            return "It went over the memory limit. Look for a collection or a loop that grows without bound."
        case "unexpected-pass":
            return f"If the bug that it stood for is fixed, remove its strict {style.code('xfail')} mark."
        case "missing-name" if place := diagnosis.definition:
            nearest = f"{style.code(place.function)} at {style.place(place.file, place.line)}"
            return f"The most similar name there is {nearest}."
        case "missing-name":
            return ""
        case "test-fault" | "wrong-call" if place := diagnosis.definition:
            definition = f"{style.code(place.function)} at {style.place(place.file, place.line)}"
            return f"The call does not fit the definition of {definition}. Either may be out of date."
        case "wrong-call":
            return ""
        case "test-fault":
            return "The error is raised in the test's own lines, with none of the project's in its traceback."
        case "behaviour-changed":
            return (
                "The test passed on the base commit. If the new behaviour is meant, update what it expects."
            )
        case "out-of-time":
            return "Give it a larger time budget, or name only this test in the pytest arguments."
    assert_never(diagnosis.kind)
