"""The sentences about the change that turned the tests red. Each tells of a run, or of the diff."""

import re

from whyred.bot.render import wording
from whyred.bot.render.diagnosis import left_over
from whyred.bot.render.escape import shorten
from whyred.bot.render.style import Style
from whyred.bot.render.wording import count, sentences, some_of, where
from whyred.bot.secret_text import MASK
from whyred.engine.report import Culprit, Difference, Explanation, Failure, History

_LONGEST_QUOTE = 160
_NEW_TEST = "The test is new or changed, and"
_HISTORY: dict[History, str] = {
    "passed": "It passes on the base, but no change could be singled out.",
    "already-red": "It was already red on the base, in the same way.",
    "red-otherwise": "It does not pass on the base either, but fails in another way there.",
    "new-test-passed": f"{_NEW_TEST} passes on the base's code, but no change could be singled out.",
    "wrong-test": f"{_NEW_TEST} the same error arises in its own code when it runs on the base's code.",
    "old-bug": f"{_NEW_TEST} the base's code fails under it in the same way: this change did not bring that.",
    "old-disagreement": f"{_NEW_TEST} fails on the base's code in the same way. "
    "Either it shows an older bug, or it expects the wrong thing.",
    "new-code": f"{_NEW_TEST} fails in another way on the base's code, so the base tells nothing about it.",
}


def headline(failure: Failure, style: Style) -> str:
    first, *others = failure.culprits
    tests = wording.test_name(failure.tests[0], style)
    if len(failure.tests) > 1:
        tests = count(len(failure.tests), "test" if "::" in failure.tests[0] else "test file")
    names = [
        style.code(name) for name in dict.fromkeys(each.package or each.file for each in failure.culprits)
    ]
    if failure.broken_by and failure.history == "already-red":
        return f"An earlier commit to {some_of(names)}, not this change, turned {tests} red"
    if others:
        return f"{count(len(failure.culprits), 'change')} to {some_of(names)} turn {tests} red"
    if first.kind == "dependency" and first.new_version:
        return f"Moving {_move(first, style)} turns {tests} red"
    if first.kind == "dependency":
        return f"Dropping {style.code(first.package)} turns {tests} red"
    file = style.code(first.file)
    change = {
        "edited": f"This change to {file}",
        "added": f"Adding {file}",
        "deleted": f"Deleting {file}",
        "renamed": f"Renaming {style.code(first.old_file)} to {file}",
    }[first.file_was]
    return f"{change} turns {tests} red"


def places(failure: Failure, style: Style) -> str:
    def place(culprit: Culprit) -> str:
        if culprit.file_was == "deleted":
            return style.deleted(culprit.file)
        text = style.place(culprit.file, culprit.line, culprit.end_line)
        return f"{text} in {style.code(culprit.function)}" if culprit.function else text

    return f"At {some_of([place(each) for each in failure.culprits])}."


def proof(failure: Failure, style: Style) -> str:
    first, *others = failure.culprits
    number, undoing = len(failure.tests), failure.undoing
    passes = {1: "it passes", 2: "both pass"}.get(number, f"all {number:,} pass")
    undone = f"only {'these' if others else 'this'} undone"
    if first.kind == "dependency" and not others:
        undone = f"{style.code(f'{first.package}=={first.old_version}')} installed"
    rest = ""
    if undoing and undoing.other_changes:
        many = undoing.other_changes > 1
        rest = f", though the other {f'{undoing.other_changes:,} changes stay' if many else 'change stays'}"
    doubt = "Time ran out before this was narrowed down further." if undoing and not undoing.minimal else ""
    return sentences(f"With {undone}, {passes}{rest}.", doubt)


def what_happens(failure: Failure, style: Style) -> str:
    test, diagnosis = wording.test_name(failure.tests[0], style), failure.diagnosis
    at = f" at {where(failure.site, style)}" if failure.site else ""
    if failure.expectation:
        check = re.sub(r"^(assert|with) ", "", failure.expectation)
        fact = f"{test} expects {style.code(shorten(check, _LONGEST_QUOTE))}"
    elif failure.symptom == "hang":
        fact = f"{test} does not finish, and was stopped{at}"
    elif failure.error:
        fact = f"{test} raises {wording.raised(failure, style)}{at}"
    else:
        fact = wording.without_condition(failure, style) if diagnosis else ""
    order = ""
    if diagnosis and diagnosis.kind == "order-dependent":
        after = style.code(diagnosis.subject) if diagnosis.subject else "other tests"
        order = sentences(f"It passes alone, and fails after {after}.", left_over(diagnosis, style))
    return sentences(f"{fact}." if fact else "", order)


