from datetime import date

import pytest

from gym.passes import Pass


@pytest.fixture
def today():
    return date(2024, 6, 1)


@pytest.fixture
def ticket():
    return Pass("Sam", date(2024, 12, 31), 10)
