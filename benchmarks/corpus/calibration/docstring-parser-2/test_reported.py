from docstring_parser.numpydoc import parse


def test_defaults_of_parameters():
    text = """Resize an image.

    Parameters
    ----------
    scale : float, optional
        Default is 0.5, which halves each side
    method : str, optional
        How to interpolate. Defaults to linear.
    """
    assert [param.default for param in parse(text).params] == ["0.5", "linear"]
