"""Near neighbours of numbers and strings."""

import ast
import contextlib
import math
import random
import re

from whyred.engine.generate.pool import Pool

TOKEN = re.compile(r"[^\W\d]+|\d+|\s+|.", re.DOTALL)
BRACKETS = {"(": ")", "[": "]", "{": "}", "<": ">"}
FILLERS = [" ", " ", " ", "\n", ",", ".", "-", "0", "1", "a", "Z", "_", ":", "/"]


def tokens(text: str) -> list[str]:
    return TOKEN.findall(text)


def text_of(node: ast.AST) -> str | None:
    """That of a literal string, or of bytes with a character for each."""
    value = node.value if isinstance(node, ast.Constant) else None
    return value.decode("latin-1") if isinstance(value, bytes) else value if isinstance(value, str) else None


def like(literal: ast.Constant, text: str) -> ast.Constant:
    return ast.Constant(text.encode("latin-1", "replace") if isinstance(literal.value, bytes) else text)


def vary_number(value: int | float, nearby: list[int | float], pool: Pool, rng: random.Random) -> object:
    if not math.isfinite(float(min(abs(value), 1e308))) or abs(value) > 1e300:
        return 0
    size = max(2, int(abs(value)))
    step = rng.choice([-1, 1])
    options: list[object] = [
        value + step,
        value + step,
        value + step * rng.randint(2, 5),
        value + step * rng.randint(1, size),
        rng.randint(0, size),
        value + step * 10 ** max(0, len(str(size)) - 2) * rng.randint(1, 9),
        rng.randint(0, 2 * size),
        rng.choice([0, 1, 2, -1]),
        rng.choice([-value, value * 2, value * 10, value * 1000]),
        value // rng.choice([2, 10, 100]) if isinstance(value, int) else value / rng.choice([2, 10, 100]),
        rng.choice(nearby or [3]) + rng.choice([0, 0, 1, -1]),
        rng.choice(pool.numbers or [10]) + rng.choice([0, 0, 1, -1]),
    ]
    if isinstance(value, float):
        options = [float(option) for option in options if isinstance(option, int | float)]
        options += [round(value * rng.uniform(0, 2), 2), float(round(value)), round(value), round(value)]
    if rng.random() < 0.06:
        return rng.choice([float(value), value + 0.5, str(value), None])
    return rng.choice(options)


def _vary_digits(digits: str, rng: random.Random) -> str:
    # The last digits decide rounding and carries, so they are changed most.
    position = max(rng.randrange(len(digits)), rng.randrange(len(digits)))
    return rng.choice(
        [
            digits[:position] + rng.choice("0123456789") + digits[position + 1 :],
            digits[:position] + rng.choice("0123456789") + digits[position + 1 :],
            digits[:position] + "".join(rng.choices("0459", k=len(digits) - position)),
            str(max(0, int(digits[:18]) + rng.choice([-1, 1]))).zfill(min(18, len(digits))),
            digits[: max(1, position)],
            digits + rng.choice("0159"),
        ]
    )


def _class_of(token: str) -> str:
    return (
        "0"
        if token.isdigit()
        else " "
        if token.isspace()
        else "A"
        if token.isupper()
        else "a"
        if token.isalpha()
        else "."
    )


def _span(parts: list[str], rng: random.Random) -> tuple[int, int]:
    """A run of tokens: short, or up to a closing bracket or to the next token like its first."""
    start = rng.randrange(len(parts))
    closer = BRACKETS.get(parts[start])
    ends = [end + 1 for end in range(start + 1, len(parts)) if parts[end] == closer]
    ends = ends or [end for end in range(start + 1, len(parts)) if parts[end] == parts[start]]
    if ends and rng.random() < 0.7:
        return start, rng.choice(ends[:4])
    return start, min(len(parts), start + rng.choice([1, 1, 2, 3, 5, len(parts)]))


