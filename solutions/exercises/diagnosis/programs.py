"""Run a recovered function under the limits: as it is, traced, or with edits."""

import ast
import copy
import itertools
import sys
import types
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np

from solutions.exercises.diagnosis.limits import MOST_STEPS, Guard, OverBudget, clock
from solutions.exercises.diagnosis.recovering import ENTRY, Source
from solutions.exercises.plain_values import to_plain
from solutions.exercises.running import Output

Node: TypeAlias = Any
Swaps: TypeAlias = Mapping[Node, Node]
Runner: TypeAlias = Callable[[Sequence[Any]], Output]

_BATCH = 64
_FILE = "<edited>"
_PLACE: dict[str, Any] = {"lineno": 1, "col_offset": 0}
_LOAD = ast.Load()


class _Toolbox(types.ModuleType):
    """The functions that an edit may bring in, whatever the student has imported."""

    def __getattr__(self, name: str) -> Any:
        if name in ("t", "norm_distribution", "f", "chi2"):
            from scipy import stats

            return getattr(stats, name.removesuffix("_distribution"))
        name = name.removeprefix("_")  # which keeps a rule from reusing the student's function
        found = getattr(np, name, None) or getattr(np.linalg, name)
        if name in ("sum", "mean", "median", "max", "min"):
            return lambda values, **keywords: found(_listed(values), **keywords)
        return found

    @staticmethod
    def with_ones(values: Any) -> Any:
        return np.column_stack([np.ones(len(values)), values])


def _listed(values: Any) -> Any:
    return list(values) if isinstance(values, types.GeneratorType) else values


@dataclass
class Trace:
    """Each expression's first value, in the order computed, and the variables then in reach."""

    output: Output = field(default_factory=Output)
    values: dict[Node, Any] = field(default_factory=dict)
    scopes: dict[Node, dict[str, Any]] = field(default_factory=dict)
    visits: Counter[Node] = field(default_factory=Counter)


class Program:
    """A function that runs apart from the notebook's variables, and stops at ``deadline``."""

    def __init__(self, source: Source, deadline: float, guard: Guard | None = None) -> None:
        self.source, self.deadline, self.guard = source, deadline, guard or Guard()
        self.most_steps = MOST_STEPS
        self.extra: dict[str, Any] = {}
        self._data = {
            name: value
            for name, value in source.names.items()
            if not (callable(value) or isinstance(value, types.ModuleType))
        }

    @cached_property
    def parents(self) -> dict[Node, Node]:
        nodes = ast.walk(self.source.tree)
        return {child: node for node in nodes for child in ast.iter_child_nodes(node)}

    def ancestors(self, node: Node) -> Iterator[Node]:
        while node := self.parents.get(node):
            yield node

    def edited(self, swaps: Swaps) -> "Program":
        """A program in which each key of ``swaps`` has given way to its value."""
        tree = _swapped(self.source.tree, swaps, None)
        program = Program(replace(self.source, tree=tree), self.deadline, self.guard)
        program.most_steps, program.extra = self.most_steps, self.extra
        return program

    def runner(self) -> Runner:
        return partial(self._run, self._compiled(_Guarding({}, None)), {})

    def variants(self, changes: Iterable[Swaps]) -> Iterator[Runner]:
        """A runner for each set of swaps. Compiling is slow, so many share one compilation."""
        changes = iter(changes)
        while batch := list(itertools.islice(changes, _BATCH)):
            shared = [self._switchable(swaps) for swaps in batch]
            choices = defaultdict(list)
            for number, swaps in itertools.compress(enumerate(batch), shared):
                for old, new in swaps.items():
                    choices[old].append((number, new))
            code = self._compiled(_Guarding(choices, None))
            for number, swaps in enumerate(batch):
                if shared[number] and code:
                    yield partial(self._run, code, {"_variant": number})
                else:
                    yield self.edited(swaps).runner()

    def trace(self, arguments: Sequence[Any]) -> Trace:
        """Run it as it is. From then on an edit may take only some times as many steps."""
        trace, nodes = Trace(), list[Node]()

        def note(number: int, value: Any) -> Any:
            node = nodes[number]
            trace.visits[node] += 1
            if node not in trace.values:
                trace.values[node] = value.copy() if type(value) in (np.ndarray, list) else value
                scope: dict[str, Any] = {}
                frame: Any = sys._getframe(1)
                while frame.f_code.co_filename == _FILE:
                    scope = dict(frame.f_locals) | scope
                    frame = frame.f_back
                trace.scopes[node] = {k: v for k, v in scope.items() if k.isidentifier()}
            return value

        self.most_steps = MOST_STEPS
        self.guard.allow(arguments)
        trace.output = self._run(self._compiled(_Guarding({}, nodes)), {"_note": note}, arguments)
        self.most_steps = min(5 * self.guard.steps + 2000, MOST_STEPS)
        return trace

    def _switchable(self, swaps: Swaps) -> bool:
        if not all(map(is_value, swaps)):
            return False
        return len(swaps) == 1 or not any(a in swaps for old in swaps for a in self.ancestors(old))

    def _compiled(self, guarding: "_Guarding") -> types.CodeType | None:
        try:
            return compile(guarding.visit(self.source.tree), _FILE, "exec")
        except (SyntaxError, ValueError, TypeError):
            return None

    def _run(
        self, code: types.CodeType | None, names: dict[str, Any], arguments: Sequence[Any]
    ) -> Output:
        self.guard.start(self.most_steps, self.deadline)
        if code is None or clock() > self.deadline:
            return Output(error="OverBudget")
        try:
            namespace: dict[str, Any] = self.source.names | {
                "__name__": _FILE,
                "_guard": self.guard,
                "_np": TOOLS,
            }
            namespace |= self.extra | names | (copy.deepcopy(self._data) if self._data else {})
            exec(code, namespace)
            return Output(value=to_plain(namespace[ENTRY](*map(_fresh, arguments))))
        except (Exception, OverBudget, SystemExit) as error:
            return Output(error=type(error).__name__)


