from lark import Lark

GRAMMAR = """
start: _word " " _word
_word: noun | verb
noun: "fish"
verb: "fish"
"""


def test_every_reading_is_returned():
    tree = Lark(GRAMMAR, ambiguity="explicit").parse("fish fish")
    readings = {tuple(str(word.data) for word in start.children) for start in tree.children}
    assert readings == {("noun", "noun"), ("noun", "verb"), ("verb", "noun"), ("verb", "verb")}