def _constructs(parts: list[str]) -> list[tuple[int, int]]:
    """The bracketed runs, and the text between them, at the top level."""
    cuts = {0, len(parts)}
    expected: list[str] = []
    for index, part in enumerate(parts):
        if part in BRACKETS and part != "<":
            cuts |= set() if expected else {index}
            expected.append(BRACKETS[part])
        elif expected and part == expected[-1]:
            expected.pop()
            cuts |= set() if expected else {index + 1}
        elif not expected and (part in ";," or "\n" in part):
            cuts |= {index + 1, *([index] if "," in parts else [])}
    ordered = sorted(cuts)
    return [(start, end) for n, start in enumerate(ordered) for end in ordered[n + 1 : n + 6]]


def _piece(parts: list[str], rng: random.Random) -> tuple[int, int]:
    constructs = _constructs(parts)
    return rng.choice(constructs) if len(constructs) > 1 and rng.random() < 0.6 else _span(parts, rng)


def vary_text(text: str, nearby: list[str], pool: Pool, rng: random.Random) -> object:
    parts = tokens(text)
    sources = [nearby, pool.test_texts, pool.test_texts, pool.code_texts]
    # A piece of the red input inside another input shows whether that piece is enough.
    sources += [pool.own_texts] * (text in pool.test_texts and text not in pool.own_texts)
    others = [other for other in rng.choice(sources) if other] or FILLERS
    # Of a few, take the one most like this text: it is probably in the same language.
    other = max(
        rng.choices(others, k=4), key=lambda each: len(set(tokens(each)) & set(parts)) * (each != text)
    )
    move = rng.random()
    if not parts or move < (0.35 if len(parts) == 1 else 0.08):
        return rng.choice([other, rng.choice(others)])
    if move > 0.95:
        with contextlib.suppress(ValueError):
            return rng.choice([int, float])(text.replace(",", ""))
        return rng.choice(["", None, text.upper(), text.lower(), text.title(), 1, True])
    start, end = _piece(parts, rng)
    at = rng.randrange(len(parts))
    borrowed = tokens(other)
    numbers = [index for index, part in enumerate(parts) if part.isdecimal()]
    if numbers and rng.random() < 0.15 + 0.6 * len("".join(parts[index] for index in numbers)) / len(text):
        (at,) = rng.choices(numbers, [len(parts[index]) for index in numbers])
        parts[at] = _vary_digits(parts[at], rng)
        return "".join(parts)
    match rng.choice(
        [
            "drop",
            "drop",
            "repeat",
            "keep",
            "word",
            "word",
            "fill",
            "fill",
            "graft",
            "graft",
            "embed",
            "embed",
            "letters",
            "space",
        ]
    ):
        case "drop":
            del parts[start:end]
        case "repeat":
            parts[end:end] = parts[start:end]
        case "keep":
            parts = parts[start:end]
        case "word":
            similar = [
                part
                for part in (*borrowed, *parts)
                if _class_of(part) == _class_of(parts[at]) and part != parts[at]
            ]
            old, new = parts[at], rng.choice(similar or FILLERS)
            everywhere = rng.random() < 0.3
            parts = [
                new if index == at or (everywhere and part == old) else part
                for index, part in enumerate(parts)
            ]
        case "fill":
            parts.insert(rng.randint(0, len(parts)), rng.choice(FILLERS))
        case "graft":
            first, last = _piece(borrowed, rng)
            parts[start : rng.choice([start, end])] = borrowed[first:last]
        case "embed":
            # Another test's whole text is well formed, so it often still is inside this one.
            parts[start : rng.choice([start, end, end])] = [rng.choice(others)]
        case "letters":
            word = parts[at]
            parts[at] = rng.choice(
                [word[:-1], word[1:], word + word[-1], word + "xy", word.swapcase(), word.lower(), word[0]]
            )
        case _:
            parts = [
                part.strip(" ") if part == parts[at] == " " else part + " " * (part == parts[at])
                for part in parts
            ]
    return "".join(parts)
