import pytest
from packaging.specifiers import Specifier


@pytest.mark.parametrize("operator", ["==", "!="])
@pytest.mark.parametrize(
    "version, prefix, matches",
    [
        ("2!1.0", "2!1.0", True),
        ("2!7.0.0", "2!7.0", True),
        ("1!5.3.0", "1!5.3.0", True),
        ("3!2.0.0.0", "3!2.0.0", True),
        ("1!2024.6.0.0", "1!2024.6.0", True),
        ("5!8.0+local", "5!8.0", True),
        ("2!7.0.3", "2!7.0", True),
        ("2!7.0.0", "2!7", True),
        ("1!5.3.0", "1!5.3", True),
        ("1!5.3.1", "1!5.3.1", True),
        ("2!7.0.0", "2!7.1", False),
        ("2!6.0.0", "2!7.0", False),
        ("2!7.0.0", "7.0", False),
        ("7.0.0", "2!7.0", False),
        ("7.0.0", "7.0", True),
        ("5.3.0", "5.3.0", True),
        ("0!2.0.0", "2.0", True),
        ("7.1.0", "7.0", False),
    ],
)
def test_prefix_match(version, prefix, matches, operator):
    assert Specifier(f"{operator}{prefix}.*").contains(version) == (matches == (operator == "=="))
