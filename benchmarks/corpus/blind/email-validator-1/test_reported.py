import pytest
from email_validator import EmailSyntaxError, validate_email


def test_address_pasted_from_greek_text():
    with pytest.raises(EmailSyntaxError):
        validate_email("nikos\u037e@example.org", check_deliverability=False)
