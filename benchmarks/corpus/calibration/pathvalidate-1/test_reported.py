from pathvalidate import is_valid_filename, sanitize_filename


def test_sanitized_title_is_a_valid_name():
    name = sanitize_filename("Résumé:Zoë_Müller_final", max_len=16, fs_encoding="utf-8")
    assert is_valid_filename(name, max_len=16, fs_encoding="utf-8")