TOOLS = _Toolbox("tools")


def _fresh(argument: Any) -> Any:
    if isinstance(argument, list | tuple | dict):
        return copy.deepcopy(argument)
    return argument.copy() if hasattr(argument, "copy") else argument


def is_value(node: Node) -> bool:
    """Whether a node is an expression that may stand anywhere, as a slice or a target may not."""
    if isinstance(node, ast.Tuple) and any(isinstance(item, ast.Slice) for item in node.elts):
        return False
    special = ast.Slice | ast.Starred | ast.FormattedValue | ast.JoinedStr
    loads = isinstance(getattr(node, "ctx", _LOAD), ast.Load)
    return isinstance(node, ast.expr) and loads and not isinstance(node, special)


def _rebuilt(node: Node, change: Callable[[Node], Node]) -> Node:
    """A copy of a node with each child changed. A statement may become a list of them."""
    new = node.__class__.__new__(node.__class__)
    fields = new.__dict__
    fields.update(node.__dict__)
    for name in node._fields:
        value = fields.get(name)
        if isinstance(value, list):
            fields[name] = items = []
            for item in value:
                changed = change(item) if isinstance(item, ast.AST) else item
                items += changed if isinstance(changed, list) else [changed]
        elif isinstance(value, ast.AST) and value._fields:
            fields[name] = change(value)
    return new


def _swapped(node: Node, swaps: Swaps, place: Node) -> Node:
    if node in swaps:
        rest = {old: new for old, new in swaps.items() if old is not node}
        new = swaps[node]
        if isinstance(new, list):
            return [_swapped(statement, rest, node) for statement in new]
        new = _swapped(new, rest, node)
        new.is_edit = is_value(new)
        return new
    new = _rebuilt(node, lambda child: _swapped(child, swaps, place))
    # What an edit brings in is reported at the place of what it replaced.
    return new if place is None or hasattr(node, "lineno") else ast.copy_location(new, place)


def _name(name: str) -> ast.Name:
    return ast.Name(name, _LOAD, **_PLACE)


def _guarded(method: str, *arguments: Node) -> ast.Call:
    function = ast.Attribute(_name("_guard"), method, _LOAD, **_PLACE)
    return ast.Call(function, list(arguments), [], **_PLACE)


class _Guarding:
    """Copies a tree, adding calls to the guard, and either the choices of edit or the notes."""

    def __init__(
        self, choices: Mapping[Node, list[tuple[int, Node]]], noted: list[Node] | None
    ) -> None:
        self._choices, self._noted = choices, noted
        self._plain = _Guarding({}, None) if choices else self
        self._done: dict[Node, Node] = {}

    def visit(self, node: Node) -> Node:
        if node not in self._done:
            self._done[node] = self._switched(node, self._guard(node))
        return self._done[node]

    def _guard(self, node: Node) -> Node:
        if isinstance(node, ast.JoinedStr):
            return node
        new = _rebuilt(node, self.visit)
        if node._attributes and not hasattr(new, "lineno"):
            new.lineno, new.col_offset = 1, 0
        if isinstance(new, ast.Call):
            new.func = _guarded("call", new.func)
        elif isinstance(new, ast.BinOp) and isinstance(new.op, ast.Pow):
            new.right = _guarded("exponent", new.right)
        elif isinstance(new, ast.BinOp) and isinstance(node.left, ast.List):
            new.right = _guarded("copies", new.right)
        elif isinstance(new, ast.Assign | ast.Return) and new.value:
            new.value = _guarded("keep", new.value)
        elif isinstance(new, ast.AugAssign) and isinstance(new.target, ast.Name):
            if isinstance(new.op, ast.Pow):
                new.value = _guarded("exponent", new.value)
            return [new, ast.Expr(_guarded("keep", _name(new.target.id)), **_PLACE)]
        elif isinstance(new, ast.For | ast.While | ast.FunctionDef):
            new.body.insert(0, ast.Expr(_guarded("step"), **_PLACE))
        elif isinstance(new, ast.Lambda):
            new.body = ast.BoolOp(ast.And(), [_guarded("step"), new.body], **_PLACE)
        elif isinstance(new, ast.comprehension):
            new.ifs.insert(0, _guarded("step"))
        return new

    def _switched(self, node: Node, new: Node) -> Node:
        if self._noted is not None and is_value(node):
            self._noted.append(node)
            number = ast.Constant(len(self._noted) - 1, **_PLACE)
            return ast.Call(_name("_note"), [number, new], [], **_PLACE)
        if getattr(node, "is_edit", False):
            new = _guarded("keep", new)
        for variant, other in self._choices.get(node, ()):
            number = ast.Constant(variant, **_PLACE)
            chosen = ast.Compare(_name("_variant"), [ast.Eq()], [number], **_PLACE)
            new = ast.IfExp(chosen, _guarded("keep", self._plain.visit(other)), new, **_PLACE)
        return new
