"""The Docker objects of one sandbox, and their removal however the run ends."""

import math
import secrets
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import docker
from docker.errors import APIError, DockerException, ImageNotFound
from docker.models.containers import Container

from whyred.bot.sandbox.spec import SandboxSpec
from whyred.engine.errors import WhyredError

LABEL = "whyred.sandbox"

# Pulling or saving a large image is one long request.
_API_SECONDS = 900
# A cancelled job is killed ten seconds after the first signal.
_GRACE_SECONDS = 4

T = TypeVar("T")


@contextmanager
def docker_errors(doing: str, remedy: str) -> Iterator[None]:
    try:
        yield
    except (DockerException, OSError) as error:
        reason = error.explanation if isinstance(error, APIError) and error.explanation else error
        raise WhyredError(f"Docker could not {doing}: {reason}", remedy) from None


class Containers:
    """Objects are named before they exist, so that one still being made can be removed too."""

    def __init__(self, spec: SandboxSpec) -> None:
        self._spec = spec
        self._name = f"whyred-{secrets.token_hex(6)}"
        self._started: list[str] = []
        self._saved = False
        with docker_errors(
            "be reached",
            "Start Docker, or set DOCKER_HOST. For trusted code you can go without the sandbox: "
            "no --image on the command line, `sandbox: none` in the action.",
        ):
            self._client = docker.from_env(timeout=_API_SECONDS)

    def fetch(self, image: str, progress: Callable[[str], None]) -> None:
        with docker_errors(
            f"get the image {image}", "Check its name, or pull it beforehand if it needs a login."
        ):
            try:
                self._client.images.get(image)
            except ImageNotFound:
                progress(f"Pulling {image}")
                self._client.images.pull(image)

    def start(
        self, image: str, workdir: str, network: str | None, capabilities: Sequence[str] = ()
    ) -> Container:
        """An idle container with no mounts. Variables are given to each process, so no image stores them."""
        name = f"{self._name}-{len(self._started)}"
        self._started.append(name)
        settings: dict[str, Any] = {
            "name": name,
            "labels": {LABEL: self._name},
            "entrypoint": ["sleep", str(math.ceil(self._spec.lifetime_seconds))],
            "auto_remove": True,
            "init": True,  # reaps the orphans of killed experiments, which count against the process limit
            "healthcheck": {"test": ["NONE"]},
            "working_dir": workdir,
            "user": "0",
            "network_mode": network,
            "use_config_proxy": False,  # a proxy's address may hold a password
            "cap_drop": ["ALL"],
            "cap_add": list(capabilities),
            "security_opt": ["no-new-privileges"],
            "mem_limit": self._spec.memory,
            "memswap_limit": self._spec.memory,
            "pids_limit": self._spec.processes,
        }
        with docker_errors("start the sandbox", "Check the image, the network's name and the memory limit."):
            container = _seen_through(lambda: self._client.containers.create(image, **settings))
            container.start()
        return container

    def save(self, container: Container) -> str:
        """Turn a container into an image, and remove it with whatever still runs there."""
        self._saved = True
        with docker_errors("save the installed project", "Check that Docker has disk space left."):
            _seen_through(lambda: container.commit(self._name))
            container.remove(force=True, v=True)
        return self._name

    def remove(self) -> None:
        _seen_through(self._remove)

    def _remove(self) -> None:
        for name in self._started:
            with suppress(DockerException, OSError):
                self._client.api.remove_container(name, force=True, v=True)
            # Where Docker's own removal got in first, the image is in use until that is done.
            with suppress(DockerException, OSError):
                self._client.api.wait(name, timeout=_GRACE_SECONDS, condition="removed")
        if self._saved:
            with suppress(DockerException, OSError):
                self._client.images.remove(self._name, force=True)
        self._client.close()


def _seen_through(call: Callable[[], T]) -> T:
    """Docker finishes a request that we abandon. So on Ctrl-C, wait a little to know what to remove."""
    result: Future[T] = Future()

    def work() -> None:
        try:
            result.set_result(call())
        except Exception as error:
            result.set_exception(error)

    try:
        threading.Thread(target=work, daemon=True).start()
        return result.result()
    except KeyboardInterrupt:
        wait([result], timeout=_GRACE_SECONDS)
        raise
