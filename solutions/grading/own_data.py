"""Each student's own data: drawn for a roster, or from the id that they type into one handout.

Notebooks in students' hands call :func:`seed_for` and :func:`loaded`, so neither may change.
"""

import hashlib
import json
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solutions.common.errors import RegressionError
from solutions.exercises.compare import Tolerance, as_numbers, difference, parts
from solutions.exercises.model import PUBLIC_SEED, Exercise, ValueExercise
from solutions.exercises.plain_values import Plain, unpack
from solutions.grading.student import Student

# A notebook cannot draw data for an instructor's own exercise, so it carries this many sets.
CARRIED = 50
_MOST_TRIES = 20


def as_typed(student_id: object) -> str:
    """An id without the differences that typing makes: case, spaces and full-width digits."""
    return "".join(unicodedata.normalize("NFKC", str(student_id)).casefold().split())


def seed_for(student_id: object, assignment: str) -> int:
    """The seed of a student's data in the one handout of an assignment.

    >>> seed_for(" Ｓ007", "week-1") == seed_for("s007", "week-1") != seed_for("s007", "week-2")
    True
    """
    if not as_typed(student_id):
        raise RegressionError("Type your id between the quotes, and run this cell again.")
    digest = hashlib.sha256(f"{assignment}/{as_typed(student_id)}".encode()).digest()
    return 1 + int.from_bytes(digest[:4])


def loaded(text: str) -> Any:
    """A fresh copy of the data that a secret handout carries."""
    return unpack(json.loads(text))[0]


def typed_seeds(student_id: str, assignment: str, exercises: Sequence[Exercise]) -> dict[str, int]:
    """The seed of each value exercise for an id typed into the one handout."""
    seed = seed_for(student_id, assignment)
    values = (exercise for exercise in exercises if exercise.kind == "value")
    return {e.id: seed if e.chapter else 1 + seed % CARRIED for e in values}


def with_own_data(
    students: Sequence[Student], exercises: Sequence[ValueExercise], assignment: str
) -> tuple[list[Student], list[str]]:
    """Give seeds to the students who have none. Also name the exercises that ran out of answers."""
    seeds = [dict(student.seeds) for student in students]
    crowded = []
    for exercise in exercises:
        given = [PUBLIC_SEED, *(own[exercise.id] for own in seeds if exercise.id in own)]
        taken = _Answers(exercise.tolerance.widened(2))
        for seed in given:
            taken.add(exercise.key(seed).expected[0])
        for student, own in zip(students, seeds, strict=True):
            if exercise.id in own:
                continue
            for attempt in range(_MOST_TRIES):
                digest = hashlib.sha256(f"{assignment}/{student.id}/{attempt}".encode()).digest()
                own[exercise.id] = 1 + int.from_bytes(digest[:4])
                answer = exercise.key(own[exercise.id]).expected[0]
                if not taken.hold(answer):
                    break
            else:
                crowded.append(exercise.id)
            taken.add(answer)
    done = [replace(student, seeds=own) for student, own in zip(students, seeds, strict=True)]
    return done, list(dict.fromkeys(crowded))


class _Answers:
    """The answers handed out so far."""

    def __init__(self, tolerance: Tolerance) -> None:
        self._tolerance = tolerance
        self._answers: list[Plain] = []
        self._sizes: list[float] = []

    def add(self, answer: Plain) -> None:
        self._answers.append(answer)
        self._sizes.append(_size(answer))

    def hold(self, answer: Plain) -> bool:
        # Equal answers have nearly equal sizes, so few need the full comparison.
        rtol = 10.0 ** (2 - (self._tolerance.digits or 2))
        near = np.flatnonzero(np.isclose(self._sizes, _size(answer), rtol=rtol, equal_nan=True))
        return any(difference(self._answers[i], answer, self._tolerance) is None for i in near)


def _size(answer: Plain) -> float:
    values = as_numbers(answer)
    return sum(map(_size, parts(answer) or [])) if values is None else float(abs(values).sum())
