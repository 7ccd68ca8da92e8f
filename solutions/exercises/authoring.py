"""Define an exercise once; its cells, checks and shown solution follow. See docs/exercises.md."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from solutions.common.errors import RegressionError, check_count
from solutions.exercises.compare import Tolerance
from solutions.exercises.model import (
    ChoiceExercise,
    Draw,
    Exercise,
    Function,
    FunctionExercise,
    Option,
    ValueExercise,
)

__all__ = [
    "Read",
    "Rng",
    "choice",
    "derivation",
    "flawed",
    "function",
    "mistake",
    "right",
    "sound",
    "subsample",
    "value",
    "wrong",
]

Rng = np.random.Generator
Read = Callable[[float], float]


def _texts(title: str, statement: str, hints: Sequence[str], explanation: str) -> dict[str, Any]:
    if isinstance(hints, str):
        raise RegressionError(f"{title}: hints must be a list of texts, not one text.")
    return {
        "title": title,
        "statement": inspect.cleandoc(statement).strip(),
        "hints": tuple(inspect.cleandoc(hint).strip() for hint in hints),
        "explanation": inspect.cleandoc(explanation).strip(),
    }


def function(
    exercise_id: str,
    *,
    title: str,
    statement: str,
    problem: Draw,
    hints: Sequence[str],
    explanation: str,
    edge_cases: Mapping[str, Draw] | None = None,
    points: int = 2,
    repeats: int = 4,
    rtol: float = 1e-6,
    atol: float = 1e-9,
    allow_library: bool = False,
) -> Callable[[Function], FunctionExercise]:
    """Decorate the reference solution of a write-a-function exercise.

    ``problem(rng)`` returns its arguments as a tuple, and is drawn ``repeats`` times. Each of the
    ``edge_cases`` is drawn once, and its key completes the words "a problem with ...".
    """
    check_count("repeats", repeats, 2)
    return lambda reference: FunctionExercise(
        id=exercise_id,
        kind="function",
        points=points,
        reference=reference,
        problem=problem,
        edge_cases=dict(edge_cases or {}),
        repeats=repeats,
        tolerance=Tolerance(rtol, atol),
        allow_library=allow_library,
        **_texts(title, statement, hints, explanation),
    )


def value(
    exercise_id: str,
    *,
    title: str,
    statement: str,
    data: Draw,
    hints: Sequence[str],
    explanation: str,
    digits: int = 4,
    points: int = 1,
) -> Callable[[Function], ValueExercise]:
    """Decorate the function that computes a value from what ``data(rng)`` returns."""
    check_count("digits", digits, 2)
    return lambda reference: ValueExercise(
        id=exercise_id,
        kind="value",
        points=points,
        reference=reference,
        data=data,
        tolerance=Tolerance(digits=digits),
        **_texts(title, statement, hints, explanation),
    )


def subsample(name: str, rows: int, columns: Sequence[str] | None = None) -> Draw:
    """A ``data`` argument: complete rows of a bundled data set, in order and with their labels."""

    def draw(rng: Rng) -> Any:
        from solutions import datasets

        table = datasets.load(name)
        table = (table if columns is None else table[list(columns)]).dropna()
        return table.iloc[np.sort(rng.choice(len(table), rows, replace=False))]

    return draw


def right(text: str) -> Option:
    """The option to choose."""
    return Option(inspect.cleandoc(text).strip(), "", is_answer=True)


def wrong(text: str, explanation: str) -> Option:
    """A tempting option, and what to tell the student who chooses it."""
    return Option(inspect.cleandoc(text).strip(), " ".join(explanation.split()), is_answer=False)


def flawed(text: str) -> Option:
    """The step of a worked example at which it goes wrong."""
    return right(text)


def sound(text: str, explanation: str) -> Option:
    """A step that holds, and what to tell the student who blames it."""
    return wrong(text, explanation)


def _options(exercise_id: str, options: Sequence[Option], marker: str) -> tuple[Option, ...]:
    if sum(option.is_answer for option in options) != 1 or not 2 <= len(options) <= 26:
        raise RegressionError(f"{exercise_id}: give 2 to 26 entries, exactly one {marker}(...).")
    return tuple(options)


def choice(
    exercise_id: str,
    *,
    title: str,
    statement: str,
    options: Sequence[Option],
    hints: Sequence[str],
    explanation: str,
    exhibit: Function | None = None,
    alt: str | None = None,
    points: int = 1,
) -> ChoiceExercise:
    """Read and choose. ``exhibit()`` draws a plot, which ``alt`` describes, or returns a table."""
    return ChoiceExercise(
        id=exercise_id,
        kind="choice",
        points=points,
        options=_options(exercise_id, options, "right"),
        exhibit=exhibit,
        alt=alt,
        **_texts(title, statement, hints, explanation),
    )


def mistake(
    exercise_id: str,
    *,
    title: str,
    statement: str,
    steps: Sequence[Option],
    hints: Sequence[str],
    explanation: str,
    exhibit: Function | None = None,
    alt: str | None = None,
    points: int = 1,
) -> ChoiceExercise:
    """Find the step at which a worked example goes wrong."""
    return ChoiceExercise(
        id=exercise_id,
        kind="mistake",
        points=points,
        options=_options(exercise_id, steps, "flawed"),
        exhibit=exhibit,
        alt=alt,
        **_texts(title, statement, hints, explanation),
    )


def derivation(
    exercise_id: str, *, title: str, statement: str, hints: Sequence[str], solution: str
) -> Exercise:
    """A derivation on paper, with a worked solution and no points."""
    texts = _texts(title, statement, hints, solution)
    return Exercise(id=exercise_id, kind="derivation", points=0, **texts)
