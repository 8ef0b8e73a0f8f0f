"""A script's statements, each with what the report says at it and what it gave when run."""

import ast
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, takewhile

from whyred.bot.issue import cues, matching, wrapping
from whyred.bot.issue.account import Passage
from whyred.bot.issue.rehearsal import Outcome, Rehearsal, Run
from whyred.bot.issue.snippets import REMARKED, SHOWN

_BETWEEN_PASSAGES = "\n\n"
# Such as `** ` or ` </b>`, after a colon.
_CLOSING_MARKS = 6


@dataclass(frozen=True)
class Step:
    statement: ast.stmt
    passage: Passage
    comments: tuple[str, ...] = ()
    """At its end and under it."""
    shown: str = ""
    """The output under it."""
    above: str = ""
    """The comment that introduces it, or its paragraph."""

    @property
    def verdict(self) -> cues.Verdict:
        """What stands nearest counts."""
        aside = found[2] if (found := REMARKED.fullmatch(self.shown)) else ""
        return cues.verdict(" ".join([*self.comments, aside])) or cues.verdict(self.above)

    @property
    def verdict_on_its_block(self) -> cues.Verdict:
        """With no colon, the line before a block is as likely to be about the one before."""
        lead = self.passage.lead
        introduces = lead.startswith(("#", "**")) or ":" in lead[-_CLOSING_MARKS:]
        return cues.verdict(cues.looking_ahead(cues.sentences(lead)[-1])) if introduces else ""


def joined(passages: Sequence[Passage]) -> str:
    return _BETWEEN_PASSAGES.join(each.source for each in passages)


def of(statements: Sequence[ast.stmt], passages: Sequence[Passage]) -> list[Step]:
    """The statements have the line numbers of the passages joined."""
    lines = joined(passages).split("\n")
    starts = list(accumulate((each.source.count("\n") + 2 for each in passages), initial=1))
    found = [bisect_right(starts, each.lineno) - 1 for each in statements]
    return [
        _step(each, passages[at], lines[: starts[at + 1] - 2])
        for each, at in zip(statements, found, strict=True)
    ]


def _step(statement: ast.stmt, passage: Passage, lines: Sequence[str]) -> Step:
    """`lines` end with the passage."""
    first, end = statement.lineno - 1, statement.end_lineno or statement.lineno
    rest = lines[end - 1].encode()[statement.end_col_offset :].decode(errors="replace").partition("#")[2]
    below = [each.lstrip() for each in takewhile(lambda line: line.lstrip()[:1] in "#", lines[end:])]
    # Comments between an empty line and code are about that code.
    if end + len(below) < len(lines) and "" in below:
        while below[-1] and _is_a_comment(below[-1]):
            below.pop()
    top = next((at for at in range(first, 0, -1) if not lines[at - 1].strip()), 0)
    bottom = next((at for at in range(end, len(lines)) if not lines[at].strip()), len(lines))
    # In a paragraph that starts with a comment and ends with code, comments introduce.
    introduces = _is_a_comment(lines[top]) and not _is_a_comment(lines[bottom - 1])
    earlier = [each for each in lines[top : first if introduces else top + 1] if _is_a_comment(each)]
    comments = [
        line.lstrip("#").removeprefix(" ") for line in below if _is_a_comment(line) and not introduces
    ]
    return Step(
        statement,
        passage,
        tuple(each for each in (rest, *comments) if each.strip()),
        "\n".join(line[len(SHOWN) :] for line in below if line.startswith(SHOWN.strip())),
        earlier[-1].lstrip("# ") if earlier else "",
    )


def _is_a_comment(line: str) -> bool:
    return line.lstrip().startswith("#") and not line.lstrip().startswith(SHOWN.strip())


def rehearsed(steps: list[Step], rehearsal: Rehearsal) -> tuple[list[Step], Run]:
    """Running them shows which are output that only looks like code, and which end the program."""
    run = rehearsal.run([each.statement for each in steps])
    results = {each.statement: each for each in run.outcomes if not each.error and not each.is_a_file}
    sizes = Counter(each.passage.place for each in steps)
    kept: list[Step] = []
    last: Outcome | None = None
    for at, step in enumerate(steps):
        is_under_it = bool(last and kept[-1].statement is steps[last.statement].statement)
        is_under_it = is_under_it and step.passage is kept[-1].passage and _awaits_output(kept[-1])
        if last and (is_under_it or sizes[step.passage.place] == 1) and _is_output(step, last):
            remark = f"  #{step.comments[0]}" if step.comments else ""
            kept[-1] = (
                replace(kept[-1], shown=ast.unparse(step.statement) + remark) if is_under_it else kept[-1]
            )
            continue
        kept.append(
            replace(step, statement=wrapping.surviving_exit(step.statement)) if at in run.exits else step
        )
        last = results.get(at, last)
    return kept, run if len(kept) == len(steps) else rehearsal.run([each.statement for each in kept])


def _awaits_output(step: Step) -> bool:
    return isinstance(step.statement, ast.Expr | ast.Try | ast.For | ast.With) and not step.shown


def _is_output(step: Step, result: Outcome) -> bool:
    if not isinstance(step.statement, ast.Expr) or step.shown:
        return False
    source = ast.unparse(step.statement)
    if matching.is_roughly(source, result):
        return True
    # A second call of a class is another example. Under any other call, it is an instance written out.
    is_a_whole_call = isinstance(call := step.statement.value, ast.Call) and "(" not in ast.unparse(call.func)
    head = matching.head_of(source) if is_a_whole_call else ""
    return bool(head) and head == matching.head_of(result.repr) != matching.head_of(result.expression)
