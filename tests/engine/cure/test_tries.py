"""Tries do less than a whole run of pytest, and must still end as that would."""

import contextlib
import socket
import sys

import pytest

from whyred.engine import Options
from whyred.engine.budget import Budget
from whyred.engine.cure.tries import FEWEST_SHARED, Tries, Try
from whyred.engine.lab.local import LocalLauncher
from whyred.engine.lab.outside import Outside
from whyred.engine.lab.workshop import Workshop

QUICK = {"base": "HEAD", "without": frozenset({"generation"})}
SHOP = "import big\n\nLIMIT = 3\n\n\ndef limit():\n    return LIMIT + big.EXTRA\n"
TEST = "import shop\n\ndef test_limit():\n    assert shop.limit() == 3\n"


@pytest.fixture
def big(tmp_path, monkeypatch):
    """Installs a package of many modules."""

    def install(source):
        package = tmp_path / "site-packages" / "big"
        package.mkdir(parents=True)
        for number in range(FEWEST_SHARED):
            (package / f"part{number}.py").touch()
        parts = "".join(f"import big.part{number}\n" for number in range(FEWEST_SHARED))
        (package / "__init__.py").write_text(f"import os\n{parts}{source}\n")
        monkeypatch.setenv("PYTHONPATH", str(package.parent))

    return install


@pytest.fixture
def shared(monkeypatch):
    """For each run, whether its tries still shared imports at the end."""
    found, leave = [], Tries.close
    monkeypatch.setattr(Tries, "close", lambda tries: (found.append(tries.shares_imports), leave(tries)))
    return found


def culprits(failure):
    return [(each.file, each.line) for each in failure.culprits]


def test_other_packages_are_imported_before_the_tries_fork(project, big):
    big("EXTRA, IMPORTER = 1, os.getpid()")
    own = "def test_own_import():\n    assert shop.big.IMPORTER == shop.big.os.getpid()\n"
    project.write(shop=SHOP, test_shop=TEST + own)
    launcher, budget = LocalLauncher(project.root, sys.executable), Budget.of(60)
    cure = Try(frozenset(), ("test_shop.py::test_limit",), (("shop.py", SHOP.replace("3", "2").encode()),))
    asking = [Try(frozenset(), ("test_shop.py::test_own_import",))]
    with contextlib.closing(Tries(Workshop(launcher, Options(root=project.root), Outside()), 1)) as tries:
        before = tries.run(asking, 10, budget)
        tries.share_imports(cure, 10, budget)
        after = tries.run(asking, 10, budget)
    assert [run.outcome for runs in before + after for run in runs.values()] == ["pass", "fail"]


def test_a_change_that_acts_on_an_import_is_still_found(project, big, shared):
    big("EXTRA = int(os.environ.get('EXTRA', 0))")
    project.write(shop=SHOP, test_shop=TEST).commit()
    failure = project.write(shop="import os; os.environ['EXTRA'] = '1'\n" + SHOP).failure(**QUICK)
    assert culprits(failure) == [("shop.py", 1)]
    assert not any(shared)


def test_a_package_that_imports_the_project_gets_the_version_of_each_try(project, big, shared):
    big("from settings import EXTRA")
    project.write(shop=SHOP, settings="EXTRA = 0\n", test_shop=TEST).commit()
    assert culprits(project.write(settings="EXTRA = 1\n").failure(**QUICK)) == [("settings.py", 1)]
    assert shared == [True]


def test_a_test_that_a_plugin_renames_is_still_collected(project):
    plugin = """
        import pytest

        @pytest.hookimpl(wrapper=True)
        def pytest_pycollect_makeitem(collector, obj):
            if (yield):
                return pytest.Function.from_parent(collector, name="has a limit", callobj=obj)
    """
    shop = "def limit():\n    return 3\n"
    project.write(shop=shop, test_shop=TEST, conftest=plugin).commit()
    failure = project.write(shop=shop.replace("3", "4")).failure(**QUICK)
    assert (failure.tests, culprits(failure)) == (("test_shop.py::has a limit",), [("shop.py", 2)])


def test_tries_of_a_test_with_a_fixed_port_take_turns(project):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    test = f"""
        import shop, socket, time

        def test_limit():
            # The red run comes first, and would keep the port from the cured one.
            time.sleep(0.2 * (shop.limit() == 3))
            with socket.create_server(("127.0.0.1", {port})):
                time.sleep(0.4)
            assert shop.limit() == 3
    """
    shop = "def limit():\n    return 3\n"
    project.write(shop=shop, test_shop=test).commit()
    failure = project.write(shop=shop.replace("3", "4")).failure(**QUICK)
    assert (culprits(failure), failure.history) == ([("shop.py", 2)], "passed")


def test_tries_start_where_the_first_probes_files_are_out_of_reach(project):
    project.write(test_shop="def test_green():\n    pass\n")
    launcher, test = LocalLauncher(project.root, sys.executable), "test_shop.py::test_green"
    workshop = Workshop(launcher, Options(root=project.root), Outside(), lender="/on/another/machine")
    with contextlib.closing(Tries(workshop, 1)) as tries:
        assert tries.each(frozenset(), [test], 10, Budget.of(60))[test].outcome == "pass"


def test_a_green_run_that_needs_no_try_leaves_nothing_behind(project, tmp_path, monkeypatch):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    project.write(test_shop="def test_green():\n    pass\n").commit()
    assert not project.write(shop="LIMIT = 3\n").report(**QUICK).failures
    assert not list((tmp_path / "temporary").iterdir())
