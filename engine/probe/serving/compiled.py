"""Keeps compiled code by its source's content, so that a run compiles each file once in all its processes.

The probe writes no `.pyc` beside the code, and an environment that uv made starts with none, not even
for pytest. Each try would compile all that it imports.
"""

from __future__ import annotations

import _imp
import contextlib
import hashlib
import marshal
import os
from importlib.machinery import SourceFileLoader
from types import CodeType
from typing import Any, Callable

# Bound now, because a test may have patched them by the time of a late import.
_open, _replace, _getpid, _stat = open, os.replace, os.getpid, os.stat


class Compiled:
    def __init__(self, own: str, borrowed: str) -> None:
        """`borrowed` is the folder of an earlier probe, and is only read."""
        self._own = own
        self._folders = [each for each in (borrowed, own) if each]
        os.makedirs(own, exist_ok=True)

    def _code(self, source: bytes, path: str, manner: str, make: Callable[[], CodeType]) -> CodeType:
        name = hashlib.blake2b(source, digest_size=16).hexdigest() + manner
        for folder in self._folders:
            with contextlib.suppress(OSError, EOFError, ValueError), _open(f"{folder}/{name}", "rb") as file:
                code: CodeType = marshal.loads(file.read())
                _imp._fix_co_filename(code, path)  # type: ignore[attr-defined]
                return code
        code, draft = make(), f"{self._own}/{name}.{_getpid()}"
        with contextlib.suppress(OSError):
            with _open(draft, "wb") as file:
                file.write(marshal.dumps(code))
            _replace(draft, f"{self._own}/{name}")
        return code

    def serve_imports(self) -> None:
        plain: Any = SourceFileLoader.source_to_code

        def source_to_code(loader: Any, data: Any, path: Any, *more: Any, **options: Any) -> Any:
            def make() -> Any:
                return plain(loader, data, path, *more, **options)

            # Other loaders compile in ways of their own.
            is_plain = type(loader) is SourceFileLoader and type(data) is bytes and not options
            return self._code(data, os.fsdecode(path), "", make) if is_plain else make()

        SourceFileLoader.source_to_code = source_to_code  # type: ignore[method-assign,assignment]

    def serve_pytest(self) -> None:
        """For the tests and plugins, whose assertions it rewrites."""
        import pytest
        from _pytest.assertion import rewrite

        plain: Any = vars(rewrite).get("_rewrite_test")

        def rewrite_test(path: Any, config: Any) -> tuple[os.stat_result, CodeType]:
            manner = f"-{pytest.__version__}-{config.getini('enable_assertion_pass_hook')}"
            with _open(path, "rb") as file:
                source = file.read()
            return _stat(path), self._code(source, str(path), manner, lambda: plain(path, config)[1])

        if plain:
            vars(rewrite)["_rewrite_test"] = rewrite_test
