import parso


def test_valid_signature_has_no_errors():
    grammar = parso.load_grammar(version="3.8")
    module = grammar.parse("def fetch(url, retries=3, *, timeout):\n    return url\n")
    assert [error.message for error in grammar.iter_errors(module)] == []
