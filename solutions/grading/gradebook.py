"""The marks of a class: kept as JSON, and exported as a spreadsheet."""

import csv
import io
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from solutions.common.errors import RegressionError
from solutions.exercises.judging import Result
from solutions.grading import files
from solutions.grading.sites.site import Export
from solutions.io.spreadsheets import inert

GRADED = "graded"
DUPLICATE = "duplicate"
HELD = "held"
NO_FILE = "no file"


@dataclass(frozen=True)
class Options:
    """The instructor's choices, which a folder of marks keeps from one run to the next.

    ``late_penalty`` is a percentage of the score. ``export`` is a roster to use beside the
    assignment's, and ``column`` names the column of it that takes the marks.
    """

    partial_credit: bool = False
    late_penalty: float = 0
    due: str = ""
    column: str = ""
    export: Export | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.late_penalty <= 100:
            raise RegressionError(f"--late-penalty must be 0 to 100, not {self.late_penalty:g}.")


@dataclass(frozen=True)
class Column:
    """An exercise, as the gradebook needs it. ``options`` are by their misconception's name."""

    id: str
    title: str
    points: float
    number: str = ""
    options: dict[str, str] = field(default_factory=dict)
    rubric: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Row:
    """One submission. ``incidents`` are for the student too, ``notes`` for the instructor alone.

    ``account`` is the site's, ``label`` what it is called without a roster, and ``time`` when it
    uploaded the file. ``penalty`` is a percentage. The questions that are ``waiting`` need the
    instructor's mark. ``entered`` has the automatic points of those that they have marked, on the
    file with the digest ``read``. Their ``total`` replaces the score.
    """

    student: str
    name: str
    file: str
    status: str
    points: dict[str, float]
    out_of: float
    results: tuple[Result, ...] = ()
    incidents: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    page: str = ""
    account: str = ""
    label: str = ""
    time: str = ""
    digest: str = ""
    late: bool = False
    penalty: float = 0
    waiting: tuple[str, ...] = ()
    entered: dict[str, float] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    total: float | None = None
    read: str = ""

    @property
    def score(self) -> float:
        earned = round(sum(self.points.values()) * (100 - self.penalty) / 100, 2)
        score = earned if self.total is None else self.total
        return int(score) if score == int(score) else score

    @property
    def counts(self) -> bool:
        return self.status not in (DUPLICATE, HELD)

    @property
    def stale(self) -> bool:
        """Whether the instructor's marks were given to another file than this one."""
        return self.read not in ("", self.digest or self.file or NO_FILE)

    @property
    def final(self) -> bool:
        return self.counts and not (self.waiting or self.stale)

    @property
    def remarks(self) -> str:
        """All that the instructor should know, in one line."""
        more = len(self.incidents) - 3
        return " ".join(
            [*self.notes, *self.incidents[:3], *([f"And {more} more."] if more > 0 else [])]
        )


@dataclass(frozen=True)
class Gradebook:
    """Every submission's row, the students who have none, and the files that were passed over.

    ``by_hand`` has the filled rows of the instructor's workbook, and ``advice`` what to do next.
    """

    title: str
    seed: int
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    missing: tuple[str, ...] = ()
    ignored: tuple[str, ...] = ()
    options: Options = field(default_factory=Options)
    by_hand: Mapping[str, Sequence[Mapping[str, str]]] = field(default_factory=dict)
    advice: tuple[str, ...] = ()

    def save(self, path: Path) -> None:
        files.write_record(path, "gradebook", asdict(self))

    def as_csv(self) -> bytes:
        """With the byte-order mark without which Excel garbles Chinese."""
        text = io.StringIO()
        writer = csv.writer(text)
        ids = [column.id for column in self.columns]
        late = ["late_penalty"] if any(row.penalty for row in self.rows) else []
        heads = ["student", "name", "score", "out_of", *ids, *late, "status", "notes", "file"]
        writer.writerow(heads)
        for row in self.rows:
            points = (None if i in row.waiting else row.points.get(i) for i in ids)
            numbers = [row.score, row.out_of, *points, *([row.penalty] if late else [])]
            awaited = f"Awaits your mark for {', '.join(row.waiting)}. " if row.waiting else ""
            remarks = f"{awaited if row.counts else ''}{row.remarks}".strip()
            who, about = (row.student, row.name), (row.status, remarks, row.file)
            shown = ("" if number is None else f"{number:g}" for number in numbers)
            writer.writerow([*map(inert, who), *shown, *map(inert, about)])
        return text.getvalue().encode("utf-8-sig", errors="replace")


def read_gradebook(path: Path) -> Gradebook:
    """The gradebook that :meth:`Gradebook.save` wrote."""
    record = files.read_record(path, "gradebook")
    try:
        rows = []
        for row in record["rows"]:
            lists = {name: tuple(row.get(name, ())) for name in ("incidents", "notes", "waiting")}
            rows.append(
                Row(**row | lists | {"results": tuple(Result(**r) for r in row["results"])})
            )
        columns = tuple(Column(**column) for column in record["columns"])
        missing, ignored = tuple(record["missing"]), tuple(record["ignored"])
        chosen = record.get("options", {})
        export = Export(**chosen["export"]) if chosen.get("export") else None
        options = Options(**chosen | {"export": export})
        later = options, record.get("by_hand", {}), tuple(record.get("advice", ()))
        return Gradebook(
            record["title"], record["seed"], columns, tuple(rows), missing, ignored, *later
        )
    except (KeyError, TypeError):
        raise RegressionError(f"{path} is damaged. Remove it and grade again.") from None


def with_duplicates_marked(
    rows: Sequence[Row], worth: Callable[[Row], float] = lambda row: row.score
) -> list[Row]:
    """Of a student's submissions for the same exercises, the best stays and the rest say so."""

    def merit(position: int) -> tuple[bool, float, int, str]:
        row = rows[position]
        return row.status == GRADED, worth(row), len(row.waiting), row.time

    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for position, row in enumerate(rows):
        if row.status != HELD:
            groups[row.student.casefold(), *row.points].append(position)
    marked = list(rows)
    for positions in groups.values():
        best = max(positions, key=merit)
        others = [position for position in positions if position != best]
        for position in others:
            note = f"Duplicate: this student's {rows[best].file} scores at least as much."
            row = rows[position]
            marked[position] = replace(row, status=DUPLICATE, notes=(note, *row.notes))
        blank = [r.exercise_id for r in rows[best].results if r.status == "not attempted"]
        if extra := sum(max((rows[i].points[e] for i in others), default=0) for e in blank):
            note = (
                "This student's other files answer exercises that are blank here. Together they "
                f"would score {rows[best].score + extra:g}."
            )
            marked[best] = replace(rows[best], notes=(note, *rows[best].notes))
    return marked
