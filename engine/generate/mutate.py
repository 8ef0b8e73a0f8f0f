"""Varies a test's source: its literals, containers, arguments, options and sequence of calls."""

import ast
import copy
import random
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from whyred.engine.generate.assertions import callee_name, is_a_note, is_expectation
from whyred.engine.generate.fresh import FreshValues, hint_of
from whyred.engine.generate.literals import vary_number, vary_text
from whyred.engine.generate.pool import Parameter, Pool
from whyred.engine.generate.template import tree_of
from whyred.engine.probe.blocks import blocks
from whyred.engine.project.source import FunctionNode, expression, names_in, parse

LONGEST_TEST = 12_000
CONVERSIONS = frozenset({"dict", "len", "list", "repr", "set", "sorted", "str", "tuple"})
LEAVES = (ast.Name, ast.Constant)
FIXED_FIELDS = frozenset({"annotation", "returns", "format_spec", "msg", "ctx"})


class Slot(NamedTuple):
    """A node of the test and the place that holds it."""

    node: Any
    parent: ast.AST
    field: str
    position: int | None

    def put(self, new: ast.AST) -> None:
        if self.position is None:
            setattr(self.parent, self.field, new)
        else:
            getattr(self.parent, self.field)[self.position] = new


def slots(top: ast.AST) -> list[Slot]:
    """Everything below `top` that may vary."""
    found = []

    def add(node: object, parent: ast.AST, field: str, position: int | None) -> None:
        if isinstance(node, LEAVES):
            found.append(Slot(node, parent, field, position))
        elif isinstance(node, ast.AST) and not is_expectation(node):
            found.append(Slot(node, parent, field, position))
            if not is_negative_number(node):
                add_below(node)

    def add_below(parent: ast.AST) -> None:
        for field in parent._fields:
            value = None if field in FIXED_FIELDS else getattr(parent, field, None)
            if isinstance(value, list):
                for position, node in enumerate(value):
                    add(node, parent, field, position)
            elif value is not None:
                add(value, parent, field, None)

    add_below(top)
    return found


def variable_slots(function: ast.AST, inputs_only: bool) -> list[Slot]:
    """A test that holds for all its inputs does so only while the rest of it stays as it is."""
    if not inputs_only:
        return slots(function)
    inputs = (
        node
        for node in getattr(function, "body", ())
        if isinstance(node, ast.Assign) and not names_in(node.value)
    )
    return [slot for node in inputs for slot in slots(node)]


def is_negative_number(node: ast.AST) -> bool:
    return (
        isinstance(node, ast.UnaryOp)
        and isinstance(node.op, ast.USub)
        and isinstance(getattr(node.operand, "value", None), int | float)
    )


def is_literal(node: ast.AST) -> bool:
    return (isinstance(node, ast.Constant) and node.value is not ...) or is_negative_number(node)


def _converts_a_result(call: ast.Call) -> bool:
    """Like `list(found)`. With another argument, the test would no longer see what the project did."""
    return getattr(call.func, "id", "") in CONVERSIONS and any(map(names_in, call.args))


def is_call(node: ast.AST) -> bool:
    """Whether it is one whose arguments are inputs."""
    return isinstance(node, ast.Call) and not is_a_note(node) and not _converts_a_result(node)


def is_display(node: ast.AST) -> bool:
    return isinstance(node, ast.Set) or (
        isinstance(node, ast.List | ast.Tuple) and isinstance(node.ctx, ast.Load)
    )


def draft_of(function: ast.AST) -> str:
    """Its source, unchecked. Empty if it cannot be written down."""
    try:
        return ast.unparse(function)
    except ValueError:
        return ""


def is_function(source: str) -> bool:
    """A change may leave something that is not Python, such as a `try` with no handler."""
    try:
        return bool(source) and isinstance(tree_of(source), FunctionNode)
    except (SyntaxError, ValueError):
        return False


def source_of(function: ast.AST) -> str | None:
    return source if is_function(source := draft_of(function)) else None


def with_each(function: ast.AST, slot: Slot, nodes: Iterable[ast.AST]) -> Iterator[str]:
    """The function's source with each of these in the slot."""
    for node in nodes:
        slot.put(node)
        source = source_of(function)
        slot.put(slot.node)
        if source:
            yield source


def _literal(value: Any) -> ast.expr:
    return expression(repr(value)) if isinstance(value, int | float) and value < 0 else ast.Constant(value)


def edge_cases(source: str, inputs_only: bool) -> Iterator[str]:
    """`source` with one number or flag at a time set to a value where behaviour tends to change."""
    function = parse(source).body[0]
    literals = [
        (slot, ast.literal_eval(slot.node))
        for slot in variable_slots(function, inputs_only)
        if is_literal(slot.node)
    ]
    numbers = [
        (slot, value)
        for slot, value in literals
        if isinstance(value, int) and not isinstance(slot.parent, ast.JoinedStr)
    ]
    # 1, one more, one less, 0.
    for factor, offset in ((0, 1), (1, 1), (1, -1), (0, 0)):
        for slot, value in numbers:
            edge = not value if isinstance(value, bool) else value * factor + offset
            yield from with_each(function, slot, [_literal(edge)])


