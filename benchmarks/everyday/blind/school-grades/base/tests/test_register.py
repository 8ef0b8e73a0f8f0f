from school.register import attendance, initials


def test_initials():
    assert initials("mary ann lee") == "MAL"


def test_attendance():
    assert attendance(["present", "absent", "present", "present"]) == 75
