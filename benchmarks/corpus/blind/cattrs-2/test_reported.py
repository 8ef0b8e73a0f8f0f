from typing import Any

import cattrs
from attrs import define


@define
class User:
    name: str


@define
class Event:
    topic: str
    payload: Any | None = None


def test_event_becomes_plain_data():
    assert cattrs.unstructure(Event("signup", User("Ada"))) == {"topic": "signup", "payload": {"name": "Ada"}}
