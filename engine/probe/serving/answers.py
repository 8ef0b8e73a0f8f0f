"""The probe's side of the protocol's `Questions`."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Sequence

from ..project import parse, portable
from ..protocol import Definition, Layout, Setup, Written
from . import items
from .runner import Runner

UNREADABLE = (OSError, SyntaxError, LookupError, ValueError, RecursionError)


class Answers:
    def __init__(self, runner: Runner) -> None:
        self._runner, self._project = runner, runner.project

    def source(self, file: str) -> str:
        with contextlib.suppress(*UNREADABLE):
            return self._project.text(file)
        return ""

    def syntax(self, text: str) -> object:
        with contextlib.suppress(*UNREADABLE):
            return portable(parse(text))
        return None

    def learn(self, loaded: dict[str, str]) -> None:
        self._project.learn(loaded)

    def layout(self, files: Sequence[str]) -> Layout:
        self._project.loaded()
        return {"stale": sorted(self._project.stale), "tests": list(filter(self._project.is_test, files))}

    def mentions(self, text: str) -> list[str]:
        files = (name for name in self._project.loaded() if not self._project.is_test(name))
        return sorted(name for name in files if text in self.source(name))

    def packages(self, names: Sequence[str]) -> dict[str, tuple[str, bool]]:
        import importlib.metadata

        found = {}
        for name in names:
            with contextlib.suppress(importlib.metadata.PackageNotFoundError, *UNREADABLE):
                package = importlib.metadata.distribution(name)
                modules = {file.parts[0].partition(".")[0] for file in package.files or ()}
                found[name] = package.version, not modules.isdisjoint(sys.modules)
        return found

    def outlines(self, tests: Sequence[str]) -> list[tuple[Definition | None, Written, bool]]:
        chosen = (self._runner.items.get(test) for test in tests)
        return [items.outline(item, self._project) if item else (None, {}, False) for item in chosen]

    def prepare(self, setup: Setup) -> None:
        self._runner.prepare(setup)
