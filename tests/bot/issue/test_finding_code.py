"""Reproducers as people write them."""

import ast
import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from whyred.bot.issue import reproducer
from whyred.bot.issue.wrapping import as_test_module
from whyred.engine import WhyredError

pytestmark = pytest.mark.quick

SCRIPT = "from shipping import fee\n\nfee(45)"
WRAPPED = "from shipping import fee\n\ndef test_reproducer():\n    fee(45)\n"
TRACEBACK = """\
Traceback (most recent call last):
  File "shipping.py", line 4, in fee
    return rates[band]
           ~~~~~^^^^^^
IndexError: list index out of range"""
TRANSCRIPT = f">>> from shipping import fee\n>>> fee(45)\n{TRACEBACK}\n>>>"
BODIES = {
    "fenced": f"It breaks:\n\n```python\n{SCRIPT}\n```\nThanks!",
    "tildes": f"~~~ Py title=bug.py\n{SCRIPT}\n~~~",
    "unlabelled": f"```\n{SCRIPT}\n```",
    "never closed": f"```python\n{SCRIPT}",
    "closed on the last line": f"```python\n{SCRIPT}```\nThanks!",
    "indented": f"Run:\n\n{textwrap.indent(SCRIPT, '    ')}\n\nand it breaks.",
    "no-break spaces": "Run:\n\n" + textwrap.indent(SCRIPT, "\xa0" * 4),
    "in a list": "1. Install\n2. Run\n\n" + textwrap.indent(f"```py\n{SCRIPT}\n```", "    "),
    "quoted": textwrap.indent(f"```python\n{SCRIPT}\n```", "> ", lambda line: True),
    "html": f"<pre><code>{SCRIPT}</code></pre>",
    "transcript": f"```pycon\nPython 3.12.1\n{TRANSCRIPT}\n```",
    "bare transcript": f"See\n{TRANSCRIPT}\n\nWhy?",
    "an import, then a transcript": "```python\nfrom shipping import fee\n>>> fee(45)\n0\n```",
    "a prompt that marks output": f"```python\n{SCRIPT}\n>>> Decimal('0')\n```",
    "ipython": "```\nIn [1]: from shipping import fee\n\nIn [2]: %time 1\n\nIn [3]: fee(45)\nOut[3]: 0\n```",
    "several blocks": "```py\nfrom shipping import fee\n```\nthen\n```\nfee(45)\n```\nGot\n```\nF(0)\n```",
    "with its traceback": f"```python\n{SCRIPT}\n{TRACEBACK}\n```",
    "main guard": '```python\nfrom shipping import fee\nif __name__ == "__main__":\n    fee(45)\n```',
    "template's example": f"<!-- Like this:\n```python\nexample()\n```\n-->\n```python\n{SCRIPT}\n```",
    "workaround": f"```python\n{SCRIPT}\n```\nMy workaround is:\n```python\nfee(min(45, 29))\n```",
    "form": (
        f"### Version\n\n```text\nshipping==1.0\n```\n\n### Steps to reproduce\n\n{SCRIPT}\n\nBye now.\n\n"
        f"### Install\n\n```shell\npip install shipping\n```\n\n### Log\n\n{TRACEBACK}\n\n"
        "### More\n\n_No response_"
    ),
}


def module_of(body):
    script = reproducer.find(body).script
    return script and as_test_module(script)


def run_test(script):
    names = {}
    exec(module_of(f"```python\n{script}\n```"), names)
    names["test_reproducer"]()


@pytest.mark.parametrize("newline", ["\n", "\r\n"], ids=["lf", "crlf"])
@pytest.mark.parametrize("form", BODIES)
def test_every_form_gives_the_same_test(form, newline):
    assert module_of(BODIES[form].replace("\n", newline)) == WRAPPED


@pytest.mark.parametrize("form", ["transcript", "bare transcript", "with its traceback", "form"])
def test_the_reported_error_is_noted(form):
    assert reproducer.find(BODIES[form]).reported_errors == ("IndexError",)


def test_an_error_with_any_name_is_read_from_its_traceback():
    body = TRACEBACK.replace("IndexError", "\x1b[1;35mshipping.errors.TooHeavy\x1b[0m")
    assert reproducer.find(body) == reproducer.Reproducer(reported_errors=("TooHeavy",))


def test_a_test_function_stays_as_it_is():
    source = "import pytest\n\ndef test_fee(tmp_path):\n    assert fee(45)\n"
    assert module_of(f"```python\n{source}\ntest_fee(None)\n```") == source


@pytest.mark.parametrize(
    "body",
    [
        "`tests/test_a.py::TestB::test_c[1 kg-x]` is red.",
        "```console\n$ pytest 'tests/test_a.py::TestB::test_c[1 kg-x]' -x\n```",
        "FAILED tests/test_a.py::TestB::test_c[1 kg-x] - assert [1]\n```python\nassert fee(weight)\n```",
    ],
)
def test_a_test_id_is_a_reproducer(body):
    assert reproducer.find(body) == reproducer.Reproducer(tests=("tests/test_a.py::TestB::test_c[1 kg-x]",))


@pytest.mark.parametrize(
    "body",
    ["", "It is broken.", "import duties are wrong", "```json\n[1]\n```", "```py\ndef fee(): ...\n```"],
)
def test_no_reproducer(body):
    assert reproducer.find(body) == reproducer.Reproducer()


@pytest.mark.parametrize(
    "code", ["fee(45", "fee(1)\nbreak", "f" + "(" * 500 + ")" * 500, "f(" + "1+" * 9000 + "1)"], ids=len
)
def test_invalid_python_is_named(code):
    found = reproducer.find(f"```python\n{code}\n```")
    assert found.script is None and found.syntax_error


@pytest.mark.parametrize(
    "script",
    [
        "from math import *\nraise KeyError(floor(7.5))",
        "text = '''a\n  b'''\nraise KeyError(len(text) + 2)",
        "n = 6\ndef bump():\n    global n\n    n += 1\nbump()\nraise KeyError(n)",
        "import asyncio\nraise KeyError(await asyncio.sleep(0, 7))",
        "from __future__ import annotations\ndef f(x: Unknown): return 7\nraise KeyError(f(1))",
        ">>> for n in [7]:\n...     raise KeyError(n)\n...\nKeyError: 7",
    ],
)
def test_a_script_means_the_same_inside_the_test(script):
    with pytest.raises(KeyError, match=r"^7$"):
        run_test(script)


PIECES = [
    "```",
    "python",
    "\n",
    "    ",
    ">>> ",
    "... ",
    "f(1)",
    "import a",
    "<!--",
    "<pre>",
    "> ",
    "\0",
    "'",
    ":",
]


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=30))
def test_any_body_gives_valid_python_or_nothing(pieces):
    module = module_of("".join(pieces))
    assert module is None or isinstance(ast.parse(module).body[-1], ast.FunctionDef)


def test_an_oversized_body_is_refused():
    with pytest.raises(WhyredError, match="longer than 262,144"):
        reproducer.find("x" * 262_145)
