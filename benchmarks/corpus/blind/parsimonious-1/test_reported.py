import pytest
from parsimonious import ParseError, TokenGrammar
from parsimonious.utils import Token


def test_error_names_the_missing_token():
    grammar = TokenGrammar('assignment = "NAME" "EQUALS" "NUMBER"')
    with pytest.raises(ParseError) as caught:
        grammar.parse([Token("NAME"), Token("NUMBER")])
    assert "EQUALS" in str(caught.value)
