"""Projects as they really are: the same small bug in many surroundings."""

import subprocess
import sys
import textwrap

import pytest
from support import REPOSITORY, SHARE, SHARE_TESTS, Project, find_interpreter, fingerprint, make_venv

SOURCE = textwrap.dedent(SHARE).lstrip()
PYPROJECT = "[project]\nname = 'shop'\nversion = '1'\n"


def assert_explained(project, *arguments, file="shop.py", line=3, **options):
    found = project.states(*arguments, **options)
    assert (found.file, found.line, found.fails_when, found.evidence) == (
        file,
        line,
        "guests == 0",
        "confirmed",
    )


@pytest.mark.parametrize(
    ("version", "packages"),
    [
        ("3.9", ["pytest==7.0.1"]),
        ("3.10", ["pytest==7.4.4", "coverage==6.5.0", "hypothesis==6.60.0", "numpy==1.24.4"]),
        ("3.12", ["pytest==8.3.5"]),
        ("3.13", ["pytest", "coverage"]),
    ],
)
def test_other_pythons_and_libraries(project, tmp_path, monkeypatch, version, packages):
    interpreter = find_interpreter(version) or pytest.skip(f"Python {version} is not installed")
    monkeypatch.delenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD")
    python = make_venv(tmp_path / "venv", interpreter, *packages)
    # Syntax that an engine on an older Python cannot parse.
    newer = (
        "\ntype Count = int\ndef same[T](x: T) -> T:\n    return x\n" if version in ("3.12", "3.13") else ""
    )
    project.write(shop=SOURCE + newer, test_shop=SHARE_TESTS)
    before = fingerprint(tmp_path / "venv")
    found = project.explanation(python=python)
    assert (found.line, found.fails_when, found.evidence) == (3, "guests == 0", "confirmed")
    assert [trial.outcome for trial in found.trials][:1] == ["pass"]
    assert fingerprint(tmp_path / "venv") == before


@pytest.mark.parametrize("editable", [True, False], ids=["editable", "regular"])
def test_installed_src_layout_with_a_base(project, editable):
    project.write(
        {
            "src/shop/__init__.py": SOURCE.replace("guests >= 0", "guests > 1"),
            "pyproject.toml": PYPROJECT,
            ".gitignore": ".venv\nbuild\n*.egg-info",
        }
    )
    project.write({"tests/test_shop.py": SHARE_TESTS}).commit()
    project.write({"src/shop/__init__.py": SOURCE.replace("guests >= 0", "guests > 2")}).commit()
    make_venv(project.root / ".venv", sys.executable, "pytest", *(["-e"] if editable else []), project.root)
    # No interpreter is named: the project's own is found.
    failure = project.failure("tests/test_shop.py", python=None, base="HEAD~1")
    assert (failure.oracle, failure.explanations[0].file) == ("base", "src/shop/__init__.py")


def test_stale_install_is_pointed_out(project):
    project.write(
        {"src/shop/__init__.py": SHARE, "pyproject.toml": PYPROJECT, "tests/test_shop.py": SHARE_TESTS}
    )
    python = make_venv(project.root / ".venv", sys.executable, "pytest", project.root)
    project.write({"src/shop/__init__.py": SOURCE + "# edited\n"})
    report = project.report("tests", python=python)
    assert report.failures[0].status == "unexplained"
    assert any("installed copy of src/shop/__init__.py" in note for note in report.notes)


@pytest.mark.parametrize("package", ["bot", "engine", "templates"])
def test_packages_named_like_ours(project, package):
    project.write({f"{package}/__init__.py": SHARE}, test_shop=SHARE_TESTS.replace("shop", package))
    assert_explained(project, file=f"{package}/__init__.py")


def test_namespace_package_in_a_monorepo(tmp_path):
    top = Project(tmp_path / "top").write(
        {
            "parts/a b é/lib/acme/shop.py": SHARE,
            "parts/a b é/pytest.ini": "[pytest]\npythonpath = lib",
            "parts/a b é/tests/test_shop.py": SHARE_TESTS.replace("from shop", "from acme.shop"),
        }
    )
    commit = top.commit()
    part = Project(top.root / "parts" / "a b é")
    assert_explained(part, file="lib/acme/shop.py")
    report = part.report("-k", "green")
    assert (report.commit, report.directory, report.failures) == (commit, "parts/a b é", ())


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbf# \xc3\xa9\r\n" + SOURCE.replace("\n", "\r\n").encode(),
        b"# coding: latin-1\n" + SOURCE.replace("- 3", "- len('\xe9\xe9\xe9')").encode("latin-1"),
    ],
    ids=["bom-crlf", "latin-1"],
)
def test_source_encodings(project, content):
    assert_explained(project.write({"shop.py": content}, test_shop=SHARE_TESTS), line=4)


