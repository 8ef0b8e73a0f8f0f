import pytest
from pathvalidate import ValidationError, validate_filepath


def test_folder_that_windows_cannot_create_is_rejected():
    with pytest.raises(ValidationError):
        validate_filepath("clients/Acme Inc./invoice.pdf", platform="windows")
