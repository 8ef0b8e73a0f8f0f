"""Installs the project in one container, and runs its tests in another that has no network."""

import posixpath
import re
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from docker.models.containers import Container

from whyred.bot.sandbox import project, runners
from whyred.bot.sandbox.containers import Containers, docker_errors
from whyred.bot.sandbox.install_progress import InstallProgress
from whyred.bot.sandbox.invocation import Invocation
from whyred.bot.sandbox.old_versions import Courier
from whyred.bot.sandbox.process import ContainerProcess, run_shell
from whyred.bot.sandbox.replay import Replay
from whyred.bot.sandbox.sources import write_archive
from whyred.bot.sandbox.spec import WORKSPACE, SandboxSpec
from whyred.bot.signals import stoppable
from whyred.engine.errors import WhyredError
from whyred.engine.launcher import Installed, Wanted
from whyred.engine.options import Options

# What apt needs to unpack packages. The tests get none.
_INSTALL_CAPABILITIES = ("CHOWN", "DAC_OVERRIDE", "FOWNER", "SETGID", "SETUID")
_INSTALL_ENV = {
    "DEBIAN_FRONTEND": "noninteractive",
    "PIP_BREAK_SYSTEM_PACKAGES": "1",
    "PIP_DISABLE_PIP_VERSION_CHECK": "1",
    "PIP_NO_CACHE_DIR": "1",
    "PIP_NO_INPUT": "1",
    "PIP_PROGRESS_BAR": "off",
    "PIP_ROOT_USER_ACTION": "ignore",
    "POETRY_VIRTUALENVS_IN_PROJECT": "true",
    "UV_NO_CACHE": "1",
}
_PROVIDE_PYTHON = """
if ! command -v python >/dev/null && command -v python3 >/dev/null; then
  ln -s python3 "$(dirname "$(command -v python3)")/python"
fi
python -c 'import sys; print("%d.%d" % sys.version_info[:2])'
"""
_FIND_PYTHON = f"""
for python in "$PWD/.venv/bin/python" "$PWD/venv/bin/python" {WORKSPACE}/.venv/bin/python python; do
  "$python" -c 'import importlib.util as u; assert u.find_spec("pytest")' 2>/dev/null || continue
  command -v "$python"
  exit
done
exit 1
"""
# Tests may run the project's own commands, which lie beside its interpreter.
_RUN_PYTHON = 'PATH="${0%/*}:$PATH" exec "$0" "$@"'
_SHOWN_LINES = 20


@dataclass(frozen=True)
class Installation:
    python: str
    python_version: str
    top: Path
    directory: str
    env: Mapping[str, str]
    invocation: Invocation | None = None

    @property
    def workdir(self) -> str:
        return _workdir(self.directory)


class SandboxLauncher:
    def __init__(
        self, container: Container, installation: Installation, courier: Courier, has_network: bool
    ) -> None:
        self.has_network = has_network
        self.invocation, self.python_version = installation.invocation, installation.python_version
        self._installation = installation
        self._courier = courier
        self._container = container
        self._python = installation.python
        self._env = installation.env
        self._processes: list[ContainerProcess] = []

    def fitted(self, options: Options) -> Options:
        """With the root and the arguments that the job's own commands gave the tests."""
        installation, invocation = self._installation, self.invocation
        if not invocation:
            return options
        return replace(
            options,
            root=installation.top / installation.directory,
            pytest_args=options.pytest_args or invocation.arguments_from(installation.workdir),
            root_on_path=installation.workdir in invocation.path,
        )

    def start(self, arguments: Sequence[str]) -> ContainerProcess:
        command = ["sh", "-c", _RUN_PYTHON, self._python, *arguments]
        with docker_errors(
            "start Python in the sandbox", "The tests may have stopped it, or used up its memory."
        ):
            process = ContainerProcess(self._container, command, self._env, self._python)
        self._processes.append(process)
        return process

    def install(self, wanted: Wanted, with_dependencies: bool, seconds: float) -> Installed | None:
        return self._courier.fetch(wanted, with_dependencies, seconds)

    def disconnect(self) -> None:
        for process in self._processes:
            process.disconnect()


