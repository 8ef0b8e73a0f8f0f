"""A project's settings files, with no trust in their shape."""

import tomllib
from pathlib import Path
from typing import Any

from whyred.bot.checkout_files import read_text
from whyred.engine.errors import WhyredError


def read(path: Path) -> str:
    return read_text(path.parent, path)


def pyproject_of(root: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read(root / "pyproject.toml"))
    except (ValueError, RecursionError) as error:
        raise WhyredError(f"pyproject.toml is not valid TOML: {error}", "Correct the file.") from None


def table(outer: dict[str, Any], *keys: str) -> dict[str, Any]:
    for key in keys:
        inner = outer.get(key)
        outer = inner if isinstance(inner, dict) else {}
    return outer


def strings(value: object) -> list[str]:
    return [item for item in value if isinstance(item, str)] if isinstance(value, list) else []


def upwards(top: Path, root: Path) -> list[Path]:
    return [folder for folder in (root, *root.parents) if folder.is_relative_to(top)]
