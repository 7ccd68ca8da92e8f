"""Putting the instructor's points, comments and waivers into the rows of the gradebook."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from solutions.common.errors import RegressionError, suggestion, warn
from solutions.grading.by_hand import Entry
from solutions.grading.gradebook import DUPLICATE, GRADED, HELD, NO_FILE, Column, Row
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
        if question == LATE and 0 < (entry.points or 0) < 1:
            raise RegressionError(f"{entry.where}: for a penalty of 20%, enter 20, with no % sign.")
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


def worth(row: Row, entries: Entries) -> float:
    """A file's score, with the overrides that raise it, for choosing among a student's files."""
    own = entries.get(row.student, {})
    raised = {q: max(p, own[q].points or 0) if q in own else p for q, p in row.points.items()}
    written = row.points.keys() - {result.exercise_id for result in row.results}
    return replace(row, points=raised | dict.fromkeys(written, 0)).score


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
    read = row.digest or row.file or NO_FILE
    if before and (not before.read or _marks(before) == _marks(marked)):
        read = before.read or before.digest or read
    marked = replace(marked, read=read)
    stale = ("You entered marks for another file of this student's, or for none. Read this one.",)
    return replace(marked, notes=row.notes + stale) if marked.stale else marked


def _marks(row: Row) -> object:
    return {question: row.points[question] for question in row.entered}, row.comments, row.total
