from simpleeval import NameNotDefined, simple_eval

VALUES = {"price": 4, "count": 3}
FUNCTIONS = {"apply": lambda f, x: f(x), "double": lambda x: 2 * x, "neg": lambda x: -x, "text": str}


def lookup(node):
    if node.id in VALUES:
        return VALUES[node.id]
    raise NameNotDefined(node.id, "")


def test_price_is_doubled():
    assert simple_eval("apply(double, price)", names=lookup, functions=FUNCTIONS) == 8
