"""A condition is confirmed only as far as the runs bear it out."""

import pytest
from support import agrees, broken

from whyred.bot.render import markdown
from whyred.engine.report import Place


def above_the_fold(report):
    return markdown(report).partition("<details")[0]


@pytest.mark.parametrize(
    "hint, condition", [("", "not isinstance(key, (bytes, str))"), (": str | None", "key is None")]
)
def test_none_is_widened_to_all_types_that_fail_unless_a_hint_rules_them_out(project, hint, condition):
    project.write(
        headers=f"def canonical(key{hint}):\n    return key.lower()",
        test_headers="""
            from headers import canonical

            def test_red():
                canonical(None)

            def test_green():
                assert canonical("Host") == "host"
                assert canonical("A") == "a"
        """,
    )
    assert project.explanation().fails_when == condition


def test_garbage_that_passes_confirms_nothing(project):
    project.write(
        parcels="""
            import enum

            class State(enum.Enum):
                SENT = 1

            def label(state):
                if isinstance(state, State):
                    return state.title
                return "?"
        """,
        test_parcels="""
            from parcels import State, label

            def test_red():
                state, copies = State.SENT, 2
                assert label(state) * copies
        """,
    )
    assert project.failure().explanations == ()


def test_runs_that_name_one_file_are_one_observation(project):
    project.write(
        {"caf_e.txt": "café".encode(), "plain.txt": "tea", "other.txt": "milk", "third.txt": "oat"},
        settings="def load(path, extra):\n    return open(path, encoding='ascii').read(), extra",
        test_settings="""
            import pytest
            from settings import load

            def test_red():
                load("caf_e.txt", 5)

            @pytest.mark.parametrize("name", ["plain.txt", "other.txt", "third.txt"])
            def test_green(name):
                load(name, 1)
        """,
    )
    report = project.report()
    assert report.failures[0].status == "unexplained"
    assert report.failures[0].leads == ()


def test_a_line_that_always_crashes_is_said_to_and_gets_no_condition(project):
    project.write(
        app="""
            class App:
                def __init__(self, port):
                    self.port = port

                def address(self):
                    return self.hots, self.port
        """,
        test_app="""
            from app import App

            class Custom(App):
                pass

            def test_red():
                Custom(80).address()

            def test_green():
                assert App(80).port == 80
        """,
    )
    report = project.report()
    (failure,) = report.failures
    assert (failure.explanations, failure.unconditional.place) == ((), Place("app.py", 6, "App.address"))
    assert (
        f"{failure.unconditional.runs} runs with other inputs or values crashed at `app.py:6`"
        in above_the_fold(report)
    )


def test_that_all_but_the_empty_input_fails_is_no_condition(project):
    project.write(
        log="def lines(entries):\n    return [entry + 1 for entry in entries]",
        test_log="from log import lines\ndef test_red():\n    lines(['up', 'down'])",
    )
    assert "entries" not in [each.fails_when for each in project.failure().explanations]


def test_a_clause_is_attacked_with_the_values_of_other_tests(project):
    source = """
        def days(frame, count):
            length = {"day": 1, "week": 7, "month": 30, "quarter": 90}[frame]
            return step(frame, count) * length

        def step(frame, count):
            return count%s
    """
    tests = """
        import pytest
        from span import days

        def test_red():
            assert days("month", 13) == 390

        @pytest.mark.parametrize("frame", ["day", "week", "quarter"])
        def test_green(frame):
            assert days(frame, 0) == 0
    """
    base = project.write(span=source % "", test_span=tests).commit()
    project.write(span=source % " - (count > 12 and len(frame) > 4)").commit()
    assert agrees(
        project.explanation(base=base).fails_when,
        "count > 12 and frame in ('month', 'quarter')",
        frame=["day", "week", "month", "quarter"],
        count=range(20),
    )


def test_a_bound_far_from_every_test_is_found_exactly(project):
    project.write(
        ids="import struct\ndef packed(number):\n    return struct.pack('i', number)",
        test_ids="from ids import packed\ndef test_red():\n    packed(4915112345678)\n"
        "def test_green():\n    packed(7)",
    )
    assert agrees(project.explanation().fails_when, "number >= 2**31", number=[7, 2**31 - 1, 2**31, 2**40])


