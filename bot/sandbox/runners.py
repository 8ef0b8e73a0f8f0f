"""Where only tox, nox or Hatch knows what the tests need, it is asked to start them."""

import re
import shlex
from pathlib import Path

from whyred.bot.sandbox import project
from whyred.bot.sandbox.manifest import pyproject_of, read, table
from whyred.bot.sandbox.spec import Command, Recipe


def recipe(top: Path, root: Path) -> Recipe | None:
    script = None if project.names_what_tests_need(top, root) else _script(root)
    return Recipe((Command(script, directory=root.relative_to(top).as_posix()),)) if script else None


def _script(root: Path) -> str | None:
    tools = table(pyproject_of(root), "tool")
    if "tox" in tools or read(root / "tox.toml") or re.search(r"(?m)^\[testenv\]", read(root / "tox.ini")):
        return "tox -e py"
    if read(root / "noxfile.py"):
        return "nox -k test"
    environments = table(tools, "hatch", "envs")
    if "hatch-test" in environments:
        return "hatch test"
    name = next((each for each in ("test", "tests", "default") if each in environments), None)
    return f"hatch -e {shlex.quote(name)} run pytest" if name else None
