"""A submission's row of the gradebook: its automatic points, and the notes on it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from solutions.common.errors import listing
from solutions.exercises.judging import Result
from solutions.exercises.model import Scored
from solutions.grading.cell_analysis import checks_something_else, defines
from solutions.grading.gradebook import GRADED, HELD, Options, Row
from solutions.grading.marking import Marked
from solutions.grading.plan import Plan
from solutions.grading.written import Written, answer_to

_NOT_YOURS = "This notebook's data could not be shown to be yours. Please ask your instructor."
_OTHER_DATA = "That is not the answer for your data, and this notebook loads other data."
_NOT_CODE = "Your answer is in a text cell, which is never run. It must be in a code cell."
_LOOKS_UP = re.compile(r"\bcatalog\(|\bexercises\.(chapters|registry)\b")


def note_copies(plans: Sequence[Plan]) -> None:
    """Note identical files, and code that looks the solutions up."""
    owners = defaultdict(list)
    for plan in plans:
        owners[plan.submission.digest].append(plan.student.id)
    for plan in (plan for plan in plans if plan.submission.cells):
        others = [s for s in dict.fromkeys(owners[plan.submission.digest]) if s != plan.student.id]
        if others:
            plan.notes.append(f"The file is an exact duplicate of that of {listing(others, 3)}.")
        if any(_LOOKS_UP.search(cell) for cell in plan.submission.cells):
            plan.notes.append("Flagged: its code reads the package's list of solutions.")


def make_row(
    plan: Plan, marked: Marked | None, written: Sequence[Written], options: Options, late: bool
) -> Row:
    """The row before any mark by hand."""
    file, account = plan.submission, plan.owner.account
    questions: list[Scored | Written] = [*plan.exercises, *written]
    row = Row(
        plan.student.id,
        plan.student.name,
        file.file,
        GRADED,
        dict.fromkeys((question.id for question in questions), 0),
        sum(question.points for question in questions),
        incidents=tuple(plan.incidents),
        notes=(*(["Handed in late."] if late else []), *plan.notes),
        account=account.key if account else "",
        label=plan.owner.label if account and not plan.owner.settled else "",
        time=account.time if account else "",
        digest=file.digest,
        late=late,
        penalty=options.late_penalty if late else 0,
    )
    if file.fault or not questions:
        unknown = "no exercises", "The notebook holds none of the book's exercises."
        status, reason = file.fault or unknown
        row = replace(row, status=status, incidents=(reason,))
    else:
        row = _with_results(row, plan, marked, options) if marked else row
    # A blank answer needs no reading, unless it may be elsewhere, as in a photograph.
    if written and (plan.beside or not file.is_notebook):
        others = (f"Also handed in: {listing(plan.beside)}.",) if plan.beside else ()
        row = replace(row, waiting=tuple(q.id for q in written), notes=row.notes + others)
    elif not file.fault:
        row = replace(row, waiting=tuple(q.id for q in written if answer_to(q, file.saved) != []))
    if plan.held:
        return replace(row, status=HELD, notes=(f"Held: {plan.owner.doubt}", *row.notes))
    return row


def _with_results(row: Row, plan: Plan, marked: Marked, options: Options) -> Row:
    found = {result.exercise_id: result for result in marked.results}
    points, results, notes = dict(row.points), [], []
    for exercise in plan.exercises:
        result = found.get(exercise.id, Result(exercise.id, "error", _NOT_YOURS))
        right, parts = marked.parts.get(exercise.id, (0, 1))
        if result:
            points[exercise.id] = exercise.points
        elif plan.other_data and exercise.kind == "value" and _unexplained(result):
            result = Result(exercise.id, "wrong", _OTHER_DATA)
        elif options.partial_credit and right:
            points[exercise.id] = round(exercise.points * right / parts, 2)
            result = replace(result, message=f"{result.message} Parts right: {right} of {parts}.")
        elif result.status == "not attempted" and _in_a_text_cell(plan, exercise):
            result = replace(result, message=_NOT_CODE)
            notes.append(f"The answer to {exercise.id} is in a Markdown or raw cell, not code.")
        results.append(result)
    if flagged := [result.exercise_id for result in results if result.flagged]:
        notes.append(f"Flagged: calls a library in {', '.join(flagged)}.")
    if elsewhere := [
        e.id
        for e, result in zip(plan.exercises, results, strict=True)
        if not result and checks_something_else(plan.submission.cells, e.id, e.name)
    ]:
        notes.append(f"Checks an answer that is not under its name in {', '.join(elsewhere)}.")
    if all(result.status == "not attempted" for result in results):
        notes.append("No exercise was attempted.")
    notes += [
        f"{result.exercise_id}: {result.message}"
        for result in marked.results
        if result.status == "error" and result.message not in marked.incidents
    ]
    return replace(
        row,
        points=points,
        results=tuple(results),
        incidents=row.incidents + marked.incidents,
        notes=(*row.notes, *notes),
    )


def _unexplained(result: Result) -> bool:
    return result.status == "wrong" and not result.misconception


def _in_a_text_cell(plan: Plan, exercise: Scored) -> bool:
    return any(
        (cell.role, cell.exercise) == ("answer", exercise.id) or defines(cell.source, exercise.name)
        for cell in plan.submission.saved
        if cell.kind != "code" and cell.role != "help" and not cell.source.startswith("<details>")
    )
