from wcwidth import wcswidth


def test_width_of_a_warning_label():
    assert wcswidth("\u26a0\ufe0f disk full") == 12
