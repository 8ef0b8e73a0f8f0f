import pytest
from support import Project


@pytest.fixture(autouse=True)
def no_plugins(monkeypatch):
    """The projects under test get only the plugins that they ask for."""
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "project")
