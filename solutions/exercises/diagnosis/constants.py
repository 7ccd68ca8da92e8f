"""Solve for the number that a student must have used in one step, such as a table's quantile."""

import ast
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from solutions.exercises.diagnosis.findings import Finding, named, numbers
from solutions.exercises.diagnosis.patterns import dimensions
from solutions.exercises.diagnosis.programs import Node
from solutions.exercises.diagnosis.routes import Route

_MOST_DIGITS = 4
# The solution must have so few digits, and give the answer to so many, that chance is ruled out.
_EXACT = 2e-11


def typed_in(route: Route, got: float, part: int, arguments: Any) -> Iterator[tuple[int, Finding]]:
    """Each step in which a short number gives ``got`` exactly, with how many digits it has."""
    program, trace = route.program, route.trace
    for node, right in trace.values.items():
        is_step = isinstance(program.parents[node], ast.Assign)
        if dimensions(right) != 0 or not (is_step or isinstance(node, ast.Constant)):
            continue
        result = _as_a_function_of(route, node, part, arguments)
        needed = _solve(result, float(right), got)
        for digits in range(1, _MOST_DIGITS + 1):
            short = float(f"{needed:.{digits}g}")
            is_short = abs(short - needed) < 1e-7 * abs(needed)
            if is_short and abs(result(short) - got) < _EXACT * abs(got):
                yield digits, _finding(route.step(node), is_step, short, f"{right:.{digits}g}")
                break


def _as_a_function_of(
    route: Route, node: Node, part: int, arguments: Any
) -> Callable[[float], float]:
    run = route.program.edited({node: ast.Name("_number", ast.Load())}).runner()

    def result(number: float) -> float:
        route.program.extra["_number"] = np.float64(number)
        values = numbers(run(arguments).get("value"))
        return np.nan if values is None or values.size <= part else float(values[part])

    return result


def _solve(function: Callable[[float], float], start: float, aim: float) -> float:
    """The secant method, going back halfway where the function is undefined."""
    a, b = start, start * 0.999 + 1e-9
    at_a = function(a) - aim
    for _ in range(14 if np.isfinite(at_a) else 0):
        at_b = function(b) - aim
        if not np.isfinite(at_b):
            b = (a + b) / 2
        elif abs(at_b) < _EXACT * abs(aim) / 10:
            return b
        elif at_a == at_b:
            break
        else:
            a, at_a, b = b, at_b, b - at_b * (b - a) / (at_b - at_a)
    return np.nan


def _finding(step: str | None, is_whole_step: bool, used: float, right: str) -> Finding:
    lead = f"Your answer is what a right method gives with the number {used:g}"
    lead += f" {'for' if is_whole_step else 'in'} {step}." if step else " in one step."
    return named("rounded step" if used == float(right) else "wrong constant", lead)
