import csv
import io


class Exporter:
    extension = "csv"
    delimiter = ","
    header = True
    columns = ("date", "payee", "amount")

    def render(self, rows):
        out = io.StringIO()
        writer = csv.writer(out, delimiter=self.delimiter, lineterminator="\n")
        if self.header:
            writer.writerow(self.columns)
        for row in rows:
            writer.writerow([row[column] for column in self.columns])
        return out.getvalue()


class BankExporter(Exporter):
    extension = "txt"
    delimiter = ";"
    header = False


class SpreadsheetExporter(Exporter):
    extension = "tsv"
    delimiter = "\t"
