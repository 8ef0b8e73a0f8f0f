"""Makes this process import the project from a private copy, however the project is installed."""

from __future__ import annotations

import functools
import importlib.util
import os
import re
import sys
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

from ..project import INSTALLED, Project, attribute
from .copying import is_within
from .tree import Tree

_ENVIRONMENT = [os.path.realpath(each) for each in (sys.prefix, sys.base_prefix)]


class _Finder:
    """Lets the other finders look, and moves what they find in the checkout, or a copy of it, to the tree."""

    def __init__(self, tree: Tree, replaces_installed: bool) -> None:
        self._tree = tree
        self._checkout = Project(tree.checkout) if replaces_installed else None
        self._asking: set[str] = set()

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        # Some finders ask all the others in turn, as this one does.
        if name in self._asking:
            return None
        self._asking.add(name)
        try:
            finders = (each for each in list(sys.meta_path) if hasattr(each, "find_spec"))
            spec = next(filter(None, (each.find_spec(name, path, target) for each in finders)), None)
        finally:
            self._asking.discard(name)
        if not spec or not spec.origin or not spec.has_location:
            return spec
        moved = self._moved(spec.origin)
        # Through a stand-in, the module would find the checkout's files by its own path.
        self._tree.own(os.path.abspath(moved or spec.origin))
        return self._spec_at(moved, spec) if moved else spec

    def _moved(self, origin: str) -> str | None:
        if INSTALLED.search(origin):
            name = self._checkout and self._checkout.name_of(origin)
            return os.path.join(self._tree.root, name) if name else None
        return _counterpart(self._tree, origin)

    def _spec_at(self, origin: str, found: ModuleSpec) -> ModuleSpec:
        home = os.path.dirname(origin)
        home = os.path.dirname(home) if found.submodule_search_locations is not None else home
        # On the base, a package may have been a module.
        spec = (
            importlib.util.spec_from_file_location(found.name, origin)
            if os.path.isfile(origin)
            else PathFinder.find_spec(found.name, [home])
        )
        if spec is None:
            raise ModuleNotFoundError(f"No module named {found.name!r}", name=found.name)
        if spec.submodule_search_locations is not None and INSTALLED.search(found.origin or ""):
            # What a build made, such as an extension module, is only in the installed copy.
            spec.submodule_search_locations += found.submodule_search_locations or []
        if "." not in found.name:
            _tell_children([home])
        return spec


def _counterpart(tree: Tree, path: str) -> str | None:
    """The environment may lie in the checkout, and stays where it is."""
    real = os.path.realpath(path)
    if is_within(os.path.abspath(path), tree.top) or INSTALLED.search(real + os.sep):
        return None
    if any(is_within(real, each) and not is_within(tree.checkout, each) for each in _ENVIRONMENT):
        return None
    return tree.counterpart(real)


def _tell_children(folders: list[str]) -> None:
    """For the Python processes that tests start."""
    known = [each for each in os.environ.get("PYTHONPATH", "").split(os.pathsep) if each]
    if folders:
        os.environ["PYTHONPATH"] = os.pathsep.join(dict.fromkeys([*folders, *known]))


def _forget_imports(tree: Tree, all_packages: bool) -> None:
    """pytest was imported ahead, and it may itself import the project or a package that is to be replaced."""
    files = {name: attribute(module, "__file__") for name, module in list(sys.modules.items())}
    # Following links is slow, and most modules share a folder.
    is_ours = functools.cache(functools.partial(_counterpart, tree))
    ours = {
        name
        for name, file in files.items()
        if isinstance(file, str) and is_ours(file if os.path.islink(file) else os.path.dirname(file))
    }
    if ours or all_packages:
        for name, file in files.items():
            is_package = isinstance(file, str) and INSTALLED.search(file) and "editable" not in name
            if name in ours or is_package:
                del sys.modules[name]


def _move_variables(tree: Tree) -> None:
    """Those that name a path in the checkout, alone, in a list or in an address."""
    path = re.compile(rf"(?<![\w.-]){re.escape(tree.original)}(?![\w.-])[^\s:;,?'\"]*")

    def moved(found: re.Match[str]) -> str:
        return tree.folder + found[0] if _counterpart(tree, found[0]) else found[0]

    for name, value in list(os.environ.items()) if tree.original != os.sep else ():
        if tree.original in value:
            os.environ[name] = path.sub(moved, value)


def enter(tree: Tree, packages: list[str], is_changed: bool) -> None:
    """`packages` are folders with other versions of dependencies.

    An installed copy of the project gives way only to a tree that `is_changed`, since it may have more files.
    """
    _forget_imports(tree, bool(packages))
    moved = {entry: found for entry in sys.path if entry and (found := _counterpart(tree, entry))}
    sys.path[:] = [moved.get(entry, entry) for entry in sys.path]
    after_the_root = int(sys.path[:1] == [""])
    sys.path[after_the_root:after_the_root] = packages
    _move_variables(tree)
    _tell_children([*packages, *moved.values()])
    os.chdir(tree.root)
    os.environ["PWD"] = tree.root
    sys.path_importer_cache.clear()
    sys.meta_path.insert(0, _Finder(tree, is_changed))
