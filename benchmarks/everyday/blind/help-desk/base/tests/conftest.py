import pytest

from desk.app import Desk


@pytest.fixture
def desk():
    return Desk()
