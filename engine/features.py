"""Step 3: the terms from which a condition at a location can be made, cheapest first.

They are the paths of the value graph, the function's own sub-expressions, and a few derived from those.
A term costs less the more recently the code used it and the nearer it is to the top of the graph.
"""

import ast
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from whyred.engine.budget import Budget
from whyred.engine.classify.conditions import operand
from whyred.engine.classify.values import ERROR, IMPURE, Value, decode
from whyred.engine.runs import Case, Edit, Job, Location, Point, Run
from whyred.engine.session import Session
from whyred.engine.source import Statement
from whyred.engine.subject import Subject

MOST_TERMS = 110
MOST_VETTED = 220
LONGEST_TERM = 80
EXPLORED_VISITS = 2
PER_FAMILY = 20
LARGE = 10_000
CALL = re.compile(r"(?<!\blen)\(")
UNUSABLE = (ast.Lambda, ast.Yield, ast.YieldFrom, ast.Await, ast.NamedExpr)
COMPREHENSIONS = (ast.GeneratorExp, ast.ListComp, ast.SetComp)
COMPUTED = (ast.Compare, ast.BoolOp, ast.BinOp, ast.Call, ast.Subscript, ast.Attribute)


@dataclass(frozen=True)
class Term:
    text: str
    cost: float
    writable: bool = False


@dataclass(frozen=True, eq=False)
class Vocabulary:
    location: Location
    terms: tuple[Term, ...]
    classes: Mapping[str, str]
    """How the frame can spell each class name."""
    constants: tuple[object, ...]
    """Those in the function's source."""
    quotes_values: bool
    """Whether strings seen at run time may appear in a condition."""
    mentions: tuple[frozenset[object], ...] = ()
    """For each statement of the function, the names and constants in it."""

    def together(self, term: str, other: str | float) -> bool:
        theirs = _names(other) if isinstance(other, str) else {other}
        return any(_names(term) & each and theirs & each for each in self.mentions)

    @property
    def point(self) -> Point:
        return Point(self.location, tuple(term.text for term in self.terms))


class _Node(NamedTuple):
    text: str
    depth: int
    kind: str
    value: Value
    cost: float


@cache
def _names(term: str) -> frozenset[object]:
    """The last name of each path in a term: `self.size` is about the size."""
    return frozenset(re.findall(r"\b[^\W\d]\w*\b(?![.(])", term)) or frozenset(re.findall(r"\w+", term))


def _mentions(statement: Statement) -> frozenset[object]:
    return statement.words | {node.value for node in statement.nodes if isinstance(node, ast.Constant)}


def _text(node: ast.AST) -> str:
    return ast.unparse(node)


