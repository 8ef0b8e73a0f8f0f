from datetime import timedelta

import pytest
from environs import Env


@pytest.mark.parametrize(
    "default, seconds",
    [
        (0, 0),
        (1, 1),
        (-5, -5),
        (90, 90),
        (86400, 86400),
        (2.0, 2),
        (600.0, 600),
        ("90", 90),
        ("2m", 120),
        ("1h 1s", 3601),
        (timedelta(seconds=8), 8),
    ],
    ids=repr,
)
def test_unset(monkeypatch, default, seconds):
    monkeypatch.delenv("PAUSE", raising=False)
    assert Env().timedelta("PAUSE", default) == timedelta(seconds=seconds)


@pytest.mark.parametrize("default", [30, "30", None], ids=repr)
@pytest.mark.parametrize("text, seconds", [("15", 15), ("0s", 0), ("1d", 86400)])
def test_set(monkeypatch, default, text, seconds):
    monkeypatch.setenv("PAUSE", text)
    assert Env().timedelta("PAUSE", default) == timedelta(seconds=seconds)
