"""What a sandbox is made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

WORKSPACE = "/workspace"
# Installers go beside the project's environment, so that their own dependencies do not change it.
TOOLS = "/opt/whyred-tools"
# PDM 2.29 allows hishel 2, and cannot reach an index with it.
PDM = ("pdm", "hishel<2")


@dataclass(frozen=True)
class Command:
    script: str
    shell: Literal["bash", "python"] = "bash"
    directory: str = "."
    """From the top of the repository."""
    env: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Recipe:
    """Commands that install the project and start its tests. They are stopped there."""

    commands: tuple[Command, ...] = ()
    ends_with_the_tests: bool = False
    """Otherwise the first command that starts any is the one."""
    earlier_sessions: int = 0
    """How often that command starts other tests first."""
    versions: Mapping[str, str] = field(default_factory=dict)
    """Of packages, as they were then."""
    may_move_root: bool = False
    """Whether the project's root is where the tests are started."""


@dataclass(frozen=True)
class SandboxSpec:
    image: str | None = None
    """Needs `sh` and Python. By default the official image of `python_version`."""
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
    recipe: Recipe | None = None
    """Tried first, unless there is `install`."""
