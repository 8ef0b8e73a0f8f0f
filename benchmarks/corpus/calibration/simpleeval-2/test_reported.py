import pytest
from simpleeval import FunctionNotDefined, simple_eval


def test_formula_may_not_call_functions():
    with pytest.raises(FunctionNotDefined):
        simple_eval("int(price)", names={"price": 2.5}, functions={})
