"""The instructor's workbook: marks for written answers, overrides, and whose a held file is.

Grading reads it on every run, and only ever adds rows. It is a workbook and not a CSV file because
Excel, on saving a CSV file, turns 007 into 7 and a long id into 2.02E+11.
"""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solutions.common.errors import RegressionError, listing
from solutions.grading.sites.site import number, squashed
from solutions.io.writing import write

FILE_NAME = "by-hand.xlsx"
WRITTEN, OVERRIDES, OWNERS = "written", "overrides", "owners"
# Each sheet's headings, with the widths of their columns.
_SHEETS = {
    WRITTEN: {"question": 26, "student": 24, "name": 24, "out of": 8, "points": 8, "comment": 70},
    OVERRIDES: {"question": 26, "student": 24, "points": 8, "comment": 70},
    OWNERS: {"account or file": 34, "student": 20, "may be": 30, "why": 50, "file": 70},
}
_NEEDED = ("question", "account or file", "student", "points")
_FORMAT = "regbook by-hand 1"

Line = Mapping[str, str | float]


@dataclass(frozen=True)
class Entry:
    """The instructor's points or comment for one student and question, and ``where`` it stands."""

    question: str
    student: str
    points: float | None
    comment: str
    where: str


@dataclass(frozen=True)
class ByHand:
    """The rows of each sheet, as text by their headings."""

    sheets: Mapping[str, Sequence[Mapping[str, str]]]

    @property
    def owners(self) -> dict[str, str]:
        rows = self.sheets.get(OWNERS, ())
        return {row["account or file"]: row["student"] for row in rows if row["student"]}

    @property
    def entries(self) -> list[Entry]:
        return [entry for sheet in (WRITTEN, OVERRIDES) for entry in self._entries(sheet)]

    @property
    def filled(self) -> dict[str, list[Mapping[str, str]]]:
        """The rows in which the instructor has written."""
        own = {OWNERS: ("student",)}
        return {
            name: [row for row in rows if any(map(row.get, own.get(name, ("points", "comment"))))]
            for name in _SHEETS
            for rows in [self.sheets.get(name, ())]
        }

    def _entries(self, sheet: str) -> Iterator[Entry]:
        for position, row in enumerate(self.sheets.get(sheet, ()), 2):
            where = f"{FILE_NAME}, sheet {sheet}, row {position}"
            points, comment = number(row["points"]), row.get("comment", "")
            if row["points"] and (points is None or not 0 <= points < math.inf):
                raise RegressionError(f"{where}: {row['points']!r} is not a number of points.")
            if row["points"] or comment:
                if not (row["question"] and row["student"]):
                    raise RegressionError(f"{where} needs both a question and a student.")
                yield Entry(row["question"], row["student"], points, comment, where)


def _load(path: Path, *, values: bool) -> Any:
    import openpyxl

    content = path.read_bytes()
    try:
        return openpyxl.load_workbook(io.BytesIO(content), data_only=values)
    except Exception as error:  # Each layer of a workbook has an error type of its own.
        raise RegressionError(
            f"{path} cannot be read ({error}). Move it away, and the next run writes it again "
            "with the marks that the last run read."
        ) from None


def _text(value: object) -> str:
    whole = isinstance(value, float) and value.is_integer()
    return "" if value is None else f"{value:.0f}" if whole else str(value).strip()


def _headings(path: Path, book: Any, name: str) -> dict[str, int]:
    """The column of each heading, wherever the instructor has moved it."""
    first = [squashed(_text(cell.value)) for cell in book[name][1]] if name in book else []
    found = {h: first.index(squashed(h)) + 1 for h in _SHEETS[name] if squashed(h) in first}
    needed = [heading for heading in _SHEETS[name] if heading in _NEEDED]
    if not found.keys() >= set(needed):
        raise RegressionError(f"{path} needs a sheet {name} with {listing(needed)} in row 1.")
    return found


def read_by_hand(path: Path) -> ByHand:
    """What the workbook holds. A formula counts as the value that the spreadsheet saved."""
    book, formulas = _load(path, values=True), _load(path, values=False)
    sheets = {}
    for name in _SHEETS:
        columns, sheet, rows = _headings(path, book, name), book[name], []
        for position in range(2, sheet.max_row + 1):
            cells = {heading: sheet.cell(position, j) for heading, j in columns.items()}
            for cell in cells.values():
                unsaved = cell.value is None and cell.data_type != "str"
                if unsaved and formulas[name][cell.coordinate].data_type == "f":
                    raise RegressionError(
                        f"{path}, sheet {name}: the formula in {cell.coordinate} has no saved "
                        "value. Open the workbook, save it and run the command again."
                    )
            rows.append({heading: _text(cell.value) for heading, cell in cells.items()})
        sheets[name] = rows
    return ByHand(sheets)


def _blank() -> Any:
    import openpyxl
    from openpyxl.styles import Font

    book = openpyxl.Workbook()
    book.remove(book.active)
    book.properties.version = _FORMAT
    for name, widths in _SHEETS.items():
        sheet = book.create_sheet(name)
        sheet.append(list(widths))
        sheet.freeze_panes = "A2"
        for cell, width in zip(sheet[1], widths.values(), strict=True):
            cell.font = Font(bold=True)
            sheet.column_dimensions[cell.column_letter].width = width
            if cell.value in ("question", "student"):
                sheet.column_dimensions[cell.column_letter].number_format = "@"
    return book


def add_rows(path: Path, lines: Mapping[str, Sequence[Line]]) -> None:
    """Add rows below those that are there. With none to add, the file is not touched."""
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    if path.exists() and not any(lines.values()):
        return
    book = _load(path, values=False) if path.exists() else _blank()
    for name, rows in lines.items():
        columns, sheet = _headings(path, book, name), book[name]
        used = max(c.row for row in sheet.iter_rows() for c in row if c.value is not None)
        for position, row in enumerate(rows, used + 1):
            for heading, j in columns.items():
                cell, value = sheet.cell(position, j), row.get(heading, "")
                if heading == "student":
                    cell.number_format = "@"
                if heading in ("points", "out of"):
                    cell.value = number(str(value))
                elif value:
                    cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", str(value))
                    cell.data_type = "s"
    buffer = io.BytesIO()
    book.save(buffer)
    write(path, buffer.getvalue())
