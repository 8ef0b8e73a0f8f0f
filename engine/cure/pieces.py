"""Cuts a hunk into pieces that can be undone apart, between statements and never inside one."""

import difflib
import itertools
import re
from collections.abc import Iterator, Sequence

from whyred.engine.project.hunks import Hunk

# Up to this many lines on each side are read at a glance, and are usually one thought.
SMALL = 5
# difflib's own cut-off for close matches.
SIMILAR = 0.6
# An edited line stays near its place, and comparing all pairs of a long hunk would take seconds.
LOOK_AHEAD = 20
CONTINUES = re.compile(rb"\s*(?:[)\]}]|(?:else|elif|except|finally)\b)")
STRING = re.compile(rb"""\s*[rbfRBF]{0,2}(['"])(?!\1\1)""")

Span = tuple[int, int]


def _continues_a_string(lines: Sequence[bytes], number: int) -> bool:
    return bool(STRING.match(lines[number])) and lines[number - 1].rstrip().endswith((b"'", b'"'))


def _blocks(lines: Sequence[bytes], start: int, end: int) -> list[Span]:
    """Runs of lines that each start with the least indentation so far."""
    starts, least, attached = [], None, False
    for number in range(start, end):
        line = lines[number]
        indent = len(line) - len(line.lstrip())
        if line.strip() and (least is None or indent <= least):
            if least is None or not (attached or CONTINUES.match(line) or _continues_a_string(lines, number)):
                starts.append(number)
            least, attached = indent, line.lstrip().startswith((b"@", b"#"))
    return list(itertools.pairwise([start, *starts[1:], end])) if start < end else []


def _is_similar(old: bytes, new: bytes) -> bool:
    matcher = difflib.SequenceMatcher(None, old[:400], new[:400], autojunk=False)
    return matcher.quick_ratio() >= SIMILAR and matcher.ratio() >= SIMILAR


def _pairs(hunk: Hunk, old: list[Span], new: list[Span]) -> Iterator[tuple[int, int]]:
    """The blocks that are versions of each other, in order."""
    free = 0
    for ours, (start, end) in enumerate(old):
        text = b"".join(hunk.file.old_lines[start:end])
        for theirs in range(free, min(len(new), free + LOOK_AHEAD)):
            if _is_similar(text, b"".join(hunk.file.new_lines[slice(*new[theirs])])):
                free = theirs + 1
                yield ours, theirs
                break


def _aligned(hunk: Hunk) -> Iterator[Hunk]:
    file = hunk.file
    old = _blocks(file.old_lines, hunk.old_start, hunk.old_end)
    new = _blocks(file.new_lines, hunk.new_start, hunk.new_end)
    old_at, new_at = hunk.old_start, hunk.new_start
    matched = [(old[ours], new[theirs]) for ours, theirs in _pairs(hunk, old, new)]
    for before, after in [*matched, ((hunk.old_end,) * 2, (hunk.new_end,) * 2)]:
        removed = [span for span in old if old_at <= span[0] < before[0]]
        added = [span for span in new if new_at <= span[0] < after[0]]
        if removed and added:
            # One stands in the other's place. With both there, the first would merely shadow the second.
            yield Hunk(file, old_at, before[0], new_at, after[0])
        else:
            yield from (Hunk(file, *span, new_at, new_at) for span in removed)
            yield from (Hunk(file, before[0], before[0], *span) for span in added)
        if before[0] < before[1]:
            yield Hunk(file, *before, *after)
        old_at, new_at = before[1], after[1]


def _is_edit(hunk: Hunk) -> bool:
    return bool(hunk.removed and hunk.added)


def pieces(hunk: Hunk) -> list[Hunk]:
    """Undone together, they give the hunk's old lines. Just the hunk, if it is not worth cutting."""
    file = hunk.file
    if file.is_binary or file.new is None or not (hunk.removed or hunk.added):
        return [hunk]
    parts = [part for part in _aligned(hunk) if part.removed != part.added]
    if max(len(hunk.removed), len(hunk.added)) <= SMALL:
        return parts if len(parts) > 1 and all(map(_is_edit, parts)) else [hunk]
    if len(parts) > 1:
        return parts
    old = _blocks(file.old_lines, hunk.old_start, hunk.old_end)
    if len(_blocks(file.new_lines, hunk.new_start, hunk.new_end)) != 1 or len(old) > 1:
        return [hunk]
    if len(hunk.added) > 1 and _continues_a_string(hunk.added, 1):
        return [hunk]
    # One compound statement: its first line, and then what is inside it.
    old_inner, new_inner = hunk.old_start + bool(hunk.removed), hunk.new_start + 1
    header = Hunk(file, hunk.old_start, old_inner, hunk.new_start, new_inner)
    inside = _aligned(Hunk(file, old_inner, hunk.old_end, new_inner, hunk.new_end))
    return [part for part in (header, *inside) if part.removed != part.added] or [hunk]
