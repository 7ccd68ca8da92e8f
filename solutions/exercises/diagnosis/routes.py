"""The right ways to an answer, the values that they pass through, and words for their steps."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solutions.exercises.diagnosis.findings import Case, Finding
from solutions.exercises.diagnosis.limits import Guard
from solutions.exercises.diagnosis.patterns import dimensions, is_count
from solutions.exercises.diagnosis.programs import Node, Program, Trace
from solutions.exercises.diagnosis.recovering import recover
from solutions.exercises.model import Computed

# The book's notation. A working names its other steps in words.
_NOTATION = {
    "n": "number of observations",
    "p": "number of coefficients",
    "q": "number of restrictions",
    "df": "residual degrees of freedom",
    "rss": "residual sum of squares",
    "tss": "total sum of squares",
    "e": "residuals",
    "residuals": "residuals",
    "h": "leverages",
    "s": "residual standard deviation",
    "s_squared": "estimate of the error variance",
    "se": "standard error",
    "slope": "slope",
    "slopes": "slopes",
    "statistic": "statistic",
    "weights": "weights",
    "fit": "fitted model",
}
_WEIGHTS = 2 + np.cos(np.arange(4096))


@dataclass(eq=False)
class Route:
    """A reference, a working, or the ``misconception`` that a further slip may be made in."""

    case: Case
    program: Program
    is_working: bool = False
    misconception: Finding | None = None

    @cached_property
    def trace(self) -> Trace:
        return self.program.trace(self.case.arguments[self.case.failed[0]])

    def words(self, name: str) -> str | None:
        """What a variable holds, for a student who has not seen the code."""
        if name in self.case.parameters:
            return f"`{name}`" if self.case.key.kind == "function" else None
        if name in _NOTATION:
            return f"the {_NOTATION[name]}"
        spelt_out = self.is_working and len(name) > 3 and name in self._assigned
        return f"the {name.replace('_', ' ')}" if spelt_out else None

    @cached_property
    def _assigned(self) -> set[str]:
        names = (node for node in self.program.parents if isinstance(node, ast.Name))
        return {name.id for name in names if isinstance(name.ctx, ast.Store)}

    def is_in_result(self, node: Node) -> bool:
        return any(isinstance(each, ast.Return) for each in self.program.ancestors(node))

    def step(self, node: Node) -> str | None:
        """Words for the variable that a node helps to compute."""
        for each in (node, *self.program.ancestors(node)):
            if isinstance(each, ast.Assign) and isinstance(each.targets[0], ast.Name):
                return self.words(each.targets[0].id)
            parent = self.program.parents.get(each)
            statement = self.program.parents.get(parent)
            if isinstance(parent, ast.Tuple) and isinstance(statement, ast.Assign):
                targets = getattr(statement.targets[0], "elts", [])
                if each in parent.elts and len(targets) == len(parent.elts):
                    return self.words(getattr(targets[parent.elts.index(each)], "id", ""))
        return None


def routes(case: Case, deadline: float) -> Iterator[Route]:
    """Those whose source is at hand: the workings, the reference, then the misconceptions."""
    exercise, guard = case.exercise, Guard()
    if not isinstance(exercise, Computed):
        return
    wrong = [(m.answer, Finding(m.name, m.explanation)) for m in exercise._wrong]
    for function, slip in [*((f, None) for f in (*exercise.workings, exercise.reference)), *wrong]:
        if source := recover(function, trusted=True):
            program = Program(source, deadline, guard)
            yield Route(case, program, function in exercise.workings, slip)


def value_mark(value: Any) -> object:
    """A fingerprint, or the count itself."""
    return int(value) if is_count(value) else fingerprint(value)


def fingerprint(value: Any) -> tuple[int, str] | None:
    """Equal for numbers that agree to seven digits. Counts have none: they agree by chance."""
    if dimensions(value) is None or is_count(value):
        return None
    try:
        flat = np.asarray(value, dtype=float).ravel()
    except (TypeError, ValueError):
        return None
    return flat.size, f"{flat[: _WEIGHTS.size] @ _WEIGHTS[: flat.size]:.6e}"
