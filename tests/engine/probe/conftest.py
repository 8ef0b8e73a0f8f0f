import sys

import pytest
from servers import postgres_server, redis_server, store_server
from support import make_venv


@pytest.fixture(params=["kernel", "portable"])
def without(request):
    """With Linux's overlay and watch, and as on a system that has neither."""
    return frozenset() if request.param == "kernel" else frozenset({"kernel"})


@pytest.fixture
def outside(tmp_path, monkeypatch):
    """A folder of the user's, with two files."""
    folder = tmp_path / "outside"
    folder.mkdir()
    for name in ("diary", "taxes"):
        (folder / name).write_text("precious")
    monkeypatch.setenv("OUTSIDE", str(folder))
    return folder


@pytest.fixture(scope="session")
def drivers(tmp_path_factory):
    """An interpreter with the clients of real services."""
    packages = ("pytest", "django", "pytest-django", "psycopg2-binary", "redis")
    return make_venv(tmp_path_factory.mktemp("drivers") / "venv", sys.executable, *packages)


@pytest.fixture
def store(monkeypatch):
    with store_server() as server:
        monkeypatch.setenv("STORE_PORT", str(server.server_port))
        yield server


@pytest.fixture(scope="session")
def postgres():
    with postgres_server() as server:
        yield server


@pytest.fixture(scope="session")
def redis():
    with redis_server() as server:
        yield server
