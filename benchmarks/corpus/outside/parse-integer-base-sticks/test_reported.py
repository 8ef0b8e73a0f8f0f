import parse


def test_registers_may_mix_hexadecimal_and_decimal():
    found = parse.findall("={:d};", "mask=0x1F; count=25;")
    assert [result[0] for result in found] == [31, 25]
