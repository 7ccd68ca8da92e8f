"""Judge an edit from the values that a trace holds, which costs far less than a run.

Up to the first time that it reaches the edit, an edited program does what the traced one did.
"""

import ast
import itertools
import operator
import types
from collections.abc import Callable, Collection
from enum import Enum, auto
from typing import Any

from solutions.exercises.diagnosis.edits import Edit
from solutions.exercises.diagnosis.limits import OverBudget
from solutions.exercises.diagnosis.patterns import dimensions, is_count
from solutions.exercises.diagnosis.programs import TOOLS, Node, Program, Trace, is_value
from solutions.exercises.diagnosis.routes import fingerprint

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.MatMult: operator.matmul,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
}
_MOST_LEVELS = 4


class Prospect(Enum):
    HOPELESS = auto()
    OPEN = auto()
    PROMISING = auto()


class _NeedsARunError(Exception):
    pass


class Screen:
    """``wanted`` holds the fingerprints of right values that the program does not reach."""

    def __init__(self, program: Program, trace: Trace, wanted: Collection[object] = ()) -> None:
        self._program, self._trace, self._wanted = program, trace, wanted

    def __call__(self, edit: Edit) -> Prospect:
        site, values = edit.site, self._trace.values
        if len(edit.swaps) > 1 or site not in values:
            return Prospect.OPEN
        self._program.guard.start(self._program.most_steps, self._program.deadline)
        self._scope = self._trace.scopes[site]
        self._changed: dict[Node, Any] = {}
        try:
            value = self._value(edit.swaps[site])
            if self._trace.visits[site] == 1 and _is_idle(edit, value, values[site]):
                return Prospect.HOPELESS
            return self._upwards(site, value) if self._wanted else Prospect.OPEN
        except _NeedsARunError:
            return Prospect.OPEN
        except (Exception, OverBudget):
            return Prospect.HOPELESS

    def _upwards(self, node: Node, value: Any) -> Prospect:
        for parent in itertools.islice(self._program.ancestors(node), _MOST_LEVELS):
            if fingerprint(value) in self._wanted:
                return Prospect.PROMISING
            self._changed[node] = value
            if parent not in self._trace.values or not is_value(parent):
                break
            node, value = parent, self._computed(parent)
        return Prospect.OPEN

    def _value(self, node: Node) -> Any:
        if node in self._changed:
            return self._changed[node]
        if node not in self._trace.values:
            return self._computed(node)
        value = self._trace.values[node]
        if isinstance(value, types.GeneratorType | zip | map | enumerate | reversed):
            raise _NeedsARunError
        return value

    def _computed(self, node: Node) -> Any:
        guard, value = self._program.guard, self._value
        match node:
            case None:
                return None
            case ast.Constant():
                return node.value
            case ast.Name("_np"):
                return TOOLS
            case ast.Name("len"):
                return len
            case ast.Name(name) if name in self._scope:
                return self._scope[name]
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                second = guard.exponent(value(right)) if isinstance(op, ast.Pow) else value(right)
                return guard.keep(_OPERATORS[type(op)](value(left), second))
            case ast.UnaryOp(ast.USub(), operand):
                return -value(operand)
            case ast.Attribute(owner, name):
                return getattr(value(owner), name)
            case ast.Subscript(owner, index):
                return value(owner)[value(index)]
            case ast.Slice(lower, upper, step):
                return slice(value(lower), value(upper), value(step))
            case ast.Tuple(items):
                return tuple(map(value, items))
            case ast.List(items):
                return list(map(value, items))
            case ast.Call(function, arguments, keywords) if all(k.arg for k in keywords):
                called = value(function)
                # A method may change what the trace holds.
                receiver = getattr(called, "__self__", None)
                if (
                    isinstance(receiver, list | dict | set)
                    or getattr(function, "attr", "") == "sort"
                ):
                    raise _NeedsARunError
                named = {str(keyword.arg): value(keyword.value) for keyword in keywords}
                return guard.keep(guard.call(called)(*map(value, arguments), **named))
        raise _NeedsARunError


def _is_idle(edit: Edit, new: Any, old: Any) -> bool:
    """Whether an edit changes nothing, or only erases a term in a roundabout way.

    ``arccos(1)`` and ``1 // n`` are 0, so they mend an extra term, but under a false name.
    """
    if dimensions(new) != 0 or dimensions(old) != 0:
        return False
    if new == old:
        return is_count(new) == is_count(old)
    is_neutral = abs(new) < 1e-300 or abs(abs(new) - 1) < 1e-14
    if is_count(new) and is_count(old):
        is_literal = isinstance(edit.site, ast.Constant)
        is_shifted = not isinstance(edit.swaps[edit.site], ast.Constant)
        counts = ("miscount", "wrong divisor", "wrong constant")
        return is_neutral and is_literal and is_shifted and edit.slip.name in counts
    return (
        is_neutral and abs(new) != abs(old) and not isinstance(edit.swaps[edit.site], ast.Constant)
    )
