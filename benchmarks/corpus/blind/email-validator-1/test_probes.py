import pytest
from email_validator import EmailSyntaxError, validate_email

MARK = "\N{GREEK QUESTION MARK}"


def validate(local):
    return validate_email(f"{local}@example.org", check_deliverability=False, allow_quoted_local=True)


@pytest.mark.parametrize("sign", [MARK, ";"])
@pytest.mark.parametrize("pattern", ["{}", "{}a", "a{}b", "a.b{}", "é{}", "a+{}1", "a{0}{0}"])
def test_refused(pattern, sign):
    with pytest.raises(EmailSyntaxError):
        validate(pattern.format(sign))


@pytest.mark.parametrize(
    "local, normal",
    [
        ("ann", "ann"),
        ("josé", "josé"),
        ("jose\u0301", "josé"),
        ("a\u1fefb", "a`b"),
        ("\u212bke", "Åke"),
        ("\u03bb\u03c9", "\u03bb\u03c9"),
        ("a\uff1bb", "a\uff1bb"),
        ('"a;b"', '"a;b"'),
    ],
)
def test_accepted(local, normal):
    assert validate(local).local_part == normal
