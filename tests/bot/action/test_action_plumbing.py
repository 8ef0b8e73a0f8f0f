"""Inputs, retries, workflow commands and git."""

import contextlib
import io
import os
import re
import socket
import tempfile
import time
from pathlib import Path

import pytest
import requests
import yaml
from github import GithubException, RateLimitExceededException
from hosted_project import pull_request
from hypothesis import given
from hypothesis import strategies as st
from loopback_github import TOKEN

from whyred.bot.action.inputs import Inputs, Misconfigured
from whyred.bot.github.clone import Clone
from whyred.bot.github.console import Console
from whyred.bot.github.context import Context
from whyred.bot.github.retry import GitHubError, patiently
from whyred.engine import WhyredError

TOP = Path(__file__).parents[3]


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"time_budget": "2m"}, "positive number of seconds"),
        ({"time_budget": "nan"}, "positive number of seconds"),
        ({"shard": "4/3"}, "I from 1 to N"),
        ({"seed": "x"}, "whole number"),
        ({"sandbox": "off"}, "docker or none"),
        ({"pytest_args": "-k 'a"}, "every quote closed"),
        ({"assert": "top > 0"}, "FILE:LINE:EXPR"),
        ({"python": "python3"}, "means nothing with `sandbox: docker`"),
        ({"sandbox": "none", "install": "make"}, "means nothing with `sandbox: none`"),
        ({"env": "A=1\nB: 2"}, "Line 2"),
        ({"env": "ACTIONS_RUNTIME_TOKEN"}, "must not enter the sandbox"),
        ({"working_directory": ".."}, "leads out of the checkout"),
        ({"working_directory": "missing"}, "not a folder of the repository"),
        ({"template": "missing.j2"}, "template cannot be read"),
        ({"template": "bad.j2"}, "error on line 1"),
        ({"template": "link"}, "leads out of the checkout"),
        ({"template": ".git/config"}, "leads out of the checkout"),
        ({"report_file": "link"}, "leads out of the checkout"),
    ],
)
def test_misconfiguration_fails_the_step_with_the_cause(runner, github, pull, inputs, cause):
    (runner.workspace / "bad.j2").write_text("{% if %}")
    (runner.workspace / "link").symlink_to(runner.workspace.parent / "event.json")
    step = runner.run(pull_request(pull), **inputs)
    assert (step.exit_code, step.status, github.comments) == (2, "error", [])
    assert re.search(f"^::error title=whyred::.*{re.escape(cause)}", step.log, re.MULTILINE)


@pytest.mark.parametrize("event", ["pull_request_target", "release"])
def test_other_events_are_refused(runner, github, pull, event):
    step = runner.run((event, pull_request(pull)[1]))
    assert step.exit_code == 2 and event in step.log and github.calls == []


def test_empty_inputs_take_their_defaults_and_env_is_an_allow_list(tmp_path):
    environ = {
        "INPUT_TIME-BUDGET": "",
        "INPUT_PYTEST_ARGS": "-k 'a b'",
        "INPUT_ENV": "A=x=y\r\nB\nC",
        "B": "2",
        "D": "4",
    }
    inputs = Inputs.read(environ, tmp_path)
    assert (inputs.time_budget, inputs.sandboxed, inputs.pytest_args) == (120, True, ("-k", "a b"))
    assert inputs.env == {"A": "x=y", "B": "2"}


def test_allow_takes_kinds_and_names_them_when_it_gets_another(tmp_path):
    assert Inputs.read({"INPUT_ALLOW": "Services,\nfiles"}, tmp_path).allow == {"services", "files"}
    with pytest.raises(Misconfigured, match="`allow` is 'true'") as raised:
        Inputs.read({"INPUT_ALLOW": "true"}, tmp_path)
    assert "services, files, commands" in raised.value.remedy


def test_the_code_the_metadata_and_the_manual_agree_on_the_inputs(tmp_path):
    asked = set()

    class Recorder(dict):
        def get(self, name, default=None):
            asked.add(name)
            return default

    Inputs.read(Recorder(), tmp_path)
    read = {name[6:].lower().replace("_", "-") for name in asked if name.startswith("INPUT_")}
    assert read == set(yaml.safe_load((TOP / "action.yml").read_text())["inputs"])
    assert read <= set(re.findall(r"^\| `([\w-]+)`", (TOP / "docs/action.md").read_text(), re.MULTILINE))


