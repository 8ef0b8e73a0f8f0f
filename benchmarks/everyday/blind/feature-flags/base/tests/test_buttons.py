from shopfront.pages import buttons


def test_wishlist(monkeypatch):
    monkeypatch.setenv("SHOP_FLAGS", "wishlist")
    assert buttons() == ["Buy", "Save"]