def condition(failure: Failure, explanation: Explanation, style: Style) -> str:
    who, text = "It fails" if len(failure.tests) == 1 else "They fail", explanation.fails_when
    values = wording.telling_values(explanation, style)
    claim = style.strong(f"{who} when {style.code(text)}")
    fact = f"{claim} at {where(explanation, style)}{f', where {values}' if values else ''}."
    return sentences(fact, wording.exceptions(explanation))


def difference(found: Difference, style: Style) -> str:
    place, function = style.place(found.file, found.line), style.code(found.function)
    subject = style.value(found.expression) if found.expression else "the branch's test"
    if found.kind not in ("value", "branch"):
        subject = f"the result of {function}"
    if MASK in (found.now, found.before):
        return f"The first difference is in {subject}, at {place}."
    now, before = style.value(found.now), style.value(found.before)
    fact = {
        "raise": f"{function} raises {now}, where it gave {before}",
        "no-raise": f"{function} gives {now}, where it raised {before}",
    }.get(found.kind, f"{subject} is {now} and was {before}")
    return f"The first difference is at {place}: {fact}."


def fix_direction(failure: Failure, style: Style) -> str:
    """whyred cannot know whether a change was meant, so it gives both ways."""
    first, use = failure.culprits[0], failure.stale_use
    needed = failure.undoing.turn_red if failure.undoing else ()
    tests = "the test expects" if len(failure.tests) == 1 else "the tests expect"
    way_back = "If not, undo it."
    if use:
        direction = (
            f"the change takes away {style.code(use.name)}, which {style.place(use.file, use.line)} "
            "still uses. If it is meant, update that use."
        )
    elif first.kind == "dependency":
        meets = failure.difference or failure.site
        place = style.place(meets.file, meets.line) if meets else "the project"
        direction = (
            f"if the {'new version' if first.new_version else 'removal'} is meant, adapt {place} to it."
        )
        way_back = f"If not, go back to {style.code(first.old_version)}."
    elif all(each.in_tests for each in failure.culprits):
        direction = "this change is in the tests. If it is meant, the code has yet to follow it."
    elif failure.diagnosis and failure.diagnosis.kind == "order-dependent":
        direction = "if the change is meant, keep it from carrying state over from one test to the next."
    elif failure.expectation and not (failure.difference and failure.difference.kind == "raise"):
        direction = f"if the change is meant, update what {tests}."
    else:
        direction = "if the change is meant, it still has to work for this case."
    return sentences(
        style.strong("Fix direction:"), direction, "" if needed else way_back, _aftermath(failure, style)
    )


def history(failure: Failure) -> str:
    if not failure.culprits:
        return _HISTORY[failure.history] if failure.history else ""
    return f"{_NEW_TEST} passes on the base's code." if failure.history == "new-test-passed" else ""


def broken_by(failure: Failure, style: Style) -> str:
    if not (commit := failure.broken_by):
        return ""
    title = f" ({style.code(shorten(commit.title, _LONGEST_QUOTE))})" if commit.title else ""
    return f"Commit {style.commit(commit.id)}{title} broke it: the test passes on the code before that."


def suspect_pins(failure: Failure, style: Style) -> str:
    if not failure.suspect_pins:
        return ""
    moves = [f"{_move(pin, style)} at {style.place(pin.file, pin.line)}" for pin in failure.suspect_pins]
    return sentences(
        style.strong("A suspect, not checked:" if len(moves) == 1 else "Suspects, not checked:"),
        f"this change moves {some_of(moves)}.",
        "What the base asked for could not be installed here, and undoing the other changes does not help.",
    )


def _aftermath(failure: Failure, style: Style) -> str:
    undoing = failure.undoing
    if undoing and undoing.turn_red:
        names = some_of([wording.test_name(test, style) for test in undoing.turn_red])
        return f"Simply undoing it would turn {names} red."
    if undoing and undoing.green_checked:
        return f"That turns no other test red ({undoing.green_checked:,} tried)."
    return ""


def _move(pin: Culprit, style: Style) -> str:
    old, new = (style.code(version) if version else "none" for version in (pin.old_version, pin.new_version))
    return f"{style.code(pin.package)} from {old} to {new}"
