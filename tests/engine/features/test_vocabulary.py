"""What conditions can speak of, and where they can stand."""

import pytest
from support import agrees


def calls(*arguments):
    """A test module in which the first call is red."""
    tests = "".join(f"def test_{n}():\n    f({each})\n\n" for n, each in enumerate(arguments))
    return f"from datetime import date\nfrom decimal import Decimal\nfrom code_ import *\n\n{tests}"


@pytest.mark.parametrize(
    ("code", "arguments", "expected"),
    [
        ("def f(rows):\n    return rows[0]", ["[]", "[1]", "[2, 3]"], {"not rows"}),
        ("def f(size):\n    return size + 1", ["'2'", "2", "2.5"], {"isinstance(size, str)"}),
        (
            "def f(o):\n    return o['port']",
            ["{'host': 1}", "{'port': 1}", "{'port': 2, 'host': 1}"],
            {"'port' not in o"},
        ),
        (
            "def f(key, known):\n    return known[key]",
            ["'a', {'b': 1}", "'b', {'b': 1}", "'a', {'a': 1}"],
            {"key not in known"},
        ),
        (
            "def f(pair):\n    key, value = pair.split('=', 1)",
            ["'debug'", "'a=1'", "'b=c=d'"],
            {"'=' not in pair", "len(pair.split('=', 1)) == 1"},
        ),
        ("def f(n, k):\n    return 1 / (n % k)", ["9, 3", "9, 2", "7, 3"], {"n % k == 0"}),
        ("def f(xs):\n    return sum(xs)", ["[1, None, 3]", "[1, 2]", "[0, 5, 3]", "[]"], {"None in xs"}),
        ("def f(x):\n    return int(x)", ["float('nan')", "1.5", "-2.0"], {"math.isnan(x)"}),
        (
            "def f(price):\n    return price.sqrt()",
            ["Decimal('-1.5')", "Decimal('2')", "Decimal('0')"],
            {"price < 0"},
        ),
        (
            "def f(n):\n    return 1 // (n >> 4000 == 0)",
            ["1 << 5000", "2**70", "5"],
            {"n >> 4000 != 0"},
        ),
    ],
    ids=[
        "length",
        "type",
        "key",
        "membership",
        "shape",
        "sub-expression",
        "elements",
        "nan",
        "decimal",
        "huge",
    ],
)
def test_kinds_of_condition(project, code, arguments, expected):
    found = project.write(code_=code, test_code=calls(*arguments)).best_guess()
    assert found.fails_when in expected
    # With nothing known of where the value comes from, a missing key only repeats the error.
    assert (found.evidence == "confirmed") == (" not in " not in found.fails_when)


def test_dates(project):
    project.write(
        code_="def f(day):\n    return day.replace(month=4)",
        test_code=calls("date(2021, 1, 31)", "date(2021, 1, 30)", "date(2020, 3, 2)"),
    )
    assert project.explanation().fails_when in ("day.day >= 31", "day.day == 31", "day.day > 30")


def test_enums_and_frozen_dataclasses(project):
    project.write(
        code_="""
            import dataclasses, enum

            Kind = enum.Enum("Kind", "FLAT STEEP CLIFF")

            @dataclasses.dataclass(frozen=True)
            class Road:
                kind: Kind
                length: int

            def f(road):
                return road.length / {Kind.FLAT: 5, Kind.STEEP: 2, Kind.CLIFF: 0}.get(road.kind)
        """,
        test_code=calls("Road(Kind.CLIFF, 3)", "Road(Kind.FLAT, 3)", "Road(Kind.STEEP, 8)"),
    )
    assert "CLIFF" in project.explanation().fails_when


def test_numpy_arrays(project):
    project.write(
        code_="import numpy as np\n\ndef f(values):\n    return values.reshape(2, -1)",
        test_code=calls("np.arange(7)", "np.arange(6)", "np.arange(10)"),
    )
    assert project.explanation().fails_when in (
        "values.size % 2 != 0",
        "len(values) % 2 != 0",
        "values[-1] % 2 == 0",
    )


