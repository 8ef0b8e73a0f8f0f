"""The command line, short of running any test."""

import io
import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest
from checkouts import repository, run_git
from sample_reports import COMMIT, REPORT

from whyred.bot import console, report_file
from whyred.bot.cli import build_parser, main
from whyred.bot.explain_command import options_from, sandbox_from
from whyred.bot.origin import github_links
from whyred.bot.outputs import write_outputs
from whyred.bot.render import Links
from whyred.engine import Assertion, Options, WhyredError
from whyred.engine.logbook import Finding

HEAVY = {"numpy", "sklearn", "scipy", "hypothesis"}
ON_DEMAND = {"jinja2", "jsonschema", "docker", "github", "requests"}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def parse(*arguments):
    return build_parser("explain").parse_args(["explain", *arguments])


def imported_by(*arguments):
    source = f"""
import atexit, sys
atexit.register(lambda: print(*sys.modules))
from whyred.bot.cli import main
main({list(arguments)!r})
"""
    done = subprocess.run([sys.executable, "-c", source], capture_output=True, text=True, env={})
    assert "Traceback" not in done.stderr
    return set(done.stdout.splitlines()[-1].split())


def test_help_imports_no_library():
    assert imported_by("--help") & (HEAVY | ON_DEMAND) == set()


def test_publish_imports_no_numerical_library():
    report_file.write(REPORT, "report.json")
    modules = imported_by("publish", "report.json")
    assert "whyred.bot.publish" in modules
    assert modules & HEAVY == set()


def test_help_has_examples(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["explain", "--help"])
    assert "whyred explain --base main" in capsys.readouterr().out


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out.startswith("whyred 0.")


def test_no_command_shows_the_usage(capsys):
    assert main([]) == 2
    assert "explain" in capsys.readouterr().err


def test_the_defaults_are_the_engines():
    assert options_from(parse(), ()) == Options(bisect=True)


def test_every_option_has_a_flag():
    flags = (
        "--python py --red a --red b --base main --assert a.py:3:x>1 --time-budget 9.5 --seed 4 --shard 2/3 "
    )
    flags += (
        "--generated-tests 5 --min-suspicion .5 --max-features 6 --max-combined 2 --without slice --no-values"
    )
    options = options_from(parse(*flags.split(), "--allow", "services"), ["-x"])
    unchanged = [name for name, value in vars(options).items() if value == getattr(Options(), name)]
    # These follow from the folder, --ci-log, --issue and the action's clone.
    assert unchanged == ["root", "root_on_path", "extra_files", "remote"]
    assert (options.red_tests, options.shard) == (("a", "b"), (2, 3))
    assert options.assertions == (Assertion("a.py", 3, "x>1"),)


def test_only_named_variables_go_into_the_sandbox():
    spec = sandbox_from(parse("--image", "i", "--env", "A", "--env", "B=x=y"), {"A": "1", "C": "3"})
    assert spec.env == {"A": "1", "B": "x=y"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--time-budget nan", "not a number of seconds"),
        ("--time-budget 0", "not a number of seconds"),
        ("--seed 1.5", "not a whole number"),
        ("--min-suspicion 2", "from 0 to 1"),
        ("--shard 3/2", "such as 2/4"),
        ("--without magic", "generation"),
        ("--assert a.py:x", "FILE:LINE:EXPR"),
        ("--assert a.py:1:x>", "not a Python expression"),
        ("tests/test_a.py -x", "go after `--`"),
        ("--json absent/r.json", "Cannot write absent/r.json: No such file"),
        ("--json r.json --markdown .", "Is a directory"),
        ("--json r --markdown ./r", "same file"),
        ("--markdown r.md --template absent.j2", "Cannot read absent.j2"),
        ("--markdown r.md --template bad.j2", "error on line 1"),
        ("--template bad.j2", "Add --markdown"),
        ("--install make", "Add --image"),
        ("--image i --python p", "cannot go with"),
        ("--image i --env WHYRED_UNSET", "is not set"),
        ("--image i --memory lots", "such as 512m"),
    ],
)
def test_bad_arguments_give_the_cause_and_a_remedy_and_leave_nothing(arguments, message, capsys):
    Path("bad.j2").write_text("{% if %}")
    assert main(["explain", *arguments.split()]) == 2
    error = capsys.readouterr().err
    assert message in error
    assert len(error.splitlines()) == 2
    assert os.listdir() == ["bad.j2"]


