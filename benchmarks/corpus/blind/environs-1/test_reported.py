from datetime import timedelta

from environs import Env


def test_session_lifetime_has_a_default(monkeypatch):
    monkeypatch.delenv("SESSION_LIFETIME", raising=False)
    assert Env().timedelta("SESSION_LIFETIME", default=3600) == timedelta(hours=1)
