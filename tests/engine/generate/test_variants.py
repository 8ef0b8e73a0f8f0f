"""The inputs that are made of a test's source, without running any."""

import ast
import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from whyred.engine.generate.borrowing import free_names, imports_of, spelled_out
from whyred.engine.generate.kinds import Kinds, uses_in
from whyred.engine.generate.mutate import Mutator
from whyred.engine.generate.neighbours import neighbours
from whyred.engine.generate.pool import Pool
from whyred.engine.generate.template import left_unused, nodes_in_body

pytestmark = pytest.mark.quick


def function(body):
    return ast.parse("def test():\n" + textwrap.indent(body, "    ")).body[0]


def expression(text):
    return ast.parse(text, mode="eval").body


def nodes(body):
    return nodes_in_body(function(body))


def near(body, pool=None):
    found = neighbours(ast.unparse(function(body)), False, pool or Pool(set()))
    return [ast.unparse(ast.parse(each).body[0].body) for each in found]


@pytest.mark.parametrize("other", ["{w: size(w)}", "{w.lower: size(w)}", "{w.lower(): w}"])
def test_a_call_in_a_text_is_taken_away_in_each_way(other):
    assert f"run({other!r})" in near("run('{w.lower(): size(w)}')")


def test_a_word_gives_way_to_another_of_the_tests():
    assert "find('state=paid', ['paid'])" in near("find('state=open', ['paid'])")


def test_bytes_stay_bytes():
    assert "read(b'\\xffb')" in near("read(b'\\xffb;')")


def test_an_option_of_another_test_is_added_and_its_own_is_left_out():
    pool = Pool({"show"})
    pool.add_test(function("wide = True\nshow(1, wide=wide)"), {}, {})
    assert {"show(2, tall=3, wide=True)", "show(2)", "show(1, tall=3)"} == set(near("show(2, tall=3)", pool))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.text("ab1 .()[]{}<>'\\\n", max_size=12))
def test_every_neighbour_is_the_same_call_with_a_text(text):
    for each in near(f"run({text!r})"):
        call = expression(each)
        assert (call.func.id, type(call.args[0].value)) == ("run", str)


def test_a_lambda_and_a_comprehension_need_only_the_names_that_they_do_not_bind():
    assert free_names(expression("lambda x: [x + y + step for y in ys]")) == {"step", "ys"}


def test_a_variable_that_is_set_from_itself_is_spelled_out_only_so_far_and_its_source_stays():
    variables = {"a": expression("f(b, b)"), "b": expression("g(a)")}
    assert ast.unparse(spelled_out(expression("a"), variables)) == "f(g(f(b, b)), g(f(b, b)))"
    assert list(map(ast.unparse, variables.values())) == ["f(b, b)", "g(a)"]


def test_only_absolute_imports_can_be_repeated_elsewhere():
    module = ast.parse("import os.path, re as r\nfrom a import b, c as d\nfrom . import e")
    assert imports_of(module) == {
        "os": "import os.path",
        "r": "import re as r",
        "b": "from a import b",
        "d": "from a import c as d",
    }


@pytest.mark.parametrize("unpacked", ["[0, OPEN]", "'ab'", "{'a': 1, 'b': 2}"])
def test_a_value_of_another_kind_is_implausible_however_it_is_unpacked(unpacked):
    kinds = Kinds()
    kinds.add(uses_in(nodes("state, count = OPEN, 2\nlabel(state)"), {}))
    assert kinds.is_plausible(nodes("state, count = [SHUT, 3]\nlabel(state)"))
    assert not kinds.is_plausible(nodes(f"state, count = {unpacked}\nlabel(state)"))


@pytest.mark.parametrize(
    "minds_signs, shown, is_plausible", [(True, 3, False), (True, -3, True), (False, 3, True)]
)
def test_where_signs_matter_a_negative_number_needs_a_test_that_has_one(minds_signs, shown, is_plausible):
    kinds = Kinds(minds_signs)
    kinds.add(uses_in(nodes(f"pages({shown})"), {}))
    assert kinds.is_plausible(nodes("pages(-7)")) == is_plausible


def test_an_argument_that_cannot_be_spelled_out_costs_none_of_the_others():
    pool = Pool({"show"})
    pool.add_test(function("mark = '\\x00'\nshow(f'<{mark}>', 3)"), {}, {})
    assert pool.arguments["show", 1] == ["3"]


@pytest.mark.parametrize(
    "body, is_unused",
    [
        ("query = where(1)\n    search(query)", False),
        ("query = where(1)\n    search(where(2))", True),
        ("query = 'a'\n    search('b')", False),
        ("other = where(1)\n    search(where(2))", False),
    ],
)
def test_a_variant_that_drops_what_it_made_is_known(body, is_unused):
    assert ("query" in left_unused(nodes(body.replace("    ", "")))) == is_unused


def test_no_variant_stops_looking_at_the_result():
    source = "def test():\n    words = tuple(str(each) for each in split('a b', 3))"
    mutator = Mutator(Pool({"split"}), 0, inputs_only=False)
    variants = {mutator.vary(source, 1) for _ in range(60)} - {None}
    assert len(variants) > 10
    assert all("tuple((str(each) for each in split(" in each for each in variants)
