import base64
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_reports import CAUSED, EXPLAINED, REPORT, TOP_SCORE, WIDTH, report_with, reports

from whyred.bot.redact import hide_values, redact, redact_text
from whyred.bot.report_file import dumps, loads
from whyred.bot.secret_text import is_secret
from whyred.engine.report import (
    Advice,
    Boundary,
    Contrast,
    Difference,
    Failure,
    Origin,
    Patch,
    Point,
    Report,
    Trial,
)

pytestmark = pytest.mark.quick

SECRET = "correct/horse-battery-staple"
ENVIRON = {"INPUT_GITHUB-TOKEN": SECRET}


def best(report):
    return report.failures[0].explanations[0]


@pytest.mark.parametrize("name", ["INPUT_GITHUB-TOKEN", "PGPASSWORD", "STRIPE_KEY", "db_pass", "SENTRY_DSN"])
def test_values_of_secret_variables_are_masked(name):
    assert redact_text(f"got x{SECRET}x", {name: SECRET}) == "got x***x"


@pytest.mark.parametrize("name", ["PWD", "SSH_AUTH_SOCK", "TOKEN_FILE", "KEYBOARD", "TOKENIZERS_PARALLELISM"])
def test_other_variables_are_not(name):
    assert redact_text(SECRET, {name: SECRET}) == SECRET


@pytest.mark.parametrize(
    ("text", "masked"),
    [
        (base64.b64encode(f"x-access-token:{SECRET}".encode()).decode(), "***"),
        ("?t=correct%2Fhorse-battery-staple&", "?t=***&"),
        ("assert 'correct/hors...attery-staple' == 'x'", "assert '***...***' == 'x'"),
    ],
)
def test_other_forms_of_a_value_are_masked(text, masked):
    assert redact_text(text, ENVIRON).rstrip("=") == masked


def test_the_password_in_any_variables_url_is_masked():
    assert (
        redact_text("bad login s3cr@t", {"DATABASE_URL": "postgres://app:s3cr%40t@db/x"}) == "bad login ***"
    )


@pytest.mark.parametrize(
    ("text", "masked"),
    [
        ("ghp_" + "a1" * 18, "***"),
        ("github_pat_" + "A_1" * 20, "***"),
        ("key AKIA" + "Q" * 16 + ".", "key ***."),
        ("eyJhbGciOiJub25lIn0.eyJzdWIiOiJ4In0.c2ln", "***"),
        ("-----BEGIN RSA " + "PRIVATE KEY-----\nMIIB\ncut off", "***"),
        ("basic " + base64.b64encode(b"x-access-token:unknown").decode(), "basic ***"),
        ("Authorization: Bearer abcdef0123456789", "Authorization: *** ***"),
        ("postgres://app:hunter2@db/x", "postgres://app:***@db/x"),
        ("connect(user=a, password=hunter2) failed", "connect(user=a, password=***) failed"),
        ("{'API_KEY': 'two words', 'n': 1}", "{'API_KEY': '***', 'n': 1}"),
        ('User(db_password="a\\"bcd")', 'User(db_password="***")'),
        ("login failed for password=abc", "login failed for password=***"),
        ("?token=a1b2c3d4&page=2", "?token=***&page=2"),
    ],
)
def test_secrets_are_known_by_shape_or_name(text, masked):
    assert redact_text(text, {}) == masked


@pytest.mark.parametrize(
    "text",
    [
        "unexpected token: NEWLINE",
        "Token(kind='name', key='value')",
        "password=None",
        "password == expected",
        "basic authentication failed",
        "tests/test_password.py::test_password_length",
        "tests/test_auth.py::TestPassword::test_length",
    ],
)
def test_ordinary_text_is_kept(text):
    assert redact_text(text, {"DEBUG_TOKEN": "true", "RETRY_KEY": "1"}) == text


def test_a_report_without_secrets_is_unchanged():
    assert redact(REPORT, ENVIRON) == REPORT


def test_a_common_word_as_password_spoils_no_path_or_status():
    report = redact(report_with(file="postgres/db.py"), {"PGPASSWORD": "postgres", "SECRET": "confirmed"})
    assert (best(report).file, best(report).evidence) == ("postgres/db.py", "confirmed")


@settings(max_examples=40)
@given(reports(st.sampled_from(["x", f"a == '{SECRET}'", f"{SECRET}.py"])))
def test_no_field_keeps_a_secret_and_the_report_stays_valid(report):
    text = dumps(redact(report, ENVIRON))
    assert SECRET not in text
    assert len(loads(text.encode()).failures) == len(report.failures)


@pytest.mark.parametrize(
    "condition",
    [
        f"header == '{SECRET}'",
        "user.password == 'hunter2'",
        "'hunter2' != form.get('password')",
        "api_key.strip().startswith(('hunter', 'x'))",
    ],
)
def test_a_condition_that_holds_a_secret_goes_and_the_status_follows(condition):
    report = redact(report_with(fails_when=condition), ENVIRON)
    assert (report.failures[0].status, report.failures[0].explanations) == ("unexplained", ())
    assert "withheld" in report.notes[0]


@pytest.mark.parametrize(
    "condition",
    [
        "password == ''",
        "len(password) < 8",
        "token == 'NEWLINE'",
        "'password' not in form",
        "secret.kind == 'file'",
    ],
)
def test_a_condition_about_a_secret_stays(condition):
    assert best(redact(report_with(fails_when=condition), {})).fails_when == condition


