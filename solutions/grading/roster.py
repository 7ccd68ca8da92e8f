"""The class list, and data for each student on which no classmate's answer passes."""

import hashlib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from solutions.common.errors import DataError, RegressionError, listing
from solutions.exercises.compare import Tolerance, as_numbers, difference, parts
from solutions.exercises.model import PUBLIC_SEED, ValueExercise
from solutions.exercises.plain_values import Plain

# In order of preference, as they read without case, spaces or punctuation.
_NAME_HEADINGS = ("name", "fullname", "studentname", "姓名", "学生姓名", "student")
_ID_HEADINGS = ("studentid", "studentnumber", "学号", "id", "idnumber", "username", "student")
_MOST_TRIES = 20


@dataclass(frozen=True)
class Student:
    """A student, with the seed of their data for each compute-a-value exercise."""

    id: str
    name: str = ""
    seeds: Mapping[str, int] = field(default_factory=dict)


def read_roster(path: Path, encoding: str | None = None) -> list[Student]:
    """The students of a CSV or Excel file with a column of ids, of names, or of both."""
    from solutions.io.reading import read_table

    try:
        table = read_table(path, text=True, encoding=encoding).fillna("")
    except RegressionError as error:
        message = re.sub(r"encoding='?([\w-]*)'?", r"--encoding \1", str(error))
        if re.search(r"\b[a-z_]+=", message):
            message += " For a roster, save just the headings and the students in a new file."
        raise DataError(f"Roster: {message}") from error
    columns = {re.sub(r"[\W_]", "", str(column)).casefold(): column for column in table.columns}
    if {"firstname", "lastname"} <= columns.keys() and "name" not in columns:
        table["name"] = table[columns["firstname"]] + " " + table[columns["lastname"]]
        columns["name"] = "name"
    ids = next((columns[h] for h in (*_ID_HEADINGS, *_NAME_HEADINGS) if h in columns), None)
    if ids is None:
        raise DataError(
            f"{path} needs a column headed id, student, name, 学号 or 姓名. Its headings are "
            f"{listing(table.columns)}."
        )
    names = next((columns[h] for h in _NAME_HEADINGS if columns.get(h, ids) != ids), None)
    students = [
        Student(" ".join(row[ids].split()), " ".join(row[names].split()) if names else "")
        for _, row in table.iterrows()
    ]
    if not students:
        raise DataError(f"{path} lists no students.")
    for number, student in enumerate(students, 1):
        if not student.id:
            who = f" ({student.name})" if student.name else ""
            raise DataError(f"In {path}, student {number}{who} has no {ids!r}. Fill it in.")
    counts = Counter(student.id.casefold() for student in students)
    if repeated := [student.id for student in students if counts[student.id.casefold()] > 1]:
        raise DataError(f"{path} lists {repeated[0]!r} more than once. Each id must be unique.")
    return students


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
