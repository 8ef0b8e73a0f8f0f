from datetime import date

import pytest

from gym.passes import Pass


@pytest.fixture
def today():
    return date(2025, 6, 1)


@pytest.fixture
def ticket():
    return Pass(holder="Sam", expires=date(2024, 12, 31), visits_left=10)


@pytest.fixture
def frozen_ticket():
    return Pass(holder="Kit", expires=date(2025, 12, 31), visits_left=4, frozen=True)
