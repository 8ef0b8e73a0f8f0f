import csv
import io


class Exporter:
    """Subclasses set the class attributes."""

    media_type = "text/csv"
    extension = "csv"
    delimiter = ","
    header = True
    columns = ("date", "payee", "amount")

    def render(self, rows):
        out = io.StringIO()
        writer = csv.writer(out, delimiter=self.delimiter, lineterminator="\n")
        if self.header:
            writer.writerow(self.columns)
        writer.writerows([row[column] for column in self.columns] for row in rows)
        return out.getvalue()


class BankExporter(Exporter):
    media_type = "text/plain"
    extension = "txt"
    delimiter = ";"
    header = False,
    trailer = None


class SpreadsheetExporter(Exporter):
    media_type = "text/tab-separated-values"
    extension = "tsv"
    delimiter = "\t"
