import csv
from pathlib import Path

TABLE = Path(__file__).with_name("units.csv")


def load():
    with TABLE.open(newline="") as file:
        return {row["unit"]: float(row["millilitres"]) for row in csv.DictReader(file)}


def convert(amount, source, target):
    sizes = load()
    return round(amount * sizes[source] / sizes[target], 1)
