"""A small problem on which a function fails, for an answer whose slip was not found."""

import inspect
import types
from typing import Any

import numpy as np

from solutions.exercises.compare import difference
from solutions.exercises.diagnosis.evidence import notebook_variables
from solutions.exercises.diagnosis.findings import Case
from solutions.exercises.diagnosis.limits import clock, quietly
from solutions.exercises.diagnosis.programs import Program
from solutions.exercises.diagnosis.recovering import recover
from solutions.exercises.model import FunctionExercise
from solutions.exercises.plain_values import Plain, to_plain, unpack
from solutions.exercises.running import Output
from solutions.exercises.source import seed_argument

_LONGEST = 320
_SECONDS = 0.1


def failing_example(case: Case, function: object, seed: int) -> str:
    """The problem, both results, and the call that gives the problem."""
    exercise, key = case.exercise, case.key
    if not isinstance(exercise, FunctionExercise):
        return ""
    number = min(case.failed, key=lambda i: len(repr(key.problems[i])))
    problem, output, right = key.problems[number], case.outputs[number], key.expected[number]
    which = f"problem={number + 1}{seed_argument(seed)}"
    small = exercise.small_problem
    if small and len(repr(small[0])) < len(repr(problem)):
        there = _on_another_problem(case, function, number, small[0])
        if "value" in there and difference(there["value"], small[1], key.tolerance):
            (problem, right), output, which = small, there, 'problem="small"'
    names = list(inspect.signature(exercise.reference).parameters)
    arguments = unpack(problem)
    given = ", ".join(
        f"{n} = {_shown(to_plain(a))}" for n, a in zip(names, arguments, strict=False)
    )
    targets = ", ".join(names[: len(arguments)]) if arguments[1:] else f"({names[0]},)"
    fetch = f'`{targets} = exercise_data("{exercise.id}", {which})`'
    text = f"To debug it, import `exercise_data` from `solutions` and run {fetch}"
    text += f", which gives {given}." if len(given) <= _LONGEST else "."
    yours = f"gives {_brief(output['value'])}" if "value" in output else "raises an error"
    text += f" There your function {yours}, and the right result is {_brief(right)}."
    if isinstance(function, types.FunctionType) and (outside := notebook_variables(function)):
        text += f" Your function reads `{next(iter(outside))}` from the notebook. Should it?"
    return text


def _on_another_problem(case: Case, function: object, known: int, problem: Plain) -> Output:
    """The function itself might hang there, so only a faithful copy under the limits is run."""
    with quietly():
        source = recover(function)
        if source is None:
            return Output()
        run = Program(source, clock() + _SECONDS).runner()
        is_faithful = repr(run(case.arguments[known])) == repr(case.outputs[known])
        return run(unpack(problem)) if is_faithful else Output()


def _brief(value: Plain) -> str:
    text = _shown(value)
    return text if len(text) <= _LONGEST // 2 else text[: _LONGEST // 2].rpartition(",")[0] + ", …"


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, dict):
        ((tag, items),) = value.items()
        if tag == "dict":
            return "{" + ", ".join(f"{k!r}: {_shown(v)}" for k, v in items.items()) + "}"
        return f"a {items}" if tag == "other" else f"({_shown(items)[1:-1]})"
    return f"{value:.5g}" if isinstance(value, float | np.floating) else repr(value)
