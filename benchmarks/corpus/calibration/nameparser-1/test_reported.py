from nameparser import HumanName


def test_double_surname():
    name = HumanName("Marta de Souza de Lima")
    assert (name.first, name.middle, name.last) == ("Marta", "de Souza", "de Lima")
