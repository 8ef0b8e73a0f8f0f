from wcwidth import wcswidth


def test_width_of_a_status_line():
    assert wcswidth("on call: \U0001f469\u200d\U0001f692") == 11
