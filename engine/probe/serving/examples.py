"""Hypothesis tests: their own strategies supply the inputs, which are kept for replay.

The pickles are written and read by the project's interpreter alone; the engine knows their numbers.
"""

from __future__ import annotations

import contextlib
import functools
import os
import pickle
import sys
from typing import Any, Callable

from ..hooking.digest import show


def handle_of(item: Any) -> Any:
    """Hypothesis's handle on a test, or None for other tests."""
    return getattr(getattr(item, "obj", None), "hypothesis", None)


def warm_up() -> None:
    """Hypothesis registers its generator on first use, and warns if the collector sees nobody hold it.

    In a fork it would not, since the server's objects are frozen.
    """
    if entropy := sys.modules.get("hypothesis.internal.entropy"):
        with contextlib.suppress(Exception), entropy.deterministic_PRNG():
            pass


def seed(item: Any, number: int) -> None:
    """Not by --hypothesis-seed, which passes over 0, and warns where a test seeds itself."""
    core = sys.modules.get("hypothesis.core")
    if core and getattr(item.config.option, "hypothesis_seed", None) is None:
        # A state machine keeps its settings on its test class.
        owners = (
            getattr(getattr(item, "obj", None), "_hypothesis_internal_use_settings", None),
            getattr(getattr(item, "cls", None), "settings", None),
            sys.modules["hypothesis"].settings.default,
        )
        settings = next((each for each in owners if hasattr(each, "derandomize")), None)
        vars(core)["global_force_seed"] = None if settings and settings.derandomize else number


def harvest(item: Any, folder: str, count: int, seed: int) -> list[list[Any]]:
    """Make the test keep its inputs as it runs. The list returned grows by (failed, arguments as text)."""
    import hypothesis

    handle = handle_of(item)
    inner, names = handle.inner_test, list(handle._given_kwargs)
    kept: list[list[Any]] = []
    seen: set[bytes] = set()

    def keep(arguments: dict[str, Any], run: Callable[[], None]) -> None:
        try:
            stored = pickle.dumps(arguments)
        except Exception:
            return run()
        entry: list[Any] = [True, {name: show(value) for name, value in arguments.items()}]
        if stored not in seen:
            seen.add(stored)
            with open(os.path.join(folder, str(len(kept))), "wb") as file:
                file.write(stored)
            kept.append(entry)
        try:
            run()
        except Exception:
            # Hypothesis stops at the first failure and shrinks it; first let it draw a variety.
            if len(kept) >= count // 2:
                raise
        else:
            entry[0] = False

    @functools.wraps(inner)
    def keeping(*args: Any, **kwargs: Any) -> None:
        keep({name: kwargs[name] for name in names}, lambda: inner(*args, **kwargs))

    os.makedirs(folder, exist_ok=True)
    handle.inner_test = keeping
    test = getattr(item.obj, "__func__", item.obj)
    test._hypothesis_internal_use_seed = seed
    test._hypothesis_internal_use_settings = hypothesis.settings(
        test._hypothesis_internal_use_settings,
        max_examples=max(count, test._hypothesis_internal_use_settings.max_examples),
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.explicit, hypothesis.Phase.generate, hypothesis.Phase.shrink],
    )
    return kept


def replay(item: Any, folder: str, number: int) -> None:
    """Make the test run on one kept input."""
    import hypothesis

    with open(os.path.join(folder, str(number)), "rb") as file:
        arguments = pickle.load(file)
    test = getattr(item.obj, "__func__", item.obj)
    # An explicit example runs once: no generation, no shrinking, no second run to report it.
    test.hypothesis_explicit_examples = []
    hypothesis.example(**arguments)(test)
    test._hypothesis_internal_use_settings = hypothesis.settings(
        test._hypothesis_internal_use_settings,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.explicit],
    )
