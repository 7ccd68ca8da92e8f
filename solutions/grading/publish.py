"""Write the gradebook, the spreadsheet and the pages, losing nothing from an earlier run."""

import itertools
from pathlib import Path

from solutions.common.errors import listing, warn
from solutions.grading import files, pages
from solutions.grading.gradebook import GRADED, Gradebook
from solutions.io.writing import write

RECORD = "gradebook.json"


def publish(book: Gradebook, previous: Gradebook | None, output: Path) -> None:
    """Replace each file whole. A spreadsheet that holds more than the new one is kept."""
    for row in book.rows:
        write(output / "feedback" / files.on_disk(row.page), pages.feedback_page(book, row))
    write(output / "class.html", pages.class_page(book))

    sheet, content = output / "grades.csv", book.as_csv()
    if sheet.exists() and sheet.read_bytes() not in (content, previous and previous.as_csv()):
        spare = _keep(output, "edited", sheet.read_bytes())
        warn(f"{sheet} had been edited. That version is now {spare}.")
    if previous and (dropped := _dropped(book, previous)):
        spare = _keep(output, "earlier", previous.as_csv())
        warn(
            f"The last run marked {listing(dropped, 3)}, and this one does not. Those marks are in "
            f"{spare}. For one gradebook, name the earlier submissions as well as the new ones."
        )
    write(sheet, content)
    book.save(output / RECORD)

    current = {row.page.casefold() for row in book.rows}
    for row in previous.rows if previous else ():
        if row.page.casefold() not in current:
            (output / "feedback" / files.on_disk(Path(row.page).name)).unlink(missing_ok=True)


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
