"""Fuzzes the reading of bug reports, up to their size limit. Prints the slowest body, and fails on a crash.

benchmarks/run bodies [SECONDS]
"""

import random
import sys
import time

from whyred.bot.issue import claims, inputs, reproducer, values

PIECES = (
    '1,',
    '\n', '\n\n', ' ', '    ', '```', '```python\n', '\n```\n', '`', '``', "'", '"', '(', ')', '[', '\\',
    '\x00', '#', '*', '>>> ', '... ', '$ ', '> ', '<!--', '<pre>', '### Expected\n', 'Expected: ',
    'should be ', 'but ', 'not ', '1', '1.2', 'f(1)\n', 'x = 1\n', 'import a\n', '@a\n', 'class A:\n',
    'def f():\n', 'print(f(1))\n1 kg\n', 'a', 'a.', 'a/', 'a.py', '::', ';', "python -c '", 'cat a.txt\n',
    'echo a | ', 'version ', 'File "a.py", line 1, in f\n', 'Traceback (most recent call last)',
    '```\nf(1)\n```\n', '`f(1)` ', '```sh\n', 'a b\n', 'ValueError: ', 'try:\n f()\nexcept: pass\n',
    '>>>', 'In [1]: ', 'Out[1]: ', '> f(1)\n', '>>> f(\n', '`f(1)`\n', ' -> ', '^', 'a ```py\n', '$ a <<E\n',
    'a --b ', 'as expected ', 'empty list', '{1: <a>,\n ', 'A=1\n', '`a b` ',
    '|', '|--|--|\n', '| a | `1` |\n', '```diff\n', '-a\n', '<code>', '</code>', '    def test_a():\n',
    '>    ', 'C:\\a> ', 'one', ' where ', 'is A(', 'File "a.py", line 1, in <module>\n  f(1)\n',
    '>>> f(g(1)\n', "shouldn't it ", '?', 'is **', '"""', 'a (b c d e ', 'a [b](http://', '> a=[1]\n',
    'Expected\n', '---\n', '+a\n', 'it works:\n', ' <a>', 'expected', 'no any ',
)  # fmt: skip


def body(chance: random.Random) -> str:
    """Slow inputs mostly repeat a short stretch."""
    start, stretch = (
        "".join(chance.choices(PIECES, k=chance.randint(1, most))) for most in (3, chance.choice([2, 5, 400]))
    )
    size = chance.choice([300, reproducer.MAX_CHARACTERS])
    return (start + stretch * (size // len(stretch) + 1))[:size]


def main() -> None:
    chance, end = random.Random(0), time.monotonic() + float(sys.argv[1] if sys.argv[1:] else 300)
    slowest, count = (0.0, ""), 0
    while time.monotonic() < end:
        text, started = body(chance), time.process_time()
        account = reproducer.find(text).account
        _ = account.is_promising, values.in_report(account.pieces), inputs.contrasts(account)
        claims.wanted_error(text)
        claims.wants_agreement(text)
        slowest, count = max(slowest, (time.process_time() - started, text[:80])), count + 1
    print(f"{count} bodies; the slowest took {slowest[0]:.2f} s and starts {slowest[1]!r}")


if __name__ == "__main__":
    main()
