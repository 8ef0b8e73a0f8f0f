from school.register import attendance, initials


def test_one_name():
    assert initials("cher") == "C"


def test_initials():
    assert initials("mary ann lee") == "MLA"


def test_attendance():
    week = ["present", "absent", "present", "present"]
    assert attendance(week) == 75