def test_json_on_standard_output_stands_alone(capsys):
    write_outputs(REPORT, parse("--json", "-"), None, {})
    captured = capsys.readouterr()
    assert json.loads(captured.out)["commit"] == COMMIT
    assert "4 red tests, 3 causes, 1 explained." in captured.err


def test_a_template_that_fails_late_does_not_lose_the_result(capsys):
    with pytest.raises(WhyredError, match="undefined"):
        write_outputs(REPORT, parse("--json", "r.json", "--markdown", "r.md"), "{{ nothing }}", {})
    assert report_file.read("r.json") == REPORT
    assert "fails when" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("remote", "linked"),
    [
        ("https://github.com/o/r.js", True),
        ("https://user:secret@github.com/o/r.js.git", True),
        ("git@github.com:o/r.js.git", True),
        ("ssh://git@ssh.github.com:443/o/r.js/", True),
        ("https://example.com/github.com/o/r.js", False),
    ],
)
def test_links_need_an_origin_on_github(tmp_path, remote, linked):
    repository(tmp_path, {"a.py": ""})
    assert github_links(tmp_path, COMMIT) is None
    run_git(tmp_path, "remote", "add", "origin", remote)
    links = github_links(tmp_path, COMMIT)
    assert links == (Links("https://github.com", "o/r.js", COMMIT) if linked else None)


def test_markdown_links_only_while_the_files_are_those_of_the_commit(tmp_path):
    run_git(repository(tmp_path, {"grades.py": ""}), "remote", "add", "origin", "https://github.com/o/r")
    write_outputs(REPORT, parse("--markdown", "r.md"), None, {})
    assert f"https://github.com/o/r/blob/{COMMIT}/grades.py#L14" in Path("r.md").read_text()
    Path("grades.py").write_text("edited")
    write_outputs(REPORT, parse("--markdown", "r.md"), None, {})
    assert "https://" not in Path("r.md").read_text()


@pytest.fixture
def terminal():
    screen, keyboard = pty.openpty()
    with open(keyboard, "w") as stream:
        yield stream, lambda: os.read(screen, 9999).decode()
    os.close(screen)


def test_colour_is_for_terminals_that_want_it(terminal):
    stream, _ = terminal
    assert console.wants_colour(stream, {})
    assert not console.wants_colour(stream, {"NO_COLOR": "1"})
    assert not console.wants_colour(stream, {"TERM": "dumb"})
    assert not console.wants_colour(io.StringIO(), {})


def test_progress_on_a_terminal_is_erased(terminal):
    stream, screen = terminal
    with console.Progress(stream, {}, verbose=False) as progress:
        progress("Running the tests")
    shown = screen()
    while shown.count("\r\x1b[K") < 2:
        shown += screen()
    assert shown.endswith("Running the tests\r\x1b[K")


def test_progress_and_errors_hold_no_secret_or_command():
    environ, log = {"API_TOKEN": "opensesame"}, io.StringIO()
    text = "test[opensesame]\n::error::x ##[error]y \x1b[2J"
    console.Progress(log, environ, verbose=False)(text)
    assert log.getvalue() == ""
    console.Progress(log, environ, verbose=True)(text)
    console.show_error(WhyredError(text, text), log, environ)
    assert log.getvalue().count("test[***]") == 3
    assert [part for part in ("opensesame", "\n::", "##[", "\x1b") if part in log.getvalue()] == []


def test_a_finding_stays_on_the_terminal(terminal):
    stream, screen = terminal
    with console.Progress(stream, {}, verbose=False) as progress:
        progress(Finding("Culprit: shop.py:3"))
    shown = screen()
    while shown.count("\r\x1b[K") < 2:
        shown += screen()
    assert shown == "\r\x1b[KCulprit: shop.py:3\r\n\r\x1b[K"