STYLES = {
    "unittest": """
        import unittest
        from shop import share

        class Shares(unittest.TestCase):
            def setUp(self):
                self.total = 12

            def test_red(self):
                self.assertEqual(share(self.total, 3), 12)

            def test_green(self):
                self.assertEqual(share(self.total, 5), 6)
    """,
    "subtests": """
        import unittest
        from shop import share

        class Shares(unittest.TestCase):
            def test_red(self):
                for people in (5, 3):
                    with self.subTest(people=people):
                        self.assertGreater(share(12, people), 0)

            def test_green(self):
                self.assertEqual(share(12, 5), 6)
    """,
    "fixtures": """
        import pytest
        from shop import share

        @pytest.fixture(scope="session")
        def one():
            yield 1

        @pytest.fixture(scope="module")
        def two(one, tmp_path_factory):
            (tmp_path_factory.mktemp("data") / "file").write_text("x")
            return 2 * one

        @pytest.fixture(scope="class")
        def three(two, one):
            return two + one

        class TestShare:
            @pytest.fixture
            def total(self, three, capsys, monkeypatch):
                return 4 * three

            def test_red(self, total, three):
                assert share(total, three) == 12

            def test_green(self, total):
                assert share(total, 5) == 6
    """,
    "odd-ids": """
        import pytest
        from shop import share

        @pytest.mark.parametrize("people", [3, 5], ids=["a - b]::[c é\\n", "'; rm"])
        def test_share(people):
            assert share(12, people)
    """,
    "mocks": """
        from unittest import mock
        import shop

        @mock.patch("os.getcwd")
        def test_red(getcwd):
            with mock.patch("time.time", return_value=0), mock.patch("builtins.open"):
                shop.share(12, 3)

        def test_green():
            assert shop.share(12, mock.Mock(return_value=5)())
    """,
    "async": """
        import asyncio
        import pytest
        from shop import share

        @pytest.mark.asyncio
        @pytest.mark.parametrize("people", [3, 5])
        async def test_share(people):
            await asyncio.sleep(0)
            assert share(12, people)
    """,
    "threads": """
        from concurrent.futures import ThreadPoolExecutor
        import pytest
        from shop import share

        @pytest.mark.parametrize("people", [3, 5])
        def test_share(people):
            with ThreadPoolExecutor() as pool:
                assert pool.submit(share, 12, people).result()
    """,
    "xfail": SHARE_TESTS
    + """
    import pytest

    @pytest.mark.xfail
    def test_known():
        share(1, 3)
    """,
    "late-import": """
        import pytest

        @pytest.mark.parametrize("people", [3, 5])
        def test_share(people):
            from shop import share
            assert share(12, people)
    """,
}


@pytest.mark.parametrize("style", STYLES)
def test_styles_of_test(project, style):
    project.write(shop=SHARE, test_shop=STYLES[style])
    failure = project.failure("-p", "pytest_asyncio.plugin", generated_tests=30)
    found = failure.explanations[0]
    assert (len(failure.tests), found.evidence) == (1, "confirmed")
    assert (found.line, found.fails_when) in ((3, "guests == 0"), (2, "people == 3"))


def test_doctests(project):
    documented = (
        SOURCE
        + '\ndef red():\n    """\n    >>> share(12, 3)\n    12\n    """\n'
        + '\ndef green():\n    """\n    >>> share(12, 5)\n    6\n    """\n'
    )
    assert_explained(project.write(shop=documented), "--doctest-modules")


@pytest.mark.parametrize(
    "addopts",
    [
        "-n 2 -x --cov=. --cov-report=xml --cov-fail-under=100 --junitxml=out.xml",
        "--reruns 2 -W error --strict-markers --lf",
    ],
)
def test_addopts_with_every_plugin_loaded(project, monkeypatch, addopts):
    monkeypatch.delenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD")
    project.write(
        {"pytest.ini": f"[pytest]\naddopts = {addopts}\nasyncio_default_fixture_loop_scope = function"},
        shop=SHARE,
        test_shop=SHARE_TESTS,
    )
    before = fingerprint(project.root)
    assert_explained(project)
    assert fingerprint(project.root) == before


def test_warning_turned_into_an_error(project):
    project.write(
        shop="""
            import warnings

            def share(total, people):
                if people == 3:
                    warnings.warn("three", DeprecationWarning)
                return total // max(1, people - 3)
        """,
        test_shop=SHARE_TESTS,
    )
    assert project.states("-W", "error").fails_when == "people == 3"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_package_installs_and_runs_the_example_elsewhere(tmp_path, source):
    copy = Project(tmp_path / "copy")
    listed = subprocess.run(
        ["git", "ls-files", "-co", "--exclude-standard", "-z"],
        cwd=REPOSITORY,
        capture_output=True,
        check=True,
    )
    names = [name for name in listed.stdout.decode().split("\0") if (REPOSITORY / name).is_file()]
    copy.write(
        {
            name: (REPOSITORY / name).read_bytes()
            for name in names
            if not name.startswith(("tests/", "benchmarks/"))
        }
    ).commit()
    target = f"git+file://{copy.root}"
    if source == "wheel":
        subprocess.run(
            [sys.executable, "-m", "uv", "-q", "build", "--wheel", "-o", tmp_path / "dist", copy.root],
            check=True,
        )
        (target,) = (tmp_path / "dist").glob("*.whl")
    python = make_venv(tmp_path / "venv", sys.executable)
    subprocess.run(
        [sys.executable, "-m", "uv", "-q", "pip", "install", "--python", python, target, "pytest"], check=True
    )
    command = [tmp_path / "venv/bin/whyred", "explain", "--python", python, "--markdown", tmp_path / "out.md"]
    done = subprocess.run(command, cwd=copy.root / "examples/grades", capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "`top < stus[2].score`" in (tmp_path / "out.md").read_text()
