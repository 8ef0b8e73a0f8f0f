"""A report as finished sentences and blocks, which templates and the terminal only arrange."""

from dataclasses import dataclass, replace

from whyred.bot.render import blocks, culprit, diagnosis, held_back, wording
from whyred.bot.render.escape import one_line
from whyred.bot.render.style import Style
from whyred.bot.render.wording import count, sentences
from whyred.engine.report import Explanation, Failure, Place, Report, with_leads_apart

_MOST_TESTS = 20
_MOST_ITEMS = 6
_MOST_VALUES = 4
_MOST_NOTES = 10
_LEADING_SUSPECTS = 3
_NAMING_THEIR_PLACES = ("order-dependent", "test-fault", "missing-name", "wrong-call")


@dataclass(frozen=True)
class Evidence:
    runs: str = ""
    values: tuple[tuple[str, str, str], ...] = ()
    """An expression, its values in failing runs, and those in passing runs."""
    boundary: str = ""
    trials: tuple[str, ...] = ()
    always_held: str = ""


@dataclass(frozen=True)
class Entry:
    """One failure. Whatever does not apply is empty."""

    status: str
    headline: str
    lead: str
    permalink: str
    paragraphs: tuple[str, ...]
    leading_suspects: tuple[str, ...]
    error: str
    evidence: Evidence | None
    patch_caption: str
    patch: str
    other_explanations: tuple[str, ...]
    other_suspects: tuple[str, ...]
    tests: str
    commands: str
    smallest_test: str
    diff: str = ""
    leads: tuple[str, ...] = ()
    smallest_caption: str = ""


def in_reading_order(report: Report) -> list[Failure]:
    """Culprits first, then conditions, then the rest. Old failures come last."""

    def rank(failure: Failure) -> tuple[bool, bool, bool]:
        is_answered = failure.culprits or failure.explanations
        return not failure.culprits, failure.history == "already-red", not is_answered

    return sorted(map(with_leads_apart, report.failures), key=rank)


def headline(failure: Failure, style: Style) -> str:
    if failure.culprits:
        return culprit.headline(failure, style)
    return wording.headline(with_leads_apart(failure), style)


def overview(report: Report, style: Style) -> str:
    if not report.failures:
        if report.shard[1] > 1:
            return style.text(f"No red tests fall to shard {report.shard[0]} of {report.shard[1]}.")
        passed = f": {count(report.green_tests, 'test')} passed" if report.green_tests else ""
        return style.text(f"Nothing is red{passed}.")
    red = count(sum(len(failure.tests) for failure in report.failures), "red test")
    answered = sum(bool(each.culprits or each.explanations) for each in in_reading_order(report))
    return style.text(f"{red}, {count(len(report.failures), 'cause')}, {answered:,} explained.")


def notes(report: Report, style: Style) -> tuple[str, ...]:
    texts = list(report.notes[:_MOST_NOTES])
    if report.budget_left:
        texts.append("A step used up its share of the time, so a larger budget may find more.")
    elif report.budget_hit:
        texts.append("The time budget ran out, so this is the best found so far.")
    if report.values_hidden:
        texts.append("Values are hidden.")
    return (
        *_chosen_base(report, style),
        *held_back.of_report(report, style),
        *(style.prose(text) for text in texts if text.strip()),
    )


def _chosen_base(report: Report, style: Style) -> list[str]:
    if not report.base_chosen or not report.base or not report.failures:
        return []
    branch, commit = style.code(report.base_chosen), style.code(report.base[:7])
    why = f"{commit}, where this branch left {branch}"
    if report.base_chosen == "HEAD":
        why = f"{branch}, since there is uncommitted work"
    return [
        style.text(f"The base is {why}. Use {style.code('--base')} or {style.code('--no-base')} to differ.")
    ]


def entry(failure: Failure, report: Report, style: Style) -> Entry:
    plain = _entry(failure, report, style)
    return _led_by_culprits(plain, failure, style) if failure.culprits else plain


def _led_by_culprits(plain: Entry, failure: Failure, style: Style) -> Entry:
    """Beside a proven cause, guesses only distract: they stay in the JSON report."""
    best = failure.explanations[0] if failure.explanations else None
    paragraphs = (
        sentences(
            culprit.what_happens(failure, style), culprit.history(failure), culprit.broken_by(failure, style)
        ),
        sentences(
            culprit.condition(failure, best, style) if best else "",
            wording.unconditional(failure, style),
            culprit.difference(failure.difference, style) if failure.difference else "",
        ),
        culprit.fix_direction(failure, style),
    )
    diff = blocks.changes(failure.culprits)
    return replace(
        plain,
        diff=style.block(diff, "diff") if diff else "",
        lead=style.text(sentences(culprit.places(failure, style), culprit.proof(failure, style))),
        permalink="",
        paragraphs=tuple(style.text(text) for text in paragraphs if text),
        leading_suspects=(),
        evidence=plain.evidence if best else None,
        patch_caption="",
        patch="",
        other_explanations=(),
        other_suspects=(),
        leads=(),
    )


