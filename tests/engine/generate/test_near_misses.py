"""Passing inputs that come to the fault, where random changes do not find them."""

from whyred.engine.report import Trial


def test_a_word_in_a_query_is_changed_until_it_selects_something(project):
    project.write(
        query="""
            import re

            def run(query, rows):
                found = re.fullmatch(r"largest of all the rows in which (\\w+) is (\\w+), by (\\w+)", query)
                if not found:
                    raise SyntaxError(query)
                field, value, order = found.groups()
                return largest([row for row in rows if row[field] == value], order)

            def largest(chosen, order):
                return max(chosen, key=lambda row: row[order])
        """,
        test_query="""
            from query import run

            def test_red():
                rows = [{"state": "paid", "total": 12}]
                run("largest of all the rows in which state is open, by total", rows)
        """,
    )
    found = project.explanation()
    assert (found.function, found.fails_when) == ("largest", "not chosen")


def test_a_value_that_another_test_module_imports_is_borrowed(project):
    project.write(
        shapes="""
            class Square:
                def __init__(self, side):
                    self.side = side

            class Dot:
                pass

            def area(shape, scale):
                return shape.side**2 * scale
        """,
        test_dots="from shapes import Dot, area\ndef test_red():\n    area(Dot(), 2)",
        test_squares="""
            from shapes import Square, area

            def test_green():
                side = 3
                square = Square(side)
                assert area(square, 1) == 9
        """,
    )
    assert project.explanation().fails_when == "not hasattr(shape, 'side')"


def test_an_object_that_no_literal_can_make_is_written_from_elsewhere_in_the_frame(project):
    project.write(
        trees="""
            class Leaf:
                name = "leaf"

            class Fork:
                pass

            def names(left, right):
                return left.name, right

            def mixed():
                return names(Fork(), Leaf())
        """,
        test_trees="""
            from trees import Leaf, mixed, names

            def test_red():
                mixed()

            def test_green():
                names(Leaf(), None)
        """,
    )
    found = project.best_guess()
    assert found.fails_when == "not hasattr(left, 'name')"
    assert found.trials[0] == Trial("set", "left", "right", "pass")
