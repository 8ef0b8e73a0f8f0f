"""The repository that the loopback GitHub hosts, and the events that happen to it."""

import subprocess
from pathlib import Path

import github_spec
from loopback_github import REPOSITORY

# The pull request breaks `fee` for weights over 30.
GOOD = """\
def fee(weight):
    rates = [4, 7, 12]
    band = min(weight // 10, 2)
    return rates[band]
"""
BAD = GOOD.replace("10, 2)", "10, 3)")
TESTS = """\
from shipping import fee


def test_light():
    assert fee(3) == 4


def test_medium():
    assert fee(15) == 7


def test_heavy():
    assert fee(45) == 12
"""
RED_TEST = "tests/test_shipping.py::test_heavy"
PYPROJECT = """\
[project]
name = "shipping"
version = "1"

[tool.setuptools]
py-modules = ["shipping"]

[tool.pytest.ini_options]
pythonpath = ["."]
"""
FILES = {"pyproject.toml": PYPROJECT, "shipping.py": GOOD, "tests/test_shipping.py": TESTS}


class Repository:
    def __init__(self, path: Path):
        self.path = path
        path.mkdir(exist_ok=True)
        self.git("init", "-q", "-b", "main")

    def git(self, *arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "safe.directory=*"]
        command = ["git", *identity, *arguments]
        return subprocess.run(
            command, cwd=self.path, check=True, capture_output=True, text=True
        ).stdout.strip()

    def try_git(self, *arguments):
        try:
            return self.git(*arguments)
        except subprocess.CalledProcessError:
            return None

    def commit(self, files, on=None):
        if on:
            self.git("checkout", "-q", "--detach", on)
        for name, text in files.items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).write_text(text)
        self.git("add", "-A")
        self.git("commit", "-q", "--allow-empty", "-m", "change")
        return self._keep_head()

    def merge(self, base, head):
        """GitHub's test merge."""
        self.git("checkout", "-q", "--detach", base)
        self.git("merge", "-q", "--no-ff", "-m", f"Merge {head} into {base}", head)
        return self._keep_head()

    def check_out(self, commit, path):
        """As actions/checkout does: one commit deep."""
        clone = Repository(path)
        clone.git("fetch", "-q", "--depth=1", self.path.as_uri(), commit)
        clone.git("checkout", "-q", "--detach", commit)
        return clone

    def _keep_head(self):
        commit = self.git("rev-parse", "HEAD")
        self.git("update-ref", f"refs/kept/{commit}", commit)
        return commit


def _event(name, schema, **facts):
    facts = {"repository": REPOSITORY, "sender": {"login": "contributor"}, **facts}
    return name, github_spec.completed(github_spec.schema_named(f"webhook-{schema}"), facts)


def pull_request(pull):
    return _event("pull_request", "pull-request-synchronize", number=pull["number"], pull_request=pull)


def push(branch, before, after, **facts):
    return _event("push", "push", ref=f"refs/heads/{branch}", before=before, after=after, **facts)


def merge_group(number, base, head):
    ref = f"refs/heads/gh-readonly-queue/main/pr-{number}-{base}"
    group = {"head_sha": head, "base_sha": base, "head_ref": ref}
    return _event("merge_group", "merge-group-checks-requested", merge_group=group)


def workflow_run(pull, conclusion="failure", **facts):
    run = {
        "id": 77,
        "run_attempt": 1,
        "event": "pull_request",
        "conclusion": conclusion,
        "actor": pull["user"],
        "head_sha": pull["head"]["sha"],
        "head_branch": pull["head"]["ref"],
        "head_repository": pull["head"]["repo"],
        "repository": REPOSITORY,
    }
    return _event("workflow_run", "workflow-run-completed", workflow_run=run | facts)


def labelled(body, sender="triager", label="explain", title="A bug"):
    issue = {"number": 3, "title": title, "body": body}
    return _event("issues", "issues-labeled", issue=issue, label={"name": label}, sender={"login": sender})


def commented(text, pull=None, body=None, author="maintainer"):
    issue = {"number": pull["number"], "pull_request": {"url": pull["url"]}} if pull else {"number": 3}
    # The schema asks for these in one half, and gives their types in the other.
    issue |= {
        "body": body,
        "assignee": None,
        "labels": [],
        "locked": False,
        "state": "open",
        "user": {"login": "a"},
    }
    comment = {"body": text, "user": {"login": author}}
    return _event("issue_comment", "issue-comment-created", issue=issue, comment=comment)
