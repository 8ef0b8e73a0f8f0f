import ftfy


def test_artist_and_title_stay_apart():
    fixed = ftfy.fix_text("Nina Berg – Caf√© au lait")  # noqa: RUF001
    assert fixed.startswith("Nina Berg – Caf")  # noqa: RUF001
