"""The small changes that may mend a program, or that may turn a right one into a student's."""

import ast
import itertools
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, TypeAlias

import numpy as np

from solutions.exercises.diagnosis import formulas, patterns, statements
from solutions.exercises.diagnosis.catalogue import SLIPS, Slip
from solutions.exercises.diagnosis.patterns import SORTS, UNKNOWN, dimensions, is_count, letter
from solutions.exercises.diagnosis.programs import Node, Program, Trace, is_value
from solutions.exercises.diagnosis.statements import altered, exchanges

# A slip's name, what takes the place of a node, and what it shares with its like elsewhere.
Change: TypeAlias = tuple[str, Node, Hashable]

_PRODUCTS = (ast.Mult, ast.Div)
_SUMS = (ast.Add, ast.Sub)
_MOST_PLACES = 6


@dataclass(frozen=True, eq=False)
class Edit:
    """One slip, in one place or repeated. The first key of ``swaps`` is where to point."""

    slip: Slip
    cost: float
    swaps: dict[Node, Node]
    kind: Hashable = None

    @property
    def site(self) -> Node:
        return next(iter(self.swaps))


@dataclass(frozen=True, eq=False)
class _Rule:
    slip: Slip
    old: Node
    new: Node
    free: tuple[str, ...]

    @cached_property
    def moves(self) -> object:
        """A factor, or a term, does the same to the whole product or sum, and is tried there."""
        anywhere = self.slip.name in ("units", "factor of two", "missing factor", "missing term")
        return _family(self.new) if anywhere or self.slip.name.startswith("extra") else None

    @cached_property
    def cost(self) -> float:
        """A rule that fits anywhere, or that brings in a variable, says less."""
        return self.slip.cost + bool(letter(self.old)) + len(self.free)


@cache
def _rules(backwards: bool) -> dict[object, list[_Rule]]:
    def letters(pattern: Node) -> set[str]:
        return {name for node in ast.walk(pattern) if (name := letter(node))}

    rules = defaultdict(list)
    for slip in SLIPS.values():
        for text in filter(None, slip.rules.split(";")):
            sides = text.replace("<->", "->").split("->")
            wrong, right = (ast.parse(side.strip(), mode="eval").body for side in sides)
            ways = [(right, wrong) if backwards else (wrong, right)]
            for old, new in [(wrong, right), (right, wrong)] if "<->" in text else ways:
                free = tuple(sorted(letters(new) - letters(old)))
                if not set(free) & set("EFGR"):
                    head = None if letter(old) else patterns.head(old, {})
                    rules[head].append(_Rule(slip, old, new, free))
    return rules


def _repeated(single: list[Edit], parents: dict[Node, Node]) -> Iterator[Edit]:
    """Who makes a slip once makes it wherever the same thing is written."""
    text = cache(ast.dump)
    groups: dict[Hashable, dict[Node, Edit]] = defaultdict(dict)
    for edit in single:
        if edit.kind is not None:
            groups[edit.kind, text(edit.site)].setdefault(edit.site, edit)
            groups[edit.kind, text(edit.site), text(parents[edit.site])].setdefault(edit.site, edit)
            if edit.cost <= 2:
                groups[edit.kind].setdefault(edit.site, edit)
    seen = set()
    for group in groups.values():
        first = next(iter(group.values()))
        if 1 < len(group) <= _MOST_PLACES and (first.kind, *group) not in seen:
            seen.add((first.kind, *group))
            swaps = {old: edit.swaps[old] for old, edit in group.items()}
            yield replace(first, cost=first.cost + 0.25, swaps=swaps)


def _load(name: str) -> Node:
    return ast.Name(name, ast.Load())


def _parsed(text: str) -> Node:
    node = ast.parse(text, mode="eval").body
    for each in ast.walk(node):
        for name in each._attributes:
            delattr(each, name)
    return node


