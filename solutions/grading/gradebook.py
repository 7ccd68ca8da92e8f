"""The marks of a class: kept as JSON, and exported as a spreadsheet."""

import csv
import io
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from solutions.common.errors import RegressionError
from solutions.exercises.judging import Result
from solutions.grading import files
from solutions.io.spreadsheets import inert

GRADED = "graded"
DUPLICATE = "duplicate"


@dataclass(frozen=True)
class Column:
    """An exercise, as the gradebook needs it. ``options`` are by their misconception's name."""

    id: str
    title: str
    points: int
    number: str = ""
    options: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Row:
    """One submission. ``incidents`` are for the student too, ``notes`` for the instructor alone."""

    student: str
    name: str
    file: str
    status: str
    points: dict[str, int]
    out_of: int
    results: tuple[Result, ...] = ()
    incidents: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    page: str = ""

    @property
    def score(self) -> int:
        return sum(self.points.values())

    @property
    def remarks(self) -> str:
        """All that the instructor should know, in one line."""
        more = len(self.incidents) - 3
        return " ".join([*self.notes, *self.incidents[:3], *[f"And {more} more."] * (more > 0)])


@dataclass(frozen=True)
class Gradebook:
    """Every submission's row, the students who have none, and the files that were passed over."""

    title: str
    seed: int
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    missing: tuple[str, ...] = ()
    ignored: tuple[str, ...] = ()

    def save(self, path: Path) -> None:
        files.write_record(path, "gradebook", asdict(self))

    def as_csv(self) -> bytes:
        """With the byte-order mark without which Excel garbles Chinese."""
        text = io.StringIO()
        writer = csv.writer(text)
        ids = [column.id for column in self.columns]
        writer.writerow(["student", "name", "score", "out_of", *ids, "status", "notes", "file"])
        for row in self.rows:
            numbers = [row.score, row.out_of, *(row.points.get(i, "") for i in ids)]
            who, about = (row.student, row.name), (row.status, row.remarks, row.file)
            writer.writerow([*map(inert, who), *numbers, *map(inert, about)])
        return text.getvalue().encode("utf-8-sig", errors="replace")


def read_gradebook(path: Path) -> Gradebook:
    """The gradebook that :meth:`Gradebook.save` wrote."""
    record = files.read_record(path, "gradebook")
    try:
        rows = []
        for row in record["rows"]:
            lists = {name: tuple(row[name]) for name in ("incidents", "notes")}
            rows.append(
                Row(**row | lists | {"results": tuple(Result(**r) for r in row["results"])})
            )
        columns = tuple(Column(**column) for column in record["columns"])
        others = tuple(record["missing"]), tuple(record["ignored"])
        return Gradebook(record["title"], record["seed"], columns, tuple(rows), *others)
    except (KeyError, TypeError):
        raise RegressionError(f"{path} is damaged. Remove it and grade again.") from None


def with_duplicates_marked(rows: Sequence[Row]) -> list[Row]:
    """Of a student's submissions for the same exercises, the best stays and the rest say so."""
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for position, row in enumerate(rows):
        groups[row.student.casefold(), *row.points].append(position)
    marked = list(rows)
    for positions in groups.values():
        best = max(positions, key=lambda i: (rows[i].status == GRADED, rows[i].score))
        others = [position for position in positions if position != best]
        for position in others:
            note = f"Duplicate: this student's {rows[best].file} scores at least as much."
            row = rows[position]
            marked[position] = replace(row, status=DUPLICATE, notes=(note, *row.notes))
        blank = [r.exercise_id for r in rows[best].results if r.status == "not attempted"]
        if extra := sum(max((rows[i].points[e] for i in others), default=0) for e in blank):
            note = (
                "This student's other files answer exercises that are blank here. Together they "
                f"would score {rows[best].score + extra}."
            )
            marked[best] = replace(rows[best], notes=(note, *rows[best].notes))
    return marked
