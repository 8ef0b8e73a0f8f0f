import autoflake


def test_pass_after_a_docstring_is_kept_on_request():
    source = 'class NotFound(Exception):\n    """Nothing is there."""\n\n    pass\n'
    assert autoflake.fix_code(source, ignore_pass_after_docstring=True) == source