class Editor:
    """Makes the edits of the code that ran. With ``backwards`` they make slips."""

    def __init__(self, program: Program, trace: Trace, *, backwards: bool = False) -> None:
        self.program, self.trace, self.backwards = program, trace, backwards
        self.values, self.parents = trace.values, program.parents
        names = [node for node in self.parents if isinstance(node, ast.Name)]
        self.reads = Counter(n.id for n in names if isinstance(n.ctx, ast.Load))
        self.assigned = {n.id for n in names if n in getattr(self.parents[n], "targets", ())} - {
            n.arg for n in self.parents if isinstance(n, ast.arg)
        }
        self.expression = cache(_parsed)
        self.reach = cache(self._reach)
        self._sites = sorted(filter(self._ran, self.parents), key=self._place)
        self._outlines: set[object] = set()

    def between(self, low: float, high: float) -> list[Edit]:
        """Those that cost more than ``low`` and at most ``high``, the likeliest first."""
        made = [edit for node in self._sites for edit in self._by_rules(node, low, high)]
        made += [edit for edit in self._without_rules if low < edit.cost <= high]
        made.sort(key=lambda edit: edit.cost)
        distinct = []
        for edit in made:
            outline = tuple((old, self._outline(new)) for old, new in edit.swaps.items())
            if outline not in self._outlines:
                self._outlines.add(outline)
                distinct.append(edit)
        return sorted([*distinct, *_repeated(made, self.parents)], key=lambda edit: edit.cost)

    def _outline(self, node: Node) -> object:
        """Equal for two replacements that are built alike from the program's own nodes."""
        if isinstance(node, list):
            return tuple(map(self._outline, node))
        if not isinstance(node, ast.AST) or (node._fields and node in self.parents):
            return node
        return (type(node), *[self._outline(getattr(node, name, None)) for name in node._fields])

    @cached_property
    def _without_rules(self) -> list[Edit]:
        made = [
            Edit(SLIPS[name], SLIPS[name].cost, {node: new}, kind)
            for node in self._sites
            for make in (self._names, self._constants, self._orders, self._brackets)
            for name, new, kind in make(node)
        ]
        changes = statements.changes(self.program, self.trace, self.backwards)
        return made + [Edit(SLIPS[name], SLIPS[name].cost + 0.1, swaps) for name, swaps in changes]

    @staticmethod
    def _place(node: Node) -> tuple[int, int]:
        return node.end_lineno or 0, node.end_col_offset or 0

    def _ran(self, node: Node) -> bool:
        """Whether this is an expression that gave a value, or the one that failed to."""
        parent = self.parents[node]
        if not is_value(node) or getattr(parent, "func", None) is node:
            return False
        if node in self.values:
            return not isinstance(self.values[node], type(np))
        return isinstance(node, ast.Name) or any(each in self.values for each in ast.walk(node))

    def _scope(self, node: Node) -> dict[str, Any]:
        """The variables in reach of a node, or of the last one to run if this one failed."""
        scopes = self.trace.scopes
        return scopes[node] if node in scopes else next(reversed(scopes.values()), {})

    def _reach(self, node: Node, sort: str) -> list[str]:
        """What a letter may stand for at a node: variables, and the sizes of arrays."""
        scope = self._scope(node)
        found = {name: value for name, value in scope.items() if name != "_"}
        if SORTS[sort](1):
            sizes = {}
            for name, value in scope.items():
                if dimensions(value) or isinstance(value, list):
                    sizes[f"len({name})"] = len(value)
                if dimensions(value) == 2:
                    sizes[f"{name}.shape[1]"] = value.shape[1]
            sizes |= self._counts
            known = {value for value in found.values() if is_count(value)}
            for text, value in sizes.items():
                if value not in known:
                    found[text] = value
                    known.add(value)
        return [text for text, value in found.items() if SORTS[sort](value)]

    @cached_property
    def _counts(self) -> dict[str, int]:
        """The counts that the code works out, such as ``n - p``."""
        found = ((node, v) for node, v in self.values.items() if isinstance(node, ast.BinOp))
        return {ast.unparse(node): value for node, value in found if is_count(value)}

    def _role(self, node: Node) -> str:
        """What a whole number is for."""
        parent = self.parents[node]
        if isinstance(parent, ast.UnaryOp | ast.keyword | ast.Slice | ast.Tuple):
            return self._role(parent)
        if isinstance(parent, ast.BinOp):
            if isinstance(parent.op, _SUMS):
                return self._role(parent)
            if isinstance(parent.op, ast.Pow) and parent.right is node:
                return "exponent"
            return "divisor" if isinstance(parent.op, ast.Div) and parent.right is node else ""
        if isinstance(parent, ast.Subscript) and parent.slice is node:
            return "index"
        for each in (node, parent):
            call = patterns.as_call(each, self.values)
            if call and call.name == "range":
                return "range"
        if call and call.arguments and SORTS["D"](self.values.get(call.arguments[0])):
            return "distribution"
        return ""

    def _by_rules(self, node: Node, low: float, high: float) -> Iterator[Edit]:
        rules, value = _rules(self.backwards), self.values.get(node, UNKNOWN)
        found = rules.get(patterns.head(patterns.as_operation(node, self.values), self.values), [])
        role, parent = self._role(node), self.parents[node]
        is_indexed = isinstance(parent, ast.Subscript) and parent.value is node
        # A variable that is read once gains a factor or a term where it is assigned.
        relay = isinstance(node, ast.Name) and node.id in self.assigned and self.reads[node.id] == 1
        setting = isinstance(parent, ast.keyword) and parent.arg in (
            "axis",
            "ddof",
            "rcond",
            "type",
        )
        call = patterns.as_call(parent, self.values)
        only_measured = getattr(parent, "attr", "") == "shape" or (call and call.name == "len")
        is_whole_step = isinstance(parent, ast.stmt | ast.Tuple | ast.IfExp | ast.ListComp)
        is_whole_step |= bool(call and call.name in ("append", "float"))
        is_setting_count = is_count(value) and role in ("index", "range", "exponent")
        if value is not UNKNOWN and not setting and not only_measured:
            found = found + [
                rule
                for rule in rules[None]
                if low < rule.cost <= high
                and SORTS[rule.old.id](value)
                and (rule.slip.where or not ((relay and rule.free) or is_setting_count))
                and (is_whole_step or rule.slip.name != "units")
                and not (rule.moves and rule.moves is _family(parent))
            ]
        for rule in found:
            if rule.slip.where not in ("", role) or not low < rule.cost <= high:
                continue
            slip = rule.slip
            # The 4 of `penalty / 4` counts nothing.
            is_literal = isinstance(node, ast.Constant) and _family(parent) is _PRODUCTS
            if is_literal and not rule.free and slip.name in ("wrong divisor", "miscount"):
                slip = SLIPS["wrong constant"]
            for bound in patterns.match(rule.old, node, self.values, {}):
                for texts in itertools.product(*(self.reach(node, name) for name in rule.free)):
                    filled = dict(zip(rule.free, map(self.expression, texts), strict=True))
                    new = patterns.build(rule.new, bound | filled, self.values)
                    yield Edit(slip, rule.cost + is_indexed / 4, {node: new}, (rule, texts))

    def _names(self, node: Node) -> Iterator[Change]:
        """Another variable in the place of this one, or of this whole expression."""
        scope, value = self._scope(node), self.values.get(node, UNKNOWN)
        if isinstance(node, ast.Name) and node.id not in scope:
            slip = "undefined name" if value is UNKNOWN else "notebook variable"
            if value is UNKNOWN and not self.trace.output.get("error", "").endswith(
                ("NameError", "UnboundLocalError")
            ):
                return
            if not callable(value) and not self.backwards:
                for text in self.reach(node, "E"):
                    yield slip, self.expression(text), (node.id, text)
        elif isinstance(node, ast.Name | ast.Subscript | ast.Call) and value is not UNKNOWN:
            for name, other in scope.items():
                alike = dimensions(other) == dimensions(value) and is_count(other) == is_count(
                    value
                )
                if dimensions(value) is None:
                    alike = type(other) is type(value)
                if not isinstance(node, ast.Name):
                    alike &= getattr(other, "shape", ()) == getattr(value, "shape", ())
                if alike and name != getattr(node, "id", "") and not is_count(value):
                    yield "wrong variable", _load(name), (getattr(node, "id", node), name)

    def _constants(self, node: Node) -> Iterator[Change]:
        if not isinstance(node, ast.Constant) or node not in self.values:
            return
        value, parent = node.value, self.parents[node]
        if isinstance(value, str):
            yield from self._labels(node)
        elif isinstance(value, bool):
            yield "wrong constant", ast.Constant(not value), None
        elif isinstance(value, int | float) and not isinstance(parent, ast.keyword):
            if not self.backwards and self._role(node) != "index":
                shapes = ["{}"]
                if 0 < value < 1:
                    shapes += ["1 - {}", "{} / 2", "1 - {} / 2"]
                for shape, text in itertools.product(shapes, self.reach(node, "S")):
                    if value not in (0, 1, 2):
                        yield "fixed number", self.expression(shape.format(text)), (value, text)
            others = [0, 1] if value in (0, 1) else [1, value * 10, value / 10]
            if 0 < value < 1:
                others += [0.01, 0.05, 0.1] if value < 0.5 else [0.9, 0.95, 0.99, 0.995]
            for other in others:
                yield "wrong constant", ast.Constant(other), (value, other)
        if isinstance(value, float) and 0 < value <= 0.1:
            tests = isinstance(parent, ast.Compare) or "tol" in str(getattr(parent, "arg", ""))
            if tests and not self.backwards:
                yield "stops early", ast.Constant(1e-12), None

    def _labels(self, node: Node) -> Iterator[Change]:
        tables = [each for each in self._scope(node).values() if hasattr(each, "columns")]
        columns = [c for c in tables[0].columns if isinstance(c, str)] if tables else []
        if "~" in node.value:
            if self.backwards:
                for slip, text, kind in formulas.slips(node.value, columns):
                    yield slip, ast.Constant(text), kind
            return
        owner = self.values.get(getattr(self.parents[node], "value", None))
        labels = list(owner.keys())[:15] if hasattr(owner, "keys") else columns  # type: ignore[union-attr]
        for label in labels if node.value in labels else []:
            if isinstance(label, str) and label != node.value:
                yield "wrong column", ast.Constant(label), (node.value, label)

    def _orders(self, node: Node) -> Iterator[Change]:
        if isinstance(node, ast.Call):
            for number, arguments in enumerate(exchanges(node.args)):
                yield "swapped", altered(node, args=arguments), (ast.dump(node.func), number)
        elif isinstance(node, ast.Tuple | ast.List):
            for items in exchanges(node.elts):
                yield "swapped", altered(node, elts=items), None
        elif isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Tuple):
            if dimensions(self.values.get(node.value)) is None:  # np.r_ and np.c_
                for items in exchanges(node.slice.elts):
                    yield "swapped", altered(node, slice=altered(node.slice, elts=items)), None
        elif isinstance(node, ast.IfExp):
            yield "swapped", altered(node, body=node.orelse, orelse=node.body), None

    def _operand(self, node: Node) -> Node:
        """What a function, a method or a constant power acts on."""
        if isinstance(node, ast.BinOp):
            constant = isinstance(node.op, ast.Pow) and isinstance(node.right, ast.Constant)
            return node.left if constant else None
        call = patterns.as_call(node, self.values)
        return call.arguments[0] if call and call.arguments else None

    def _applied(self, node: Node, operand: Node) -> Node:
        """The same function, acting on something else."""
        if isinstance(node, ast.BinOp):
            return altered(node, left=operand)
        if node.args and node.args[0] is self._operand(node):
            return altered(node, args=[operand, *node.args[1:]])
        return altered(node, func=altered(node.func, value=operand))

    def _brackets(self, node: Node) -> Iterator[Change]:
        if (inner := self._operand(node)) is not None:
            if (innermost := self._operand(inner)) is not None:
                yield "order of steps", self._applied(inner, self._applied(node, innermost)), None
            if isinstance(inner, ast.BinOp):
                left, right = self._applied(node, inner.left), self._applied(node, inner.right)
                yield "brackets", altered(inner, left=left), None
                if not isinstance(inner.op, ast.Pow):
                    yield "brackets", altered(inner, right=right), None
                    yield "order of steps", altered(inner, left=left, right=right), None
        if isinstance(node, ast.UnaryOp) and isinstance(node.operand, ast.BinOp):
            yield (
                "brackets",
                altered(node.operand, left=altered(node, operand=node.operand.left)),
                None,
            )
        if not isinstance(node, ast.BinOp):
            return
        for new in _regrouped(node):
            yield "brackets", new, None
        left, right = self._operand(node.left), self._operand(node.right)
        if left is not None:
            yield "brackets", self._applied(node.left, altered(node, left=left)), None
        if right is not None:
            yield "brackets", self._applied(node.right, altered(node, right=right)), None
        if left is not None and right is not None:
            both = altered(node, left=left, right=right)
            yield "order of steps", self._applied(node.left, both), None


def _regrouped(node: Node) -> Iterator[Node]:
    """The same operands and operators in the same order, with a pair of brackets moved."""
    left, right = node.left, node.right
    if isinstance(left, ast.BinOp):
        yield altered(left, right=altered(node, left=left.right))
        if isinstance(left.left, ast.BinOp):
            yield altered(left.left, right=altered(node, left=altered(left, left=left.left.right)))
    if isinstance(right, ast.BinOp):
        moved = altered(node, right=right.left)
        yield altered(right, left=moved)
        if isinstance(right.left, ast.BinOp):
            yield altered(
                right, left=altered(right.left, left=altered(node, right=right.left.left))
            )
        if isinstance(left, ast.BinOp):
            yield altered(left, right=altered(right, left=altered(moved, left=left.right)))
            yield altered(right, left=altered(left, right=altered(moved, left=left.right)))


def _family(node: Node) -> object:
    """Which of the operations that can be done in any order this is, if it is one."""
    operator = getattr(node, "op", None)
    return next((family for family in (_PRODUCTS, _SUMS) if isinstance(operator, family)), None)
