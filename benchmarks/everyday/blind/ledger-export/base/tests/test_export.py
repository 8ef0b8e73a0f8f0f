from ledger.service import export

ROWS = [{"date": "2024-01-05", "payee": "Bakery", "amount": "4.20"}]


def test_csv():
    assert export("csv", ROWS) == ("ledger.csv", "date,payee,amount\n2024-01-05,Bakery,4.20\n")


def test_bank():
    assert export("bank", ROWS) == ("ledger.txt", "2024-01-05;Bakery;4.20\n")


def test_sheet():
    assert export("sheet", ROWS)[1].splitlines()[1] == "2024-01-05\tBakery\t4.20"
