"""`whyred explain --issue`, and the search through the history."""

import io
import json
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from parcels import INIT
from support import fingerprint

from whyred.bot.cli import main
from whyred.bot.render import markdown
from whyred.engine.history.bisection import boundary, step_back, strides

SOUND = INIT.replace("letters // 10 + 1", "-(-letters // 10)")
REPORT = "With parcels 1.2 on Python 3.11, `sacks(20)` is `3` but should be `2`."


@pytest.fixture
def explain(project, tmp_path, capsys):
    def explain(body):
        (tmp_path / "issue.md").write_text(body)
        before = fingerprint(project.root)
        flags = [
            "--no-sandbox",
            "--python",
            sys.executable,
            "--generated-tests",
            "40",
            "--json",
            "../report.json",
        ]
        assert main(["explain", "--issue", "../issue.md", *flags]) == 0
        assert fingerprint(project.root) == before
        return json.loads((tmp_path / "report.json").read_text()), " ".join(capsys.readouterr().out.split())

    return explain


def commits(project, *versions):
    return [
        project.write({"parcels/__init__.py": text, "notes.py": f"N = {n}"}).commit()
        for n, text in enumerate(versions)
    ]


def test_a_strangers_code_needs_a_choice(project, capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"It is broken.")))
    assert main(["explain", "--issue", "-"]) == 2
    assert "--no-sandbox" in capsys.readouterr().err
    assert main(["explain", "--issue", "-", "--no-sandbox", "--python", sys.executable]) == 0
    assert "found no reproducer" in capsys.readouterr().out


def test_a_crash_is_explained_with_the_test_and_what_was_assumed(explain):
    report, text = explain("```python\nparse('Au, Ost,12')\n```")
    assert (
        report["failures"][0]["site"]["function"] == "parse" and "parse('Au, Ost,12')" in report["reproducer"]
    )
    assert "`from parcels import parse` was added" in text and "def test_reproducer" in text


def test_the_commit_that_broke_it_is_found_past_one_that_does_not_import(project, explain):
    moved = INIT.replace("import dataclasses", "# Parcels.\n    import dataclasses")
    made = commits(project, SOUND, SOUND, "import gone", SOUND, INIT + "\n    A = 1\n", INIT, INIT, moved)
    report, text = explain(REPORT)
    [failure] = report["failures"]
    assert failure["broken_by"]["id"] == made[4] and f"Commit `{made[4][:7]}`" in text
    assert [(each["kind"], each["line"], each["added"]) for each in failure["culprits"]] == [
        ("commit", 12, ["    return letters // 10 + 1"])
    ]
    assert failure["difference"]["before"] == "2" and not report["base"] and "base" not in text


def test_a_commit_that_cannot_be_undone_today_is_still_named(project, explain):
    made = commits(project, SOUND, INIT, INIT.replace("letters // 10 + 1", "1 + letters // 10"))
    [failure] = explain(REPORT)[0]["failures"]
    assert (failure["broken_by"]["id"], failure["culprits"]) == (made[1], [])


def test_a_bug_that_was_fixed_since_the_version_named(project, explain):
    made = commits(project, INIT, INIT, INIT, SOUND, SOUND, SOUND)
    project.git("tag", "v1.2.0", made[1])
    report, text = explain(REPORT)
    assert not report["failures"]
    assert (
        f"at `v1.2.0`, the version that the issue names. It has been fixed since, by commit `{made[3][:7]}`"
        in text
    )


def test_a_red_test_with_no_base_is_bisected_too(project):
    project.write(
        {"tests/test_full.py": "from parcels import sacks\ndef test_full():\n    assert sacks(10) == 1"}
    )
    made = commits(project, SOUND, INIT, INIT)
    assert project.failure(bisect=True, generated_tests=0).broken_by.id == made[1]


def test_so_is_one_that_was_red_on_its_base(project):
    project.write(
        {"tests/test_full.py": "from parcels import sacks\ndef test_full():\n    assert sacks(10) == 1"}
    )
    made = commits(project, SOUND, INIT, INIT, INIT)
    report = project.report(base=made[2], bisect=True, generated_tests=0)
    [failure] = report.failures
    assert (failure.history, failure.broken_by.id, failure.culprits[0].kind) == (
        "already-red",
        made[1],
        "commit",
    )
    assert "An earlier commit to `parcels/__init__.py`, not this change, turned" in markdown(report)


@given(st.integers(2, 3000), st.data())
def test_the_search_names_the_right_commit_in_few_steps(count, data):
    last_bad = data.draw(st.integers(0, count - 2))
    oldest_running = data.draw(st.integers(last_bad + 1, count - 1))
    asked = set()

    def judge(distance):
        asked.add(distance)
        return (
            "like today" if distance <= last_bad else "otherwise" if distance <= oldest_running else "unknown"
        )

    assert boundary(*step_back(strides(count), judge), judge) == last_bad
    assert len(asked) <= 3 + 2 * count.bit_length()


def test_the_terminal_shows_the_test_as_it_ran(explain):
    _, text = explain("```python\nmore = {}\nparse('a' * 2**3, **more)\n```")
    assert "parse('a' * 2 ** 3, **more)" in text and "<" not in text and "**The" not in text


def test_with_only_the_wrong_result_no_edit_counts_as_a_cure(explain):
    report, text = explain("```python\nprint(stamp(105))\n```\nThis prints `1.5 EUR`!")
    [failure] = report["failures"]
    assert "The code does give `1.5 EUR`, as reported. Please add what you expect" in text
    [suspect] = failure["suspects"]
    assert suspect["function"] == "stamp" and "rescue" not in suspect["signals"]
    assert not (failure["patch"] or failure["explanations"] or failure["leads"])


def test_a_conftest_that_does_not_load_is_left_out(project, explain):
    project.write({"tests/conftest.py": "import left_pad"})
    report, text = explain(REPORT)
    assert [each["error"] for each in report["failures"]] == ["AssertionError"]
    assert "without the project's tests" in text and "No module named 'left_pad'" in text