class _Ranker:
    def __init__(self, subject: Subject, statement: Statement) -> None:
        self.statement = statement
        self._subject = subject
        function = statement.function
        now = subject.steps[statement].last if statement in subject.steps else 0
        ran = [each for each in function.statements if each in subject.steps]
        ran.sort(key=lambda each: (each is not statement, abs(subject.steps[each].last - now)))
        self._recency: dict[str, float] = {}
        for position, each in enumerate(ran):
            for word in each.words:
                cost = min(0.15, 0.03 * position) + (0 if subject.in_slice(each) else 0.15)
                self._recency[word] = min(cost, self._recency.get(word, cost))
        in_test = subject.function.constants if subject.function else []
        self._inputs = {repr(each) for each in in_test if isinstance(each, str)}
        self._elsewhere = {word for each in subject.steps if subject.in_slice(each) for word in each.words}

    def word_cost(self, word: str) -> float:
        if word in self._recency:
            return self._recency[word]
        if word == "__return__":
            return 0.0
        if word in self.statement.function.words:
            return 0.25
        return 0.35 if word in self._elsewhere else 0.6

    def names_the_input(self, path: str) -> bool:
        """Whether the path goes through a key that only the test mentions."""
        keys = re.findall(r"[\[(]('[^']*')[\])]", path)
        return any(key in self._inputs and key[1:-1] not in self._elsewhere for key in keys)

    def path_cost(self, text: str, depth: int) -> float:
        words = re.findall(r"[^\W\d]\w*", text)
        indexes = len(re.findall(r"\[-?\d+\]", text))
        return 0.08 * depth + 0.2 * indexes + sum(self.word_cost(word) for word in words if word != "self")

    def _has_missing_attribute(self, node: ast.AST) -> Iterator[str]:
        """Tests for the attribute that the red run lacked. They hold for types that no run has shown."""
        error = self._subject.error
        named = (
            re.search(r"has no attribute '(\w+)'", error.message) if error.type == "AttributeError" else None
        )
        if (
            named
            and isinstance(node, ast.Attribute)
            and node.attr == named[1]
            and "'NoneType'" not in error.message
        ):
            test = f"hasattr({_text(node.value)}, {node.attr!r})"
            loops = (each for each in self.statement.nodes if isinstance(each, ast.comprehension))
            loop = next((each for each in loops if _text(each.target) == _text(node.value)), None)
            yield f"all({test} for {_text(loop.target)} in {_text(loop.iter)})" if loop else test

    def source_terms(self) -> Iterator[Term]:
        for statement in self.statement.function.statements:
            called = {id(node.func) for node in statement.nodes if isinstance(node, ast.Call)}
            remoteness = (
                0.0 if statement is self.statement else 0.1 if statement in self._subject.steps else 0.25
            )
            for node in statement.nodes:
                if statement is self.statement:
                    yield from (Term(text, 0.1) for text in self._has_missing_attribute(node))
                if isinstance(node, ast.BinOp) and isinstance(node.op, ast.FloorDiv):
                    # What a division drops is often what matters.
                    yield Term(_text(ast.BinOp(node.left, ast.Mod(), node.right)), 0.3 + remoteness)
                if isinstance(node, COMPREHENSIONS):
                    yield from (Term(text, 0.6 + remoteness) for text in _quantified(node))
                elif isinstance(node, COMPUTED) and id(node) not in called:
                    parts = list(ast.walk(node))
                    if not any(isinstance(part, UNUSABLE) for part in parts):
                        text = _text(node)
                        clauses = sum(len(part.values) - 1 for part in parts if isinstance(part, ast.BoolOp))
                        writable = all(
                            isinstance(
                                part,
                                ast.Name | ast.Attribute | ast.Subscript | ast.Constant | ast.expr_context,
                            )
                            for part in parts
                        )
                        yield Term(
                            text,
                            remoteness + len(text) / 120 + 0.7 * clauses + 0.35 * _is_bound(node),
                            writable,
                        )


def _is_bound(node: ast.AST) -> bool:
    """The learner can state these itself, and then knows where their boundary is."""
    return isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE)


def _quantified(node: ast.GeneratorExp | ast.ListComp | ast.SetComp) -> Iterator[str]:
    """The tests inside a comprehension, said of any and of all of its elements."""
    loop = node.generators[0]
    for part in ast.walk(node):
        is_test = isinstance(part, ast.Compare) or (
            isinstance(part, ast.Call) and re.search(r"\b_?(is|has)", _text(part.func))
        )
        if is_test and _text(loop.target) in _text(part):
            for quantifier in ("any", "all"):
                yield f"{quantifier}({_text(part)} for {_text(loop.target)} in {_text(loop.iter)})"


