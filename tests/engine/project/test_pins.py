"""Changed pins: read from each kind of file, and undone by installing the old version."""

import json
import sys

import pytest
import wheels
from hypothesis import given
from hypothesis import strategies as st
from support import Project, fingerprint, make_venv

from whyred.engine.launcher import Wanted
from whyred.engine.project.pins import changed_pins

PYPI = 'source = { registry = "https://pypi.org/simple" }'
PIPFILE_LOCK = json.dumps({"_meta": {}, "default": {"my-lib": {"hashes": [], "version": "==@"}}}, indent=1)
FORMS = [
    ("requirements.txt", "# ours\nsix\nMy_Lib[fast]==@ ; os_name == 'posix'  # why\n", 3, "==1.2"),
    ("requirements/dev.txt", "my-lib==@ \\\n    --hash=sha256:00\n", 1, "==1.2"),
    ("pyproject.toml", '[project]\ndependencies = [\n  "my-lib~=@",\n]\n', 3, "~=1.2"),
    ("pyproject.toml", '[dependency-groups]\ntest = ["my-lib==@", {include-group = "a"}]\n', 2, "==1.2"),
    ("pyproject.toml", '[tool.poetry.dependencies]\npython = "^3.9"\nmy-lib = "^@"\n', 3, "<2,>=1.2"),
    ("pyproject.toml", '[tool.poetry.group.a.dependencies]\nmy-lib = {version = "~@"}\n', 2, "<1.3,>=1.2"),
    ("setup.cfg", "[options]\ninstall_requires =\n    six\n    my-lib==@\n", 4, "==1.2"),
    ("setup.py", "setup(\n    extras_require={'a': ['my-lib==@']},\n)\n", 2, "==1.2"),
    ("uv.lock", f'[[package]]\nname = "my-lib"\nversion = "@"\n{PYPI}\n', 3, "==1.2"),
    ("poetry.lock", '[[package]]\nname = "my-lib"\nversion = "@"\n', 3, "==1.2"),
    ("pylock.toml", '[[packages]]\nname = "my-lib"\nversion = "@"\n', 3, "==1.2"),
    ("Pipfile", '[packages]\nmy-lib = "==@"\n', 2, "==1.2"),
    ("Pipfile.lock", PIPFILE_LOCK, 6, "==1.2"),
]


def moved(name, text, encoding="utf-8"):
    return changed_pins([(name, *(text.replace("@", each, 1).encode(encoding) for each in ("1.2", "2.0")))])


@pytest.mark.parametrize(("name", "text", "line", "specifier"), FORMS)
@pytest.mark.parametrize(("line_end", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-16")])
def test_each_form_gives_the_pin_and_its_line(name, text, line, specifier, line_end, encoding):
    (pin,) = moved(name, text.replace("\n", line_end), encoding)
    assert (pin.file, pin.line, pin.wanted) == (name, line, Wanted("my-lib", specifier))
    assert (
        pin.old_line.replace("1.2", "2.0") == pin.new_line == text.replace("@", "2.0").split("\n")[line - 1]
    )


def test_a_private_package_is_not_sought_on_the_public_index():
    lock = '[[package]]\nname = "ours"\nversion = "@"\nsource = {%s}\n'
    (pin,) = moved("uv.lock", lock % 'registry = "https://example.invalid/simple"')
    assert pin.wanted.source == ("--index-url=https://example.invalid/simple",)
    assert moved("uv.lock", lock % 'git = "https://example.invalid/ours"')[0].wanted is None
    project = '[project]\ndependencies = ["ours==@"]\n[[tool.uv.index]]\nurl = "https://example.invalid"\n'
    assert moved("pyproject.toml", project)[0].wanted is None


@given(st.sampled_from(FORMS), st.integers(0, 80), st.integers(0, 9), st.binary(max_size=4))
def test_a_damaged_file_raises_nothing_and_gives_no_option(form, start, length, junk):
    name, whole = form[0], form[1].replace("@", "1.2").encode()
    for pin in changed_pins([(name, whole[:start] + junk + whole[start + length :], b"")]):
        assert pin.line == 1 and pin.package[0].isalnum()


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Has the new versions, and pip."""
    folder = tmp_path_factory.mktemp("pins")
    Project(folder).write(wheels.WHEELS)
    return make_venv(
        folder / "venv", sys.executable, "pytest", "pip", *map(str, folder.glob("wheels/*-2.0-*"))
    )


def test_the_package_that_broke_it_is_found_among_the_changed_pins(project, python):
    wheels.bump(project, "quiet==1.0", "loud==1.0")
    untouched = fingerprint(project.root)
    failure = project.failure(base="HEAD", python=python)
    (pin,) = failure.culprits
    assert (pin.kind, pin.package, pin.old_version, pin.new_version) == ("dependency", "loud", "1.0", "2.0")
    assert (pin.file, pin.line, pin.added) == ("requirements.txt", 4, ("loud==2.0",))
    assert (failure.site.file, failure.site.line) == ("app.py", 4)
    assert fingerprint(project.root) == untouched


def test_a_version_that_cannot_be_installed_is_only_a_suspect(project, python):
    failure = wheels.bump(project, "quiet==1.0", "loud==0.9").failure(base="HEAD", python=python)
    assert (failure.culprits, failure.history) == ((), None)
    assert [(pin.package, pin.old_version) for pin in failure.suspect_pins] == [("loud", "0.9")]
    assert not any(each.patch for each in failure.explanations)


def test_a_dependency_that_was_dropped(project, python):
    files = {**wheels.wheel("gone", "3.1", ""), **wheels.requirements("gone==3.1")}
    project.write(files, test_app="import gone\n\ndef test_it():\n    pass\n").commit()
    (pin,) = project.write(wheels.requirements()).failure(base="HEAD", python=python).culprits
    assert (pin.package, pin.old_version, pin.new_version, pin.added) == ("gone", "3.1", "", ())
