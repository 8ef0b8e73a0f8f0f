"""How the engine starts the project's interpreter, here or in a container."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, runtime_checkable


class Connection(Protocol):
    """The standard streams of one running interpreter."""

    def send(self, data: bytes) -> None:
        """Write to its standard input. Raises OSError once it has ended."""

    def receive(self, timeout: float) -> bytes | None:
        """Its next output: b"" once it has ended, None if nothing came in time."""

    def errors(self) -> str:
        """The end of what it wrote to standard error."""

    def close(self) -> None:
        """End it with all its children. Safe to call twice."""


class Launcher(Protocol):
    def start(self, arguments: Sequence[str]) -> Connection:
        """Run the project's Python with these arguments in the project's root.

        Several may run at once. Each needs a writable temporary directory and nothing else:
        the probe arrives over the connection.
        """


@runtime_checkable
class Enclosure(Protocol):
    """A launcher whose machine is thrown away after the run."""

    @property
    def has_network(self) -> bool:
        """Whether its processes can reach anything beyond it."""


class Wanted(NamedTuple):
    package: str
    specifier: str
    source: tuple[str, ...] = ()
    """The installer's options that say where to look."""


class Installed(NamedTuple):
    folder: str
    """As the project's interpreter sees it. Put first on the path, it stands in for today's version."""
    version: str


@runtime_checkable
class Installer(Protocol):
    """A launcher that can also fetch other versions of the project's dependencies."""

    def install(self, wanted: Wanted, with_dependencies: bool, seconds: float) -> Installed | None:
        """Install into a scratch folder that lasts as long as the launcher. None if that fails."""
