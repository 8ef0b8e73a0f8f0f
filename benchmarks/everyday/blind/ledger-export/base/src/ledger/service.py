from ledger import exporters

FORMATS = {"csv": exporters.Exporter, "bank": exporters.BankExporter, "sheet": exporters.SpreadsheetExporter}


def export(kind, rows):
    exporter = FORMATS[kind]()
    return "ledger." + exporter.extension, exporter.render(rows)