def test_the_next_explanation_takes_the_place_of_a_withheld_one():
    failure = replace(EXPLAINED, explanations=(replace(TOP_SCORE, fails_when=f"a == '{SECRET}'"), TOP_SCORE))
    assert redact(replace(REPORT, failures=(failure,)), ENVIRON).failures == (EXPLAINED,)


def test_values_named_like_secrets_are_masked_wherever_they_appear():
    report = report_with(
        values=(Contrast("cfg['password']", ("'hunter2'",), ("None",)), Contrast("len(password)", ("7",))),
        trials=(Trial("set", "api_key", "'opensesame'", "pass"),),
        boundary=Boundary("secret_pin", (Point("4711", "fail"),)),
        patch=Patch("a.py", 1, "login(a, 'hunter2')", "login(b, 'hunter2')"),
    )
    report = replace(report, failures=(replace(report.failures[0], message="no login with 'hunter2'"),))
    redacted = redact(report, {})
    assert [value for value in ("hunter2", "opensesame", "4711") if value in dumps(redacted)] == []
    assert best(redacted).values == (
        Contrast("cfg['password']", ("***",), ("None",)),
        Contrast("len(password)", ("7",)),
    )


def test_hiding_values_keeps_the_condition_and_the_advice():
    hidden = hide_values(report_with())
    assert hidden.values_hidden
    assert (best(hidden).fails_when, best(hidden).advice) == (TOP_SCORE.fails_when, TOP_SCORE.advice)
    assert [
        value for value in ("94", "99", "100", "Student(", "len(stus) == 3") if value in dumps(hidden)
    ] == []


@pytest.mark.parametrize(
    ("file", "line", "masked"),
    [
        ("a.py", 'DB_PASSWORD: str = "hunter2x"', 'DB_PASSWORD: str = "***"'),
        ("a.py", 'STRIPE_KEY = getenv("STRIPE_KEY", "hunter2x")', 'STRIPE_KEY = getenv("STRIPE_KEY", "***")'),
        ("config.yml", "  password: hunter2x  # ours", "  password: ***  # ours"),
        (".env", "ANYTHING=hunter2x", "ANYTHING=***"),
        ("a.py", "hunter2x" * 8, "***"),
        ("a.py", "if len(password) < limit: connect(password=password)", None),
        ("a.py", 'SORT_KEY = "name"', None),
    ],
)
def test_secrets_in_a_diff_are_masked(file, line, masked):
    failure = replace(CAUSED, culprits=(replace(WIDTH, file=file, removed=(line,), added=(line,)),))
    (culprit,) = redact(Report((failure,)), {}).failures[0].culprits
    assert culprit.removed == culprit.added == (masked or line,)


def test_a_secret_of_the_diff_is_masked_wherever_else_it_shows():
    failure = replace(
        CAUSED,
        culprits=(replace(WIDTH, removed=('API_KEY = "hunter2x"',), added=('API_KEY = "hunter3x"',)),),
        message="assert 'hunter3x' == 'hunter2x'",
        expectation="assert header() == 'hunter2x'",
        difference=Difference("return", "a.py", 1, "header", "", "'hunter3x'", "'hunter2x'"),
    )
    assert "hunter" not in dumps(redact(Report((failure,)), {}))


def test_leads_and_a_patch_without_a_condition_lose_their_secrets_and_values():
    leads = (replace(TOP_SCORE, fails_when="password == 'hunter22'"), TOP_SCORE)
    patch = Patch("a.py", 1, "key = 'hunter22'", "key = 'hunter22'.strip()")
    report = Report((replace(EXPLAINED, status="unexplained", explanations=(), leads=leads, patch=patch),))
    (failure,) = redact(report, {"DB_PASSWORD": "hunter22"}).failures
    assert (failure.leads, failure.patch) == ((TOP_SCORE,), None)
    assert [each.values for each in hide_values(report).failures[0].leads] == [(), ()]


def test_a_kind_of_token_is_no_secret():
    assert not is_secret("token['data']", "'end-of-input-in-tag'")
    assert is_secret("token", "my-very-secret-token") and is_secret("token", "a3f9-77c1-b2d4")


def test_a_tokenizer_is_no_token():
    text = "where tokenize = <nltk.tokenize.treebank.TreebankWordTokenizer object>.tokenize"
    assert redact_text(text, {}) == text


def with_origin(expression, source):
    advice = Advice("broken-invariant", "ok", Origin(expression, "login.py", 3, 3, source=source))
    return Report((Failure(("test_login",), "explained", explanations=(replace(TOP_SCORE, advice=advice),)),))


@pytest.mark.parametrize(
    ("expression", "source", "shown"),
    [
        ("self.password", "'hunter2'", ""),
        ("client", "connect(password='hunter2')", ""),
        ("rate", "RATES.get(town)", "RATES.get(town)"),
    ],
)
def test_what_is_assigned_is_shown_unless_it_may_be_a_secret(expression, source, shown):
    assert best(redact(with_origin(expression, source), {})).advice.origin.source == shown


def test_hiding_values_hides_what_is_assigned():
    assert best(hide_values(with_origin("limit", "5000"))).advice.origin.source == ""