def _relations(nodes: list[_Node], constants: list[_Node]) -> Iterator[list[Term]]:
    """Families of terms that relate two values."""
    items = [
        node
        for node in (*nodes, *constants)
        if node.kind in ("text", "ordered", "object", "container") and node.depth == 0
    ]
    holders = [
        node
        for node in (*nodes, *constants)
        if node.kind in ("container", "mapping") and (node.value.size or 0) < LARGE
    ]
    yield [
        Term(f"{item.text} in {holder.text}", 0.35 + item.cost + holder.cost)
        for item in items
        for holder in holders
        if item is not holder
        and item.value.type not in ("list", "dict", "set", "bool")
        and not (item in constants and holder in constants)
    ]
    objects = [
        node for node in (*nodes, *constants) if node.kind in ("object", "ordered") and node.value.is_opaque
    ]
    yield [
        Term(f"{first.text} {operator} {second.text}", 0.4 + first.cost + second.cost)
        for first, second in itertools.combinations(objects, 2)
        if first.value.type == second.value.type and first not in constants
        for operator in (("<", ">", "==") if first.kind == "ordered" else ("is",))
    ]


def _same_question(statement: Statement, nodes: list[_Node]) -> Iterator[Term]:
    """Where the source asks `is_valid(name)`, the same of `user.name`."""
    for call in statement.function.nodes:
        if isinstance(call, ast.Call) and len(call.args) == 1 and not call.keywords:
            field = "." + _text(call.args[0]).rpartition(".")[2]
            yield from (
                Term(f"{_text(call.func)}({node.text})", 0.15 + node.cost)
                for node in nodes
                if node.text.endswith(field)
            )


def _lookups(statement: Statement, nodes: list[_Node]) -> Iterator[Term]:
    """Whether the keys that the statement looks up are there."""
    mappings = {node.text for node in nodes if node.kind == "mapping"}
    for node in statement.nodes:
        if isinstance(node, ast.Subscript) and _text(node.value) in mappings:
            yield Term(f"{operand(_text(node.slice))} in {_text(node.value)}", 0.15)


def _summaries(nodes: list[_Node]) -> Iterator[Term]:
    for node in nodes:
        if node.kind in ("container", "mapping") and node.value.size is None:
            yield Term(f"len({node.text})", 0.15 + node.cost)
        if node.kind == "mapping" and (node.value.size or 0) < LARGE:
            yield Term(f"all({node.text}.values())", 0.8 + node.cost)
        elif node.value.elements:
            yield Term(f"all({node.text})", 0.7 + node.cost)
            yield Term(f"len(set({node.text})) < len({node.text})", 0.9 + node.cost)
            if set(node.value.elements) <= {"int", "float"}:
                yield from (Term(f"{name}({node.text})", 0.4 + node.cost) for name in ("min", "max", "sum"))
        if key := re.fullmatch(r"(.*)\[('\w+')\]", node.text):
            yield Term(f"{key[2]} in {key[1]}", 0.2 + node.cost)


def _candidates(ranker: _Ranker, sightings: Sequence[Mapping[str, Any]], edits: Sequence[Edit]) -> list[Term]:
    listed = {
        text: (depth, kind, raw) for sighting in sightings for text, depth, kind, raw in sighting["nodes"]
    }
    nodes = [
        _Node(text, depth, kind, decode(raw), ranker.path_cost(text, depth))
        for text, (depth, kind, raw) in listed.items()
        if not ranker.names_the_input(text)
    ]
    near = [node for node in nodes if node.depth <= 1 and node.cost < 0.7 and node.kind != "iterator"]
    constants = []
    for name, raw in sightings[-1]["constants"]:
        value = decode(raw)
        constants.append(
            _Node(
                name,
                0,
                "container" if value.size is not None and value.text is None else "object",
                value,
                0.1,
            )
        )
    asked = [node for node in near if node.kind not in ("code", "mapping") and node.text != "self"]
    families = [
        *_relations(near, constants),
        list(_same_question(ranker.statement, near)),
        list(_lookups(ranker.statement, nodes)),
        list(_summaries([node for node in nodes if node.depth <= 2 and node.cost < 0.8])),
        [
            Term(f"{name}({node.text})", 0.3 + ranker.word_cost(name.removeprefix("self.")) + node.cost)
            for name in sightings[-1]["predicates"]
            for node in asked
        ],
    ]
    terms = [
        Term(node.text, node.cost, not node.text.endswith(")") and node.text != "__return__")
        for node in nodes
    ]
    terms += ranker.source_terms()
    # An edit that helps does so exactly where it makes a difference.
    for edit in edits:
        if edit.kind == "replace":
            terms += [Term(edit.new, 0.4), Term(f"{operand(edit.old)} != {operand(edit.new)}", 0.8)]
    terms += [term for family in families for term in sorted(family, key=lambda term: term.cost)[:PER_FAMILY]]
    cheapest: dict[str, Term] = {}
    for term in sorted(terms, key=lambda term: term.cost):
        if len(term.text) <= LONGEST_TERM * (1 + (" != " in term.text)):
            cheapest.setdefault(term.text, term)
    return list(cheapest.values())[:MOST_VETTED]


