"""Runs in the sandbox as every Python's `sitecustomize`, while a job's commands are repeated.

However tox, make or a script comes to start the tests, it notes how, and does not let them run. It must work
on Python 3.9, and may import little: it is loaded by every tool too.
"""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

FOLDER = "/opt/whyred-tools/replay"
WITHOUT_TESTS = {"--version", "-V", "--help", "-h", "--collect-only", "--co", "--fixtures", "--markers"}


def _installed() -> dict[str, str]:
    """The packages that came from an index."""
    from importlib.metadata import distributions

    return {
        each.metadata["Name"]: each.version
        for each in distributions()
        if not each.read_text("direct_url.json")
    }


def _record(arguments: list[str], runner: str) -> None:
    import json
    import time

    with open(f"{FOLDER}/wanted", encoding="ascii") as file:
        version, earlier = file.read().split()
    if version != "{}.{}".format(*sys.version_info):
        os._exit(0)
    parts = (
        part for argument in arguments for part in (argument.partition("::")[0], argument.partition("=")[2])
    )
    record = {
        "python": sys.executable,
        "runner": runner,
        "folder": os.getcwd(),
        "arguments": arguments,
        "paths": [part for part in parts if os.path.exists(part)],
        "path": [os.path.abspath(entry) for entry in sys.path],
        "env": dict(os.environ),
        "installed": _installed(),
    }
    with open(f"{FOLDER}/invocation", "w", encoding="ascii") as file:
        json.dump(record, file)
    os.mkdir(f"{FOLDER}/seen/{len(os.listdir(f'{FOLDER}/seen'))}")
    if len(os.listdir(f"{FOLDER}/seen")) > int(earlier):
        os.mkdir(f"{FOLDER}/found")
        # While this waits, the tool that started it cannot take a temporary environment away.
        time.sleep(3600)
    os._exit(0)


def _hold_pytest(module: Any) -> None:
    get_config = module.get_config

    def held(args: Any = None, *rest: Any, **options: Any) -> Any:
        if WITHOUT_TESTS.isdisjoint(args or ()):
            _record([str(each) for each in args or ()], "pytest")
        return get_config(args, *rest, **options)

    module.get_config = held


def _files_of(test: Any) -> Iterator[str]:
    if hasattr(test, "__iter__"):
        for each in test:
            yield from _files_of(each)
    else:
        # unittest puts a test of its own in the place of a module that it cannot import.
        is_broken = type(test).__name__ == "_FailedTest"
        file = getattr(sys.modules.get(type(test).__module__), "__file__", None) or ""
        yield test._testMethodName.replace(".", "/") + ".py" if is_broken else file


def _hold_unittest(module: Any) -> None:
    def held(runner: object, test: object) -> None:
        files = (each for each in _files_of(test) if os.path.isfile(each))
        own = [each for each in dict.fromkeys(files) if not each.startswith(os.path.dirname(os.__file__))]
        _record(own, "django" if "django.test.runner" in sys.modules else "unittest")

    module.TextTestRunner.run = held


class _Finder:
    HOLDS = (("_pytest.config", _hold_pytest), ("unittest.runner", _hold_unittest))

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        if not (hold := dict(self.HOLDS).get(name)):
            return None
        from importlib.machinery import PathFinder

        spec: Any = PathFinder.find_spec(name, path)
        if spec:
            execute = spec.loader.exec_module

            def execute_and_hold(module: Any) -> None:
                execute(module)
                hold(module)

            spec.loader.exec_module = execute_and_hold
        return spec


if os.path.exists(f"{FOLDER}/wanted"):
    sys.meta_path.insert(0, _Finder())
