"""Runs the project's code in a Docker container that holds a copy of the sources and nothing else."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from whyred.bot.sandbox.spec import SandboxSpec
from whyred.engine import Launcher, Options

if TYPE_CHECKING:
    from whyred.bot.sandbox.session import SandboxLauncher

__all__ = ["SandboxSpec", "launched", "open_sandbox"]


def open_sandbox(
    top: Path, directory: str, spec: SandboxSpec, progress: Callable[[str], None] | None = None
) -> AbstractContextManager["SandboxLauncher"]:
    """Copy `top` in, install the project at `directory` within it, and remove it all afterwards."""
    from whyred.bot.sandbox.session import session  # late, since the Docker SDK is slow to import

    return session(top.resolve(), directory, spec, progress or (lambda step: None))


@contextmanager
def launched(
    spec: SandboxSpec | None, top: Path, options: Options, progress: Callable[[str], None]
) -> Iterator[tuple[Launcher, Options]]:
    """The project's interpreter, and the options as they fit it. Without a spec, on this machine."""
    if spec is None:
        from whyred.engine.lab.local import LocalLauncher

        with closing(LocalLauncher(options.root, options.python)) as local:
            yield local, options
        return
    with open_sandbox(top, options.root.resolve().relative_to(top).as_posix(), spec, progress) as launcher:
        yield launcher, launcher.fitted(options)
