import pytest
from support import Project


@pytest.fixture
def project(tmp_path, monkeypatch):
    project = Project(tmp_path / "project")
    monkeypatch.chdir(project.root)
    # `--ci-log` sets it.
    monkeypatch.setenv("CI", "true")
    return project
