from cerberus import Validator


def test_order_with_a_malformed_topping_is_rejected():
    validator = Validator({"toppings": {"type": "list", "allowed": ["basil", "olives"]}})
    assert not validator.validate({"toppings": ["basil", {"name": "olives"}]})
