"""Each kind of red test, and the oracle that it gets."""

import pytest
from support import SHARE, SHARE_TESTS, agrees

from whyred.engine import Assertion

SHIPPING = """
    def shipping(total):
        if total > 50:
            return 0
        return 5
"""
SHIPPING_TESTS = """
    import pytest
    from shop import shipping

    def test_free_from_fifty():
        assert shipping(50) == 0

    @pytest.mark.parametrize("total, cost", [(0, 5), (20, 5), (49, 5), (51, 0), (80, 0)])
    def test_others(total, cost):
        assert shipping(total) == cost
"""


def test_wrong_value_gets_a_rescue_and_a_patch(project):
    failure = project.write(shop=SHIPPING, test_shop=SHIPPING_TESTS).failure()
    found = failure.explanations[0]
    assert (failure.symptom, failure.oracle) == ("wrong-value", "rescue")
    assert (found.line, found.fails_when, found.evidence) == (2, "total == 50", "confirmed")
    assert (found.patch.before, found.patch.after) == ("    if total > 50:", "    if total >= 50:")
    assert (found.advice.kind, found.stay_green) == ("mishandled-case", 5)


def test_rescue_without_green_tests_is_not_confirmed(project):
    project.write(shop=SHIPPING, test_shop=SHIPPING_TESTS)
    failure = project.failure("-k", "fifty")
    assert (failure.status, failure.explanations, failure.patch) == ("unexplained", (), None)
    assert [each.fails_when for each in failure.leads] == ["total == 50"]


def test_missing_error(project):
    project.write(
        ports="""
            def check(port):
                if port < 0 or port > 65536:
                    raise ValueError(port)
                return port
        """,
        test_ports="""
            import pytest
            from ports import check

            def test_red():
                with pytest.raises(ValueError) as caught:
                    check(65536)
                assert "65536" in str(caught.value)

            @pytest.mark.parametrize("port", [0, 80, 8080, 65535])
            def test_green(port):
                assert check(port) == port
        """,
    )
    failure = project.failure()
    assert failure.symptom == "missing-error"
    assert agrees(failure.explanations[0].fails_when, "port == 65536", port=[-1, 0, 80, 65535, 65536, 65537])


def test_wrong_value_that_a_generator_yields(project):
    project.write(
        heads="""
            def head_and_tail(items):
                rest = iter(items)
                yield [next(rest)]
                yield list(rest)
        """,
        test_heads="""
            import pytest
            from heads import head_and_tail

            def test_red():
                assert list(head_and_tail(iter([7]))) == [[7]]

            @pytest.mark.parametrize("items", [[7, 8], [1, 2, 3], [7, 7, 0, 4]])
            def test_green(items):
                assert list(head_and_tail(iter(items))) == [items[:1], items[1:]]
        """,
    )
    found = project.best_guess()
    assert (found.line, found.at, found.fails_when) == (4, "return", "not __return__")


def test_remainder_of_a_division_in_the_source(project):
    project.write(
        pages="""
            def pages(lines, size):
                return lines // size + 1
        """,
        test_pages="""
            import pytest
            from pages import pages

            @pytest.mark.parametrize("lines, size, count", [(40, 20, 2), (41, 20, 3), (5, 20, 1), (7, 3, 3)])
            def test_pages(lines, size, count):
                assert pages(lines, size) == count
        """,
    )
    found = project.explanation()
    assert agrees(found.fails_when, "lines % size == 0", lines=range(1, 50), size=range(2, 21)), (
        found.fails_when
    )
    assert found.patch.after == "    return (lines - 1) // size + 1"


def test_hypothesis_test_supplies_its_own_inputs(project):
    project.write(
        span="""
            def width(low, high):
                if low > 40:
                    return low - high
                return high - low
        """,
        test_span="""
            from hypothesis import given, strategies as st
            from span import width

            @given(st.integers(0, 100), st.integers(1, 100))
            def test_width(low, extra):
                assert width(low, low + extra) == extra
        """,
    )
    failure = project.failure("-p", "_hypothesis_pytestplugin")
    found = failure.explanations[0]
    assert (failure.oracle, found.fails_when, found.evidence) == ("property", "low > 40", "confirmed")
    assert failure.smallest_test == "from hypothesis import example\n@example(low=41, extra=1)"
    assert not (project.root / ".hypothesis").exists()


def test_round_trip_is_its_own_oracle(project):
    project.write(
        codec="""
            def dump(text):
                return f"<{text}>"

            def load(data):
                inner = data[1:-1]
                return inner.replace("_", " ")
        """,
        test_codec="""
            from codec import dump, load

            def test_round_trip():
                text = "snake_case name"
                assert load(dump(text)) == text
        """,
    )
    failure = project.failure()
    assert failure.oracle == "property"
    # Only its input may vary: with anything else changed it is no round trip.
    assert failure.smallest_test.endswith("assert load(dump(text)) == text")
    assert failure.explanations[0].fails_when in ("'_' in inner", "'_' in data", "'_' in text")


