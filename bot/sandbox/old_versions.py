"""Brings other versions of dependencies to the tests, which themselves have no network."""

import secrets
import shlex
import threading
from collections.abc import Callable, Mapping

from docker.models.containers import Container

from whyred.bot.sandbox.containers import docker_errors
from whyred.bot.sandbox.process import run_shell
from whyred.bot.sandbox.spec import TOOLS
from whyred.engine.errors import WhyredError
from whyred.engine.lab.installing import install_commands, installed, target_in
from whyred.engine.launcher import Installed, Wanted


class Courier:
    """Downloads in a container that no test has run in. Files go from there to the tests, never back."""

    def __init__(
        self, start: Callable[[], Container], tests: Container, python: str, env: Mapping[str, str]
    ) -> None:
        self._start, self._tests, self._python, self._env = start, tests, python, env
        self._container: Container | None = None
        self._starting = threading.Lock()

    def fetch(self, wanted: Wanted, with_dependencies: bool, seconds: float) -> Installed | None:
        scratch = f"/whyred-old-{secrets.token_hex(4)}"
        target = target_in(scratch)
        commands = install_commands(wanted, with_dependencies, target, self._python, "python", "uv")
        script = f'PATH="$PATH:{TOOLS}/bin"\n{" || ".join(map(shlex.join, commands))}\n'
        try:
            with self._starting:
                container = self._container = self._container or self._start()
            listing = f"cd {target} && ls -d *.dist-info"
            exit_code, output = run_shell(container, script + listing, self._env, seconds)
            found = installed(wanted, target, output.split("\n")) if exit_code == 0 else None
            if found:
                with docker_errors("copy an old version", "Check that Docker has disk space left."):
                    self._tests.put_archive("/", container.get_archive(scratch)[0])
        except WhyredError:
            return None
        return found
