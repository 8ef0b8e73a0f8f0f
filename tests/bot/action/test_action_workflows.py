"""The shipped workflows: linted, and run by act on a real Docker engine against the loopback GitHub."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import sample_reports
import yaml
from hosted_project import RED_TEST, labelled, pull_request, workflow_run
from job_logs import FAILED, stamped, step
from loopback_github import FORK, TOKEN, zipped

from whyred.bot import report_file
from whyred.bot.github.marker import Marker
from whyred.engine import Report

TOP = Path(__file__).parents[3]
TOOLS = Path(sys.executable).parent
EXAMPLES = TOP / "examples/workflows"
WORKFLOWS = [*EXAMPLES.glob("*.yml"), *TOP.glob(".github/workflows/*.yml")]
ACTIONS = [TOP / "action.yml", TOP / "bot/step/action.yml"]
REAL_BUG = TOP / "benchmarks/corpus/cases/humanize-metric-low-precision"


def run(*command, **options):
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)


@pytest.mark.parametrize(("schema", "files"), [("actions", ACTIONS), ("workflows", WORKFLOWS)])
def test_they_match_githubs_schemas(schema, files):
    done = run(TOOLS / "check-jsonschema", "--builtin-schema", f"vendor.github-{schema}", *files)
    assert done.returncode == 0, done.stdout


def test_zizmor_finds_nothing():
    done = run(TOOLS / "zizmor", "--offline", "--config", TOP / ".github/zizmor.yml", *ACTIONS, *WORKFLOWS)
    assert done.returncode == 0, done.stdout


def test_the_examples_use_only_inputs_that_exist():
    jobs = [
        job for path in EXAMPLES.glob("*.yml") for job in yaml.safe_load(path.read_text())["jobs"].values()
    ]
    steps = [step for job in jobs for step in job["steps"] if step.get("uses") == "OWNER/whyred@v1"]
    used = {name for step in steps for name in step.get("with", {})}
    assert used and used <= set(yaml.safe_load((TOP / "action.yml").read_text())["inputs"])


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl, as GitHub's runners have")
@pytest.mark.parametrize(("state", "output"), [("red", "red=true\n"), ("resolved", "")])
def test_a_green_build_starts_whyred_only_for_an_open_comment(github, pull, tmp_path, state, output):
    last = yaml.safe_load((EXAMPLES / "pull-request.yml").read_text())["jobs"]["test"]["steps"][-1]
    github.add_comment(7, f"{Marker('default', state)}\ntext")
    (tmp_path / "output").touch()
    url = re.sub(r"\$\{\{.*\}\}", pull["comments_url"], last["env"]["URL"])
    environ = {"PATH": os.environ["PATH"], "TOKEN": TOKEN, "URL": url, "GITHUB_OUTPUT": tmp_path / "output"}
    run("bash", "-e", "-c", last["run"], env=environ, check=True)
    assert (tmp_path / "output").read_text() == output


@pytest.fixture(scope="session")
def action_image(base_image):
    build = ["docker", "build", "--network=host", f"--build-arg=BASE_IMAGE={base_image}"]
    done = run(*build, "--tag=whyred-test/action", TOP)
    assert done.returncode == 0, done.stdout
    return "whyred-test/action"


@pytest.fixture
def act(tmp_path, origin, github, action_image, project_image):
    """Runs an example as it is shipped. Only the actions that it names are local stand-ins."""
    whyred = yaml.safe_load((TOP / "action.yml").read_text())
    whyred["runs"]["image"] = f"docker://{action_image}"
    # The test engine can neither pull images nor make a bridge.
    whyred["inputs"]["image"]["default"] = project_image
    whyred["inputs"]["install-network"]["default"] = "host"
    idle = {"name": "idle", "runs": {"using": "composite", "steps": [{"run": "true", "shell": "sh"}]}}
    stand_ins = {
        "OWNER/whyred@v1": whyred,
        "actions/setup-python@v6": idle,
        "actions/upload-artifact@v7": idle,
    }
    options = []
    for index, (name, metadata) in enumerate(stand_ins.items()):
        (tmp_path / f"action{index}").mkdir()
        (tmp_path / f"action{index}/action.yml").write_text(yaml.safe_dump(metadata))
        options.append(f"--local-repository={name}={tmp_path}/action{index}")

    shutil.copytree(TOP / "bot", tmp_path / "action0/bot", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("engine", "templates", "requirements"):
        shutil.copytree(TOP / name, tmp_path / "action0" / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(TOP / name, tmp_path / "action0")

    def act(workflow, event, commit):
        name, payload = event
        (tmp_path / "event.json").write_text(json.dumps(payload))
        checkout = origin.check_out(commit, tmp_path / "checkout")
        checkout.git("switch", "-q", "-C", "main")
        checkout.git("remote", "add", "origin", f"{github.url}/acme/project")
        variables = {"API_URL": github.api, "SERVER_URL": github.url, "REPOSITORY": "acme/project"}
        socket = os.environ.get("DOCKER_HOST", "unix:///var/run/docker.sock")
        return run(
            *(
                TOOLS / "act",
                name,
                "--workflows",
                EXAMPLES / workflow,
                "--eventpath",
                tmp_path / "event.json",
            ),
            *("--pull=false", "--no-cache-server", "--action-offline-mode", "--rm", "--network=host"),
            *(f"--platform=ubuntu-latest={project_image}", f"--container-daemon-socket={socket}"),
            *(f"--env=GITHUB_{key}={value}" for key, value in variables.items()),
            f"--env=SHA_REF={commit}",
            f"--secret=GITHUB_TOKEN={TOKEN}",
            *options,
            cwd=checkout.path,
            env={
                "PATH": os.environ["PATH"],
                "HOME": tmp_path,
                "DOCKER_HOST": socket,
                "ACT_DISABLE_VERSION_CHECK": "1",
            },
        )

    return act


@pytest.mark.docker
def test_a_red_pull_request_with_a_real_bug(act, origin, github, tmp_path):
    case = tomllib.loads((REAL_BUG / "case.toml").read_text())
    download = [sys.executable, "-m", "pip", "download", "-q", "--no-deps", "--dest", tmp_path / "release"]
    run(*download, f"{case['package']}=={case['version']}", check=True)
    shutil.unpack_archive(next((tmp_path / "release").iterdir()), tmp_path / "wheel", "zip")
    shutil.copytree(tmp_path / "wheel" / case["package"], origin.path / "src" / case["package"])
    metadata = f'[project]\nname = "{case["package"]}"\nversion = "{case["version"]}"\n'
    base = origin.commit({"pyproject.toml": metadata})
    head = origin.commit({"test_reported.py": (REAL_BUG / "test_reported.py").read_text()})
    merge = origin.merge(base, head)

    done = act("pull-request.yml", pull_request(github.add_pull(7, head, base, merge)), merge)

    assert re.search(r"CI/test *\].*Job failed", done.stdout), done.stdout
    assert re.search(r"CI/whyred *\].*Job succeeded", done.stdout), done.stdout
    assert "status=explained" in done.stdout, done.stdout
    [comment] = github.bodies(7)
    assert re.search(r"fails when `[^`]*precision", comment)
    line = int(re.search(rf"/blob/{head}/{case['reference']['file']}#L(\d+)", comment)[1])
    source = (origin.path / case["reference"]["file"]).read_text().splitlines()
    assert re.findall(r"^def (\w+)", "\n".join(source[:line]), re.MULTILINE)[-1] == case["fix"][0]["function"]


@pytest.mark.docker
def test_a_labelled_issue(act, github, pull):
    body = ">>> from shipping import fee\r\n>>> fee(45)\r\nIndexError: list index out of range\r\n"
    done = act("issues.yml", labelled(body), pull["head"]["sha"])
    assert done.returncode == 0 and "status=explained" in done.stdout, done.stdout
    [comment] = github.bodies(3)
    assert "turns `test_reproducer` red" in comment and re.search(r"fails when `[^`]*(weight|band)", comment)
    assert (
        f"/blob/{pull['head']['sha']}/shipping.py#L" in comment and "not be the reported bug" not in comment
    )


@pytest.mark.docker
def test_a_forks_report_is_posted(act, github, pull):
    pull["head"]["repo"] = FORK
    report = Report((sample_reports.EXPLAINED,), commit=pull["merge_commit_sha"])
    github.add_artifact("whyred-report", zipped({"whyred-report.json": report_file.dumps(report)}))
    done = act("fork-reports.yml", workflow_run(pull), pull["base"]["sha"])
    assert done.returncode == 0 and "status=explained" in done.stdout, done.stdout
    assert "top < stus[2].score" in github.bodies(7)[0]


def test_init_writes_the_example():
    assert (TOP / "templates/workflow.yml").read_text() == (EXAMPLES / "after-ci.yml").read_text()


@pytest.mark.docker
def test_the_readmes_workflow_explains_and_resolves(act, github, pull, tmp_path):
    (workflow := tmp_path / "readme.yml").write_text(
        re.findall(r"(?s)```yaml\n(.*?)```", (TOP / "README.md").read_text())[0]
    )
    github.add_job(stamped(step("pip install -e .") + step("pytest tests", f"FAILED {RED_TEST}\n{FAILED}")))
    done = act(workflow, workflow_run(pull), pull["base"]["sha"])
    assert "Repeating step 2 of 2" in done.stdout and "status=explained" in done.stdout, done.stdout
    assert f"/blob/{pull['head']['sha']}/shipping.py#L3" in github.bodies(7)[0]
    shutil.rmtree(tmp_path / "checkout")
    act(workflow, workflow_run(pull, "success", id=78), pull["base"]["sha"])
    assert "**Resolved.**" in github.bodies(7)[0]


@pytest.mark.docker
def test_the_step_in_the_failed_job_finds_toxs_environment(act, origin, github, pull):
    # The tests need a package that only tox's environment has, and must not see the token.
    conftest = f"import os, six\nassert not any({TOKEN[:12]!r} in value for value in os.environ.values())\n"
    tox = "[testenv]\nskip_install = true\ndeps =\n  pytest\n  six\ncommands = pytest tests\n"
    base = origin.commit({"tox.ini": tox, "tests/conftest.py": conftest}, on=pull["base"]["sha"])
    merge = origin.merge(base, pull["head"]["sha"])
    done = act("in-job.yml", pull_request(github.add_pull(7, pull["head"]["sha"], base, merge)), merge)
    assert "status=explained" in done.stdout and "culprit=shipping.py:3" in done.stdout, done.stdout
    assert "turns `test_heavy` red" in github.bodies(7)[0]
