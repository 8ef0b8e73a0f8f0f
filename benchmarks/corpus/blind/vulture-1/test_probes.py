import pytest
from vulture import Vulture


@pytest.mark.parametrize(
    "filename, name, reported",
    [
        ("test_a.py", "setup_module", False),
        ("test_a.py", "teardown_module", False),
        ("test_b.py", "setup_function", False),
        ("test_b.py", "teardown_function", False),
        ("cart_test.py", "setup_module", False),
        ("/app/tests/cart.py", "teardown_function", False),
        ("/app/test/cart.py", "setup_function", False),
        ("/app/cart.py", "setup_module", True),
        ("/app/cart.py", "teardown_function", True),
        ("test_a.py", "setup_database", True),
        ("test_a.py", "helper", True),
        ("test_a.py", "test_it", False),
        ("/app/cart.py", "test_it", True),
        ("test_a.py", "setup_class", True),
        ("cart_test.py", "teardown_all", True),
    ],
)
def test_function(filename, name, reported):
    finder = Vulture()
    finder.scan(f"def {name}():\n    pass\n", filename=filename)
    assert bool(finder.get_unused_code()) is reported