class Mutator:
    def __init__(self, pool: Pool, seed: int, inputs_only: bool) -> None:
        self._inputs_only = inputs_only
        self._pool = pool
        self._rng = random.Random(seed)
        self._fresh = FreshValues(pool, seed)
        self._everything: list[Slot] = []

    def vary(self, source: str, steps: int) -> str | None:
        """`source` after that many random changes, if the result is still a function."""
        function = parse(source).body[0]
        for _ in range(steps):
            self._everything = variable_slots(function, self._inputs_only)
            moves = [move for slot in self._everything for move in self._moves(slot)]
            moves += [
                (0.7 * (len(block) - 1), self._reorder, block)
                for node in (function, *(slot.node for slot in self._everything))
                if isinstance(node, ast.stmt)
                for block in blocks(node)
                if not self._inputs_only
            ]
            if not sum(weight for weight, _, _ in moves):
                return None
            ((_, move, target),) = self._rng.choices(moves, [weight for weight, _, _ in moves])
            move(target)
        varied = source_of(function)
        return varied if varied and len(varied) <= LONGEST_TEST + len(source) else None

    def borrow(self, source: str) -> str | None:
        """`source` with the arguments of one other test in place of its own, all or all but one.

        Arguments that belong together, such as a pattern and its text, cannot be changed one at a time.
        """
        function = parse(source).body[0]
        everything = variable_slots(function, self._inputs_only)
        assigned = {
            slot.parent.targets[0].id: slot
            for slot in everything
            if isinstance(slot.parent, ast.Assign)
            and slot.field == "value"
            and isinstance(slot.parent.targets[0], ast.Name)
        }
        by_node = {id(slot.node): slot for slot in everything}
        own: dict[tuple[str, int | str], Slot] = {}
        for call in (node for node in ast.walk(function) if isinstance(node, ast.Call) and is_call(node)):
            for name, value in (*enumerate(call.args), *((word.arg, word.value) for word in call.keywords)):
                slot = assigned.get(getattr(value, "id", "")) or by_node.get(id(value))
                if slot and name is not None:
                    own.setdefault((callee_name(call), name), slot)
        donors = [each for each in self._pool.examples if own.keys() & each.keys()]
        if not donors:
            return None
        donor = self._rng.choice(donors)
        shared = [use for use in own if use in donor]
        for use in self._rng.sample(shared, max(1, len(shared) - self._rng.randint(0, 1))):
            own[use].put(expression(donor[use]))
        return source_of(function)

    def _moves(self, slot: Slot) -> Iterator[tuple[float, Callable[..., None], object]]:
        node = slot.node
        if is_literal(node):
            value = getattr(node, "value", None)
            yield 2 + (min(10, len(value) / 4) if isinstance(value, str) else 0), self._change_literal, slot
        elif is_display(node) or isinstance(node, ast.Dict):
            yield 1.5, self._change_container, slot
        elif isinstance(node, ast.Slice):
            yield 4, self._change_slice, node
        elif isinstance(node, ast.BinOp) and is_literal(node.left) and is_literal(node.right):
            yield 1.5, slot.put, self._rng.choice([node.left, node.right])
        elif isinstance(node, ast.Call) and is_call(node):
            yield 0.7 * len(node.args + node.keywords), self._replace_argument, node
            yield 1.5 if self._options(node) or node.keywords else 0.2, self._change_options, node
            if not isinstance(slot.parent, ast.Expr):
                yield 0.5, self._change_callee, slot

    def _change_literal(self, slot: Slot, alone: bool = False) -> None:
        rng, old = self._rng, ast.literal_eval(slot.node)
        literals = [
            (other, ast.literal_eval(other.node)) for other in self._everything if is_literal(other.node)
        ]
        new: object
        if isinstance(old, bool):
            new = not old
        elif isinstance(old, int | float):
            new = vary_number(
                old, [value for _, value in literals if type(value) in (int, float)], self._pool, rng
            )
        elif isinstance(old, str | bytes):
            text = old if isinstance(old, str) else old.decode("latin-1")
            new = vary_text(text, [value for _, value in literals if isinstance(value, str)], self._pool, rng)
            new = new.encode("latin-1", "replace") if isinstance(old, bytes) and isinstance(new, str) else new
        else:
            new = rng.choice([0, 1, "", "a", False, *(value for _, value in literals)])
        # Equal literals often name one thing, such as a key.
        twins = [other for other, value in literals if type(value) is type(old) and value == old]
        for each in twins if not alone and rng.random() < 0.4 else [slot]:
            each.put(_literal(str(new) if isinstance(each.parent, ast.JoinedStr) else new))

    def _varied_copy(self, node: Any) -> Any:
        holder = ast.Expression(copy.deepcopy(node))
        inner = [slot for slot in slots(holder) if is_literal(slot.node)]
        for slot in self._rng.sample(inner, min(len(inner), self._rng.randint(0, 2))):
            self._change_literal(slot, alone=True)
        return holder.body

    def _change_container(self, slot: Slot) -> None:
        rng, node = self._rng, slot.node
        columns: list[list[Any]] = [node.keys, node.values] if isinstance(node, ast.Dict) else [node.elts]
        size = len(columns[0])
        first, second = rng.randrange(size or 1), rng.randrange(size or 1)
        move = rng.choice(["drop", "drop", "add", "add", "swap", "cut"]) if size else "fill"
        for column in columns:
            if move == "fill":
                others = [each.node for each in self._everything if is_literal(each.node)]
                column += [copy.deepcopy(rng.choice([*others, ast.Constant(1)])) for _ in range(1 + second)]
            elif move == "drop":
                del column[first]
            elif move == "add":
                column.insert(
                    second + rng.randint(0, 1) * (len(columns) == 1),
                    column[first] and self._varied_copy(column[first]),
                )
            elif move == "swap":
                column[first], column[second] = column[second], column[first]
            else:
                del column[first:]

    def _change_slice(self, node: ast.Slice) -> None:
        bound = self._rng.choice([None, None, *range(-6, 7)])
        setattr(
            node, self._rng.choice(["lower", "upper", "step"]), None if bound is None else _literal(bound)
        )

    def _parameter(self, call: ast.Call, slot: int | str) -> Parameter | None:
        parameters = self._pool.signatures.get(callee_name(call), [])
        if isinstance(slot, int):
            return parameters[slot] if slot < len(parameters) and parameters[slot].positional else None
        return next((each for each in parameters if each.name == slot), None)

    def _new_argument(self, call: ast.Call, slot: int | str, old: ast.expr | None) -> ast.expr | None:
        """From what other tests pass there, the parameter's default or type hint, or the observed type."""
        parameter = self._parameter(call, slot)
        keys = [slot, parameter.name] if parameter else [slot]
        seen = [text for key in keys for text in self._pool.arguments.get((callee_name(call), key), ())]
        if seen and self._rng.random() < 0.6:
            return expression(self._rng.choice(seen))
        default = parameter.default if parameter else None
        if default and is_literal(default) and self._rng.random() < 0.4:
            if old:
                return copy.deepcopy(default)
            if isinstance(flag := getattr(default, "value", None), bool):
                return ast.Constant(not flag)
        if isinstance(old, ast.Name) and self._rng.random() < 0.5:
            literals = [each.node for each in self._everything if is_literal(each.node)]
            return self._varied_copy(self._rng.choice(literals)) if literals else None
        hints = [ast.unparse(parameter.hint) if parameter and parameter.hint else None]
        hints += [hint_of(value) for value in (old, default) if value] + [None if old else "int"]
        drawn = (self._fresh.draw(hint, self._rng) for hint in hints if hint)
        return next((expression(text) for text in drawn if text), None)

    def _replace_argument(self, call: ast.Call) -> None:
        index = self._rng.randrange(len(call.args) + len(call.keywords))
        if index < len(call.args):
            call.args[index] = self._new_argument(call, index, call.args[index]) or call.args[index]
        elif (word := call.keywords[index - len(call.args)]).arg:
            word.value = self._new_argument(call, word.arg, word.value) or word.value

    def _options(self, call: ast.Call) -> list[str]:
        """Keywords that the call could take and does not."""
        name = callee_name(call)
        parameters = self._pool.signatures.get(name, [])
        taken = {word.arg for word in call.keywords} | {each.name for each in parameters[: len(call.args)]}
        known = [each.name for each in parameters if each.default]
        known += [slot for callee, slot in self._pool.arguments if callee == name and isinstance(slot, str)]
        return [option for option in known if option not in taken]

    def _change_options(self, call: ast.Call) -> None:
        options = self._options(call)
        if options and self._rng.random() < 0.65:
            option = self._rng.choice(options)
            if value := self._new_argument(call, option, None):
                call.keywords.append(ast.keyword(option, value))
        elif call.keywords:
            del call.keywords[self._rng.randrange(len(call.keywords))]
        elif call.args:
            call.args.pop()

    def _change_callee(self, slot: Slot) -> None:
        call = slot.node
        assert isinstance(call, ast.Call)
        siblings = (
            self._pool.siblings.get(ast.unparse(call.func.value), [])
            if isinstance(call.func, ast.Attribute)
            else []
        )
        inner = [argument for argument in call.args if isinstance(argument, ast.Call)]
        if inner and (not siblings or self._rng.random() < 0.5):
            slot.put(inner[0])
        elif siblings:
            other = expression(self._rng.choice(siblings))
            assert isinstance(other, ast.Call)
            slot.put(other if self._rng.random() < 0.5 else ast.Call(other.func, call.args, call.keywords))

    def _reorder(self, block: list[ast.stmt]) -> None:
        index = self._rng.randrange(1, len(block))
        move = self._rng.choice(["drop", "drop", "repeat", "repeat", "swap"])
        if move == "drop":
            del block[index - (index + 1 == len(block))]
        elif move == "repeat":
            block.insert(self._rng.randint(1, len(block) - 1), self._varied_copy(block[index]))
        else:
            block[index - 1], block[index] = block[index], block[index - 1]
