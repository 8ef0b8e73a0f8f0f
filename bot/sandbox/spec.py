"""What a sandbox is made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class SandboxSpec:
    image: str | None = None
    """Needs `sh` and Python. By default the official slim image of `python_version`."""
    python_version: str | None = None
    """By default the one that the project asks for."""
    install: str | None = None
    """Shell commands that install the project and pytest. By default they are worked out from its files."""
    env: Mapping[str, str] = field(default_factory=dict)
    """The only variables that get in."""
    network: str | None = None
    """The Docker network of the tests. By default they have none."""
    install_network: str | None = None
    """The Docker network of the installation. By default the engine's own."""
    memory: str = "4g"
    processes: int = 1024
    install_seconds: float = 900.0
    lifetime_seconds: float = 6 * 3600.0
    """After this the container removes itself, even if whyred was killed."""
    extra_files: Mapping[str, bytes] = field(default_factory=dict)
    """Files to add to the copy, by path from the project's root."""
