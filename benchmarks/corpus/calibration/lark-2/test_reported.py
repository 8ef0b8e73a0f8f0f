from lark import Lark

GRAMMAR = """
start: WORD | command
command: "help" | "quit"
WORD: /[a-z]+/
"""


def test_default_parser_picks_one_reading():
    assert Lark(GRAMMAR).parse("help").data == "start"
