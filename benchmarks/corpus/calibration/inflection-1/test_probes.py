import pytest
from inflection import titleize


@pytest.mark.parametrize(
    "text, expected",
    [
        ("der große ärger", "Der Große Ärger"),
        ("new_östersund_office", "New Östersund Office"),
        ("saint-étienne", "Saint Étienne"),
        ("Luis Ángel", "Luis Ángel"),
        ("война и мир", "Война И Мир"),
        ("rate of δ", "Rate Of Δ"),
        ("île à vendre", "Île À Vendre"),
        ("visit łódź today", "Visit Łódź Today"),
        ("étude in blue", "Étude In Blue"),
        ("crème brûlée", "Crème Brûlée"),
        ("ärger", "Ärger"),
        ("são_paulo", "São Paulo"),
        ("price in €", "Price In €"),
        ("visit 東京 today", "Visit 東京 Today"),
        ("MonthlySalesReport", "Monthly Sales Report"),
        ("kim's list", "Kim's List"),
        ("top 10 picks", "Top 10 Picks"),
    ],
)
def test_titleize(text, expected):
    assert titleize(text) == expected