def test_private_fields_are_spelled_as_in_the_class(project):
    project.write(
        code_="""
            class Meter:
                def __init__(self, count):
                    self.__count = count

                def mean(self, total):
                    return total / self.__count

            def f(count):
                return Meter(count).mean(8)
        """,
        test_code=calls("0", "2", "5"),
    )
    assert project.explanation().fails_when == "self.__count == 0"


def test_closure_and_recursion(project):
    project.write(
        code_="""
            def f(depth, floor):
                def down(level):
                    if level == floor:
                        return 0
                    return 12 // level + down(level - 1)
                return down(depth)
        """,
        test_code=calls("3, -2", "3, 1", "4, 0"),
    )
    found = project.explanation()
    assert (found.function, found.line, found.fails_when) == ("f.down", 5, "level == 0")


def test_inside_a_loop(project):
    project.write(
        code_="""
            def f(rows):
                widths = []
                for row in rows:
                    widths.append(max(row))
                return widths
        """,
        test_code=calls("[[1], [], [2]]", "[[1], [3, 4]]", "[[5]]"),
    )
    found = project.explanation()
    assert (found.line, found.fails_when) == (4, "not row")


def test_deliberate_error_is_explained_where_the_value_is_made(project):
    project.write(
        code_="""
            def percent(value):
                if value > 100:
                    raise ValueError("too much")
                return value

            def f(done, bonus):
                return percent(done + bonus)
        """,
        test_code=calls("90, 20", "50, 20", "95, 1"),
    )
    found = project.explanation()
    assert found.function == "f"
    assert agrees(found.fails_when, "done + bonus > 100", done=range(0, 120, 5), bonus=range(0, 60, 5))


def test_reading_state_changes_nothing(project):
    project.write(
        code_="""
            import collections

            class Tickets:
                issued = 0

                @property
                def next(self):
                    self.issued += 1
                    return self.issued

            def f(size):
                tickets, rest, seen = Tickets(), iter([1, 2]), collections.defaultdict(list)
                part = 10 // size
                assert not seen
                assert (tickets.next, list(rest), seen["a"]) == (1, [1, 2], [])
        """,
        test_code=calls("0", "2", "5"),
    )
    found = project.explanation()
    assert (found.fails_when, found.evidence) == ("size == 0", "confirmed")
    assert found.passing_runs > 10


def test_cycles_and_large_objects(project):
    project.write(
        code_="""
            def f(size):
                ring = {"big": list(range(300_000)), "text": "x" * 5_000_000}
                ring["self"] = ring
                return len(ring) // size
        """,
        test_code=calls("0", "2", "5"),
    )
    assert project.states().fails_when == "size == 0"


def test_hidden_values_stay_out_of_conditions(project):
    project.write(
        code_="""
            def f(word):
                check(word)

            check = eval("lambda w: print(end='') or 1 / (w != 'zebra')")
        """,
        test_code=calls("'zebra'", "'horse'"),
    )
    assert project.explanation().fails_when == "word == 'zebra'"
    assert all("zebra" not in each.fails_when for each in project.failure(show_values=False).explanations)


def test_endless_recursion(project):
    project.write(
        code_="""
            def f(steps):
                if steps == 0:
                    return 0
                return 1 + f(steps - 1)
        """,
        test_code=calls("-2", "3", "8"),
    )
    assert agrees(project.states().fails_when, "steps < 0", steps=range(-9, 10))


def test_crash_after_a_loop_too_long_to_trace(project):
    project.write(
        code_="""
            def f(size):
                for step in range(300_000):
                    total = step
                return total // size
        """,
        test_code=calls("0", "2", "5"),
    )
    found = project.states()
    assert (found.line, found.fails_when, found.evidence) == (4, "size == 0", "confirmed")


def test_reading_state_leaves_no_coroutine_unawaited(project):
    project.write(
        code_="""
            import asyncio

            async def fetch(size):
                return size

            def f(size):
                return 10 // asyncio.run(fetch(size)) // size
        """,
        test_code=calls("0", "2", "5"),
    )
    found = project.explanation("-W", "error", generated_tests=20)
    assert (found.fails_when, found.evidence) == ("size == 0", "confirmed")
