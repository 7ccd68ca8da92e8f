"""Questions that a person marks: their rubrics, and finding the answers in a notebook."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from solutions.common.errors import RegressionError, listing
from solutions.exercises import registry
from solutions.grading.submission import Cell

PLACEHOLDER = "*Write your answer here. You may add cells below, with code and figures.*"
_HEADING = re.compile(r"### Exercise [\d.]+: (.*)")
_FIELDS = ("title", "statement", "solution", "rubric")


@dataclass(frozen=True)
class Written:
    """A derivation or a question in words. ``rubric`` has the points for each criterion."""

    id: str
    title: str
    statement: str
    rubric: Mapping[str, float]
    solution: str = ""
    # Whether it is an exercise of the book or of the instructor's file, and so has hints.
    defined: bool = False

    @property
    def points(self) -> float:
        return round(sum(self.rubric.values()), 2)


def read_rubric(path: Path) -> list[Written]:
    """The questions of a TOML file, which has a table for each."""
    try:
        tables = tomllib.loads(path.read_text("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise RegressionError(
            f"{path} is not TOML in UTF-8: {error}. Put text with a backslash in single quotes."
        ) from None
    if not tables:
        raise RegressionError(f"{path} holds no question.")
    try:
        return [_question(name, table) for name, table in tables.items()]
    except RegressionError as error:
        raise RegressionError(f"{path}: {error}") from None


def _question(name: str, table: Any) -> Written:
    rubric = table.get("rubric") if isinstance(table, dict) else None
    points = list(rubric.values()) if isinstance(rubric, dict) else []
    if not points or not all(type(p) in (int, float) and 0 < p < 1000 for p in points):
        raise RegressionError(f'[{name}.rubric] needs lines such as "States the model" = 1.')
    assert isinstance(rubric, dict)
    if unknown := [field for field in table if field not in _FIELDS]:
        raise RegressionError(f"[{name}] has {listing(unknown)}. It may have {listing(_FIELDS)}.")
    texts = {field: str(text).strip() for field, text in table.items() if field != "rubric"}
    for text in (*texts.values(), *rubric):
        if re.search(r"[\b\f\r]|\t[a-z]", text):
            raise RegressionError(f"In [{name}], put text with a backslash in single quotes.")
    if "statement" in texts and not re.match(r"ch\d\d-", name) and name not in registry.added():
        if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)+", name) or len(name) > 36:
            raise RegressionError(f"Give [{name}] a short id with a hyphen, as in week1-report.")
        title = " ".join(texts.get("title", "In your own words").split())
        return Written(name, title, texts["statement"], rubric, texts.get("solution", ""))
    try:
        exercise = registry.find(name)
    except RegressionError as error:
        raise RegressionError(f"{error} A question of your own needs a statement.") from None
    if exercise.points:
        raise RegressionError(f"{name} is marked automatically, and takes no rubric.")
    if texts.keys() - {"solution"}:
        raise RegressionError(f"{name} has its own title and statement. Give only its rubric.")
    solution = texts.get("solution", exercise.explanation)
    return Written(name, exercise.title, exercise.statement, rubric, solution, defined=True)


def _opens(cell: Cell) -> str | None:
    """The title, if a cell begins an exercise."""
    found = _HEADING.match(cell.source) if cell.kind == "markdown" else None
    return found[1].strip() if found else "" if cell.role == "statement" else None


def answer_to(question: Written, cells: Sequence[Cell]) -> list[Cell] | None:
    """What the student put between this question and the next; None if the question is gone."""
    starts = [i for i, cell in enumerate(cells) if _opens(cell) is not None]
    ours = [i for i in starts if cells[i].exercise == question.id]
    ours = ours or [i for i in starts if question.statement in cells[i].source]
    ours = ours or [i for i in starts if _opens(cells[i]) == question.title]
    if not ours:
        return None
    start = ours[0]
    end = next((i for i in starts if i > start and i not in ours), len(cells))
    found = []
    for position, cell in enumerate(cells[start:end], start):
        text = cell.source.replace(PLACEHOLDER, "")
        if position in ours:
            text = text.rpartition(question.statement)[2]
        text = re.sub(r"(?s)<details><summary>Hint \d+</summary>.*?</details>", "", text)
        if text.strip() or cell.shown:
            found.append(replace(cell, source=text.strip("\n")))
    return found
