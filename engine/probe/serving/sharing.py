"""Imports what is not the project's once, in the server of tries, and not again in each of its forks."""

from __future__ import annotations

import contextlib
import gc
import importlib
import os
import sys
import warnings
from collections.abc import Collection, Sequence
from typing import Any

from ..project import INSTALLED, LIBRARIES, Project, attribute
from ..protocol import Imports


def imports_since(before: Collection[str], project: Project) -> Imports:
    """Modules whose assertions pytest rewrites are left to it."""
    own, others = set(), []
    for name, module in list(sys.modules.items()):
        file = attribute(module, "__file__")
        if name in before or not isinstance(file, str):
            continue
        if project.name_of(file) or not (INSTALLED.search(file) or file.startswith(LIBRARIES)):
            own.add(name.partition(".")[0])
        elif type(attribute(module, "__loader__")).__name__ != "AssertionRewritingHook":
            others.append(name)
    return {"own": sorted(own), "others": [name for name in others if name.partition(".")[0] not in own]}


class _Barrier:
    def __init__(self, names: Sequence[str]) -> None:
        self._names = set(names)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> None:
        if name in self._names:
            raise ImportError(f"{name} differs from try to try")


def import_ahead(imports: Imports, folder: str) -> None:
    """What fails here, such as a module that needs the project's settings, is imported in each fork."""
    from _pytest.assertion.rewrite import AssertionRewritingHook

    # A package may have brought one of pytest's plugins along.
    AssertionRewritingHook._warn_already_imported = lambda *_: None  # type: ignore[method-assign]
    barrier, home = _Barrier(imports["own"]), os.getcwd()
    sys.meta_path.insert(0, barrier)
    # What they write as they load must not land in the checkout.
    os.chdir(folder)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name in imports["others"]:
            with contextlib.suppress(Exception, SystemExit):
                importlib.import_module(name)
    os.chdir(home)
    sys.meta_path.remove(barrier)
    gc.freeze()
