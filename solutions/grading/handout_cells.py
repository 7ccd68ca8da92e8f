"""The cells of a handout: the book's own, with sealed checks, a typed id, or nothing to help."""

import json
import re
from collections.abc import Iterator, Sequence

from nbformat import NotebookNode

from solutions.exercises import registry
from solutions.exercises.cells import exercise_cells, new_cell
from solutions.exercises.model import PUBLIC_SEED, ChoiceExercise, Exercise, Scored
from solutions.exercises.standalone_checks import seal
from solutions.grading.assignment import Assignment, scored
from solutions.grading.exhibits import exhibit_of
from solutions.grading.own_data import CARRIED
from solutions.grading.student import Student
from solutions.grading.written import PLACEHOLDER, Written

# No student's seed is this large, so it marks where the one handout needs its variable.
_TYPED = 2**40
_FOLDED = {"source_hidden": True}
_KINDS = {"number": "student number", "username": "username", "email": "email address"}


def in_points(points: float) -> str:
    """A number of points, in words."""
    return f"{points:g} point{'' if points == 1 else 's'}"


def question_cells(assignment: Assignment, student: Student | None) -> list[NotebookNode]:
    """All that follows the title."""
    exercises = [registry.find(exercise_id) for exercise_id in assignment.exercises]
    seeds = dict(student.seeds) if student else {}
    if assignment.one_handout:
        seeds = {exercise.id: _TYPED for exercise in exercises if exercise.kind == "value"}
    introduction, imports, *cells = exercise_cells(exercises, seeds=seeds, solutions=False)
    opening = _id_cells(assignment) if _TYPED in seeds.values() else []
    if assignment.secret:
        introduction.source = "Write each answer in its cell, and keep the names as they are."
        # What the solution imports would be a hint.
        imports.source = "import numpy as np\nimport pandas as pd"
        cells = [new for cell in cells for new in _without_help(cell, seeds)]
    else:
        own = (exercise for exercise in scored(assignment.exercises) if not exercise.chapter)
        opening += [_sealed(exercise, seeds.get(exercise.id, PUBLIC_SEED)) for exercise in own]
    for cell in cells:
        cell.source = cell.source.replace(f"seed={_TYPED}", "seed=MY_SEED")
    return [introduction, imports, *opening, *_with_written(cells, assignment.written, exercises)]


def _id_cells(assignment: Assignment) -> list[NotebookNode]:
    kinds = {kind for student in assignment.students for kind in student.aliases}
    wanted = " or ".join(words for kind, words in _KINDS.items() if kind in kinds)
    if not wanted:
        wanted = "user number in Canvas" if "canvas" in kinds else "id as the class list has it"
    text = (
        f"**Type your {wanted} into the next cell, and check it.** It draws your own data. A "
        "number that you compute under any other id earns nothing"
    ) + ("." if assignment.secret else ", although it may pass a check.")
    code = (
        'STUDENT_ID = ""  # between the quotes\n\n'
        "from solutions.grading.own_data import seed_for\n\n"
        f"MY_SEED = seed_for(STUDENT_ID, {json.dumps(assignment.name, ensure_ascii=False)})\n"
        'print("Your data are those of", STUDENT_ID)'
    )
    return [new_cell("markdown", "id-note", None, text), new_cell("code", "id", None, code)]


def _carried(texts: Sequence[str]) -> str:
    """Code for the one text, or for the one among them that the typed id picks."""
    if len(texts) == 1:
        return texts[0]
    return "[\n" + "".join(f"{text},\n" for text in texts) + f"][MY_SEED % {CARRIED}]"


def _seeds(seed: int) -> Sequence[int]:
    return range(1, CARRIED + 1) if seed == _TYPED else [seed]


def _sealed(exercise: Scored, seed: int) -> NotebookNode:
    texts = [f'"""\n{seal(exercise, each)}"""' for each in _seeds(seed)]
    code = (
        f"# The self-check of {exercise.id}. Run this cell, and leave it as it is.\n"
        f"from solutions.exercises.outside import register\n\nregister({_carried(texts)})"
    )
    return new_cell("code", "sealed", exercise.id, code, jupyter=_FOLDED)


def _without_help(cell: NotebookNode, seeds: dict[str, int]) -> Iterator[NotebookNode]:
    """No check or hint, data as they are, and an exhibit without its code."""
    role, exercise = cell.metadata.regbook.role, registry.find(cell.metadata.regbook.exercise)
    if role == "exhibit" and isinstance(exercise, ChoiceExercise):
        shown = exhibit_of(exercise)
        figures = {f"{i}.png": {"image/png": png} for i, png in enumerate(shown.figures)}
        lines = [f"```text\n{shown.text}\n```"] if shown.text else []
        lines += [f"![{shown.alt}](attachment:{name})" for name in figures]
        cell = new_cell("markdown", role, exercise.id, "\n\n".join(lines))
        cell["attachments"] = figures
    elif role == "answer" and exercise.kind == "value" and isinstance(exercise, Scored):
        keys = map(exercise.key, _seeds(seeds.get(exercise.id, PUBLIC_SEED)))
        data = _carried([repr(json.dumps(key.problems[0])) for key in keys])
        name = f"data_for_{exercise.name}"
        code = (
            f"# The data of {exercise.id}. Run this cell, and leave it as it is.\n"
            f"from solutions.grading.own_data import loaded\n\n{name} = {data}"
        )
        yield new_cell("code", "data", exercise.id, code, jupyter=_FOLDED)
        cell.source = re.sub(r"exercise_data\(.*\)", f"loaded({name})", cell.source)
    if role not in ("check", "help"):
        yield cell


def _with_written(
    cells: Sequence[NotebookNode], written: Sequence[Written], exercises: Sequence[Exercise]
) -> Iterator[NotebookNode]:
    """Give each question that a person marks its points and a cell to write in."""
    questions = {question.id: question for question in written}

    def asked(question: Written, heading: str) -> Iterator[NotebookNode]:
        rules = f"*{in_points(question.points)}. Marked by your instructor.*"
        text = f"{heading}\n\n{rules}\n\n{question.statement}"
        yield new_cell("markdown", "statement", question.id, text)
        yield new_cell("markdown", "written", question.id, PLACEHOLDER)

    for cell in cells:
        mark = cell.metadata.regbook
        if mark.role == "statement" and mark.exercise in questions:
            yield from asked(questions.pop(mark.exercise), cell.source.partition("\n")[0])
        else:
            yield cell
    for number, question in enumerate(questions.values(), len(exercises) + 1):
        yield from asked(question, f"### Exercise {number}: {question.title}")
