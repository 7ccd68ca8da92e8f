"""Handing out: the notebooks and the assignment's record."""

import html
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from solutions.common.errors import RegressionError, counted, listing
from solutions.exercises import registry
from solutions.exercises.cells import new_cell
from solutions.exercises.model import ValueExercise
from solutions.grading import files
from solutions.grading.assignment import FILE_NAME, Assignment, read_assignment, scored
from solutions.grading.handout_cells import in_points, question_cells
from solutions.grading.own_data import with_own_data
from solutions.grading.student import Student, merged

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def _as_text(text: str) -> str:
    """Markdown that shows a user's text as it is."""
    return re.sub(r"([\\`*_\[\]$#~|])", r"\\\1", html.escape(text, quote=False))


def student_notebook(assignment: Assignment, student: Student | None = None) -> NotebookNode:
    """The notebook for one student, or for everyone."""
    lines = [f"# {_as_text(assignment.name)}"]
    if student:
        given = "each cell that loads them" if assignment.secret else "each `seed`"
        lines.append(
            f"For {_as_text(f'{student.name} ({student.id})' if student.name else student.id)}. "
            f"Your data are your own, so leave {given} as it is."
        )
    functions = any(exercise.kind == "function" for exercise in scored(assignment.exercises))
    fresh = ", with new problems for each function" if functions else ""
    lines.append(
        f"{in_points(assignment.points)} in all. Before you hand in this file, restart the kernel "
        f"and run all cells: that is how it will be marked{fresh}."
    )
    if assignment.written:
        lines.append("Then save it, since written answers are read with the figures as saved.")
    cells = question_cells(assignment, student)
    about: dict[str, object] = {
        "format_version": files.FORMAT,
        "assignment": assignment.name,
        "exercises": list(assignment.exercises),
    }
    if student:
        about["student"] = {"id": student.id, "name": student.name, "seeds": dict(student.seeds)}
    notebook: NotebookNode = nbformat.from_dict(
        {
            "nbformat": 4,
            "nbformat_minor": 5,
            "metadata": {
                "kernelspec": _KERNEL,
                "language_info": {"name": "python"},
                "regbook": about,
            },
            "cells": [new_cell("markdown", "title", None, "\n\n".join(lines)), *cells],
        }
    )
    return notebook


def notebook_bytes(notebook: NotebookNode) -> bytes:
    """A notebook as its file holds it."""
    text: str = nbformat.writes(notebook)
    return f"{text}\n".encode()


def _check(assignment: Assignment, roster: Sequence[Student]) -> None:
    if assignment.one_handout and not roster:
        raise RegressionError("--one-handout needs --roster, against which the ids are checked.")
    public = [name for name in assignment.exercises if registry.find(name).chapter]
    if assignment.secret and public:
        raise RegressionError(
            f"The package holds the solutions of {listing(public, 3)}, so they cannot be secret. "
            "With --secret, set only exercises of your own."
        )


def _handed_out(assignment: Assignment, folder: Path, roster: Sequence[Student]) -> Assignment:
    """What the folder holds, which must be the same work for the same kind of class."""
    if not (folder / FILE_NAME).exists():
        return Assignment(assignment.name, ())
    before = read_assignment(folder)

    def work(a: Assignment) -> object:
        return a.name, a.exercises, a.one_handout, a.secret, [q.id for q in a.written]

    if work(before) != work(assignment) or bool(before.students) != bool(roster):
        raise RegressionError(
            f"{folder} holds another assignment, which its grading needs. Give the same options "
            "as before, or choose another folder with -o."
        )
    return before


def hand_out(assignment: Assignment, folder: Path, roster: Sequence[Student] = ()) -> str:
    """Write the notebooks and the assignment's record, and say what to do next."""
    _check(assignment, roster)
    before = _handed_out(assignment, folder, roster)
    # Whoever already has a notebook keeps its data when a late student joins.
    students, crowded = merged(before.students, roster), list[str]()
    (stem,) = files.file_names([assignment.name])
    owners: dict[str, Student | None] = {stem: None}
    if students and not assignment.one_handout:
        values = [e for e in scored(assignment.exercises) if isinstance(e, ValueExercise)]
        students, crowded = with_own_data(students, values, assignment.name)
        stems = [f"{stem}-{own}" for own in files.file_names(student.id for student in students)]
        owners = dict(zip(stems, students, strict=True))
    assignment = replace(assignment, students=tuple(students), format_1=before.format_1)

    notebooks, kept, known = {}, 0, [None, *(student.id for student in before.students)]
    for name, who in owners.items():
        path = folder / files.on_disk(f"{name}.ipynb")
        content = notebook_bytes(student_notebook(assignment, who))
        given = bool(before.students) and (who and who.id) in known and path.exists()
        if given and path.read_bytes() != content:
            kept += 1
        else:
            notebooks[path] = content
    files.write_new(notebooks)
    assignment.save(folder)
    lines = [
        f"Wrote {counted(len(notebooks), 'notebook')} to {folder}. Keep {FILE_NAME} to yourself, "
        "and grade with:",
        f"  regbook grade SUBMISSIONS --assignment {folder} -o MARKS",
    ]
    if kept:
        lines.append(
            f"Left {counted(kept, 'notebook')} as handed out. Remove any to write it anew."
        )
    if crowded:
        lines.append(
            f"The class is so large that some students share an answer to {listing(crowded)}."
        )
    return "\n".join(lines)
