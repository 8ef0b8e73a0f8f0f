"""What is read out of a report's words and blocks, before anything is run."""

import ast

import pytest

from whyred.bot.issue import cues, reproducer, values
from whyred.bot.issue.shell import Command

pytestmark = pytest.mark.quick

CODE = "from shipping import fee\nfee(45)"
PASTED = {
    "no space after the prompt": "```\n>>>from shipping import fee\n>>>fee(45)\n0\n```",
    "another language's name": "```sql\n>>> from shipping import fee\n>>> fee(45)\n0\n```",
    "two kinds of prompt": "```\n>>> In[1] from shipping import fee\n>>> In[2] fee(45)\n>>> Out[2]: 0\n```",
    "prompts with no number": "```\nIn: from shipping import fee\nIn : fee(45)\nOut: 0\n```",
    "a short prompt": "```\n> from shipping import fee\n> fee(45)\n0\n```",
    "a statement that goes on with no dots": "```\n>>> from shipping import fee\n>>> fee(\n  45)\n0\n```",
    "a span for each line": "`In [1]: from shipping import fee`\n`In [2]: fee(45)`\n`Out[2]: 0`",
    "one span over several lines": f"`{CODE}`",
    "a fence at the end of a sentence": f"Run this: ```python\n{CODE}\n```",
    "output after a prompt": f"```\n{CODE}\n>>>'free'\n```",
    "output after an arrow": f"```\n{CODE} -> 0 EUR\n```",
    "a long output": f"```\n{CODE}\n" + "| 0 EUR |\n" * 30 + "```",
    "a labelled output": f"```\n{CODE}\nExpected: 3\n```",
    "a capital letter": f"```\n{CODE.capitalize()}\n```",
    "a slip of indentation": "```python\nfrom shipping import fee\n fee(45)\n```",
    "settings in the next block": f"```\n{CODE}\n```\nwith\n```\nRATE=3\n```",
    "a spare bracket": f"```python\n{CODE})\n```",
    "a fence of one backtick": f"`\n{CODE}\n`",
    "a word of thanks after unfenced code": f"{CODE}\n\nThanks",
}


@pytest.mark.parametrize("form", PASTED)
def test_the_code_is_found(form):
    assert ast.unparse(ast.parse(reproducer.find(PASTED[form]).script)) == CODE


@pytest.mark.parametrize(
    "body",
    [
        "```\n$ cat bug.py\nfee(45)\n$ python bug.py\n0\n```",
        "```\n$ python - <<END\nfee(45)\nEND\n0\n```",
        "```sh\npython - <<'END'\nfee(45)\nEND\n```",
        "```\nC:\\work> type bug.py\nfee(45)\nC:\\work> python bug.py\n```",
        "```\nuv run --with parcels==1.0 python -c 'fee(45)'\n```",
        "```\n(env) me@box work % python -c 'fee(45)'\n```",
        "```\n\u279c  work git:(main) python -c 'fee(45)'\n```",
        '2. Then python3 -c "fee(45)"',
    ],
)
def test_a_program_that_python_is_given(body):
    assert [each.text.strip() for each in reproducer.find(body).account.session.programs] == ["fee(45)"]


def test_a_here_document_may_hold_what_looks_like_a_command():
    session = reproducer.find(
        "```sh\npython - <<END\nimport shipping\nshipping.fee(45)\nEND\n```"
    ).account.session
    assert [each.text for each in session.programs] == ["import shipping\nshipping.fee(45)\n"]


@pytest.mark.parametrize(
    "printed",
    [
        "title:\tfee(45) crashes\nstate:\tOPEN\nnumber:\t12\n--\nSee the title.",
        '{"title": "fee(45) crashes", "body": "See the title."}',
    ],
)
def test_the_title_is_read_from_what_gh_prints(printed):
    account = reproducer.find_as_printed(printed).account
    assert [each.source for each in account.inline] == ["fee(45)"] and "OPEN" not in account.text


def test_a_call_in_a_traceback_counts_only_with_its_values():
    frame = 'Traceback (most recent call last):\n  File "a.py", line 1, in <module>\n    fee({})'
    assert reproducer.find(frame.format("sys.stdin.read()")).account.inline == ()


@pytest.mark.parametrize("title", ["It fails ```", "The old workaround fails"])
def test_a_title_hides_no_code(title):
    assert reproducer.find(f"```python\n{CODE}\n```", title).script == CODE


def test_a_commands_input_and_output():
    session = reproducer.find(
        "```\n$ cat a.csv\nUlm,89\n$ cat a.csv | parcels count -\n1\n```"
    ).account.session
    assert session.commands == [Command(("parcels", "count", "-"), False, "Ulm,89\n", "1", at=2)]


@pytest.mark.parametrize(
    ("body", "wanted"),
    [
        ("It does not work as expected:\n```\n3 EUR\n```", []),
        ("### What I expected to have happened\n\n`3 EUR`", ["3 EUR"]),
        ("### Expected and actual\n\n`3 EUR`", []),
        ("Is this the expected output?\n```\n3 EUR\n```", []),
        ("It should accept `3 EUR` after 7 days.", []),
        ("Though it should find one, it prints out an empty list.", []),
        ("It should accept 3 EUR", []),
        ("It should return one list.", []),
        ("According to the docs it's Van(3).", ["Van(3)"]),
        ("It should give an empty list.", ["[]"]),
        ("It used to return `3 EUR`, and now returns `4 EUR`.", ["3 EUR"]),
        ("```\nExpected:\n3 EUR\n4 EUR\nActual:\n5 EUR\n```", ["3 EUR\n4 EUR"]),
        ("I expected [1, 2] but got [2, 1]", ["[1, 2]"]),
    ],
)
def test_what_is_called_wanted(body, wanted):
    found = values.in_report(reproducer.find(body).account.pieces)
    assert [e.text for e in found if e.role == "wanted" and e.is_a_result and e.form != "bare"] == wanted


@pytest.mark.parametrize(
    ("words", "verdict"),
    [
        ("works as expected", "right"),
        ("doesn't work as expected", "wrong"),
        ("that is fine, but this breaks", "wrong"),
        ("that is fine, but look at this", ""),
        ("the problem disappears with", "right"),
        ("this should work", "wrong"),
        ("prints 'ok'", ""),
    ],
)
def test_what_is_called_right_or_wrong(words, verdict):
    assert cues.verdict(words) == verdict
