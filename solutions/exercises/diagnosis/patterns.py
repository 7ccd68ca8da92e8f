"""Match an expression against a pattern of the catalogue, and build the other side of its rule.

A pattern is Python in which a capital letter stands for any expression of one sort: see ``SORTS``.
``sum(A)`` matches ``np.sum(a)`` and ``a.sum()`` alike, and ``A @ B`` also ``np.dot(a, b)``. A
keyword matches where a call gives it that value or leaves it out. ``*R`` is the other arguments.
"""

import ast
import types
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from solutions.exercises.diagnosis.programs import Node

Bindings: TypeAlias = dict[str, Node]

UNKNOWN = object()
_SYNONYMS = {
    "absolute": "abs", "fabs": "abs", "amax": "max", "amin": "min", "around": "round",
    "diagonal": "diag", "flatten": "ravel", "identity": "eye", "acos": "arccos",
    "rad2deg": "degrees", "idxmax": "argmax", "idxmin": "argmin", "average": "mean",
}  # fmt: skip
_OPERATORS = {"dot": ast.MatMult, "matmul": ast.MatMult, "power": ast.Pow, "multiply": ast.Mult}
_REDUCTIONS = frozenset({"sum", "mean", "std", "var", "median", "prod", "argmax", "argmin"})


def dimensions(value: Any) -> int | None:
    """The number of axes of a number, or of an array, table or list of numbers."""
    if isinstance(value, int | float | np.number):
        return None if isinstance(value, bool) else 0
    if isinstance(value, list):
        return 1 if value and all(dimensions(item) == 0 for item in value[:3]) else None
    if isinstance(value, np.ndarray):
        return value.ndim if value.dtype.kind in "iufc" else None
    return int(value.ndim) if hasattr(type(value), "to_numpy") else None


def is_count(value: Any) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def _with_axes(*counts: int) -> Callable[[Any], bool]:
    return lambda value: dimensions(value) in counts


SORTS: dict[str, Callable[[Any], bool]] = {
    **dict.fromkeys("EFGR", lambda value: True),
    **dict.fromkeys("ABC", _with_axes(0, 1, 2)),
    **dict.fromkeys("UW", _with_axes(1, 2)),
    **dict.fromkeys("MN", _with_axes(2)),
    **dict.fromkeys("VY", _with_axes(1)),
    **dict.fromkeys("ST", _with_axes(0)),
    **dict.fromkeys("JK", is_count),
    "X": lambda value: dimensions(value) is not None and not is_count(value),
    "P": lambda value: isinstance(value, float) and 0 < value < 1,
    "D": lambda value: hasattr(type(value), "ppf"),
    "I": lambda value: isinstance(value, np.ndarray) and value.dtype.kind in "bi",
    "L": lambda value: isinstance(value, str),
}


class Call(NamedTuple):
    """A call, whether it was written as a function or as a method."""

    name: str
    arguments: list[Node]
    keywords: dict[str | None, Node]
    is_method: bool


def as_call(node: Node, values: Mapping[Node, Any]) -> Call | None:
    if not isinstance(node, ast.Call):
        return None
    function, arguments = node.func, list(node.args)
    keywords = {keyword.arg: keyword.value for keyword in node.keywords}
    is_method = False
    if isinstance(function, ast.Attribute):
        name = function.attr
        is_method = not isinstance(values.get(function.value), types.ModuleType)
        arguments = [function.value, *arguments] if is_method else arguments
    elif isinstance(function, ast.Name):
        name = function.id
    else:
        return None
    name = _SYNONYMS.get(name, name)
    if len(arguments) == 2 and name in ("max", "min") and not is_method:
        name += "imum"
    elif len(arguments) == 2 and name in _REDUCTIONS:
        keywords["axis"] = arguments.pop()
    return Call(name, arguments, keywords, is_method)


def as_operation(node: Node, values: Mapping[Node, Any]) -> Node:
    """The node, with a call such as ``np.dot(a, b)`` written by its operator."""
    call = as_call(node, values)
    if call and call.name in _OPERATORS and len(call.arguments) == 2:
        return ast.BinOp(call.arguments[0], _OPERATORS[call.name](), call.arguments[1])
    if call and call.name == "square" and len(call.arguments) == 1:
        return ast.BinOp(call.arguments[0], ast.Pow(), ast.Constant(2))
    if call and call.name == "transpose" and len(call.arguments) == 1:
        return ast.Attribute(call.arguments[0], "T", ast.Load())
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
        is_root = isinstance(node.right, ast.Constant) and node.right.value == 0.5
        return ast.Call(ast.Name("sqrt"), [node.left], []) if is_root else node
    return node


def head(node: Node, values: Mapping[Node, Any]) -> object:
    """What a pattern and an expression must share in order to match."""
    if isinstance(node, ast.BinOp | ast.UnaryOp):
        return type(node.op)
    call = as_call(node, values)
    return call.name if call else type(node)


