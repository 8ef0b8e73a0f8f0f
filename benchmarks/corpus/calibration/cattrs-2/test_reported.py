from typing import Any, Optional

import cattrs
from attrs import define


@define
class User:
    name: str


@define
class Event:
    topic: str
    payload: Optional[Any] = None


def test_event_becomes_plain_data():
    assert cattrs.unstructure(Event("signup", User("Ada"))) == {"topic": "signup", "payload": {"name": "Ada"}}
