def test_open(desk):
    assert desk.open("Printer")["queue"] == "general"


def test_first_page(desk):
    for number in range(25):
        desk.open(str(number))
    assert len(desk.first_page()) == 20
