import csv
import os


def load():
    with open(os.path.join(os.path.dirname(__file__), "units.csv")) as file:
        return {row["unit"]: float(row["millilitres"]) for row in csv.DictReader(file)}


def convert(amount, source, target):
    sizes = load()
    return round(amount * sizes[source] / sizes[target], 1)
