"""A test that the change itself spells out is evidence, and one that we put together is not."""

from whyred.engine.contrast.hints import HunkHints


def broken(project, code, edit, tests):
    project.write(m=code, test_m="import pytest\nimport m\n" + tests).commit()
    return project.write(m=code.replace(*edit)).failure(base="HEAD")


def test_it_comes_before_a_shorter_condition_that_no_input_tells_from_it(project):
    code = """
    def call(function, needed, values):
        if len(values) + len(function.__defaults__ or ()) < len(needed):
            return None
        return function(*values)

    def add(first, second):
        return first + second

    def total(number, twice):
        return call(add, ("first", "second"), (number, number) if twice else (number,))
    """
    check = (
        "        if len(values) + len(function.__defaults__ or ()) < len(needed):\n            return None\n"
    )
    tests = (
        "def test_red():\n    assert not m.total(3, False)\ndef test_green():\n    assert m.total(3, True)\n"
    )
    found = broken(project, code, (check, ""), tests).explanations[0]
    assert found.fails_when == "len(values) + len(function.__defaults__ or ()) < len(needed)"


def test_it_is_confirmed_though_a_later_step_hides_a_few_wrong_values(project):
    code = """
    def label(text, code):
        if text.endswith("!"):
            text = text[:-1]
        return f"{code}:{text}"
    """
    check = '        if text.endswith("!"):\n            text = text[:-1]\n'
    tests = """
import zlib
def shown(text):
    return "?" if zlib.crc32(text.rstrip("!").encode()) % 20 == 1 else text
def test_red():
    assert shown(m.label("stop now!", 4)) == "4:stop now"
def test_green():
    assert m.label("go", 1) == "1:go"
"""
    found = broken(project, code, (check, ""), tests).explanations[0]
    assert (found.fails_when, found.counterexamples > 0) == ("text.endswith('!')", True)


def test_an_input_that_another_check_refuses_says_nothing_of_the_one_that_is_missing(project):
    code = """
    def tag(name, note):
        if "--" in note:
            raise ValueError("two dashes")
        if len(note) > 11:
            raise ValueError("too long")
        return f"<{name}><!--{note}-->"
    """
    check = '        if "--" in note:\n            raise ValueError("two dashes")\n'
    tests = """
def test_red():
    with pytest.raises(ValueError):
        m.tag("job", "run --force")
def test_green():
    assert m.tag("a", "b")
"""
    found = broken(project, code, (check, ""), tests).explanations[0]
    assert (found.fails_when, found.counterexamples) == ("'--' in note", 0)


def test_a_variable_that_a_loop_carries_is_not_taken_for_its_first_value(project, monkeypatch):
    hints, hint_at = [], HunkHints.__call__
    monkeypatch.setattr(HunkHints, "__call__", lambda *args: hints.append(hint_at(*args)) or hints[-1])
    code = """
    def rising(numbers):
        last = 0
        for number in numbers:
            if number < last:
                raise ValueError("falls")
            last = number
            print(number)
        return numbers
    """
    without = "\n".join(line for line in code.splitlines() if "last" not in line and "raise" not in line)
    tests = """
def test_red():
    with pytest.raises(ValueError):
        m.rising([-3, 4, 2])
def test_green():
    assert m.rising([1, 2])
"""
    broken(project, code, (code, without), tests)
    assert hints and "number < 0" not in [term.text for hint in hints for term in hint.terms]


def test_a_change_is_studied_though_it_runs_inside_the_arguments_of_the_call_that_crashes(project):
    code = """
    def bare(word):
        if word.startswith("#"):
            return word[1:]
        return word

    def digits(word):
        return bare(word)

    def number(word):
        return int(digits(word))
    """
    check = '        if word.startswith("#"):\n            return word[1:]\n'
    tests = "def test_red():\n    assert m.number('#12')\ndef test_green():\n    assert m.number('7')\n"
    failure = broken(project, code, (check, ""), tests)
    assert "bare" in [each.function for each in (*failure.explanations, *failure.leads)]


def test_a_change_is_studied_though_it_runs_in_a_task_that_the_crashing_line_waits_for(project):
    code = """
    import asyncio

    async def weigh(name):
        return len(name)

    async def weight(name, known):
        if name in known:
            return known[name]
        return await weigh(name)

    async def load(names, known):
        tasks = [asyncio.create_task(weight(name, known)) for name in names]
        return sum(await asyncio.gather(*tasks))
    """
    tests = """
@pytest.mark.asyncio
async def test_red():
    assert await m.load(["box", "crate"], {"box": 2}) == 7
@pytest.mark.asyncio
async def test_green():
    assert await m.load(["box"], {"box": 2}) == 2
"""
    project.write({"pytest.ini": "[pytest]\naddopts = -p pytest_asyncio.plugin"})
    found = broken(project, code, ("await weigh", "weigh"), tests).explanations[0]
    assert (found.function, found.fails_when) == ("weight", "name not in known")


def test_a_condition_of_our_own_stands_if_a_wrong_value_is_hidden_only_once_in_a_while(project):
    project.write(
        sizes="BADGE = {'letters': 11}",
        labels="""
            from sizes import BADGE

            def label(word, size=BADGE):
                most = size["letters"]
                return word[:3] if len(word) > most else word
        """,
        test_labels="""
            from labels import label

            def shown(text):
                return "?" if text in ("HEL", "HELLO to all") else text

            def test_red():
                assert shown(label("hello to all")) == "hel"

            def test_green():
                assert label("hello") == "hello"
        """,
    ).commit()
    found = project.write(sizes="BADGE = {'letters': 12}").explanation(base="HEAD", generated_tests=240)
    assert (found.fails_when, found.counterexamples > 0) == ("len(word) == size['letters']", True)
