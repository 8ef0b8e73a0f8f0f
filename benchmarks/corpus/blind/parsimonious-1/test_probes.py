import pytest
from parsimonious import Grammar, ParseError, TokenGrammar
from parsimonious.utils import Token

RULES = 'pair = "a" "b"+'


def tokens(text):
    return [Token(letter) for letter in text]


@pytest.mark.parametrize("as_tokens", [True, False])
@pytest.mark.parametrize("text", ["b", "ac", "ba", "abc", "abba", "cab", "a\nb", "aab"])
def test_message(text, as_tokens):
    grammar = TokenGrammar(RULES) if as_tokens else Grammar(RULES)
    with pytest.raises(ParseError) as caught:
        grammar.parse(tokens(text) if as_tokens else text)
    assert "column" in str(caught.value)


@pytest.mark.parametrize("text", ["ab", "abbb"])
def test_tokens_that_match(text):
    assert TokenGrammar(RULES).parse(tokens(text)).end == len(text)


def test_position_of_a_token_error():
    with pytest.raises(ParseError) as caught:
        TokenGrammar(RULES).parse(tokens("abc"))
    assert caught.value.pos == 2
