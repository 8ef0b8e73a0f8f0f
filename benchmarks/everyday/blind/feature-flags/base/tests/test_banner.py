from shopfront.pages import banner


def test_sale(monkeypatch):
    monkeypatch.setenv("SHOP_FLAGS", "sale")
    assert banner() == "Everything must go"
