"""Student notebooks: statements, stubs, self-checks and hints, and no solutions."""

import html
import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from solutions.common.errors import RegressionError, counted, listing
from solutions.exercises import registry
from solutions.exercises.cells import exercise_cells, new_cell
from solutions.exercises.model import PUBLIC_SEED, ValueExercise
from solutions.exercises.standalone_checks import seal
from solutions.grading import files
from solutions.grading.assignment import FILE_NAME, Assignment, read_assignment, scored
from solutions.grading.roster import Student, with_own_data

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def _as_text(text: str) -> str:
    """Markdown that shows a user's text as it is."""
    return re.sub(r"([\\`*_\[\]$#~|])", r"\\\1", html.escape(text, quote=False))


def student_notebook(assignment: Assignment, student: Student | None = None) -> NotebookNode:
    """The notebook for one student, or for everyone."""
    seeds = student.seeds if student else {}
    total = sum(exercise.points for exercise in scored(assignment.exercises))
    lines = [f"# {_as_text(assignment.name)}"]
    if student:
        lines.append(
            f"For {_as_text(f'{student.name} ({student.id})' if student.name else student.id)}. "
            "Your data are your own, so leave each `seed` as it is."
        )
    lines.append(
        f"{counted(total, 'point')} in all. Before you hand in this file, restart the kernel and "
        "run all cells: that is how it will be marked, with new problems for each function."
    )
    exercises = [registry.find(exercise_id) for exercise_id in assignment.exercises]
    cells = exercise_cells(exercises, seeds=seeds, solutions=False)
    # They follow the introduction and the imports.
    cells[2:2] = [
        new_cell(
            "code",
            "sealed",
            exercise.id,
            f"# The self-check of {exercise.id}. Run this cell, and leave it as it is.\n"
            "from solutions.exercises.outside import register\n\n"
            f'register("""\n{seal(exercise, seeds.get(exercise.id, PUBLIC_SEED))}""")',
            jupyter={"source_hidden": True},
        )
        for exercise in scored(assignment.exercises)
        if not exercise.chapter
    ]
    about = {
        "format_version": files.FORMAT,
        "assignment": assignment.name,
        "exercises": list(assignment.exercises),
    }
    notebook: NotebookNode = nbformat.from_dict(
        {
            "nbformat": 4,
            "nbformat_minor": 5,
            "metadata": {
                "kernelspec": _KERNEL,
                "language_info": {"name": "python"},
                "regbook": about | ({"student": asdict(student)} if student else {}),
            },
            "cells": [new_cell("markdown", "title", None, "\n\n".join(lines)), *cells],
        }
    )
    return notebook


def notebook_bytes(notebook: NotebookNode) -> bytes:
    """A notebook as its file holds it."""
    text: str = nbformat.writes(notebook)
    return f"{text}\n".encode()


def hand_out(assignment: Assignment, folder: Path, roster: Sequence[Student] = ()) -> str:
    """Write the notebooks and the assignment's record, and say what to do next."""
    known: dict[str, Student] = {}
    if (folder / FILE_NAME).exists():
        before = read_assignment(folder)
        same = before.name == assignment.name and before.exercises == assignment.exercises
        if not same or bool(before.students) != bool(roster):
            raise RegressionError(
                f"{folder} holds another assignment, which its grading needs. Choose another "
                "folder with -o."
            )
        known = {student.id: student for student in before.students}
    # Whoever already has a notebook keeps its data when a late student joins.
    everyone = [*known.values(), *(student for student in roster if student.id not in known)]
    values = [e for e in scored(assignment.exercises) if isinstance(e, ValueExercise)]
    students, crowded = with_own_data(everyone, values, assignment.name)
    assignment = replace(assignment, students=tuple(students))

    (stem,) = files.file_names([assignment.name])
    stems = [f"{stem}-{own}" for own in files.file_names(student.id for student in students)]
    owners: dict[str, Student | None] = dict(zip(stems, students, strict=True)) or {stem: None}
    files.write_new(
        {
            folder / files.on_disk(f"{name}.ipynb"): notebook_bytes(
                student_notebook(assignment, who)
            )
            for name, who in owners.items()
        }
    )
    assignment.save(folder)
    lines = [
        f"Wrote {counted(len(owners), 'notebook')} to {folder}. Keep {FILE_NAME}, and grade with:",
        f"  regbook grade SUBMISSIONS --assignment {folder} -o MARKS",
    ]
    if crowded:
        lines.append(
            f"The class is so large that some students share an answer to {listing(crowded)}."
        )
    return "\n".join(lines)
