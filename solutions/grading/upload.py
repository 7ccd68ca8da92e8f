"""What goes back to the course site: its own export with the marks in it, and the feedback."""

import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solutions.common.errors import RegressionError, counted, listing, suggestion
from solutions.grading.gradebook import Gradebook, Row
from solutions.grading.roster import students_in
from solutions.grading.sites import SITES, site_of
from solutions.grading.sites.site import Account, Export, GradeColumn, Site, squashed
from solutions.grading.student import Student, pair_up
from solutions.io.spreadsheets import inert

NAMES = ("upload.csv", "upload.xlsx", "feedback.zip")


@dataclass(frozen=True)
class Upload:
    """A file for the site, and what to tell the instructor about it."""

    name: str
    content: bytes
    advice: str


def choose_column(export: Export, title: str, wanted: str, most: float) -> GradeColumn | None:
    """The column that the instructor names, or that is this assignment's; None for a new one."""
    site = site_of(export)
    if only := site.only_column(export):
        return only
    columns = site.grade_columns(export)
    name = squashed(wanted or title)
    found = [c for c in columns if name == squashed(export.headings[c.position])]
    found = found or [column for column in columns if name == squashed(column.title)]
    if len(found) > 1:
        headings = listing(export.headings[column.position] for column in found)
        raise RegressionError(f"The roster has {headings}. Name one in full with --column.")
    if wanted and not found:
        titles = [column.title for column in columns]
        raise RegressionError(f"The roster has no column {wanted!r}. {suggestion(wanted, titles)}")
    if not found and site.name and len(columns) == 1:
        # The one assignment of an export, if nothing says that it is another week's.
        (column,) = columns
        empty = all(export.rows[i][column.position] in ("", "-") for i in students_in(export))
        ours, theirs = (re.findall(r"[1-9]\d*", text) for text in (title, column.title))
        found = columns if empty and ours == theirs and column.most in (None, most) else []
    return next(iter(found), None)


def _final(book: Gradebook) -> dict[str, Row]:
    """The rows whose marks are complete, for the exercises that most of the class did."""
    rows = [row for row in book.rows if row.counts]
    usual = Counter(tuple(row.points) for row in rows).most_common(1)
    return {r.student: r for r in rows if tuple(r.points) == usual[0][0] and r.final}


def filled_export(book: Gradebook, export: Export, roster: Sequence[Student]) -> Upload:
    """Every row of the export. A student with no final mark keeps the cell that they had."""
    site, final, listed = site_of(export), _final(book), students_in(export)
    most = max((row.out_of for row in final.values() or book.rows), default=0)
    column = choose_column(export, book.title, book.options.column, most)
    rows: list[list[str | float]] = [list(row) for row in export.rows]
    if column is None:
        column = GradeColumn(len(export.headings), book.title)
        for row, cell in zip(rows, site.new_column(export, book.title, most), strict=True):
            row.append(cell)
        advice = f"a new column {book.title!r} (to fill one of yours, name it with --column)"
    else:
        advice = f"the column {export.headings[column.position]!r}"
    scale = column.most / most if column.most and most else 1
    if scale != 1:
        advice += f", scaled from a total of {most:g} to its {column.most:g}"

    known = pair_up(roster, list(listed.values()))
    by_account = {row.account: row for row in final.values()}
    placed = set()
    for position, student in listed.items():
        account = Account(site.name, site.account_id(export, export.rows[position]), "")
        found = by_account.get(account.key) or final.get(known.get(student.id, student).id)
        if found and found.student not in placed:
            rows[position][column.position] = round(found.score * scale, 2)
            placed.add(found.student)

    for position, student in listed.items() if export.workbook else ():
        rows[position] = [_as_stored(cell, student) for cell in rows[position]]
    others = {c.position for c in site.grade_columns(export) if site.imports_all}
    others.discard(column.position)
    rows = [[cell for j, cell in enumerate(row) if j not in others] for row in rows]
    name = NAMES[export.workbook]
    advice = f"{name} has the marks of {len(placed)} of {len(listed)} students in {advice}."
    if lacking := sorted({row.student for row in book.rows if row.final} - placed):
        advice += f" It lacks those of {listing(lacking)}: see grades.csv."
    ours = {Account(site.name, s.aliases.get(site.identifier, ""), "").key for s in listed.values()}
    if (
        site.only_column(export)
        and "" not in by_account
        and by_account
        and not ours & by_account.keys()
    ):
        advice += " But the export seems to be another assignment's: pass this one's as --roster."
    content = _workbook(rows) if export.workbook else _text(rows, site)
    return Upload(name, content, f"{advice} {site.how_to_upload(export)}".strip())


def _as_stored(cell: str | float, student: Student) -> str | float:
    """A workbook's numbers go back as numbers, but its ids as text."""
    if not isinstance(cell, str) or cell in (student.id, *student.aliases.values()):
        return cell
    return float(cell) if re.fullmatch(r"-?(0|[1-9]\d{0,9})(\.\d+)?", cell) else cell


def _text(rows: Sequence[Sequence[str | float]], site: Site) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL) if site.quotes_every_cell else csv.writer(text)
    writer.writerows(
        [inert(cell) if isinstance(cell, str) else f"{cell:g}" for cell in row] for row in rows
    )
    return text.getvalue().encode(site.encoding, errors="replace")


def _workbook(rows: Sequence[Sequence[str | float]]) -> bytes:
    import openpyxl

    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for i, row in enumerate(rows, 1):
        for j, value in enumerate(row, 1):
            cell = book.active.cell(i, j, None if value == "" else value)
            if cell.data_type == "f":
                cell.data_type = "s"
    book.save(buffer)
    return buffer.getvalue()


def feedback_zip(pages: Mapping[Account, bytes]) -> Upload | None:
    """Each account's feedback, under the name by which its site knows whose it is."""
    entries = [SITES[account.site].feedback_file(account, page) for account, page in pages.items()]
    buffer, named = io.BytesIO(), dict(filter(None, entries))
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in named.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    advice = f"{NAMES[2]} has the feedback of {counted(len(named), 'student')}, for the site."
    return Upload(NAMES[2], buffer.getvalue(), advice) if named else None
