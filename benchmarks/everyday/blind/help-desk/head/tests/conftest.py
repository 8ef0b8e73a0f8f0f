import pytest

from desk.app import Desk


@pytest.fixture
def desk():
    """A desk without tickets."""
    return Desk()
