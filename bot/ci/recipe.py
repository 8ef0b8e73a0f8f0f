"""From a failed job's log and workflow to the commands that the sandbox repeats."""

import posixpath
import re
from collections.abc import Iterator, Mapping

from whyred.bot.ci.job import FailedJob, Step
from whyred.bot.ci.log_setting import CHECKOUT
from whyred.bot.ci.workflow import WrittenJob
from whyred.bot.sandbox.spec import WORKSPACE, Command, Recipe

_MASK = "***"
_OF_THE_RUNNER = re.compile(r"/opt/hostedtoolcache|/home/runner|/Users/runner|/__[tw]/|\b[A-Z]:\\")
_NAME = re.compile(r"(?!ACTIONS_|INPUT_|GITHUB_TOKEN$|PATH$)[A-Za-z_]\w*", re.ASCII)
# Linux passes on no longer variable.
_LONGEST_VALUE = 100_000
_ACTIVATE = """\
uv venv --allow-existing .venv
echo "VIRTUAL_ENV=$PWD/.venv" >>"$GITHUB_ENV"
echo "$PWD/.venv/bin" >>"$GITHUB_PATH"
"""


def recipe_of(failed: FailedJob, written: WrittenJob | None) -> Recipe:
    if failed.steps:
        places = [written.directory_of(step.script) if written else None for step in failed.steps]
        places[-1] = failed.rootdir if places[-1] is None else places[-1]
        steps = [(step, place or "") for step, place in zip(failed.steps, places, strict=True)]
    else:
        steps = [(step, step.directory) for _, step in written.steps] if written else []
    return Recipe(
        commands=tuple(command for step, place in steps for command in _commands(step, place)),
        ends_with_the_tests=bool(failed.steps),
        earlier_sessions=failed.green_sessions,
        versions=failed.versions,
    )


def python_version(failed: FailedJob, written: WrittenJob | None) -> str | None:
    steps = failed.steps or [step for _, step in (written.steps if written else ())]
    named = (re.fullmatch(r"(3\.\d{1,2})(\.\S+)?", step.inputs.get("python-version", "")) for step in steps)
    return failed.python_version or next((found[1] for found in named if found), None)


def _commands(step: Step, directory: str) -> Iterator[Command]:
    """Actions are left out: the sandbox has the checkout and Python, and installs tools on demand."""
    directory = posixpath.normpath(directory)
    directory = "." if directory.split("/")[0] in ("", "..") or "\0" in directory else directory
    if step.script:
        is_python = re.search(r"python[\d.]*(\.exe)?$", step.shell.partition(" ")[0])
        yield Command(_moved(step.script), "python" if is_python else "bash", directory, _plain(step.env))
    elif step.uses.startswith("astral-sh/setup-uv@") and step.inputs.get("activate-environment") == "true":
        yield Command(_ACTIVATE)
    elif (
        step.uses.startswith("actions/download-artifact@")
        and step.inputs.get("path", "").strip("./") == "dist"
    ):
        # An earlier job built the package from the same sources.
        yield Command("uv build --quiet")


def _moved(text: str) -> str:
    return CHECKOUT.sub(WORKSPACE, text)


def _plain(env: Mapping[str, str]) -> dict[str, str]:
    """Without secrets, and without what leads to the runner's own files."""
    moved = {name: _moved(value).replace("$GITHUB_WORKSPACE", WORKSPACE) for name, value in env.items()}
    return {
        name: value
        for name, value in moved.items()
        if _NAME.fullmatch(name) and 0 < len(value.encode(errors="replace")) < _LONGEST_VALUE
        if _MASK not in value and "\0" not in value and not _OF_THE_RUNNER.search(value)
    }