def waits_for(error):
    def operation():
        raise error

    waits = []
    with pytest.raises(GitHubError):
        patiently("try", "none", operation, waits.append)
    return waits


@pytest.mark.parametrize(
    ("error", "waits"),
    [
        (GithubException(502), [1, 2, 4, 8]),
        (GithubException(429), [60, 120]),
        (RateLimitExceededException(403), [60, 120]),
        (GithubException(403, None, {"Retry-After": "90"}), [90, 90]),
        (GithubException(429, None, {"retry-after": "3600"}), []),
        (GithubException(403, None, {"x-ratelimit-remaining": "0", "x-ratelimit-reset": "1030"}), [31] * 4),
        (GithubException(403, None, {"x-ratelimit-remaining": "0", "x-ratelimit-reset": "4000"}), []),
        (GithubException(403, {"message": "Resource not accessible by integration"}), []),
        (GithubException(422), []),
    ],
)
def test_waits_follow_githubs_rules_within_bounds(monkeypatch, error, waits):
    monkeypatch.setattr(time, "time", lambda: 1000)
    assert waits_for(error) == waits


def test_a_failed_connection_does_not_show_a_signed_url():
    with socket.socket() as deaf, pytest.raises(GitHubError, match="connection failed") as caught:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}/?signature=signed"
        patiently("download", "none", lambda: requests.get(url), lambda seconds: None)
    assert "signed" not in str(caught.value)


@given(st.lists(st.sampled_from(["::", "error", "##[", "]", "\n", "\r", "\x85", " ", "\t", "%", ",", "0A"])))
def test_no_text_becomes_a_workflow_command(pieces):
    text = "".join(pieces)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        Console({}).annotate("warning", text, file=text)
        Console({}).log(text)
    annotation, *lines = printed.getvalue().splitlines()
    assert re.match(r"::warning title=whyred,file=[^:,]*::", annotation)
    assert not any(line.lstrip().startswith("::") for line in lines) and "##[" not in printed.getvalue()


def clone_of(runner, pull, top):
    return Clone(top, Context.read(runner.environ(pull_request(pull))), TOKEN)


def test_fetching_works_beside_the_credentials_of_actions_checkout(runner, origin, github, pull):
    checkout = origin.check_out(pull["merge_commit_sha"], runner.workspace)
    checkout.git("config", f"http.{github.url}/.extraheader", "AUTHORIZATION: basic other")
    config = (runner.workspace / ".git/config").read_text()
    clone = clone_of(runner, pull, runner.workspace)
    assert clone.parents(clone.head()) == [pull["base"]["sha"], pull["head"]["sha"]]
    clone.fetch(pull["base"]["sha"])
    assert "10, 2" in clone.text_of(pull["base"]["sha"], "shipping.py")
    assert (runner.workspace / ".git/config").read_text() == config


def test_a_full_clone_stays_full(runner, origin, pull):
    origin.git("clone", "-q", origin.path.as_uri(), str(runner.workspace))
    later = origin.commit({"later.txt": ""})
    clone_of(runner, pull, runner.workspace).fetch(later)
    assert not (runner.workspace / ".git/shallow").exists()


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as another user")
def test_root_leaves_no_file_of_its_own_in_the_runners_clone(runner, origin, pull):
    with tempfile.TemporaryDirectory() as folder:
        top = origin.check_out(pull["merge_commit_sha"], Path(folder)).path
        for path in (top, *top.rglob("*")):
            os.chown(path, 1001, 1001)
        clone_of(runner, pull, top).fetch(pull["base"]["sha"])
        assert {path.stat().st_uid for path in top.rglob("*")} == {1001}


@pytest.mark.parametrize(
    ("commit", "cause"), [("--upload-pack=x", "not a commit id"), ("f" * 40, "fetch failed")]
)
def test_a_commit_that_cannot_be_had(runner, pull, commit, cause):
    with pytest.raises(WhyredError, match=cause):
        clone_of(runner, pull, runner.workspace).create(commit)
