"""What a student calls: check an answer, fetch its data, ask for a hint or the solution."""

import sys
from dataclasses import replace
from typing import Any

from solutions.common.errors import RegressionError, check_count, counted
from solutions.exercises.judging import Key, Result, judge
from solutions.exercises.model import PUBLIC_SEED, ChoiceExercise, Computed, Exercise, Scored
from solutions.exercises.plain_values import unpack
from solutions.exercises.registry import find
from solutions.exercises.running import read_value, run_function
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
    and a ``message``. ``seed`` picks the random problems for a function, and for a value names
    the data that it was computed from, as in :func:`exercise_data`.

    >>> from solutions.exercises import catalog
    >>> exercise = catalog(1)[0]
    >>> check(exercise.id, exercise.solution).status, check(exercise.id, ...).status
    ('correct', 'not attempted')
    """
    key = _key(find(exercise_id), seed)
    result = check_against(key, answer)
    # Grading goes by the name, so a right answer that is kept elsewhere would earn nothing.
    named = sys._getframe(1).f_globals.get(key.name, answer)
    if result and named is not answer and (callable(named) or not check_against(key, named)):
        warning = f"But only what is in {key.name} is marked, so put this answer there."
        return replace(result, message=f"{result.message} {warning}")
    return result


def check_against(key: Key, answer: object) -> Result:
    """Run an answer here, in this process, and judge it."""
    if key.kind != "function":
        return judge(key, read_value(answer))
    return judge(key, run_function(answer, key.problems, watch=not key.allow_library))


def exercise_data(exercise_id: str, *, seed: int = PUBLIC_SEED) -> Any:
    """A fresh copy of the data for a compute-a-value exercise, usually a DataFrame.

    For a write-a-function exercise, the arguments of its first problem, to try a function on.
    """
    key = _key(find(exercise_id), seed)
    if not key.problems:
        raise RegressionError(f"{exercise_id} has no data: all that it needs is in its statement.")
    arguments = unpack(key.problems[0])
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
