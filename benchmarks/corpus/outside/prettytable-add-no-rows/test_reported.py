from prettytable import PrettyTable


def test_report_with_an_empty_section():
    table = PrettyTable(["task", "hours"])
    for section in ([["plan", 2], ["build", 9]], [], [["ship", 1]]):
        table.add_rows(section)
    assert table.rowcount == 3
