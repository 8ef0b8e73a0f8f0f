"""What was released keeps working, and a release is cut with one command."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from interface import interface
from support import Project

from whyred.bot import render, report_file

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
# Written by interface.py on that commit. Never regenerate it.
RELEASED = json.loads((HERE / "b72500d.json").read_text())
TODAY = interface(ROOT)


@pytest.mark.parametrize("kind", RELEASED["names"])
def test_no_released_name_is_gone(kind):
    assert set(RELEASED["names"][kind]) <= set(TODAY["names"][kind])


@pytest.mark.parametrize("name", RELEASED["parameters"])
def test_released_parameters_keep_their_places(name):
    released = RELEASED["parameters"][name]
    assert TODAY["parameters"][name][: len(released)] == released


def test_a_released_template_renders_a_stored_report():
    report = report_file.read(ROOT / "tests/bot/reports/format-1.json")
    fields = "".join(f"{{{{ entry.{name} }}}}" for name in RELEASED["names"]["entry"])
    template = (
        "{{ overview }} {{ listed | length }} {{ omitted }} {{ shortened }} {{ notes | length }} "
        f"{{{{ report.seed | code | cell }}}} {{% for entry in entries %}}{fields}{{% endfor %}}\n"
        "{{ 'x' | fence('python') }}\n{% include 'comment.md.j2' %}"
    )
    text = render.markdown(report, template=template)
    assert "```python\nx\n```" in text and text.endswith(render.markdown(report))


def test_the_readmes_first_comment_is_what_its_example_gives(tmp_path):
    example = ROOT / "examples/shipping"
    project = Project(tmp_path / "project").write(
        {each.name: each.read_bytes() for each in example.glob("*.py")}
    )
    project.commit()
    project.git("apply", example / "pull-request.diff")
    quotation = re.search(r"(?m)(^>.*\n)+", (ROOT / "README.md").read_text())[0]
    shown = " ".join(re.sub(r"(?m)^>", "", quotation).split())
    assert " ".join(render.markdown(project.report(base="HEAD")).split()).startswith(shown)


def test_a_release_sets_the_version_and_moves_the_major_tag(tmp_path, monkeypatch):
    for role in ("AUTHOR", "COMMITTER"):
        monkeypatch.setenv(f"GIT_{role}_NAME", "tests")
        monkeypatch.setenv(f"GIT_{role}_EMAIL", "tests@example.invalid")
    clone = Project(tmp_path / "clone").write({"pyproject.toml": 'version = "0.1.0"\n', ".ci/release": ""})
    script = shutil.copy(ROOT / ".ci/release", clone.root / ".ci")
    clone.commit()
    clone.git("init", "--bare", "-q", origin := str(tmp_path / "origin"))
    clone.git("remote", "add", "origin", origin)

    def release(version):
        return subprocess.run([script, version], capture_output=True, text=True)

    assert [release(each).returncode for each in ("1.0.0", "1.10.0")] == [0, 0]
    assert "1.9.0 is not after 1.10.0" in release("1.9.0").stderr
    versions = [
        clone.git("-C", origin, "show", f"{tag}:pyproject.toml") for tag in ("v1.0.0", "v1.10.0", "v1")
    ]
    assert versions == ['version = "1.0.0"', 'version = "1.10.0"', 'version = "1.10.0"']
