import functools
import operator

import pytest
import schedule


def backup(*args, **kwargs):
    return args, kwargs


class Task:
    def __call__(self, *args):
        return args

    def start(self):
        return self


class NamedTask(Task):
    def __init__(self):
        self.__name__ = "named"


FUNCTIONS = {
    "partial": functools.partial(backup, "home"),
    "partial with keywords": functools.partial(backup, full=True),
    "partial of a method": functools.partial(Task().start),
    "callable object": Task(),
    "methodcaller": operator.methodcaller("flush"),
    "itemgetter": operator.itemgetter(0),
    "function": backup,
    "lambda": lambda: None,
    "builtin": print,
    "class": Task,
    "bound method": Task().start,
    "named object": NamedTask(),
    "wrapped partial": functools.update_wrapper(functools.partial(backup, 1), backup),
    "cached function": functools.lru_cache(backup),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_str(name):
    job = schedule.Scheduler().every(10).minutes.do(FUNCTIONS[name])
    assert str(job).startswith("Job(interval=10, unit=minutes")


@pytest.mark.parametrize("name", ["callable object", "partial", "function"])
def test_formatted_with_arguments(name):
    job = schedule.Scheduler().every().day.at("04:30").do(FUNCTIONS[name], "disk")
    assert "'disk'" in f"{job}"


@pytest.mark.parametrize("name", ["callable object", "partial"])
def test_repr(name):
    assert repr(schedule.Scheduler().every(2).hours.do(FUNCTIONS[name])).startswith("Every 2 hours")


def test_job_without_a_function():
    assert str(schedule.Scheduler().every(5).seconds).startswith("Job(interval=5, unit=seconds")
