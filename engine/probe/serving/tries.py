"""Tries: pytest from the start, in a fork, on a private copy of the checkout with some files replaced."""

from __future__ import annotations

import contextlib
import gc
import importlib
import os
import posixpath
from collections.abc import Sequence
from typing import Any

from ..channel import Channel
from ..guarding.territory import Territory
from ..mirroring.tree import Tree
from . import pool, sharing

# A file that could not be collected is tried by this many of its tests.
STAND_INS = 3


def prepare_for_forks() -> None:
    """Imports pytest, its built-in plugins and ours, once. What fails here fails in a fork again."""
    with contextlib.suppress(Exception):
        from _pytest.config import default_plugins

        for name in ("pytest", *(f"_pytest.{each}" for each in default_plugins)):
            importlib.import_module(name)
        from . import imports, plugin  # noqa: F401
    # Frozen objects are left alone by the collector, so that forks copy fewer pages.
    gc.freeze()


def serve(
    channel: Channel, territory: Territory, extra_files: dict[str, str | None]
) -> tuple[pool.Assignment, Tree]:
    """Answer batches of tries. Returns only in their forks."""
    trees = [territory.tree(0)]
    channel.send({"ready": True})
    while batch := channel.receive():
        territory.set_rules(batch["permitted"])
        for slot, job in enumerate(batch["jobs"]):
            if slot == len(trees):
                trees.append(territory.tree(slot))
                trees[slot].build()
            trees[slot].lay({**extra_files, **job.pop("files")})
            job["slot"] = slot
        if "imports" in batch:
            sharing.import_ahead(batch["imports"], f"{territory.scratch}/tmp")
        result = pool.run(batch, territory)
        if isinstance(result, pool.Assignment):
            channel.close()
            return result, trees[result.job["slot"]]
        channel.send_line(result)
    os._exit(0)


def _collector(test: str) -> str:
    """A test's file. A conftest stands for its folder."""
    file = test.partition("::")[0]
    return (posixpath.dirname(file) or ".") if posixpath.basename(file) == "conftest.py" else file


def choose(wanted: Sequence[str], collected: dict[str, Any]) -> dict[str, list[str]]:
    """The collected tests that stand for each name, be it a function, class, file or folder."""

    def inside(name: str) -> list[str]:
        name = name if "::" in name else _collector(name)
        prefixes = ("",) if name == "." else (f"{name}::", f"{name}/", f"{name}[")
        return [test for test in collected if test.startswith(prefixes)][:STAND_INS]

    return {name: [name] if name in collected else inside(name) for name in wanted}


class OnlyTheirFiles:
    """Collects the files of these tests, whichever the arguments name, and in them no other test."""

    def __init__(self, tests: Sequence[str]) -> None:
        self._files = list(dict.fromkeys(map(_collector, tests)))
        self._members: dict[str, set[str]] = {}
        for test in tests:
            parts = test.partition("[")[0].split("::")
            for end in range(1, len(parts)):
                self._members.setdefault("::".join(parts[:end]), set()).add(parts[end])

    def pytest_pycollect_makeitem(self, collector: Any, name: str) -> list[Any] | None:
        wanted = self._members.get(collector.nodeid, ())
        is_other = wanted and name not in wanted
        # A plugin may have given the tests other names than they have in the source.
        return [] if is_other and all(hasattr(collector.obj, each) for each in wanted) else None

    def pytest_sessionstart(self, session: Any) -> None:
        if "." in self._files:
            return
        paths = [os.path.join(str(session.config.rootpath), file) for file in self._files]
        session.config.args = [path for path in paths if os.path.exists(path)]