def discover(
    session: Session,
    subject: Subject,
    red: Case,
    locations: Mapping[Location, int | None],
    budget: Budget,
    edits: Sequence[Edit] = (),
) -> list[Vocabulary]:
    """The vocabulary at each location, from the given visit of the red run or else its last ones."""
    lab, job = session.lab, Job(red)
    statements = {at: statement for at in locations if (statement := session.sources.statement(at))}
    setup = lab.prepare(
        (Point(at, mentioned=tuple(sorted(each.function.words))) for at, each in statements.items()), budget
    )
    unwatched = lab.look_at(job, setup, "digest", dict.fromkeys(statements, range(0)), budget)
    windows = {}
    for at in statements:
        visit, count = locations[at], unwatched.visits.get(at, 0)
        # How far a spinning loop gets differs from run to run.
        count = min(count, 40) if subject.error.is_endless else count
        windows[at] = range(count)[-EXPLORED_VISITS:] if visit is None else range(visit, visit + 1)
    sightings = lab.look_at(job, setup, "explore", windows, budget).rows
    candidates = {
        at: _candidates(
            _Ranker(subject, statements[at]), seen, [each for each in edits if each.location == at]
        )
        for at, seen in sightings.items()
    }
    if not candidates:
        return []
    setup = lab.prepare(
        (Point(at, tuple(term.text for term in terms)) for at, terms in candidates.items()), budget
    )
    vocabularies = []
    for at, rows in lab.look_at(job, setup, "vet", windows, budget).rows.items():
        columns = zip(candidates[at], zip(*rows, strict=True), strict=True)
        usable = [term for term, column in columns if IMPURE not in column and set(column) != {ERROR}]
        constants = (
            *statements[at].function.constants,
            *(decode(raw).number for _, raw in sightings[at][-1]["constants"]),
        )
        vocabularies.append(
            Vocabulary(
                at,
                tuple(usable[:MOST_TERMS]),
                sightings[at][-1]["classes"],
                constants,
                session.options.show_values,
                tuple(map(_mentions, statements[at].function.statements)),
            )
        )
    vocabularies = [vocabulary for vocabulary in vocabularies if vocabulary.terms]
    return (
        vocabularies
        if subject.symptom == "hang"
        else _harmless(session, vocabularies, job, unwatched, budget)
    )


def _harmless(
    session: Session, vocabularies: list[Vocabulary], job: Job, unwatched: Run, budget: Budget
) -> list[Vocabulary]:
    """The control: if reading the terms changes the run, one has an effect that vetting missed. Calls go."""
    setup = session.lab.prepare([each.point for each in vocabularies], budget)
    (watched,) = session.lab.run([job], budget, setup, "digest")
    if watched.outcome == "not-run" or (watched.behaviour, watched.outputs) == (
        unwatched.behaviour,
        unwatched.outputs,
    ):
        return vocabularies
    return [
        replace(each, terms=tuple(term for term in each.terms if not CALL.search(term.text)))
        for each in vocabularies
    ]
