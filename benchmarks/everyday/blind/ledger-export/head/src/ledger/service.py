from ledger import exporters

FORMATS = {"csv": exporters.Exporter, "bank": exporters.BankExporter, "sheet": exporters.SpreadsheetExporter}


def export(kind, rows, stem="ledger"):
    exporter = FORMATS[kind]()
    return f"{stem}.{exporter.extension}", exporter.render(rows)
