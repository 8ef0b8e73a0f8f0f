import tablib


def test_stock_list_is_exported():
    stock = tablib.Dataset(("bolts", "M6 only"), ("nuts", " "), headers=("item", "remark"))
    assert "nuts" in stock.export("rst")
