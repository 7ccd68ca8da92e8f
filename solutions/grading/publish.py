"""Write the gradebook, the spreadsheet and the pages, losing nothing from an earlier run."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from solutions.common.errors import counted, listing, warn
from solutions.grading import by_hand, files, pages, upload
from solutions.grading.gradebook import GRADED, HELD, Gradebook
from solutions.grading.plan import Plan
from solutions.grading.sites.site import Export
from solutions.grading.student import Student
from solutions.grading.written import Written
from solutions.io.writing import write

RECORD = "gradebook.json"


def check_sheets_closed(output: Path) -> None:
    """Fail before anything is replaced, so that the pages and the sheets never disagree."""
    files.check_closed(output / name for name in ("grades.csv", by_hand.FILE_NAME, *upload.NAMES))


def publish(
    book: Gradebook,
    previous: Gradebook | None,
    output: Path,
    plans: Sequence[Plan],
    written: Sequence[Written],
    roster: Sequence[Student],
    export: Export | None,
) -> Gradebook:
    """Replace each file whole, and return the gradebook with its advice."""
    feedback = {row.page: pages.feedback_page(book, row) for row in book.rows}
    by_file = {
        (plan.owner.key, plan.submission.file, plan.submission.digest): plan for plan in plans
    }
    plan_of = {r.page: by_file[r.account or r.file, r.file, r.digest] for r in book.rows if r.file}
    returned = {
        account: feedback[row.page]
        for row in book.rows
        if row.final and row.account
        if (account := plan_of[row.page].owner.account)
    }
    filled = upload.filled_export(book, export, roster) if export else None
    uploads = list(filter(None, [filled, upload.feedback_zip(returned)]))
    book = replace(book, advice=(*_to_do(book, export), *(each.advice for each in uploads)))
    contents = {Path("feedback", files.on_disk(name)): page for name, page in feedback.items()}
    contents[Path("class.html")] = pages.class_page(book)
    cells = {page: plan.submission.saved for page, plan in plan_of.items()}
    for question in written:
        contents[Path("written", f"{question.id}.html")] = pages.written_page(book, question, cells)

    check_sheets_closed(output)
    _write_marks(book, previous, output)
    for each in uploads:
        write(output / each.name, each.content)
    _ask(book, plans, output / by_hand.FILE_NAME)
    for path, content in contents.items():
        write(output / path, content)

    current = {name.casefold() for name in feedback}
    for row in previous.rows if previous else ():
        if row.page.casefold() not in current:
            (output / "feedback" / files.on_disk(Path(row.page).name)).unlink(missing_ok=True)
    for name in set(upload.NAMES) - {each.name for each in uploads}:
        if previous and any(advice.startswith(name) for advice in previous.advice):
            (output / name).unlink(missing_ok=True)
    return book


def _to_do(book: Gradebook, export: Export | None) -> list[str]:
    said = []
    if held := sum(row.status == HELD for row in book.rows):
        said.append(
            f"Held, with no mark yet: {counted(held, 'file')}. Name each one's student in "
            f"{by_hand.FILE_NAME}, sheet {by_hand.OWNERS}, and grade again."
        )
    if waiting := sum(len(row.waiting) for row in book.rows if row.counts):
        said.append(
            f"To mark: {counted(waiting, 'written answer')}. Read them in the folder written, "
            f"enter points in {by_hand.FILE_NAME}, and grade again."
        )
    if stale := [row.student for row in book.rows if row.stale]:
        said.append(
            f"Kept out of the upload: {listing(stale)}, whose file has changed since you entered "
            f"marks. Read it, then change or clear a mark or comment of theirs in "
            f"{by_hand.FILE_NAME}."
        )
    if export is None and any(row.account for row in book.rows):
        said.append("For a file of marks that your site imports, add --roster with its export.")
    return said


def _ask(book: Gradebook, plans: Sequence[Plan], path: Path) -> None:
    """Add a row to the instructor's workbook for each new written answer and held file."""
    sheets = by_hand.read_by_hand(path).sheets if path.exists() else {}
    asked = {(row["question"], row["student"]) for row in sheets.get(by_hand.WRITTEN, ())}
    answers: list[by_hand.Line] = [
        {"question": column.id, "student": row.student, "name": row.name, "out of": column.points}
        for column in book.columns
        for row in book.rows
        if column.rubric and row.counts and (column.id, row.student) not in asked
    ]
    listed = {row["account or file"] for row in sheets.get(by_hand.OWNERS, ())}
    held: dict[str, by_hand.Line] = {}
    for owner in (plan.owner for plan in plans if plan.held and plan.owner.key not in listed):
        named = f" The notebook names {owner.claim}." if owner.claim else ""
        may_be = sorted(owner.may_be or ([owner.claim.id] if owner.claim else []))
        held[owner.key] = {
            "account or file": owner.key,
            "may be": ", ".join(may_be),
            "why": owner.doubt + named,
            "file": owner.submission.file,
        }
    by_hand.add_rows(path, {by_hand.WRITTEN: answers, by_hand.OWNERS: list(held.values())})


def _write_marks(book: Gradebook, previous: Gradebook | None, output: Path) -> None:
    """A spreadsheet that holds more than the new one is kept."""
    sheet, content = output / "grades.csv", book.as_csv()
    if sheet.exists() and sheet.read_bytes() not in (content, previous and previous.as_csv()):
        spare = _keep(output, "edited", sheet.read_bytes())
        warn(
            f"{sheet} had been edited. That version is now {spare}. A mark that you enter in "
            f"{by_hand.FILE_NAME} stays."
        )
    if previous and (dropped := _dropped(book, previous)):
        spare = _keep(output, "earlier", previous.as_csv())
        warn(
            f"The last run marked {listing(dropped, 3)}, and this one does not. Those marks are in "
            f"{spare}. For one gradebook, name the earlier submissions as well as the new ones."
        )
    write(sheet, content)
    book.save(output / RECORD)


def _dropped(book: Gradebook, previous: Gradebook) -> list[str]:
    """The students who had a mark for some exercises, and now have none for them."""
    now = {(row.student, *row.points) for row in book.rows}
    marked = (row for row in previous.rows if row.status == GRADED)
    return [row.student for row in marked if (row.student, *row.points) not in now]


def _keep(output: Path, why: str, content: bytes) -> Path:
    spares = (output / f"grades.{why}-{number}.csv" for number in itertools.count(1))
    spare = next(path for path in spares if not path.exists())
    write(spare, content)
    return spare
