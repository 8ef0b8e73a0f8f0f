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
from . import pool

# A file that could not be collected is tried by this many of its tests.
STAND_INS = 3


def import_pytest() -> None:
    """Once, with its built-in plugins, and not in every fork. What fails here fails there again."""
    with contextlib.suppress(Exception):
        from _pytest.config import default_plugins

        for name in ("pytest", *(f"_pytest.{each}" for each in default_plugins)):
            importlib.import_module(name)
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
    """Collects the files of these tests, whichever the arguments name."""

    def __init__(self, tests: Sequence[str]) -> None:
        self._files = list(dict.fromkeys(map(_collector, tests)))

    def pytest_sessionstart(self, session: Any) -> None:
        if "." in self._files:
            return
        paths = [os.path.join(str(session.config.rootpath), file) for file in self._files]
        session.config.args = [path for path in paths if os.path.exists(path)]
