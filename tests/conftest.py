import gc
import os
from functools import cache

import pytest
from hypothesis import HealthCheck, settings

from whyred.bot.cli import YOUNG_OBJECTS

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@cache
def why_no_docker():
    import docker

    try:
        client = docker.from_env(timeout=10)
        client.ping()
        client.close()
    except (docker.errors.DockerException, OSError):
        return f"no Docker engine answers at {os.environ.get('DOCKER_HOST', 'the default socket')}"
    return None


# Ahead of xdist, which reads the groups.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        # These share containers or costly fixtures with their file. The rest go to any free worker.
        fixtures = (each[-1] for each in item._fixtureinfo.name2fixturedefs.values())
        if item.get_closest_marker("docker") or any(each.scope == "module" for each in fixtures):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
        # A mark takes effect before fixtures of any scope are set up.
        if item.get_closest_marker("docker") and why_no_docker():
            item.add_marker(pytest.mark.skip(reason=why_no_docker()))


def pytest_collection_finish():
    """The engine runs in this process, and gets the collector that it has as a command."""
    gc.set_threshold(YOUNG_OBJECTS)
    gc.freeze()


@pytest.fixture(autouse=True)
def no_plugins(monkeypatch):
    """The projects under test get only the plugins that they ask for. Loading ours takes seconds."""
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")


@pytest.fixture(scope="session")
def base_image():
    """An image with Python and pip."""
    return os.environ.get("BASE_IMAGE", "python:3.12-slim")
