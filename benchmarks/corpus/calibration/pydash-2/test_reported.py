import pydash


def add_counts(old, new):
    return old + new if isinstance(old, int) and isinstance(new, int) else None


def test_daily_counts_are_added():
    monday = {"total": 5, "pages": {"home": 3, "help": 2}}
    tuesday = {"total": 4, "pages": {"home": 4}}
    assert pydash.merge_with(monday, tuesday, add_counts) == {"total": 9, "pages": {"home": 7, "help": 2}}
