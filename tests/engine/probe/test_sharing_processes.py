"""What one try or experiment leaves for the next must not change its result."""

import os
import sys

import pytest

from whyred.engine.probe.hooking.writing import Writer
from whyred.engine.probe.serving.compiled import Compiled


@pytest.mark.quick
def test_code_is_compiled_once_for_its_content_and_named_for_its_path(tmp_path):
    made = []

    def load(cache, source, path):
        return cache._code(source, path, "", lambda: made.append(path) or compile(source, path, "exec"))

    first = Compiled(str(tmp_path / "first"), "")
    second = Compiled(str(tmp_path / "second"), str(tmp_path / "first"))
    load(first, b"n = 1", "a.py")
    assert load(second, b"n = 1", "b.py").co_filename == "b.py"
    assert 2 in load(second, b"n = 2", "c.py").co_consts
    assert made == ["a.py", "c.py"]
    assert len(os.listdir(tmp_path / "first")) == 1


@pytest.mark.quick
def test_writes_into_objects_that_outlive_the_test_are_taken_back():
    class Shop:
        stock = 5

    shop, prices, writer = Shop(), {"tea": 3}, Writer()
    writer.write(sys._getframe(), None, [("shop.stock", "0"), ("prices['tea']", "9"), ("shop.stock", "1")])
    assert (shop.stock, prices) == (1, {"tea": 9})
    writer.take_back()
    assert (shop.stock, prices) == (5, {"tea": 3})
