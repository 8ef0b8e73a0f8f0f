"""Repeats a job's commands in the installation's container, up to where they start the tests."""

import posixpath
import re
import shlex
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import resources

from docker.models.containers import Container
from packaging.utils import canonicalize_name
from packaging.version import InvalidVersion, Version

from whyred.bot.sandbox.files import get_file, put_files
from whyred.bot.sandbox.install_progress import InstallProgress
from whyred.bot.sandbox.invocation import Invocation
from whyred.bot.sandbox.process import Watch, run_shell
from whyred.bot.sandbox.spec import PDM, TOOLS, WORKSPACE, Command, Recipe

FOLDER = f"{TOOLS}/replay"
# What runners have, or actions set up. Each is installed when it is first called.
_ON_DEMAND: dict[str, tuple[str, ...]] = {
    **{name: (name,) for name in ("hatch", "nox", "pipenv", "pipx", "poetry", "tox")},
    "just": ("rust-just",),
    "pdm": PDM,
}
_SHIM = f"""#!/bin/sh
[ "$1 $2" = "python install" ] && exit
home={TOOLS}/{{command}}
if [ ! -d "$home" ]; then
  python=$(cat {FOLDER}/python)
  "$python" -m venv --without-pip "$home"
  "$python" -m pip --python "$home/bin/python" install --no-compile {{wanted}}
fi >&2
exec "$home/bin/{{command}}" "$@"
"""
# An image, unlike a runner, has no lists of packages.
_SUDO = """#!/bin/sh
while [ "${1#-}" != "$1" ]; do shift; done
case " $* " in *" apt-get "* | *" apt "*)
  echo 'APT::Get::Assume-Yes "true";' >/etc/apt/apt.conf.d/90yes
  apt-get update -qq
esac
exec env "$@"
"""
_PREPARE = f"""
command -v python >{FOLDER}/python
python -c 'import sys; print("%d.%d" % sys.version_info[:2])' >{FOLDER}/version
printf %s "$PATH" >{FOLDER}/path
for python in python /usr/bin/python3; do
  library=$($python -c 'import os; print(os.path.dirname(os.__file__))') || continue
  cp {FOLDER}/recorder.py "$library/_whyred_recorder.py"
  printf '\\nimport _whyred_recorder\\n' >>"$library/sitecustomize.py"
done
cd {WORKSPACE}
# Tools ask git for the files and the version. The real .git may hold credentials.
git="git -c user.name=whyred -c user.email=whyred@example.invalid"
[ -e .git ] && exit
git init -q && git add -A && $git commit -qm Sources && $git tag -am Sources "$1"
"""
# Without -e: a line that passed in CI may fail here for want of a service, and the tests still run.
_RUN = f"""
cd {FOLDER}; rm -rf seen found ended invocation; mkdir seen; touch env paths
echo "$(cat version) $3" >wanted
cd "$2" 2>/dev/null || cd {WORKSPACE}
shell=$1; command -v "$shell" >/dev/null || shell=sh
(set +e; "$shell" {FOLDER}/script; echo $? >{FOLDER}/ended) >{FOLDER}/output 2>&1 &
until [ -s {FOLDER}/ended ] || [ -e {FOLDER}/found ]; do sleep 0.1; done
rm {FOLDER}/wanted; tail -c 4000 {FOLDER}/output
[ -e {FOLDER}/found ] || exit "$(cat {FOLDER}/ended)"
"""
# Some jobs delete the sources, to be sure of testing the installed copy.
_RESTORE = f'cd {WORKSPACE}; git ls-files -z "$1" | git checkout-index --force -z --stdin'
_LIKE_A_RUNNER = {
    "GITHUB_ACTIONS": "true",
    "GITHUB_WORKSPACE": WORKSPACE,
    "GITHUB_ENV": f"{FOLDER}/env",
    "GITHUB_PATH": f"{FOLDER}/paths",
    "GITHUB_OUTPUT": f"{FOLDER}/outputs",
    "GITHUB_STEP_SUMMARY": f"{FOLDER}/summary",
    "RUNNER_OS": "Linux",
    "RUNNER_TEMP": "/tmp",
    # The recorder is only in the image's Pythons.
    "UV_PYTHON_DOWNLOADS": "never",
}
_NEVER = 10**6
_ASSIGNMENT = re.compile(r"(?m)^([A-Za-z_]\w*)=([^\0\n]{0,10000})$")


