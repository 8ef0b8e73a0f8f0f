from inflection import titleize


def test_heading_from_a_field_name():
    assert titleize("café_des_étudiants") == "Café Des Étudiants"
