"""Fresh values, drawn by Hypothesis from type hints and from the shape of observed arguments."""

import ast
import contextlib
import random
import tempfile
from collections.abc import Iterator
from unittest import mock

from hypothesis import HealthCheck, Phase, Verbosity, configuration, given, seed, settings
from hypothesis import strategies as st
from hypothesis.internal.conjecture import providers

from whyred.engine.generate.pool import Pool
from whyred.engine.project.source import expression

DRAWN = 16
DEEPEST = 3
ALPHABET = "abcxyzAB0129 -_.,:/é"
# Each strategy gives source text, which is how values travel to the probe.
INTEGERS = st.integers(-3, 12) | st.integers(-130, 130) | st.integers(-100_000, 100_000)
SCALARS: dict[str, st.SearchStrategy[str]] = {
    "int": INTEGERS.map(repr),
    "float": (INTEGERS.map(lambda number: number / 4) | st.floats(-1e4, 1e4) | st.floats(0, 1)).map(repr),
    "bool": st.booleans().map(repr),
    # `st.text` would first build a table of all Unicode.
    "str": st.lists(st.sampled_from(ALPHABET), max_size=6).map("".join).map(repr),
    "bytes": st.binary(max_size=6).map(repr),
    "None": st.just("None"),
}
SEQUENCES = {"list", "sequence", "iterable", "collection", "mutablesequence"}


def hint_of(value: ast.expr) -> str | None:
    """The type hint that an observed argument would have."""
    if isinstance(value, ast.UnaryOp):
        return hint_of(value.operand)
    if isinstance(value, ast.Constant):
        return None if value.value is None else type(value.value).__name__
    if isinstance(value, ast.List) and value.elts and (element := hint_of(value.elts[0])):
        return f"list[{element}]"
    if isinstance(value, ast.Call) and isinstance(value.func, ast.Name):
        return value.func.id
    return None


@contextlib.contextmanager
def _isolated() -> Iterator[None]:
    """Keep Hypothesis from writing into the checkout, and from drawing on constants of imported code."""
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="whyred-"))
        stack.enter_context(
            mock.patch.object(configuration, "__hypothesis_home_directory", None, create=True)
        )
        configuration.set_hypothesis_home_dir(folder)
        if constants := getattr(providers, "Constants", None):
            stack.enter_context(mock.patch.object(providers, "_get_local_constants", constants, create=True))
        yield


class FreshValues:
    def __init__(self, pool: Pool, run_seed: int) -> None:
        self._pool = pool
        self._seed = run_seed
        self._drawn: dict[str, list[str]] = {}

    def draw(self, hint: str, rng: random.Random) -> str | None:
        """The source of a value of that type, if we know how to make one."""
        if hint not in self._drawn:
            strategy = self._strategy(expression(hint), 0)
            self._drawn[hint] = [] if strategy is None else self._examples(strategy)
        return rng.choice(self._drawn[hint]) if self._drawn[hint] else None

    def _examples(self, strategy: st.SearchStrategy[str]) -> list[str]:
        found: list[str] = []

        @seed(self._seed)
        @settings(
            max_examples=DRAWN,
            phases=[Phase.generate],
            database=None,
            deadline=None,
            derandomize=False,
            verbosity=Verbosity.quiet,
            suppress_health_check=list(HealthCheck),
        )
        @given(strategy)
        def collect(value: str) -> None:
            found.append(value)

        with _isolated():
            collect()
        return found

    def _strategy(self, hint: ast.expr, depth: int) -> st.SearchStrategy[str] | None:
        if depth > DEEPEST:
            return None
        if isinstance(hint, ast.Constant) and isinstance(hint.value, str):
            with contextlib.suppress(SyntaxError, ValueError):
                return self._strategy(expression(hint.value), depth + 1)
        if isinstance(hint, ast.BinOp):
            return _any_of([self._strategy(hint.left, depth), self._strategy(hint.right, depth)])
        if isinstance(hint, ast.Subscript):
            members = hint.slice.elts if isinstance(hint.slice, ast.Tuple) else [hint.slice]
            return self._generic(ast.unparse(hint.value).rpartition(".")[2].lower(), members, depth)
        name = ast.unparse(hint)
        if name in SCALARS:
            return SCALARS[name]
        if name not in self._pool.visible or name not in self._pool.signatures:
            return None
        required = [each for each in self._pool.signatures[name] if each.default is None and each.positional]
        parts = [self._strategy(each.hint, depth + 1) if each.hint else None for each in required]
        return _joined(parts, f"{name}(", ")")

    def _generic(self, name: str, members: list[ast.expr], depth: int) -> st.SearchStrategy[str] | None:
        if name == "literal":
            return st.sampled_from([ast.unparse(member) for member in members])
        inner = [self._strategy(member, depth + 1) for member in members]
        if name in ("optional", "union"):
            return _any_of([*inner, SCALARS["None"] if name == "optional" else None])
        if name == "annotated":
            return inner[0]
        if name == "tuple" and ast.unparse(members[-1]) != "...":
            return _joined(inner, "(", ",)")
        element = _joined(inner, "(", ")") if name in ("dict", "mapping") else inner[0]
        if element is None or name not in {*SEQUENCES, "dict", "mapping", "set", "frozenset", "tuple"}:
            return None
        wrapper = "{}" if name in SEQUENCES else name.replace("mapping", "dict") + "({})"
        return st.lists(element, max_size=5).map(lambda items: wrapper.format(f"[{', '.join(items)}]"))


def _any_of(strategies: list[st.SearchStrategy[str] | None]) -> st.SearchStrategy[str] | None:
    known = [strategy for strategy in strategies if strategy is not None]
    return st.one_of(known) if known else None


def _joined(
    parts: list[st.SearchStrategy[str] | None], start: str, end: str
) -> st.SearchStrategy[str] | None:
    known = [part for part in parts if part is not None]
    return (
        st.tuples(*known).map(lambda items: start + ", ".join(items) + end)
        if len(known) == len(parts)
        else None
    )
