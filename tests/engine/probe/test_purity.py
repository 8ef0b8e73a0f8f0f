"""A term may call the project's functions only if nobody could tell afterwards."""

import gc
from pathlib import PurePosixPath

import pytest

from whyred.engine.probe.hooking.purity import Impure, call_purely


def fills_its_own_list(items):
    own = [0]
    own.append(items[0])
    own[0] = len(items)
    return own


def appends_through_an_alias(items):
    alias = items
    alias.append(1)


def stores_through_an_alias(items):
    alias = items
    alias[0] = 1


def stores_through_its_own_list(items):
    own = [items]
    own[0][0] = 1


def test_a_function_may_fill_what_it_made():
    assert call_purely(fills_its_own_list, [7]) == [1, 7]


@pytest.mark.parametrize(
    "function", [appends_through_an_alias, stores_through_an_alias, stores_through_its_own_list]
)
def test_it_is_stopped_before_it_changes_anything_older(function):
    with pytest.raises(Impure):
        call_purely(function, items := [7])
    assert items == [7]


def test_only_a_call_that_fills_something_pays_for_a_look_at_the_heap(monkeypatch):
    """With that look for every term, a long run was cut short, and its later lines got no rescue."""
    looks, look = [], gc.get_objects
    monkeypatch.setattr(gc, "get_objects", lambda generation: looks.append(1) or look(generation))
    assert (call_purely(lambda items: items[0] + len(items), [7]), looks) == (8, [])
    call_purely(fills_its_own_list, [7])
    assert looks


def test_a_path_may_remember_its_parts_but_not_touch_the_disk(tmp_path):
    assert call_purely(lambda path: path.parts, PurePosixPath("a/b")) == ("a", "b")
    with pytest.raises(Impure):
        call_purely(lambda path: path.touch(), tmp_path / "new")
    assert not (tmp_path / "new").exists()


def first_of(items):
    return next(items)


def test_it_may_advance_only_a_generator_of_its_own():
    assert call_purely(lambda: first_of(each for each in (7, 8))) == 7
    for older in ((each for each in (7, 8)), iter((7, 8))):
        with pytest.raises(Impure):
            call_purely(first_of, older)
        assert list(older) == [7, 8]
