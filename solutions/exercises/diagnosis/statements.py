"""Edits of whole statements: one is dropped, moved, stored or updated in another way."""

import ast
import copy
import itertools
from collections.abc import Iterator
from typing import Any, TypeAlias

from solutions.exercises.diagnosis.patterns import as_call, dimensions
from solutions.exercises.diagnosis.programs import Node, Program, Trace

Changes: TypeAlias = Iterator[tuple[str, dict[Node, Node]]]

_UPDATES = (ast.Add, ast.Sub, ast.Mult, ast.Div)


def altered(node: Node, **fields: Any) -> Node:
    """A node like this one, but for some fields."""
    new = copy.copy(node)
    new.__dict__.update(fields)
    return new


def exchanges(items: list[Node]) -> Iterator[list[Node]]:
    """A short list with two items exchanged, in each way."""
    for i, j in itertools.combinations(range(len(items) if len(items) < 7 else 0), 2):
        other = list(items)
        other[i], other[j] = items[j], items[i]
        yield other


def changes(program: Program, trace: Trace, backwards: bool) -> Changes:
    """The name of a slip, and the swaps that mend it, or with ``backwards`` make it."""
    for node in program.parents:
        for block in (getattr(node, name, None) for name in ("body", "orelse")):
            if isinstance(block, list):
                yield from _moves(block)
            if isinstance(block, list) and not backwards:
                yield from _missing_updates(block)
        if isinstance(node, ast.FunctionDef):
            yield from _arguments(node, trace)
        elif isinstance(node, ast.For):
            order = ast.Call(ast.Name("list", ast.Load()), [node.iter], [])
            reverse = ast.Call(ast.Name("reversed", ast.Load()), [order], [])
            yield "direction of a loop", {node.iter: reverse}
        elif isinstance(node, ast.If) and node.orelse:
            yield "comparison", {node.test: ast.UnaryOp(ast.Not(), node.test)}
        elif isinstance(node, ast.Assign | ast.AugAssign | ast.Expr | ast.Break):
            yield from _updates(node, trace, backwards)


def _updates(node: Node, trace: Trace, backwards: bool) -> Changes:
    target: Node = (
        node.targets[0] if isinstance(node, ast.Assign) else getattr(node, "target", None)
    )
    known = trace.scopes.get(getattr(node, "value", None), {})
    is_new = isinstance(target, ast.Name) and target.id not in known
    if not is_new and not isinstance(target, ast.Tuple):
        yield "result thrown away" if backwards else "needless step", {node: ast.Pass()}
    if isinstance(node, ast.AugAssign):
        yield "overwritten", {node: ast.Assign([node.target], node.value)}
        for update in _UPDATES:
            if not isinstance(node.op, update):
                opposite = _UPDATES[_UPDATES.index(update) ^ 1]
                slip = "wrong sign" if update in _UPDATES[:2] else "upside down"
                slip = slip if isinstance(node.op, opposite) else "overwritten"
                yield slip, {node: altered(node, op=update())}
    elif isinstance(target, ast.Tuple):
        for items in exchanges(target.elts):
            yield "swapped", {node: altered(node, targets=[altered(target, elts=items)])}
    elif isinstance(node, ast.Assign) and not is_new:
        for update in _UPDATES[:3]:
            yield "overwritten", {node: ast.AugAssign(target, update(), node.value)}
    elif isinstance(node, ast.Expr):
        names = [each for each in ast.walk(node) if getattr(each, "id", None) in known]
        call = as_call(node.value, trace.values)
        for name in names[:2] if not call or trace.values.get(node.value) is not None else []:
            stored = ast.Assign([altered(name, ctx=ast.Store())], node.value)
            yield "result thrown away", {node: stored}


def _moves(block: list[Node]) -> Changes:
    """A statement goes into, or out of, the loop or test beside it; or two change places."""
    for node in block:
        if isinstance(node, ast.For | ast.While | ast.If) and len(node.body) > 1:
            first, last = node.body[0], node.body[-1]
            yield "indentation", {last: [], node: [altered(node), copy.deepcopy(last)]}
            yield "indentation", {first: [], node: [copy.deepcopy(first), altered(node)]}
    for before, after in itertools.pairwise(block):
        if isinstance(before, ast.For | ast.While | ast.If):
            inside = altered(before, body=[*before.body, copy.deepcopy(after)])
            yield "indentation", {after: [], before: inside}
        elif isinstance(after, ast.For | ast.While):
            inside = altered(after, body=[copy.deepcopy(before), *after.body])
            yield "indentation", {before: altered(before), after: inside}
        elif _written(before) & _mentioned(after) or _written(after) & _mentioned(before):
            yield "order of steps", {before: copy.deepcopy(after), after: copy.deepcopy(before)}


def _missing_updates(block: list[Node]) -> Changes:
    """A variable that a loop compares with, such as the best score so far, takes a new value."""
    for start, loop in itertools.combinations(block, 2):
        if not (isinstance(start, ast.Assign) and isinstance(loop, ast.For | ast.While)):
            continue
        name, inside = getattr(start.targets[0], "id", None), list(ast.walk(loop))
        assigned = {
            n.id
            for n in inside
            if isinstance(getattr(n, "ctx", None), ast.Store) and isinstance(n, ast.Name)
        }
        for test in inside if name not in assigned else []:
            if isinstance(test, ast.Compare) and name in _mentioned(test):
                for side in (test.left, *test.comparators):
                    update = ast.Assign([altered(start.targets[0])], copy.deepcopy(side))
                    longer = altered(loop, body=[*loop.body, update])
                    yield "never updated", {start: altered(start), loop: longer}


def _written(node: Node) -> set[str]:
    """The variables that a statement updates, as opposed to those that it makes."""
    targets = getattr(node, "targets", [getattr(node, "target", None)])
    if not isinstance(node, ast.Assign | ast.AugAssign):
        return set()
    names = _mentioned(targets[0])
    makes = isinstance(node, ast.Assign) and not isinstance(targets[0], ast.Subscript)
    return names & _mentioned(node.value) if makes else names


def _mentioned(node: Node) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def _arguments(function: ast.FunctionDef, trace: Trace) -> Changes:
    """Two arguments change places throughout."""
    scope = next((trace.scopes[n] for n in ast.walk(function) if n in trace.scopes), {})
    for arguments in exchanges(function.args.args):
        moved = [a.arg for a, b in zip(arguments, function.args.args, strict=True) if a is not b]
        if len({dimensions(scope.get(name)) for name in moved}) == 1:
            yield (
                "swapped",
                {function: altered(function, args=altered(function.args, args=arguments))},
            )
