"""A feedback page for each student, and the pages for the instructor."""

import os
import re
import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from urllib.parse import quote

import jinja2
from markupsafe import Markup, escape

from solutions.exercises.diagnosis.catalogue import SUMMARIES
from solutions.exercises.diagnosis.findings import SEPARATOR
from solutions.exercises.judging import Result
from solutions.grading.files import on_disk
from solutions.grading.gradebook import DUPLICATE, GRADED, Column, Gradebook, Row
from solutions.grading.latex import without_latex
from solutions.grading.markup import as_html, image_address
from solutions.grading.submission import Cell
from solutions.grading.written import Written, answer_to

_STATUSES = ("correct", "wrong", "error", "not attempted")
_MOST_BARS = 21
_LONGEST_CELL = 20_000


@dataclass(frozen=True)
class _Tally:
    """How the class did on one exercise."""

    column: Column
    statuses: Counter[str]
    misconceptions: list[tuple[tuple[str, str], int]]
    flagged: int
    shared: list[tuple[str, int]]

    @property
    def share(self) -> float:
        return self.statuses["correct"] / self.statuses.total()

    @property
    def unexplained(self) -> int:
        listed = self.flagged + sum(n for _, n in (*self.misconceptions, *self.shared))
        return self.statuses["wrong"] + self.statuses["error"] - listed


def _tally(column: Column, results: list[Result]) -> _Tally:
    """Beside the anticipated mistakes, ``shared`` has those that several students made alike."""
    failed = [r for r in results if r.status in ("wrong", "error") and not r.flagged]
    known = Counter((r.misconception, r.message) for r in failed if r.misconception)
    # A diagnosis quotes the student's own line, so the class gets the catalogue's sentence.
    slips = [r.diagnosis for r in failed if r.diagnosis and not r.misconception]
    known += Counter((name, _summary(name)) for name in slips)
    # A cell that did not run, or a name that it left undefined, is nothing to teach again.
    rest = (r.message for r in failed if not (r.misconception or r.diagnosis))
    others = Counter(text for text in rest if not re.search("^Code cell|NameError", text))
    shared = [(message, count) for message, count in others.most_common(3) if count > 1]
    statuses = Counter[str](result.status for result in results)
    return _Tally(column, statuses, known.most_common(), sum(r.flagged for r in results), shared)


def _summary(diagnosis: str) -> str:
    return " ".join(SUMMARIES.get(name, "") for name in diagnosis.split(SEPARATOR)).strip()


def _with_code(message: str) -> Markup:
    """A message in which code stands between backticks."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(message))))


@cache
def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("solutions.grading"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["link"] = lambda name: quote(os.fsencode(on_disk(name)))
    environment.filters["plain"] = without_latex
    environment.filters["number"] = lambda number: f"{round(number, 2):g}"
    environment.filters["with_code"] = _with_code
    environment.filters["markdown"] = as_html
    environment.filters["shortened"] = _shortened
    environment.globals["image_address"] = image_address
    return environment


def _shortened(text: str) -> str:
    more = len(text) - _LONGEST_CELL
    return f"{text[:_LONGEST_CELL]}\n[and {more:,} more characters]" if more > 0 else text


def feedback_page(book: Gradebook, row: Row) -> bytes:
    """One student's page. The template is given neither the seed nor the instructor's notes."""
    page = templates().get_template("feedback.html")
    shown = "student name file status counts score out_of total penalty points entered comments"
    fields = {name: getattr(row, name) for name in (*shown.split(), "waiting", "incidents")}
    fields["results"] = {result.exercise_id: result for result in row.results}
    return page.render(title=book.title, columns=book.columns, **fields).encode(errors="replace")


def written_page(book: Gradebook, question: Written, cells: Mapping[str, Sequence[Cell]]) -> bytes:
    """The whole class's answers to one question. ``cells`` are by the name of a row's page."""
    found = [(row, answer_to(question, cells.get(row.page, ()))) for row in book.rows]
    counted = {row.student: answer for row, answer in found if row.counts}
    answers = [
        (row, answer)
        for row, answer in found
        if row.counts or (row.status == DUPLICATE and answer and answer != counted.get(row.student))
    ]
    page = templates().get_template("written.html")
    return page.render(title=book.title, question=question, answers=answers).encode(
        errors="replace"
    )


def _distribution(scores: list[int], most: int) -> list[tuple[str, int]]:
    width = -(-(most + 1) // _MOST_BARS)
    counts = Counter(score // width for score in scores)
    spans = [(low, min(low + width - 1, most)) for low in range(0, most + 1, width)]
    return [(f"{a}" if a == b else f"{a}–{b}", counts[a // width]) for a, b in spans]


def class_page(book: Gradebook) -> bytes:
    """The scores, and the exercises from the worst answered to the best."""
    graded = [row for row in book.rows if row.status == GRADED]
    tallies = []
    for column in book.columns:
        if results := [r for row in graded for r in row.results if r.exercise_id == column.id]:
            tallies.append(_tally(column, results))
    scores = [row.score for row in graded]
    most = max((row.out_of for row in graded), default=0)
    page = templates().get_template("class.html")
    return page.render(
        book=book,
        title=book.title,
        graded=len(graded),
        most=most,
        mean=statistics.fmean(scores or [0]),
        median=statistics.median(scores or [0]),
        bars=_distribution([int(min(score, most)) for score in scores], int(most)),
        tallies=sorted(tallies, key=lambda tally: tally.share),
        statuses=_STATUSES,
    ).encode(errors="replace")
