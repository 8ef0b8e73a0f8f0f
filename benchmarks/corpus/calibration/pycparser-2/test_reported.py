from pycparser import CParser


def test_type_of_a_mask_constant():
    (declaration,) = CParser().parse("unsigned long mask = 0xFF00UL;").ext
    assert declaration.init.type == "unsigned long int"
