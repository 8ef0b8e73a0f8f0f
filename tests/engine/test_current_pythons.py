"""Python 3.14 and 3.15, where one is found, and what else differs between a laptop and CI."""

import sys
from functools import cache

import pytest
from support import find_interpreter, make_venv

SHOP = "def per_head(total, heads):\n    share = total // heads\n    return share\n"
SHOP_TESTS = """
    from shop import per_head

    def test_two():
        assert per_head(10, 2) == 5

    def test_five():
        assert per_head(10, 5) == 2

    def test_nobody():
        per_head(10, 0)
"""
WARNINGS_AS_ERRORS = {"pytest.ini": "[pytest]\nfilterwarnings = error\n"}
LABEL = """
    def width(template, columns):
        try:
            text = "".join(part if isinstance(part, str) else str(part.value) for part in template)
        except TypeError, ValueError:
            text = ""
        size = len(t"{text}!".values[0]) - columns
        return 12 // size
"""
LABEL_TESTS = """
    from label import width

    def test_short():
        n = 7
        assert width(t"ab{n}", 1) == 6

    def test_exact():
        n = 7
        assert width(t"ab{n}", 3) == 12
"""


@pytest.fixture(scope="session")
def python(tmp_path_factory):
    @cache
    def python(version, *packages):
        interpreter = find_interpreter(version) or pytest.skip(f"Python {version} is not installed")
        return make_venv(tmp_path_factory.mktemp("python") / "venv", interpreter, "pytest", *packages)

    return python


@pytest.mark.parametrize(("version", "core"), [("3.12", "sysmon"), ("3.14", ""), ("3.15", "")])
def test_the_spectra_are_whole(project, python, monkeypatch, version, core):
    monkeypatch.setenv("COVERAGE_CORE", core)
    found = project.write(WARNINGS_AS_ERRORS, shop=SHOP, test_shop=SHOP_TESTS).states(python=python(version))
    assert (found.fails_when, found.stay_green) == ("heads == 0", 2)


def test_a_test_that_takes_the_trace_function_away_hides_no_other(project):
    takes_it = (
        "\n    def test_debugger():\n        __import__('sys').settrace(None)\n        per_head(1, 1)\n"
    )
    assert project.write(shop=SHOP, test_shop=takes_it + SHOP_TESTS).states().stay_green == 3


def test_a_warning_of_forks_beside_threads_stops_nothing(project, python):
    thread = "import threading\nthreading.Thread(target=threading.Event().wait, daemon=True).start()\n"
    project.write(WARNINGS_AS_ERRORS, shop=SHOP, test_shop=SHOP_TESTS, conftest=thread)
    assert project.states(python=python("3.15")).fails_when == "heads == 0"


def test_template_strings_stay_as_they_are(project, python):
    failure = project.write(label=LABEL, test_label=LABEL_TESTS).failure(python=python("3.14"))
    assert failure.explanations[0].fails_when == "size == 0"
    assert 'width(t"ab{n}", ' in failure.smallest_test


def test_the_base_may_have_newer_syntax_too(project, python):
    base = project.write(label=LABEL.replace("- columns", "- columns or 1"), test_label=LABEL_TESTS).commit()
    failure = project.write(label=LABEL).failure(python=python("3.14"), base=base)
    assert [each.line for each in failure.culprits] == [6]
    assert [each.line for each in failure.explanations[0].advice.changed_lines] == [6]


def test_unpacking_in_a_comprehension_is_patched_as_written(project, python):
    project.write(
        merge="""
            def count_keys(layers):
                if len({**layer for layer in layers}) > 2:
                    return "many"
                return "few"
        """,
        test_merge="""
            from merge import count_keys

            def test_one():
                assert count_keys([{"a": 1}]) == "few"

            def test_two():
                assert count_keys([{"a": 1}, {"b": 2}]) == "many"
        """,
    )
    patch = project.failure(python=python("3.15")).patch
    assert patch.after == "    if len({**layer for layer in layers}) >= 2:"


@pytest.mark.parametrize("name", ["test_shop.py::test_nobody@db", "test_shop::test_nobody@db"])
def test_an_id_may_end_in_its_xdist_group(project, name):
    assert project.write(shop=SHOP, test_shop=SHOP_TESTS).states(red_tests=(name,)).fails_when == "heads == 0"


@pytest.fixture
def with_hypothesis(monkeypatch):
    monkeypatch.setenv("PYTEST_PLUGINS", "_hypothesis_pytestplugin")
    for name in ("CI", "GITHUB_ACTIONS"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize("version", [None, "3.14"])
def test_a_seed_leaves_a_derandomized_test_green(project, with_hypothesis, python, version):
    tests = """
        from hypothesis import given, settings, strategies as st
        from shop import per_head

        @settings(derandomize=True)
        @given(st.integers(1, 50))
        def test_never_more_than_total(heads):
            assert per_head(10, heads) <= 10
    """
    project.write(WARNINGS_AS_ERRORS, shop=SHOP, test_shop=tests)
    report = project.report(seed=1, python=python(version, "hypothesis") if version else sys.executable)
    assert (report.failures, report.green_tests) == ((), 1)


@pytest.mark.parametrize("in_ci", [False, True])
def test_hypothesis_draws_as_under_pytest(project, with_hypothesis, monkeypatch, in_ci):
    """With CI set it seeds each test from its source. Otherwise it takes whyred's seed, 0 too."""
    tests = """
        from hypothesis import given, settings, strategies as st

        drawn = []

        @settings(max_examples=10)
        @given(st.integers(1000, 10**6))
        def test_draws(n):
            drawn.append(n)

        def test_tells():
            raise SystemError(drawn[-1])
    """
    project.write(test_draws=tests)
    if in_ci:
        monkeypatch.setenv("CI", "true")
    plain = project.run(sys.executable, "-m", "pytest", *([] if in_ci else ["--hypothesis-seed=00"]))
    assert f"SystemError: {project.failure().message}\n" in plain