SPIN = """
    def steps(start, stop):
        count = 0
        while start != stop:
            start += 1
            count += 1
        return count
"""
SPIN_TESTS = """
    from walk import steps

    def test_red():
        assert steps(7, 3) == 0

    def test_green():
        assert steps(2, 9) == 7
"""


def test_spinning_hang_with_pytest_timeout(project):
    failure = project.write(walk=SPIN, test_walk=SPIN_TESTS).failure(
        "-p", "pytest_timeout", "--timeout=0.3", without=frozenset({"generation"})
    )
    found = failure.explanations[0]
    assert (failure.symptom, found.evidence) == ("hang", "confirmed")
    assert agrees(found.fails_when, "start > stop", start=range(9), stop=range(9)), found.fails_when


def test_blocked_hang_without_a_timeout(project):
    project.write(
        bank="""
            import threading

            LOCKS = {name: threading.Lock() for name in "abc"}

            def transfer(source, target):
                first, second = LOCKS[source], LOCKS[target]
                first.acquire()
                second.acquire()
                first.release()
                second.release()
        """,
        test_bank="""
            from bank import transfer

            def test_red():
                transfer("a", "a")

            def test_green():
                transfer("b", "c")
        """,
    )
    report = project.report(time_budget=18, generated_tests=20)
    (failure,) = report.failures
    assert (failure.symptom, failure.site.line) == ("hang", 8)
    assert failure.leads[0].fails_when in (
        "source == target",
        "first is second",
        "second is first",
        "target == source",
    )
    # Nobody said that this test is red, and it may only be slow.
    assert failure.explanations == ()
    assert "only slow" in report.notes[0]


def test_assertion_from_the_command_line_turns_green_tests_red(project):
    project.write(
        till="""
            def change(price, paid):
                rest = paid - price
                return rest
        """,
        test_till="""
            from till import change

            def test_short():
                change(9, 5)

            def test_enough():
                change(3, 5)
        """,
    )
    failure = project.failure(assertions=(Assertion.parse("till.py:3:rest >= 0"),))
    assert (failure.tests, failure.symptom) == (("test_till.py::test_short",), "assertion")
    assert agrees(failure.explanations[0].fails_when, "paid < price", paid=range(9), price=range(9))


def test_many_red_tests_with_two_causes_are_two_failures(project):
    project.write(
        shop=SHARE + SHIPPING,
        test_shop="""
            import pytest
            from shop import share, shipping

            @pytest.mark.parametrize("total", range(60))
            def test_share(total):
                share(total, 3)

            @pytest.mark.parametrize("total", [50, 50.0, 10, 49, 51, 90])
            def test_shipping(total):
                assert shipping(total) == (0 if total >= 50 else 5)
        """,
    )
    failures = project.report().failures
    assert [(len(each.tests), each.explanations[0].function) for each in failures] == [
        (60, "share"),
        (2, "shipping"),
    ]


@pytest.mark.parametrize("shards", [2, 3])
def test_shards_split_the_groups(project, shards):
    project.write(shop=SHARE + SHIPPING, test_a=SHARE_TESTS, test_b=SHIPPING_TESTS)
    quick = {"without": frozenset({"generation"})}
    whole = project.report(**quick).failures
    parts = [each for n in range(shards) for each in project.report(shard=(n + 1, shards), **quick).failures]
    assert len(whole) == 2
    assert tuple(sorted(parts, key=lambda each: each.tests)) == whole


def test_error_raised_in_place_of_another_is_traced_to_the_first(project):
    project.write(
        rates="""
            def rate(done, hours):
                return done / hours

            def report(done, hours):
                try:
                    return rate(done, hours - 1)
                except ArithmeticError as error:
                    raise ValueError("bad report") from error
        """,
        test_rates="""
            from rates import report

            def test_red():
                report(8, 1)

            def test_green():
                report(8, 3)
        """,
    )
    found = project.states()
    assert (found.function, found.fails_when) == ("rate", "hours == 0")


def test_a_coincidence_is_not_offered_for_a_wrong_value(project):
    project.write(
        tax="""
            def gross(net, rate):
                total = net
                total += rate
                return total
        """,
        test_tax="""
            import pytest
            from tax import gross

            def test_red():
                assert gross(200, 10) == 220

            @pytest.mark.parametrize("rate", [0, 7, 19])
            def test_green(rate):
                assert gross(100, rate) == 100 + rate
        """,
    )
    failure = project.failure()
    assert (failure.status, failure.suspects[0].function) == ("unexplained", "gross")


def test_describing_the_failed_assertion_makes_no_suspect(project):
    project.write(
        money="""
            class Money:
                def __init__(self, cents):
                    self.cents = cents

                def __repr__(self):
                    return f"Money({self.cents})"
        """,
        test_money="""
            from money import Money

            def test_red():
                assert Money(3).cents == 300

            def test_green():
                assert Money(0).cents == 0
        """,
    )
    assert [each.function for each in project.failure().suspects] == ["Money.__init__"]