def _entry(failure: Failure, report: Report, style: Style) -> Entry:
    best = failure.explanations[0] if failure.explanations else None
    patch = failure.patch or (best.patch if best else None)
    is_diagnosed = failure.diagnosis and failure.diagnosis.kind in _NAMING_THEIR_PLACES
    suspects = () if is_diagnosed else _suspects(failure, style)
    leading = _LEADING_SUSPECTS if failure.status == "unexplained" and not best else 0
    lead = f"At {wording.where(best, style)}." if best else wording.symptom(failure, style)
    is_ours = failure.diagnosis and failure.diagnosis.setting
    if is_ours:
        lead = f"Here it raises {wording.raised(failure, style)}." if failure.error else ""
    elif best and failure.symptom == "exception":
        lead = sentences(lead, wording.symptom(replace(failure, site=_unless_at(failure.site, best)), style))
    paragraphs = [
        culprit.history(failure),
        culprit.broken_by(failure, style),
        culprit.suspect_pins(failure, style),
    ]
    paragraphs += [wording.verdict(best, style), wording.fix_direction(best, style)] if best else []
    paragraphs.append(wording.unconditional(failure, style))
    if failure.diagnosis:
        paragraphs.append(diagnosis.advice(failure.diagnosis, style))
    elif not (best or patch or failure.unconditional):
        paragraphs.append(wording.tried(failure))
    paragraphs.append(held_back.of_failure(failure, report, style))

    def block(text: str | None, language: str = "text") -> str:
        return style.block(text, language) if text else ""

    return Entry(
        status=failure.status,
        headline=style.text(headline(failure, style)),
        lead=style.text(sentences(lead, wording.same_cause(failure))),
        permalink=style.text(style.permalink(best.file, best.line) if best else ""),
        paragraphs=tuple(style.text(text) for text in paragraphs if text),
        leading_suspects=suspects[:leading],
        error="" if is_ours else block(blocks.error_text(failure)),
        evidence=_evidence(best, style) if best else None,
        patch_caption=style.text(_patch_caption(patch.file, patch.line, style) if patch else ""),
        patch=block(blocks.diff(patch) if patch else "", "diff"),
        other_explanations=tuple(_rival(other, style) for other in failure.explanations[1:_MOST_ITEMS]),
        other_suspects=suspects[leading : leading + _MOST_ITEMS],
        tests=block(_test_list(failure)),
        commands="" if is_ours else block(blocks.commands(failure, report), "sh"),
        smallest_test=block(failure.smallest_test, "python"),
        smallest_caption=style.text(_smallest_caption(failure.smallest_test or "")),
        leads=tuple(_lead(each, style) for each in failure.leads[:_MOST_ITEMS]),
    )


def _unless_at(site: Place | None, explanation: Explanation) -> Place | None:
    return None if site and (site.file, site.line) == (explanation.file, explanation.line) else site


def _evidence(explanation: Explanation, style: Style) -> Evidence | None:
    def some(values: tuple[str, ...]) -> str:
        return style.text(", ".join(style.value(value) for value in values[:_MOST_VALUES]))

    runs = ""
    if explanation.failing_runs or explanation.passing_runs:
        failing = count(explanation.failing_runs, "failing run")
        runs = f"The condition was checked on {failing} and {count(explanation.passing_runs, 'passing run')}."
    held = wording.listing([style.code(fact) for fact in explanation.always_held[:_MOST_ITEMS]])
    boundary = explanation.boundary
    evidence = Evidence(
        runs=style.text(runs),
        values=tuple(
            (style.value(row.expression), some(row.failing), some(row.passing))
            for row in explanation.values[:_MOST_ITEMS]
        ),
        boundary=style.block(blocks.boundary_picture(boundary)) if boundary and boundary.points else "",
        # The answer itself tells of the first two.
        trials=tuple(
            style.text(
                f"With {wording.change(trial, style)} it {'passes' if trial.outcome == 'pass' else 'fails'}."
            )
            for trial in (explanation.trials[:_MOST_ITEMS] if len(explanation.trials) > 2 else ())
        ),
        always_held=style.text(f"In every passing run, {held} held here." if held else ""),
    )
    return None if evidence == Evidence() else evidence


def _patch_caption(file: str, line: int, style: Style) -> str:
    return sentences(
        f"With this edit at {style.place(file, line)} the red tests pass,",
        "and so do the green ones that reach it.",
        style.strong("It is checked against the tests only,"),
        "and may not be the right fix.",
    )


def _smallest_caption(source: str) -> str:
    if source.rpartition("\n")[2].startswith("@example("):
        return "The smallest failing input found, to paste above the red test:"
    return "The smallest test found that fails the same way, to paste beside the red one:"


def _rival(explanation: Explanation, style: Style) -> str:
    condition = style.code(explanation.fails_when)
    return style.text(f"At {wording.where(explanation, style)}: fails when {condition} (confirmed)")


def _lead(lead: Explanation, style: Style) -> str:
    right = lead.failing_runs + lead.passing_runs
    fits = f" fits {right:,} of {count(right + lead.counterexamples, 'run')}" if right else ""
    return style.text(f"At {wording.where(lead, style)}: {style.code(lead.fails_when)}{fits}")


def _suspects(failure: Failure, style: Style) -> tuple[str, ...]:
    named = {(explanation.file, explanation.line) for explanation in failure.explanations}
    suspects = [suspect for suspect in failure.suspects if (suspect.file, suspect.line) not in named]
    return tuple(
        style.text(f"At {wording.where(suspect, style)}: {wording.suspicion(suspect, style)}")
        for suspect in suspects[: _LEADING_SUSPECTS + _MOST_ITEMS]
    )


def _test_list(failure: Failure) -> str:
    if len(failure.tests) == 1:
        return ""
    rows = [one_line(test, 180) for test in failure.tests[:_MOST_TESTS]]
    if len(failure.tests) > _MOST_TESTS:
        rows.append(f"… and {len(failure.tests) - _MOST_TESTS:,} more")
    return "\n".join(rows)