def test_the_state_is_varied_where_the_test_has_no_input_to_vary(project):
    project.write(
        shop="STOCK = {'guests': 0}\ndef share():\n    guests = STOCK['guests']\n    return 12 // guests",
        test_shop="from shop import share\ndef test_red():\n    share()",
    )
    assert project.explanation().fails_when == "guests == 0"


def test_a_value_that_the_slice_loses_is_followed_to_where_the_red_run_turns_off(project):
    project.write(
        prices="""
            import asyncio

            async def price(sku, known):
                if sku in known:
                    return known[sku]
                return asyncio.Event()

            async def total(skus, known):
                return sum(await asyncio.gather(*[price(sku, known) for sku in skus]))
        """,
        test_prices="""
            import asyncio
            from prices import total

            def test_red():
                asyncio.run(total(["tea", "mug"], {"tea": 2}))

            def test_green():
                asyncio.run(total(["tea", "pot"], {"tea": 2, "pot": 5}))
        """,
    )
    found = project.explanation()
    assert (found.fails_when, found.advice.untested.line) == ("sku not in known", 6)


def test_an_error_that_a_mock_is_told_to_raise_gets_no_patch_and_confirms_nothing(project):
    project.write(
        sync="""
            def fetch(source, attempts=2):
                for attempt in range(1, attempts + 1):
                    try:
                        return source()
                    except TimeoutError:
                        if attempt == attempts:
                            raise
        """,
        test_sync="""
            from unittest.mock import Mock
            from sync import fetch

            def test_red():
                assert fetch(Mock(side_effect=[TimeoutError, TimeoutError, 7])) == 7

            def test_green():
                assert fetch(Mock(side_effect=[TimeoutError, 7])) == 7
        """,
    )
    failure = project.failure()
    assert (failure.explanations, failure.patch) == ((), None)


def test_one_green_test_that_goes_against_a_condition_outweighs_all_variants(project):
    project.write(
        body="""
            import zlib

            def decode(encoding, data):
                if encoding == "deflate":
                    return zlib.decompress(data, -15)
                return data
        """,
        test_body="""
            import zlib
            from body import decode

            def test_red():
                decode("deflate", zlib.compress(b"ready"))

            def raw():
                return zlib.compress(b"ready")[2:-4]

            def test_green():
                assert decode("deflate", raw()) == b"ready"
                assert decode("identity", b"a") == b"a"
        """,
    )
    assert "encoding == 'deflate'" not in [each.fails_when for each in project.failure().explanations]


def test_a_key_that_the_error_quotes_can_be_the_condition(project):
    project.write(
        spaces="""
            class Frozen:
                def __init__(self, **items):
                    self.items = items

            def freeze(prefixes):
                return Frozen(**prefixes)
        """,
        test_spaces="""
            from spaces import freeze

            def test_red():
                freeze({"dc": "a", "self": "b"})

            def test_green():
                freeze({"dc": "a", "svg": "c"})
        """,
    )
    assert project.explanation().fails_when == "'self' in prefixes"


def test_a_crash_on_one_type_is_tried_with_the_others_before_its_condition_is_confirmed(project):
    project.write(
        rows="def extras(row, width, title):\n    return title, sorted(row[width:])",
        test_rows="""
            from rows import extras

            def test_red():
                extras(["bolt", "steel and zinc", 40], 0, "parts in stock")

            def test_green():
                assert extras([2, 1], 0, "a") == ("a", [1, 2])
                assert extras([None, "b"], 1, "a") == ("a", ["b"])
                assert extras([{}], 0, "a") == ("a", [{}])
        """,
    )
    for found in project.failure().explanations:
        assert eval(found.fails_when, {"row": [None, 40], "width": 0, "title": "a"}), found.fails_when


def test_a_type_is_not_confirmed_for_a_wrong_value_if_the_code_never_asks_for_it(project):
    source = "def doubled(amount):\n    amount *= %s\n    return amount"
    tests = """
        from money import doubled

        def test_red():
            assert repr(doubled(4)) == "8"

        def test_green():
            assert doubled(1.5) == 3
    """
    project.write(money=source % "2", test_money=tests).commit()
    failure = project.write(money=source % "2.0").failure(base="HEAD")
    assert "isinstance(amount, " in failure.leads[0].fails_when
    assert failure.explanations == ()


