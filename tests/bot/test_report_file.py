import dataclasses
import json
from dataclasses import replace
from pathlib import Path
from types import NoneType, UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator
from sample_reports import EXPLAINED, FLAKY, REPORT, UNEXPLAINED, report_with, reports

from whyred.bot.report_file import MAX_BYTES, MAX_VALUES, dumps, loads, merge, read, schema, write
from whyred.engine import Report, WhyredError

# Written by whyred 0.1.0. Never regenerate it: reports like it are out there.
STORED = Path(__file__).parent / "reports" / "format-1.json"
MINIMAL = """{"format": 1, "failures": [{
  "tests": ["tests/test_grades.py::test_größe"], "status": "explained",
  "explanations": [{"file": "grades.py", "line": 14, "at": "line", "function": "standardize",
                    "fails_when": "top < stus[2].score", "evidence": "confirmed"}],
  "suspects": [{"file": "grades.py", "line": 10}]}]}"""


@settings(max_examples=40)
@given(reports(st.text(max_size=6) | st.sampled_from(["\udcff", "##[error]", "\\##["])))
def test_reports_round_trip(report):
    text = dumps(report)
    assert loads(text.encode()) == report
    assert "##[" not in text


def test_files_round_trip(tmp_path):
    write(REPORT, tmp_path / "report.json")
    assert read(tmp_path / "report.json") == REPORT


def test_a_stored_format_1_report_still_opens():
    assert read(STORED).failures == (UNEXPLAINED, EXPLAINED, FLAKY)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_minimal_report_loads_in_any_unicode_encoding(encoding):
    (failure,) = loads(MINIMAL.replace("\n", "\r\n").encode(encoding)).failures
    assert failure.tests == ("tests/test_grades.py::test_größe",)
    assert failure.explanations[0].fails_when == "top < stus[2].score"


def test_unknown_fields_are_ignored():
    extended = MINIMAL.replace('"line": 14', '"new": {"a": [1]}, "line": 14.0')
    assert repr(loads(extended.encode())) == repr(loads(MINIMAL.encode()))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" ", "is empty"),
        (b'{\n"format": 1,}', r"not JSON.*line 2"),
        (MINIMAL.encode("cp1252"), "not UTF-8"),
        (b"[]", "not of type 'object'"),
        (b'{"format": 1}', "'failures' is a required"),
        (b'{"format": 2}', "format 2.*\n.*Upgrade"),
        (b'{"format": true, "failures": []}', r"\$\.format"),
        (b'{"format": NaN}', "NaN"),
        (b'{"format": ' + b"9" * 5000 + b"}", "digits"),
        (b'{"format": 1, "failures": [], "commit": "../../x"}', r"\$\.commit"),
        (b'{"format": 1, "failures": [{"tests": [], "status": "flaky"}]}', r"failures\[0\]\.tests"),
        (MINIMAL.replace("confirmed", "x" * 9999).encode(), r"explanations\[0\]\.evidence"),
        (b"[" * 40 + b"]" * 40, "nested"),
        (b"[" * 100_000, "nested"),
        (b"[" + b"0," * MAX_VALUES + b"0]", "more than 250,000 values"),
        (b" " * (MAX_BYTES + 1), "larger than 16 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_reports_are_refused_briefly(data, message):
    with pytest.raises(WhyredError, match=message) as caught:
        loads(data)
    assert len(caught.value.cause) < 400


@pytest.mark.parametrize(
    ("directory", "file"),
    [
        ("", "/etc/x"),
        ("", "a/../../x"),
        ("", "..\\x"),
        ("", "C:\\x"),
        ("a", "../../x"),
        ("..", "x"),
        ("/a", "x"),
    ],
)
def test_paths_may_not_leave_the_repository(directory, file):
    with pytest.raises(WhyredError, match="outside the repository"):
        loads(dumps(replace(report_with(file=file), directory=directory)).encode())


def test_a_path_may_lead_to_another_part_of_a_monorepo():
    report = replace(report_with(file="../lib/x.py"), directory="app")
    assert loads(dumps(report).encode()) == report


def test_errors_name_the_file(tmp_path):
    (tmp_path / "bad.json").write_text("{")
    for name in ("bad.json", "absent.json"):
        with pytest.raises(WhyredError, match=name):
            read(tmp_path / name)


def test_shards_merge_into_the_unsharded_report():
    first = replace(REPORT, failures=(FLAKY, EXPLAINED), shard=(1, 2), notes=("same",))
    second = replace(first, failures=(UNEXPLAINED,), shard=(2, 2), budget_hit=True, timings=())
    whole = replace(REPORT, notes=("same",), budget_hit=True)
    assert merge([first, second]) == merge([second, first]) == whole
    assert merge([first, second, second]).failures == whole.failures


def test_a_missing_shard_is_noted():
    assert "shard 1, 3 of 3" in merge([replace(REPORT, shard=(2, 3))]).notes[0]


@pytest.mark.parametrize(
    ("shards", "message"),
    [([], "no report"), ([REPORT, Report()], "commits"), ([Report(), Report(directory="a")], "directories")],
)
def test_unrelated_reports_do_not_merge(shards, message):
    with pytest.raises(WhyredError, match=message):
        merge(shards)


def shape_of_type(model):
    """A type of the report model, in terms that compare with `shape_of_schema`."""
    if dataclasses.is_dataclass(model):
        optional = {f.name for f in dataclasses.fields(model) if f.default is not dataclasses.MISSING}
        optional -= {"format", "failures"}
        return {name: (shape_of_type(hint), name in optional) for name, hint in get_type_hints(model).items()}
    if get_origin(model) in (Union, UnionType):
        assert get_args(model)[1] is NoneType
        return ("nullable", shape_of_type(get_args(model)[0]))
    if get_origin(model) is tuple:
        return [shape_of_type(get_args(model)[0])]
    if get_origin(model) is Literal:
        return set(get_args(model))
    return {str: "string", int: "integer", float: "number", bool: "boolean"}[model]


def shape_of_schema(node, definitions):
    if "$ref" in node:
        return shape_of_schema(definitions[node["$ref"].rpartition("/")[2]], definitions)
    if "anyOf" in node:
        return ("nullable", shape_of_schema(node["anyOf"][0], definitions))
    if "enum" in node:
        return ("nullable", set(node["enum"]) - {None}) if None in node["enum"] else set(node["enum"])
    if "items" in node:
        return [shape_of_schema(node["items"], definitions)]
    if "properties" in node:
        fields = node["properties"].items()
        return {name: (shape_of_schema(f, definitions), name not in node["required"]) for name, f in fields}
    kind = node.get("type", "integer")
    return ("nullable", kind[0]) if isinstance(kind, list) else kind


def test_the_schema_and_the_model_are_in_step():
    Draft202012Validator.check_schema(schema())
    assert shape_of_schema(schema(), schema()["$defs"]) == shape_of_type(Report)
    assert json.loads(dumps(Report()))["format"] == schema()["properties"]["format"]["const"]
