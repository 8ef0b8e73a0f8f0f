"""Fetches the old versions of changed pins, so that they can be undone like hunks."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from whyred.engine.budget import Budget
from whyred.engine.cure.tries import Downgrade
from whyred.engine.launcher import Installer, Launcher
from whyred.engine.probe.protocol import Questions
from whyred.engine.project.diff import Diff
from whyred.engine.project.pins import Pin, changed_pins

# A refreshed lock file can move hundreds. Those that the tests import come first.
MOST_INSTALLED = 40
DOWNLOADS_AT_ONCE = 4


class ChangedPin(NamedTuple):
    pin: Pin
    version: str
    """The one that is installed, if any."""


class OldVersions(NamedTuple):
    installed: list[Downgrade]
    unavailable: list[ChangedPin]


def pins_in_use(diff: Diff, probe: Questions) -> list[ChangedPin]:
    """One for each package that the tests' environment has in another version, or lost. Likeliest first."""
    pins = changed_pins((file.name, file.old or b"", file.new or b"") for file in diff.files)
    if not pins:
        return []
    found = probe.packages([pin.package for pin in pins])
    versions = {package: str(version) for package, (version, _) in found.items()}
    imported = {package for package, (_, is_imported) in found.items() if is_imported}
    chosen: dict[str, Pin] = {}
    # A lock file may hold a version for each platform.
    for pin in sorted(pins, key=lambda pin: pin.new != versions.get(pin.package, "")):
        if versions[pin.package] != pin.old if pin.package in versions else not pin.new_line:
            chosen.setdefault(pin.package, pin)
    likeliest = sorted(chosen.values(), key=lambda pin: pin.package not in imported)
    return [ChangedPin(pin, versions.get(pin.package, "")) for pin in likeliest]


def fetch(
    launcher: Launcher, pins: Sequence[ChangedPin], with_dependencies: bool, budget: Budget
) -> OldVersions:
    def install(changed: ChangedPin) -> Downgrade | None:
        if not isinstance(launcher, Installer) or not changed.pin.wanted or not budget.left:
            return None
        old = launcher.install(changed.pin.wanted, with_dependencies, budget.left)
        return Downgrade(changed.pin, old, changed.version) if old else None

    with ThreadPoolExecutor(DOWNLOADS_AT_ONCE) as pool:
        installed = dict(zip(pins, pool.map(install, pins[:MOST_INSTALLED]), strict=False))
    return OldVersions(
        # A range that only moved may still give today's version.
        [each for each in installed.values() if each and each.old.version != each.new_version],
        [changed for changed in pins if not installed.get(changed)],
    )
