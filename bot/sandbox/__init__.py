"""Runs the project's code in a Docker container that holds a copy of the sources and nothing else."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

from whyred.bot.sandbox.spec import SandboxSpec
from whyred.engine.launcher import Launcher

__all__ = ["SandboxSpec", "open_sandbox"]


def open_sandbox(
    top: Path, directory: str, spec: SandboxSpec, progress: Callable[[str], None] | None = None
) -> AbstractContextManager[Launcher]:
    """Copy `top` in, install the project at `directory` within it, and remove it all afterwards."""
    from whyred.bot.sandbox.session import session  # late, since the Docker SDK is slow to import

    return session(top.resolve(), directory, spec, progress or (lambda step: None))
