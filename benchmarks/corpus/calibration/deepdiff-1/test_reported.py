from deepdiff import DeepDiff


def test_changed_price_is_found():
    before, after = {"tea": 2, "cake": 4}, {"tea": 2, "cake": 5}
    diff = DeepDiff(
        {"names": list(before), "prices": before.values()}, {"names": list(after), "prices": after.values()}
    )
    assert list(diff["values_changed"].values()) == [{"old_value": 4, "new_value": 5}]
