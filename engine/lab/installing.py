"""How another version of a dependency gets into a scratch folder, here or in a container."""

import posixpath
from collections.abc import Iterable

from packaging.utils import canonicalize_name

from whyred.engine.launcher import Installed, Wanted


def target_in(scratch: str) -> str:
    """By this name the probe knows that the code there is not the project's."""
    return posixpath.join(scratch, "site-packages")


def install_commands(
    wanted: Wanted, with_dependencies: bool, target: str, python: str, other_python: str, uv: str
) -> list[list[str]]:
    """To try in turn, since the project's environment may have no pip."""
    # Building from source can take longer than the whole budget.
    options = ["--only-binary=:all:", f"--target={target}", *wanted.source]
    options += [*([] if with_dependencies else ["--no-deps"]), wanted.package + wanted.specifier]
    pip = ["-I", "-m", "pip", "--no-input", "--disable-pip-version-check", "--retries=1"]
    return [
        [python, *pip, "install", "--no-compile", *options],
        [uv, "pip", "install", f"--python={python}", *options],
        [other_python, *pip, f"--python={python}", "install", "--no-compile", *options],
    ]


def installed(wanted: Wanted, target: str, names: Iterable[str]) -> Installed | None:
    """`names` are those in the folder `target`."""
    for name in names:
        package, _, version = name.removesuffix(".dist-info").rpartition("-")
        if name.endswith(".dist-info") and canonicalize_name(package) == wanted.package:
            return Installed(target, version)
    return None
