"""Red tests are read from what real pytest writes, however it is saved."""

import codecs
import os
import subprocess
import sys
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from loopback_github import zipped

from whyred.bot.action import archive, job_log, junit
from whyred.bot.action.results import Results
from whyred.engine import WhyredError

SUITE = """\
import unittest
import pytest

@pytest.fixture
def broken():
    raise OSError("no service")

def read_log(data):
    return job_log.results_of(job_log.read_job(data))


def test_green(): pass

@pytest.mark.xfail
def test_expected(): assert False

def test_é(): assert [1] == [2], "first - second]\\nthird"

def test_setup(broken): pass

class TestOuter:
    class TestInner:
        @pytest.mark.parametrize("text", ["a - b", "x] - y", "p::q"])
        def test_odd(self, text): assert not [text] - 1

class TestParts(unittest.TestCase):
    def test_sub(self):
        with self.subTest("some - words", i=0):
            self.fail()
"""
ODD = [f"TestOuter::TestInner::test_odd[{text}]" for text in ("a - b", "x] - y", "p::q")]
RED = {"test_é", "test_setup", *ODD, "TestParts::test_sub"}
NODE_IDS = {f"my tests/test_a.py::{name}" for name in RED}
JUNIT_IDS = {
    "my tests.test_a::test_é",
    "my tests.test_a::test_setup",
    "my tests.test_a.TestParts::test_sub",
    *(f"my tests.test_a.TestOuter.TestInner::test_odd[{text}]" for text in ("a - b", "x] - y", "p::q")),
}
ONE_RED = '<testsuite><testcase classname="t" name="test_é"><failure/></testcase></testsuite>'


def run_pytest(folder, source, *arguments):
    (folder / "my tests").mkdir()
    (folder / "my tests/test_a.py").write_text(source, encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "--junitxml=junit.xml", *arguments]
    environ = {**os.environ, "CI": "true"}
    log = subprocess.run(command, cwd=folder, env=environ, capture_output=True).stdout
    stamped = b"".join(b"2026-01-02T03:04:05.1234567Z " + line + b"\r\n" for line in log.splitlines())
    return codecs.BOM_UTF8 + stamped, (folder / "junit.xml").read_bytes()


def read_log(data):
    return job_log.results_of(job_log.read_job(data))


@pytest.mark.parametrize(
    "arguments", ["-q --color=yes", "-v -o junit_family=xunit1", "-p xdist -n 1 -v --color=yes"]
)
def test_log_and_junit_name_the_red_tests(tmp_path, arguments):
    log, xml = run_pytest(tmp_path, SUITE, *arguments.split())
    assert set(read_log(log).tests_to_run) == NODE_IDS
    assert set(junit.read(xml, "junit.xml").tests_to_run) == JUNIT_IDS


def test_a_log_without_a_summary_is_red_but_names_nothing(tmp_path):
    log, _ = run_pytest(tmp_path, SUITE, "-q", "-rs")
    assert read_log(log) == Results((), unnamed_failure=True)


def test_a_collection_error_calls_for_the_whole_suite(tmp_path):
    log, xml = run_pytest(tmp_path, "import missing_module")
    assert read_log(log) == junit.read(xml, "junit.xml") == Results((), unnamed_failure=True)


@pytest.mark.parametrize(
    "line",
    [
        "ERROR: Could not find a version that satisfies the requirement nothing",
        "src/a.py:3:1: error: Name 'x' is not defined",
        "Found 2 errors in 1 file (checked 9 source files)",
        "##[error]Process completed with exit code 1.",
        "===== 3 passed, 1 xfailed in 0.12s =====",
        "test parser::tests::empty ... FAILED",
    ],
)
def test_other_tools_failures_are_not_red_tests(line):
    assert not read_log(line.encode()).red


@pytest.mark.parametrize("line", ["web-1  | FAILED t/a.py::test_b - boom", r"FAILED t\a.py::test_b"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_logs_from_compose_and_windows(line, encoding):
    assert read_log(line.encode(encoding)).red_tests == ("t/a.py::test_b",)


def test_a_name_in_an_unknown_code_page_calls_for_the_whole_suite():
    results = read_log("FAILED a.py::test_é".encode("cp1252"))
    assert results.red and not results.tests_to_run


@given(st.lists(st.sampled_from(["FAILED ", "a.py", "::", "[", "]", " - ", "\n", "_ ", "\x1b[1m", "\xff"])))
def test_any_log_gives_only_node_ids(pieces):
    assert all("::" in test for test in read_log("".join(pieces).encode("latin-1")).red_tests)


@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("utf-8", "utf-8-sig"),
        ("utf-8", "utf-16"),
        ("utf-16", "utf-8"),
        ("utf-16", "utf-16-be"),
        ("utf-32", "utf-32"),
        ("windows-1252", "cp1252"),
        ("GB18030", "gb18030"),
    ],
)
def test_junit_in_any_encoding(declared, actual):
    xml = f'\r\n<?xml version="1.0" encoding="{declared}"?>\r\n<testsuite>{ONE_RED}</testsuite>'
    assert junit.read(xml.encode(actual), "junit.xml").red_tests == ("t::test_é",)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not well-formed"),
        (ONE_RED[:-5].encode(), "not well-formed"),
        (ONE_RED.encode("cp1252"), "not valid utf-8"),
        (b'<?xml version="1.0" encoding="klingon"?><testsuite/>', "unknown encoding"),
        (b"<coverage/>", "root element is <coverage>"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><testsuite>&b;</testsuite>', "entities"),
        (b"<testsuite>" * 101, "nested more than 100"),
    ],
)
def test_bad_junit_is_refused_with_the_cause(content, cause):
    with pytest.raises(WhyredError, match=f"junit.xml .*{cause}"):
        junit.read(content, "junit.xml")


def test_oversized_junit_is_refused():
    with pytest.raises(WhyredError, match="larger than 100 MiB"):
        junit.read(bytes(junit.MAX_BYTES + 1), "junit.xml")


def test_an_archive_gives_the_wanted_files():
    content = zipped(
        {"a/junit.XML": "1", "page.html": "2", "__MACOSX/._junit.xml": "3", "in.zip": zipped({})}
    )
    assert list(archive.files(content, "results", ".xml")) == [("results/a/junit.XML", b"1")]


def test_an_artifact_may_be_a_bare_file():
    assert list(archive.files(b"<a/>", "junit.xml", ".xml")) == [("junit.xml", b"<a/>")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.xml": "1"})[:-10], "not a readable zip"),
        (zipped({"a.xml": bytes(2**20), "b.xml": "1"}), "unpack to more than 1 MiB"),
        (zipped({f"{n}.txt": "" for n in range(11)}), "more than 10 files"),
        (zipped({"a.xml": "1"}, zipfile.ZIP_BZIP2), "compression"),
    ],
    ids=["cut", "large", "many", "bzip2"],
)
def test_bad_archives_are_refused_with_the_cause(monkeypatch, content, cause):
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 2**20)
    monkeypatch.setattr(archive, "MAX_MEMBERS", 10)
    with pytest.raises(WhyredError, match=cause):
        list(archive.files(content, "results", ".xml"))