def test_a_crash_on_a_list_gets_a_condition_that_covers_the_other_types_that_crash(project):
    project.write(
        sizes="def size(given):\n    return int(given)",
        test_sizes="""
            from sizes import size

            def test_red():
                size([3])

            def test_green():
                assert size("3") == 3
                assert size(4) == size(4.5) == 4
        """,
    )
    found = project.best_guess().fails_when
    assert agrees(found, "not isinstance(given, (float, int, str))", given=[[3], (3,), {3}, "3", 4, 4.5])


def test_an_error_that_green_tests_want_too_is_explained_if_one_test_tells_them_apart(project):
    project.write(
        stock="""
            def checked(count):
                if count <= 0:
                    raise ValueError("too few")
                return count

            def spare(stock, needed):
                return checked(stock - needed) if stock >= needed else 0
        """,
        test_stock="""
            import pytest
            from stock import checked, spare

            def test_red():
                assert spare(4, 4) == 0

            def test_green():
                assert (spare(8, 3), spare(3, 8)) == (5, 0)

            def test_refused():
                with pytest.raises(ValueError):
                    checked(-3)
        """,
    )
    found = project.failure().explanations[0]
    assert found.evidence == "confirmed"
    assert agrees(found.fails_when, "stock == needed", stock=[0, 3, 4, 9], needed=[0, 3, 4, 9])


def test_the_branch_to_a_crash_that_no_green_test_reaches_is_confirmed_though_every_variant_takes_it(project):
    project.write(
        outline="""
            class Outline:
                def __init__(self):
                    self.in_section, self.titles = False, []

                def add_section(self, title, level):
                    self.in_section = True
                    return self.add(title, level)

                def add(self, title, level):
                    if self.in_section:
                        for word in (title, "."):
                            self.titles.append(self.prefix + word)
                    return len(title) + level
        """,
        test_outline="""
            from outline import Outline

            def test_red():
                Outline().add_section("First steps, and then some", 2)

            def test_green():
                assert Outline().add("Usage", 1) == 6
                assert Outline().add("Limits", 3) == 9
        """,
    )
    found = project.failure().explanations[0]
    assert (found.fails_when, found.evidence) == ("self.in_section", "confirmed")


@pytest.mark.parametrize(
    "codec, red, refused",
    [("utf-8", r"a\ud83d", "text in '\\ud83d\\udc00'"), ("latin-1", "a€", "ord(text) > 255")],
)
def test_a_character_that_cannot_be_encoded_stands_for_its_class(project, codec, red, refused):
    project.write(
        m=f"def size(text):\n    return len(text.encode({codec!r}))",
        test_m=f"import m\ndef test_red():\n    m.size('{red}')\ndef test_green():\n    m.size('é')",
    )
    found = project.explanation().fails_when
    assert agrees(found, refused, text=["a", "é", "€", "ж", "\ud83d", "\udc00"]), found


def test_a_float_that_crashes_beside_another_test_is_confirmed(project):
    project.write(
        m="def bar(width: float, is_shown):\n    return '#' * width if is_shown else ''",
        test_m="""
            from m import bar

            def test_red():
                bar(2.0, True)

            def test_green():
                assert (bar(2, True), bar(1.5, False)) == ("##", "")
        """,
    )
    found = project.explanation().fails_when
    expected = "is_shown and isinstance(width, float)"
    assert agrees(found, expected, width=[0, 3, 3.0, 0.5], is_shown=[True, False]), found


def test_what_the_change_computes_is_confirmed_though_a_condition_on_other_values_fits_too(project):
    code = """
        def label(size: float):
            text = "%d B"
            text %= size
            return text
    """
    tests = "def test_red():\n    assert m.label(2.0) == '2 B'\ndef test_green():\n    m.label(7)\n"
    found = broken(project, code, ("%d", "%s"), tests).explanations[0].fails_when
    assert found == "'%s B' % size != '%d B' % size"
