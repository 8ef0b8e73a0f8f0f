"""Calls a test again and again after one set-up, since pytest's way to a test costs more than most tests."""

from __future__ import annotations

import random
import warnings
from typing import Any, Callable

# Bound now, because tests patch the module.
_get_state, _set_state = random.getstate, random.setstate


def _is_a_parameter(fixture: Any) -> bool:
    return getattr(fixture.func, "__name__", "") == "get_direct_param_fixture_func"


def is_repeatable(item: Any) -> bool:
    """Whether it is handed no fixture, and none is set up for it alone."""
    import pytest
    from _pytest.unittest import TestCaseFunction

    if type(item) not in (pytest.Function, TestCaseFunction):
        return False
    needs = item._fixtureinfo
    fixtures = {name: each[-1] for name, each in needs.name2fixturedefs.items()}
    return "request" not in needs.argnames and all(
        _is_a_parameter(fixture) or (fixture.scope != "function" and name not in needs.argnames)
        for name, fixture in fixtures.items()
    )


class Repeater:
    """To be made where pytest is about to call the test."""

    def __init__(self, item: Any) -> None:
        self._item, self._hooks = item, item.ihook
        self._random = _get_state()
        self._fields: dict[str, object] = getattr(item.instance, "__dict__", {})
        self._at_first = dict(self._fields)

    def call(self, first: Callable[[], None]) -> Any:
        """Its report, in which plugins have their say as with any call."""
        import pytest

        def body() -> None:
            first()
            self._item.runtest()

        # Of several errors in a unittest, pytest keeps the later ones for the tear-down.
        vars(self._item).pop("_excinfo", None)
        _set_state(self._random)
        self._fields.clear()
        self._fields.update(self._at_first)
        with warnings.catch_warnings():
            call = pytest.CallInfo.from_call(body, "call", reraise=KeyboardInterrupt)
        return self._hooks.pytest_runtest_makereport(item=self._item, call=call)
