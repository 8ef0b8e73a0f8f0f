import pytest
from checkouts import repository, run_git, write_files

from whyred.bot.sandbox import SandboxSpec, open_sandbox, project
from whyred.engine import WhyredError

pytestmark = pytest.mark.quick

PACKAGE = "[build-system]\n[project]\nname = 'a'\n"


def script(root, files):
    return project.install_script(write_files(root, files), root)


@pytest.mark.parametrize(
    ("files", "command"),
    [
        ({}, "|| python -m pip install pytest"),
        ({"pyproject.toml": "\ufeff" + PACKAGE}, "install -e .\n"),
        ({"pyproject.toml": PACKAGE + "optional-dependencies = {dev = [], tests = []}"}, "-e '.[tests]'"),
        ({"pyproject.toml": PACKAGE + "optional-dependencies = {dev = [], docs = []}"}, "-e '.[dev]'"),
        ({"setup.py": ""}, "-e '.[test,tests,testing]'"),
        ({"pyproject.toml": "[project]\ndependencies = ['a>1']"}, "|| python -m pip install 'a>1' pytest"),
        ({"requirements.txt": ""}, "-r requirements.txt"),
        ({"requirements/dev.txt": ""}, "-r requirements/dev.txt"),
        ({"pyproject.toml": PACKAGE + "[dependency-groups]\ntest = []", "uv.lock": ""}, "--group=test"),
        ({"pyproject.toml": "[tool.poetry.group.test]\noptional = true"}, "--no-interaction --with=test"),
    ],
)
def test_install_commands(tmp_path, files, command):
    assert command in script(tmp_path, files)


def test_test_requirements_spare_the_development_ones(tmp_path):
    commands = script(tmp_path, {"requirements-dev.txt": "", "tests/requirements.txt": ""})
    assert "tests/requirements.txt" in commands
    assert "requirements-dev.txt" not in commands


def test_dependency_groups_are_followed_through_includes_and_cycles(tmp_path):
    groups = """
        [dependency-groups]
        test = ["a; python_version > '3'", {include-group = "more"}]
        more = ["b", {include-group = "test"}]
        docs = ["c"]
    """
    assert """install 'a; python_version > '"'"'3'"'"'' b\n""" in script(tmp_path, {"pyproject.toml": groups})


def test_a_workspace_member_uses_the_lock_above_it(tmp_path):
    write_files(tmp_path, {"uv.lock": "", "lib/pyproject.toml": PACKAGE})
    assert "uv sync --frozen" in project.install_script(tmp_path, tmp_path / "lib")


def test_a_broken_pyproject_is_named(tmp_path):
    with pytest.raises(WhyredError, match=r"pyproject\.toml is not valid TOML.*line 1"):
        script(tmp_path, {"pyproject.toml": "[project\n"})


@pytest.mark.parametrize(
    ("requires", "version"),
    [
        (">=3.9", "3.12"),
        (">=3.13", "3.13"),
        (">=3.8, <3.11", "3.10"),
        ("==3.9.*", "3.9"),
        ("~=3.10.2", "3.10"),
    ],
)
def test_python_version_meets_requires_python(tmp_path, requires, version):
    write_files(tmp_path, {"pyproject.toml": f"project.requires-python = '{requires}'"})
    assert project.python_version(tmp_path, tmp_path) == version
    write_files(tmp_path, {".python-version": "# pinned\r\n3.11.4\r\n"})
    assert project.python_version(tmp_path, tmp_path) == "3.11"


def test_only_projects_versioned_by_git_are_told_their_version(tmp_path):
    repository(tmp_path, {"pyproject.toml": PACKAGE})
    run_git(tmp_path, "tag", "v1.4.0")
    assert project.version_variables(tmp_path) == {}
    write_files(tmp_path, {"pyproject.toml": "build-system.requires = ['hatch-vcs']"})
    assert project.version_variables(tmp_path)["SETUPTOOLS_SCM_PRETEND_VERSION"] == "1.4.0"


@pytest.mark.parametrize(
    ("directory", "version", "message"),
    [("..", None, "not a folder of"), ("", "3.1", "in quotes"), ("", "latest", "not a Python version")],
)
def test_bad_settings_are_found_without_docker(tmp_path, directory, version, message):
    with (
        pytest.raises(WhyredError, match=message),
        open_sandbox(tmp_path, directory, SandboxSpec(python_version=version)),
    ):
        pass


def test_no_engine_is_a_clear_error(tmp_path, monkeypatch):
    monkeypatch.setenv("DOCKER_HOST", f"unix://{tmp_path}/absent")
    with pytest.raises(WhyredError, match="Start Docker"), open_sandbox(tmp_path, "", SandboxSpec()):
        pass
