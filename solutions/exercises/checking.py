"""What a student calls: check an answer, fetch its data, ask for a hint or the solution."""

import sys
from dataclasses import replace
from numbers import Integral
from typing import Any

from solutions.common.errors import RegressionError, check_count, counted
from solutions.exercises.judging import Key, Result, judge
from solutions.exercises.model import (
    PUBLIC_SEED,
    ChoiceExercise,
    Computed,
    Exercise,
    FunctionExercise,
    Scored,
)
from solutions.exercises.plain_values import unpack
from solutions.exercises.registry import find
from solutions.exercises.running import Outcome, read_value, run_function
from solutions.exercises.source import solution_source


class Markdown(str):
    """Text that a notebook renders, and that a terminal shows without quotes."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)

    def _repr_markdown_(self) -> str:
        return str(self)


def _key(exercise: Exercise, seed: int) -> Key:
    check_count("seed", seed, 0)
    if not isinstance(exercise, Scored):
        raise RegressionError(
            f"{exercise.id} is a derivation, which is not scored. Compare your work with "
            f"show_solution({exercise.id!r})."
        )
    return exercise.key(int(seed))


def check(exercise_id: str, answer: object, *, seed: int = PUBLIC_SEED) -> Result:
    """Check an answer: a function, a value, an option's letter or a step's number.

    The result has a ``status`` (``"correct"``, ``"wrong"``, ``"error"`` or ``"not attempted"``)
    and a ``message``. Its ``diagnosis`` names the slip in a wrong answer, if one was found.
    ``seed`` picks the random problems for a function, and for a value names
    the data that it was computed from, as in :func:`exercise_data`.

    >>> from solutions.exercises import catalog
    >>> exercise = catalog(1)[0]
    >>> check(exercise.id, exercise.solution).status, check(exercise.id, ...).status
    ('correct', 'not attempted')
    """
    exercise = find(exercise_id)
    key = _key(exercise, seed)
    assert isinstance(exercise, Scored)
    result = check_and_explain(exercise, key, answer, int(seed))
    # Grading goes by the name, so a right answer that is kept elsewhere would earn nothing.
    named = sys._getframe(1).f_globals.get(key.name, answer)
    if result and named is not answer and (callable(named) or not check_against(key, named)):
        warning = f"But only what is in {key.name} is marked, so put this answer there."
        return replace(result, message=f"{result.message} {warning}")
    return result


def check_against(key: Key, answer: object) -> Result:
    """Run an answer here, in this process, and judge it."""
    return judge(key, _outcome(key, answer))


def _outcome(key: Key, answer: object) -> Outcome:
    if key.kind != "function":
        return read_value(answer)
    return run_function(answer, key.problems, watch=not key.allow_library)


def check_and_explain(exercise: Scored, key: Key, answer: object, seed: int | None) -> Result:
    """Judge an answer and look for its slip. With a ``seed``, a failing problem may be shown."""
    outcome = _outcome(key, answer)
    result = judge(key, outcome)
    if not result.unexplained or key.kind not in ("function", "value"):
        return result
    # A right answer need not wait for these.
    from solutions.exercises.diagnosis.examples import failing_example
    from solutions.exercises.diagnosis.findings import Case
    from solutions.exercises.diagnosis.search import diagnose, told

    case = Case(exercise, key, outcome["outputs"])
    result = told(case, result, diagnose(case, answer if key.kind == "function" else None))
    if result.diagnosis or seed is None:
        return result
    return replace(
        result, message=f"{result.message} {failing_example(case, answer, seed)}".strip()
    )


def exercise_data(exercise_id: str, *, seed: int = PUBLIC_SEED, problem: int | str = 1) -> Any:
    """A fresh copy of the data for a compute-a-value exercise, usually a DataFrame.

    For a write-a-function exercise, the arguments of a problem, to try a function on:
    ``problem`` is its number, or ``"small"`` for one of a few rows.
    """
    exercise = find(exercise_id)
    key = _key(exercise, seed)
    if not key.problems:
        raise RegressionError(f"{exercise_id} has no data: all that it needs is in its statement.")
    if problem == "small":
        small = exercise.small_problem if isinstance(exercise, FunctionExercise) else None
        chosen = small[0] if small else min(key.problems, key=lambda each: len(repr(each)))
    elif isinstance(problem, Integral) and 1 <= int(problem) <= len(key.problems):
        chosen = key.problems[int(problem) - 1]
    else:
        raise RegressionError(
            f"{exercise_id} has {counted(len(key.problems), 'problem')}, so problem must be "
            f'a number up to {len(key.problems)} or "small", not {problem!r}.'
        )
    arguments = unpack(chosen)
    return arguments if key.kind == "function" else arguments[0]


def hint(exercise_id: str, number: int = 1) -> Markdown:
    """A hint. The first is a nudge and the last an outline."""
    hints = find(exercise_id).hints
    check_count("number", number)
    if number > len(hints):
        raise RegressionError(f"{exercise_id} has {counted(len(hints), 'hint')}, not {number}.")
    return Markdown(f"**Hint {number} of {len(hints)}.** {hints[number - 1]}")


def show_solution(exercise_id: str) -> Markdown:
    """The solution, with its explanation."""
    return Markdown(worked_solution(find(exercise_id)))


def worked_solution(exercise: Exercise) -> str:
    """The solution in Markdown."""
    if isinstance(exercise, Computed):
        return f"```python\n{solution_source(exercise)}\n```\n\n{exercise.explanation}"
    if isinstance(exercise, ChoiceExercise):
        answer = exercise.solution
        label = f"Step {answer}." if exercise.kind == "mistake" else f"({answer})"
        return f"**{label}** {exercise.explanation}"
    return exercise.explanation
