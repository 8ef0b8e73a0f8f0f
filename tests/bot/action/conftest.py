"""Fixtures that run the action as a runner would, against the loopback GitHub."""

import json
import re
import subprocess
import sys
from dataclasses import dataclass

import hosted_project
import pytest
from loopback_github import TOKEN, LoopbackGitHub

from whyred.bot import action


@dataclass
class Step:
    exit_code: int
    log: str
    outputs: dict
    summary: str

    @property
    def status(self):
        return self.outputs["status"]


class Runner:
    def __init__(self, github, folder, capsys):
        self.github, self.workspace = github, folder / "workspace"
        self._folder, self._capsys = folder, capsys
        self.workspace.mkdir()

    def environ(self, event, commit="", run=100):
        name, payload = event
        (self._folder / "event.json").write_text(json.dumps(payload))
        for file in ("outputs", "summary"):
            (self._folder / file).write_text("")
        return {
            "GITHUB_API_URL": self.github.api,
            "GITHUB_SERVER_URL": self.github.url,
            "GITHUB_REPOSITORY": "acme/project",
            "GITHUB_WORKSPACE": str(self.workspace),
            "GITHUB_EVENT_NAME": name,
            "GITHUB_EVENT_PATH": str(self._folder / "event.json"),
            "GITHUB_SHA": commit or payload.get("pull_request", {}).get("merge_commit_sha") or "",
            "GITHUB_RUN_ID": str(run),
            "GITHUB_OUTPUT": str(self._folder / "outputs"),
            "GITHUB_STEP_SUMMARY": str(self._folder / "summary"),
        }

    def run(self, event, commit="", run=100, env_of_job=None, **inputs):
        environ = self.environ(event, commit, run) | (env_of_job or {})
        for name, value in {"github_token": TOKEN, **inputs}.items():
            environ[f"INPUT_{name.upper().replace('_', '-')}"] = value
        exit_code = action.main(environ)
        log = self._capsys.readouterr().out
        print(log, file=sys.stderr)  # for pytest to show if the test fails
        assert "whyred crashed" not in log
        outputs = re.findall(r"(?s)([\w-]+)<<(\w+)\n(.*?)\n\2\n", (self._folder / "outputs").read_text())
        summary = (self._folder / "summary").read_text()
        return Step(exit_code, log, {name: value for name, _, value in outputs}, summary)

    def run_here(self, event, commit="", **inputs):
        """With the real engine and no sandbox."""
        return self.run(event, commit, sandbox="none", python=sys.executable, **inputs)


@pytest.fixture
def origin(tmp_path):
    return hosted_project.Repository(tmp_path / "origin")


@pytest.fixture
def github(origin):
    server = LoopbackGitHub(origin)
    server.roles = {"maintainer": "maintain", "triager": "triage", "contributor": "read"}
    yield server
    server.close()
    assert not server.violations, "\n".join(server.violations)


@pytest.fixture
def pull(origin, github):
    """Pull request 7, which turns one test red."""
    base = origin.commit(hosted_project.FILES)
    head = origin.commit({"shipping.py": hosted_project.BAD})
    return github.add_pull(7, head, base, origin.merge(base, head))


@pytest.fixture
def runner(github, tmp_path, capsys):
    return Runner(github, tmp_path, capsys)


@pytest.fixture(scope="session")
def project_image(base_image):
    """An image that has pytest, so that most tests install nothing."""
    recipe = f"FROM {base_image}\nRUN pip install -q pytest\n"
    build = ["docker", "build", "-q", "--network=host", "--tag=whyred-test/project", "-"]
    subprocess.run(build, input=recipe, text=True, check=True)
    return "whyred-test/project"
