import pytest
from nameparser import HumanName


@pytest.mark.parametrize(
    "text, middle, last",
    [
        ("Pieter van Dijk van Houten", "van Dijk", "van Houten"),
        ("Ana da Costa da Silva", "da Costa", "da Silva"),
        ("Dr. Karl von Berg von Stein", "von Berg", "von Stein"),
        ("Luca di Marco di Stefano Jr.", "di Marco", "di Stefano"),
        ("Omar bin Said bin Ali", "bin Said", "bin Ali"),
        ("Rui Pedro dos Reis dos Santos", "Pedro dos Reis", "dos Santos"),
        ("Eva del Rio del Monte", "del Rio", "del Monte"),
        ("Luc du Pont Neuf du Bois", "du Pont Neuf", "du Bois"),
        ("Pieter van Dijk", "", "van Dijk"),
        ("Pieter van Dijk de Wit", "van Dijk", "de Wit"),
        ("Ana da Costa dos Santos", "da Costa", "dos Santos"),
        ("Dr. Karl von Berg van Stein", "von Berg", "van Stein"),
        ("Luca di Marco da Vinci Jr.", "di Marco", "da Vinci"),
        ("Eva de la Torre", "", "de la Torre"),
        ("Jan van der Meer", "", "van der Meer"),
        ("Pieter Van Dijk van Houten", "Van Dijk", "van Houten"),
        ("Ana Costa Costa", "Costa", "Costa"),
        ("Rui Pedro dos Reis", "Pedro", "dos Reis"),
    ],
)
def test_parts(text, middle, last):
    name = HumanName(text)
    assert (name.middle, name.last) == (middle, last)