@dataclass
class Replay:
    container: Container
    env: Mapping[str, str]
    given: Mapping[str, str]
    """The user's variables, which win over the job's."""
    deadline: float
    progress: Callable[[str], None]
    trouble: str = field(default="", init=False)
    """The first command that failed, and the end of its output."""

    def run(self, recipe: Recipe, version: str, uv: str) -> Invocation | None:
        """`version` is the project's, and `uv` the requirement for that tool."""
        self._prepare(version, uv)
        found = None
        for number, command in enumerate(recipe.commands, 1):
            watch = InstallProgress(
                f"Repeating step {number} of {len(recipe.commands)} in the sandbox", self.progress
            )
            self.progress(watch.step)
            is_the_one = number == len(recipe.commands) or not recipe.ends_with_the_tests
            self._perform(command, recipe.earlier_sessions if is_the_one else _NEVER, watch)
            if is_the_one and (found := Invocation.read(get_file(self.container, f"{FOLDER}/invocation"))):
                self._complete(found, recipe.versions)
                break
        self._shell(_RESTORE, "--deleted" if found else "--modified")
        return found

    def _shell(
        self, script: str, *arguments: str, env: Mapping[str, str] | None = None, watch: Watch = None
    ) -> tuple[int | None, str]:
        whole = f"set -- {shlex.join(arguments)}\n{script}"
        return run_shell(
            self.container, whole, env or {**self.env, **self.given}, self.deadline - time.monotonic(), watch
        )

    def _prepare(self, version: str, uv: str) -> None:
        wanted = {**_ON_DEMAND, "uv": (uv,), "uvx": (uv,)}
        files = {
            f"{TOOLS}/shims/{command}": _SHIM.format(command=command, wanted=shlex.join(requirements))
            for command, requirements in wanted.items()
        }
        recorder = resources.files("whyred.bot.sandbox").joinpath("recorder.py").read_text(encoding="utf-8")
        put_files(self.container, {**files, f"{TOOLS}/shims/sudo": _SUDO, f"{FOLDER}/recorder.py": recorder})
        self._shell(_PREPARE, version)

    def _perform(self, command: Command, earlier_sessions: int, watch: Watch) -> None:
        def written(name: str) -> str:
            return get_file(self.container, f"{FOLDER}/{name}").decode(errors="replace").replace("\0", "")

        path = [*reversed(written("paths").split()), "/root/.local/bin", written("path"), f"{TOOLS}/shims"]
        exported = dict(_ASSIGNMENT.findall(written("env")))
        env = {**self.env, **_LIKE_A_RUNNER, **command.env, **exported, **self.given, "PATH": ":".join(path)}
        put_files(self.container, {f"{FOLDER}/script": command.script + "\n"})
        folder = posixpath.join(WORKSPACE, command.directory)
        code, output = self._shell(_RUN, command.shell, folder, str(earlier_sessions), env=env, watch=watch)
        if code != 0 and not self.trouble:
            self.trouble = f"$ {command.script.strip()[:500]}\n{output.strip()[-1500:]}"

    def _complete(self, invocation: Invocation, versions: Mapping[str, str]) -> None:
        """Go back to the job's versions, and bring pytest to tests that ran without it."""
        install = f'"$(cat {FOLDER}/python)" -m pip --python {shlex.quote(invocation.python)} install'
        if pins := _released_since(invocation.installed, versions):
            self.progress(f"Going back to {', '.join(pins)}")
            each = f'for pin; do {install} --no-deps "$pin" || true; done'
            self._shell(f'{install} --no-deps "$@" || {each}', *pins)
        if invocation.runner != "pytest":
            self._shell(f'{install} "$@"', "pytest-django" if invocation.runner == "django" else "pytest")


def _released_since(installed: Mapping[str, str], then: Mapping[str, str]) -> list[str]:
    """A version that is newer in the log than here is that of another environment, such as a tool's."""
    now, pins = {canonicalize_name(name): version for name, version in installed.items()}, []
    for name, version in then.items():
        try:
            if Version(now.get(canonicalize_name(name), version)) > Version(version):
                pins.append(f"{name}=={version}")
        except InvalidVersion:
            continue
    return pins
