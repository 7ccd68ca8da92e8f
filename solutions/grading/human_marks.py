"""Putting the instructor's points, comments and waivers into the rows of the gradebook."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from solutions.common.errors import RegressionError, suggestion, warn
from solutions.grading.by_hand import Entry
from solutions.grading.gradebook import DUPLICATE, GRADED, HELD, Column, Row
from solutions.grading.student import Student, look_up

TOTAL, LATE = "total", "late"

Entries = Mapping[str, Mapping[str, Entry]]


def by_student(
    entries: Sequence[Entry], students: Sequence[Student], columns: Sequence[Column]
) -> Entries:
    """Each student's entries by question, once they are known to make sense."""
    most = {column.id: column.points for column in columns} | {TOTAL: float("inf"), LATE: 100}
    numbered = {column.number: column.id for column in columns}
    found: dict[str, dict[str, Entry]] = defaultdict(dict)
    for entry in entries:
        question = numbered.get(entry.question, entry.question.casefold().replace("_", "-"))
        student = look_up(entry.student, students)
        if student is None:
            warn(f"{entry.where} is not used: {entry.student!r} is not one student of this run.")
            continue
        if question not in most:
            raise RegressionError(
                f"{entry.where}: there is no question {entry.question!r}. "
                f"{suggestion(entry.question, most)}"
            )
        if (entry.points or 0) > most[question]:
            raise RegressionError(
                f"{entry.where}: {question} takes at most {most[question]:g}, not {entry.points:g}."
            )
        if first := found[student.id].get(question):
            raise RegressionError(f"{entry.where} and {first.where} mark the same answer.")
        found[student.id][question] = entry
    return dict(found)


def with_penalties(rows: Sequence[Row], entries: Entries) -> list[Row]:
    """A ``late`` entry sets the percentage for a student's late files, or for all if none is."""
    late = {row.student for row in rows if row.late}
    return [
        replace(row, late=True, penalty=entry.points)
        if entry and entry.points is not None and (row.late or row.student not in late)
        else row
        for row in rows
        for entry in [entries.get(row.student, {}).get(LATE)]
    ]


def with_entries(row: Row, entries: Entries, before: Row | None) -> Row:
    """The row that counts, with the instructor's marks. ``before`` is that of the last run."""
    own = {q: e for q, e in entries.get(row.student, {}).items() if q in (*row.points, TOTAL, LATE)}
    if not own or row.status in (DUPLICATE, HELD):
        return row
    given = {q: entry.points for q, entry in own.items() if entry.points is not None and q != LATE}
    total = given.pop(TOTAL, None)
    changed = {q: row.points[q] for q in given}
    marked = replace(
        row,
        points=row.points | given,
        total=total,
        entered=changed,
        comments={question: entry.comment for question, entry in own.items() if entry.comment},
        waiting=() if total is not None else tuple(q for q in row.waiting if q not in given),
        status=GRADED if given or total is not None else row.status,
    )
    if not given and total is None:
        return marked
    # The instructor read the file of the last run, unless they have since marked again.
    read = row.digest
    if before and before.digest and (not before.read or _marks(before) == _marks(marked)):
        read = before.read or before.digest
    stale = ("You entered marks for another file of this student's. Read this one.",)
    return replace(marked, read=read, notes=row.notes + (stale if read != row.digest else ()))


def _marks(row: Row) -> object:
    return {question: row.points[question] for question in row.entered}, row.comments, row.total