def letter(pattern: Node) -> str | None:
    return pattern.id if isinstance(pattern, ast.Name) and pattern.id in SORTS else None


def match(
    pattern: Node, node: Node, values: Mapping[Node, Any], bound: Bindings
) -> Iterator[Bindings]:
    """Each way in which ``node`` fits ``pattern``, given the values that its parts took."""
    if name := letter(pattern):
        value = values.get(node, UNKNOWN)
        if name in bound:
            if ast.dump(bound[name]) == ast.dump(node):
                yield bound
        elif isinstance(node, ast.expr) and (value is UNKNOWN or SORTS[name](value)):
            yield bound | {name: node}
        return
    if isinstance(pattern, ast.Name):
        if isinstance(node, ast.Name | ast.Attribute):
            written = node.id if isinstance(node, ast.Name) else node.attr
            yield from [bound] if written == pattern.id.removesuffix("_distribution") else []
        return
    node = as_operation(node, values)
    if isinstance(pattern, ast.Call):
        yield from _match_call(pattern, node, values, bound)
    elif type(pattern) is type(node):
        for order in _orders(node):
            pairs = [(getattr(pattern, f), order[f]) for f in pattern._fields if f in order]
            yield from _match_all(pairs, values, bound)


def _orders(node: Node) -> Iterator[dict[str, Any]]:
    fields = {name: value for name, value in ast.iter_fields(node) if name not in ("ctx", "kind")}
    yield fields
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Mult):
        yield fields | {"left": node.right, "right": node.left}


def _match_all(
    pairs: list[tuple[Any, Any]], values: Mapping[Node, Any], bound: Bindings
) -> Iterator[Bindings]:
    if not pairs:
        yield bound
        return
    (pattern, node), rest = pairs[0], pairs[1:]
    if isinstance(pattern, list):
        if len(pattern) == len(node):
            yield from _match_all([*zip(pattern, node, strict=True), *rest], values, bound)
    elif isinstance(pattern, ast.AST) and isinstance(node, ast.AST):
        for more in match(pattern, node, values, bound):
            yield from _match_all(rest, values, more)
    elif pattern == node:
        yield from _match_all(rest, values, bound)


def _match_call(
    pattern: Node, node: Node, values: Mapping[Node, Any], bound: Bindings
) -> Iterator[Bindings]:
    wanted, call = as_call(pattern, {}), as_call(node, values)
    if not (wanted and call and wanted.name == call.name):
        return
    patterns, arguments = wanted.arguments, call.arguments
    if patterns and isinstance(patterns[-1], ast.Starred):
        count = len(patterns) - 1
        bound = bound | {"R": arguments[count:]}
        patterns, arguments = patterns[:count], arguments[:count]
    shared = [k for k in wanted.keywords if k in call.keywords]
    pairs = [(patterns, arguments), *((wanted.keywords[k], call.keywords[k]) for k in shared)]
    others = {k: v for k, v in call.keywords.items() if k not in shared}
    yield from _match_all(pairs, values, {"call": (node, call._replace(keywords=others))} | bound)


def build(template: Node, bound: Bindings, values: Mapping[Node, Any]) -> Node:
    """The expression that a template stands for. A call keeps the keywords of the matched one."""
    if isinstance(template, list):
        return [build(item, bound, values) for item in template]
    if not isinstance(template, ast.AST) or not template._fields:
        return template
    if isinstance(template, ast.Name):
        return bound[template.id] if letter(template) else _tool(template.id)
    if not isinstance(template, ast.Call):
        fields = ast.iter_fields(template)
        return type(template)(**{name: build(value, bound, values) for name, value in fields})
    new = as_call(template, {})
    assert new is not None
    arguments: list[Node] = []
    for argument in new.arguments:
        rest = isinstance(argument, ast.Starred)
        arguments += bound["R"] if rest else [build(argument, bound, values)]
    keywords = {name: build(value, bound, values) for name, value in new.keywords.items()}
    node, old = bound.get("call", (None, None))
    name, is_method = new.name, new.is_method
    if old and old.name == name:
        keywords = old.keywords | keywords
        if not old.is_method:
            return _call(node.func, arguments, keywords)
        name, is_method = node.func.attr, arguments[0] is old.arguments[0] or is_method
    elif old and (name in _REDUCTIONS or is_method or name in ("max", "min")):
        keywords = old.keywords | keywords
        is_method |= old.is_method and hasattr(values.get(arguments[0]), name)
    if is_method:
        return _call(ast.Attribute(arguments[0], name, ast.Load()), arguments[1:], keywords)
    return _call(ast.Name(name, ast.Load()) if name == "len" else _tool(name), arguments, keywords)


def _tool(name: str) -> Node:
    return ast.Attribute(ast.Name("_np", ast.Load()), name, ast.Load())


def _call(function: Node, arguments: list[Node], keywords: dict[str | None, Node]) -> Node:
    return ast.Call(function, arguments, [ast.keyword(k, v) for k, v in keywords.items()])
