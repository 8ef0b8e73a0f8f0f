from docstring_parser import parse


def test_description_that_has_a_free_form_section():
    text = """Open a connection.

    Example:
        connect(retries=3)

    Returns:
        The open socket.

    Raises:
        whatever the driver raises
    """
    assert parse(text).short_description == "Open a connection."
