"""A small library with bugs, for reports to be about, and ways to look at the tests made of them."""

import ast
import sys

INIT = """
    import dataclasses, typing

    def stamp(cents):
        euros, rest = divmod(cents, 100)
        return f"{euros}.{rest} EUR"

    def zone(delay):
        return ["near", "far"][delay.days // 3]

    def sacks(letters):
        return letters // 10 + 1

    def parse(text):
        found = {}
        for line in text.splitlines():
            town, code = line.split(",")
            found[town] = int(code)
        return found

    def read(path):
        with open(path) as file:
            return parse(file.read())

    @dataclasses.dataclass
    class Van:
        load: int

        def unload(self, some):
            return Van(self.load - some or 1)

    def fill(cls, data):
        hints = typing.get_type_hints(cls).items()
        return cls(**{k: fill(v, data[k]) if dataclasses.is_dataclass(v) else data[k] for k, v in hints})
"""
MAIN = """
    import sys
    import parcels

    def main():
        if sys.argv[1] == "lint":
            print([line[0] for line in open(sys.argv[2]).read().splitlines()])
        elif sys.argv[1] == "check":
            if any(len(town) < 4 for town in parcels.read(sys.argv[2])):
                print("checked", sys.argv[2], "and found: P101 the town is too short")
        else:
            print(len(parcels.parse(sys.stdin.read()) if sys.argv[2] == "-" else parcels.read(sys.argv[2])))

    if __name__ == "__main__":
        main()
"""
TESTS = """
    from parcels import *

    def test_stamp():
        assert (stamp(150), stamp(275)) == ("1.50 EUR", "2.75 EUR")

    def test_sacks():
        assert (sacks(3), sacks(25)) == (1, 3)

    def test_parse():
        assert parse("Ulm,89") == {"Ulm": 89}
"""
FILES = {
    "parcels/__init__.py": INIT,
    "parcels/__main__.py": MAIN,
    "tests/test_parcels.py": TESTS,
    "pyproject.toml": '[project]\nname = "parcels"\nscripts = {parcels = "parcels.__main__:main"}\n',
}


def block(text, language=""):
    return f"\n```{language}\n{text}\n```\n"


def pytest_says(project, made):
    project.write(test_made=made.test_module)
    return project.run(sys.executable, "-m", "pytest", "test_made.py", "--tb=line")


def last_statement(made):
    return ast.unparse(ast.parse(made.test_module).body[-1].body[-1])