@contextmanager
def session(
    top: Path, directory: str, spec: SandboxSpec, progress: Callable[[str], None]
) -> Iterator[SandboxLauncher]:
    root = (top / directory).resolve()
    if not root.is_dir() or not root.is_relative_to(top):
        raise WhyredError(f"{directory!r} is not a folder of {top}.", "Name the project's root within it.")
    directory = root.relative_to(top).as_posix()
    image = spec.image or _official_image(spec.python_version or project.python_version(top, root))
    with stoppable():
        containers = Containers(spec)
        try:
            containers.fetch(image, progress)
            progress("Copying the sources into the sandbox")
            builder = containers.start(
                image, _workdir(directory), spec.install_network, _INSTALL_CAPABILITIES
            )
            _copy(builder, top, directory, spec.extra_files)
            installation = _set_up(builder, top, directory, spec, progress)
            saved, workdir = containers.save(builder), installation.workdir
            runner = containers.start(saved, workdir, spec.network or "none")
            courier = Courier(
                lambda: containers.start(saved, workdir, spec.install_network),
                runner,
                installation.python,
                _INSTALL_ENV | dict(spec.env),
            )
            launcher = SandboxLauncher(runner, installation, courier, spec.network not in (None, "", "none"))
            try:
                yield launcher
            finally:
                launcher.disconnect()
        finally:
            containers.remove()


def _workdir(directory: str) -> str:
    return posixpath.normpath(posixpath.join(WORKSPACE, directory))


def _set_up(
    builder: Container, top: Path, directory: str, spec: SandboxSpec, progress: Callable[[str], None]
) -> Installation:
    """By the user's commands, else by the job's or a test runner's, else as the project's files suggest."""
    root, deadline = top / directory, time.monotonic() + spec.install_seconds
    env = _INSTALL_ENV | project.version_variables(root)
    version = "".join(re.findall(r"(?m)^3\.\d+$", run_shell(builder, _PROVIDE_PYTHON, env, 60)[1])[-1:])
    replay = Replay(builder, env, spec.env, deadline, progress)
    recipes = () if spec.install else (spec.recipe, runners.recipe(top, root))
    for recipe in (each for each in recipes if each and each.commands):
        invocation = replay.run(recipe, project.latest_version(root), project.uv_requirement(top, root))
        # In a monorepo, the job may be that of another part.
        if invocation and (directory == "." or Path(invocation.folder).is_relative_to(_workdir(directory))):
            own = {name: value for name, value in invocation.variables().items() if env.get(name) != value}
            directory = invocation.root(top) if recipe.may_move_root and directory == "." else directory
            return Installation(invocation.python, version, top, directory, own | dict(spec.env), invocation)
        progress(f"Those steps started no tests. {replay.trouble}")
    watch = InstallProgress("Installing the project in the sandbox", progress)
    progress(watch.step)
    script = spec.install or project.install_script(top, root)
    _install(builder, script, env | dict(spec.env), spec, deadline - time.monotonic(), watch)
    return Installation(_find_python(builder, spec.env), version, top, directory, spec.env)


def _official_image(version: str) -> str:
    if not re.fullmatch(r"3\.\d+(\.\d+)?", version):
        raise WhyredError(f"{version!r} is not a Python version.", "Write it like '3.12', or name an image.")
    if version == "3.1":
        raise WhyredError(
            "There is no image for Python 3.1.", "YAML reads 3.10 as 3.1: write '3.10' in quotes."
        )
    # Not the slim one: builds and tests often need git or a compiler.
    return f"python:{version}"


def _copy(container: Container, top: Path, directory: str, extra_files: Mapping[str, bytes]) -> None:
    # A mount would name a path on Docker's host, which inside an action is not this machine.
    with tempfile.TemporaryFile() as archive:
        write_archive(archive, top, directory, extra_files)
        archive.seek(0)
        with docker_errors("copy the sources", "Check that the image has `sh` and `sleep`."):
            container.put_archive("/", archive)


def _install(
    container: Container,
    script: str,
    env: Mapping[str, str],
    spec: SandboxSpec,
    seconds: float,
    watch: InstallProgress,
) -> None:
    exit_code, output = run_shell(container, script, env, seconds, watch)
    if exit_code == 0:
        return
    how = f"took more than {spec.install_seconds:g} s" if exit_code is None else f"exited with {exit_code}"
    tail = "\n".join(output.splitlines()[-_SHOWN_LINES:])
    raise WhyredError(
        f"Installing the project in the sandbox {how}.\nCommands:\n{script}\nEnd of their output:\n{tail}",
        "Set `install` to the commands that your CI uses. If they need a program that the image lacks, "
        "such as git or a compiler in a slim one, set `image`.",
    )


def _find_python(container: Container, env: Mapping[str, str]) -> str:
    exit_code, output = run_shell(container, _FIND_PYTHON, env, 60)
    if exit_code != 0 or not output.strip():
        raise WhyredError(
            "After the installation, no Python in the sandbox has pytest.",
            "Make `install` put pytest into the image's Python or into .venv.",
        )
    return output.strip().splitlines()[-1]
