"""Tells the project's files from its tests and from everything else."""

from __future__ import annotations

import ast
import contextlib
import filecmp
import importlib.util
import os
import re
import sys
import warnings
from typing import Any

from .mirroring.copying import is_within

INSTALLED = re.compile(r"[/\\](?:site|dist)-packages[/\\]")
LIBRARIES = (os.path.dirname(os.__file__) + os.sep, os.path.dirname(__file__) + os.sep)
DEEPEST_HOME = 3
NO_HOMES = {"build", "node_modules", "__pycache__"}
TEST_FOLDERS = {"test", "tests"}
TEST_FILE = re.compile(r"conftest\.py|test_.*\.py|.*_test\.py")


class Project:
    def __init__(self, root: str, checkout: str | None = None) -> None:
        """`root` may be a copy of `checkout`, whose files code can still load by their paths."""
        self.root = root
        self._checkout = checkout or root
        self.test_files: set[str] = set()
        self.stale: set[str] = set()
        """Files whose installed copy, which the tests run, differs from the checkout."""
        self._names: dict[str, str | None] = {}
        self._homes = self._find_homes()
        self._loaded_from: dict[str, str] = {}
        self._trees: dict[str, ast.Module] = {}

    def name_of(self, filename: str) -> str | None:
        """The path in the repository of the file that code was loaded from, if it is the project's."""
        try:
            return self._names[filename]
        except KeyError:
            name = self._names[filename] = self._find(filename)
            if name:
                self._loaded_from[name] = os.path.realpath(filename)
            return name

    def _find(self, filename: str) -> str | None:
        *outside, module_path = INSTALLED.split(filename)
        if outside:
            return self._original_of(filename, module_path)
        if not filename.endswith(".py") or filename.startswith(LIBRARIES) or not os.path.isfile(filename):
            return None
        real = os.path.realpath(filename)
        name = os.path.relpath(real, self.root if is_within(real, self.root) else self._checkout)
        return None if name.startswith(".." + os.sep) or INSTALLED.search(name) else name

    def _find_homes(self) -> dict[str, list[str]]:
        """For each name that a package or module of the checkout might have, the folders that hold one."""
        homes: dict[str, list[str]] = {}
        folders = [self.root]
        for depth in range(DEEPEST_HOME + 1):
            below = []
            for folder in folders:
                with contextlib.suppress(OSError), os.scandir(folder) as listing:
                    for entry in sorted(listing, key=lambda entry: entry.name):
                        homes.setdefault(entry.name, []).append(folder)
                        may_hold = entry.name not in NO_HOMES and (
                            depth < DEEPEST_HOME - 1 or entry.name == "src"
                        )
                        if may_hold and not entry.name.startswith(".") and entry.is_dir():
                            below.append(entry.path)
            folders = below
        return homes

    def _original_of(self, installed: str, module_path: str) -> str | None:
        """The checkout's file of which a regular install made this copy."""
        for home in self._homes.get(module_path.split(os.sep)[0], ()):
            candidate = os.path.join(home, module_path)
            if candidate != installed and os.path.isfile(candidate) and os.path.isfile(installed):
                name = os.path.relpath(candidate, self.root)
                if filecmp.cmp(candidate, installed, shallow=False):
                    return name
                if os.path.dirname(name) and home in (self.root, os.path.join(self.root, "src")):
                    self.stale.add(name)
        return None

    def is_test(self, name: str) -> bool:
        *folders, file = name.split("/")
        return name in self.test_files or bool(
            TEST_FILE.fullmatch(file) or TEST_FOLDERS.intersection(folders)
        )

    def path_of(self, name: str) -> str:
        return self._loaded_from.get(name) or os.path.join(self.root, name)

    def learn(self, loaded_from: dict[str, str]) -> None:
        """Take over what a fork found out about files that the tests import late."""
        for path in loaded_from.values():
            self.name_of(path)

    def loaded(self) -> dict[str, str]:
        """The project's imported files: where each was loaded from."""
        for module in list(sys.modules.values()):
            filename = attribute(module, "__file__")
            if isinstance(filename, str):
                self.name_of(filename)
        return dict(self._loaded_from)

    def text(self, name: str) -> str:
        with open(self.path_of(name), "rb") as file:
            return importlib.util.decode_source(file.read())

    def tree(self, name: str) -> ast.Module:
        if name not in self._trees:
            self._trees[name] = parse(self.text(name))
        return self._trees[name]


def parse(text: str) -> ast.Module:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ast.parse(text)


def attribute(module: object, name: str) -> object:
    """Read without waking a lazy module."""
    try:
        return object.__getattribute__(module, "__dict__").get(name)
    except AttributeError:
        return None


def portable(node: object) -> Any:
    """A syntax tree as JSON, for an engine whose Python is too old to parse the source."""
    if isinstance(node, list):
        return [portable(item) for item in node]
    if not isinstance(node, ast.AST):
        return node
    fields = {name: getattr(node, name, None) for name in (*node._fields, *node._attributes)}
    if isinstance(node, ast.Constant):
        fields["value"] = "..." if node.value is ... else repr(node.value)
    return {"_": type(node).__name__, **{name: portable(value) for name, value in fields.items()}}
