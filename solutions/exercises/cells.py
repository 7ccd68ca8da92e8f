"""The notebook cells of exercises, generated from their definitions."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from nbformat import NotebookNode, from_dict

from solutions.exercises.checking import worked_solution
from solutions.exercises.model import (
    PUBLIC_SEED,
    ChoiceExercise,
    Computed,
    Exercise,
    Scored,
    ValueExercise,
)
from solutions.exercises.registry import catalog, chapters, number_in_book
from solutions.exercises.source import Import, import_block, seed_argument, snippet, stub

FORMAT = 1

_INTRODUCTION = (
    "Run the next cell first. Then write each answer in its cell and run the `check` below it: "
    "if your answer is wrong, it tells you why. Keep the names as they are."
)


def new_cell(
    kind: str, role: str, exercise_id: str | None, source: str, **more: Any
) -> NotebookNode:
    """A cell that records which exercise it belongs to, and as what."""
    mark = {"format_version": FORMAT, "role": role} | (
        {"exercise": exercise_id} if exercise_id else {}
    )
    cell: dict[str, Any] = {
        "cell_type": kind,
        "id": f"{exercise_id or 'exercises'}-{role}",
        "metadata": {"regbook": mark, **more},
        "source": source,
    }
    if kind == "code":
        cell |= {"execution_count": None, "outputs": []}
    node: NotebookNode = from_dict(cell)
    return node


def chapter_cells(chapter: int) -> list[NotebookNode]:
    """The cells that follow a chapter's ``## Exercises`` heading."""
    return exercise_cells(catalog(chapter, derivations=True)) if chapter in chapters() else []


def exercise_cells(
    exercises: Sequence[Exercise], *, seeds: Mapping[str, int] | None = None, solutions: bool = True
) -> list[NotebookNode]:
    """The cells of some exercises, after one cell of imports. ``seeds`` picks a student's data."""
    cells = [
        new_cell("markdown", "introduction", None, _INTRODUCTION),
        new_cell("code", "setup", None, _imports(exercises)),
    ]
    for position, exercise in enumerate(exercises, 1):
        number = number_in_book(exercise) or str(position)
        seed = (seeds or {}).get(exercise.id, PUBLIC_SEED)
        cells += _question(exercise, number)
        if isinstance(exercise, Scored):
            call = f'check("{exercise.id}", {exercise.name}{seed_argument(seed)})'
            cells.append(new_cell("code", "answer", exercise.id, _stub(exercise, seed)))
            cells.append(new_cell("code", "check", exercise.id, call))
        folds = [(f"Hint {i}", hint) for i, hint in enumerate(exercise.hints, 1)]
        folds += [("Solution", worked_solution(exercise))] if solutions else []
        if folds:
            text = (f"<details><summary>{a}</summary>\n\n{b}\n\n</details>" for a, b in folds)
            cells.append(new_cell("markdown", "help", exercise.id, "\n\n".join(text)))
    return cells


def _imports(exercises: Sequence[Exercise]) -> str:
    imports = {Import("numpy", alias="np"), Import("solutions", "check")}
    for exercise in exercises:
        if isinstance(exercise, ValueExercise):
            imports.add(Import("solutions", "exercise_data"))
        if isinstance(exercise, Computed):
            imports |= snippet(exercise.reference).imports
        elif isinstance(exercise, ChoiceExercise) and exercise.exhibit:
            imports |= snippet(exercise.exhibit).imports
    return import_block(imports)


def _stub(exercise: Scored, seed: int) -> str:
    if isinstance(exercise, Computed):
        return stub(exercise, seed)
    form = "the number of the step" if exercise.kind == "mistake" else "a letter, in quotes"
    return f"{exercise.name} = ...  # {form}"


def _question(exercise: Exercise, number: str) -> list[NotebookNode]:
    worth = f"{exercise.points} point{'s' * (exercise.points > 1)}"
    rules = [worth if exercise.points else "On paper, not scored"]
    if isinstance(exercise, ValueExercise):
        digits = exercise.tolerance.digits
        rules.append(f"Compute the answer, or type it with at least {digits} significant digits")
        if exercise.summary_routes:
            rules.append("The figures of a printed summary are precise enough")
    elif isinstance(exercise, Computed):
        if not exercise.allow_library:
            rules.append("Write it yourself, without `solutions`, statsmodels or scikit-learn")
        rules.append(f"Do not round: numbers must be right to {exercise.tolerance}")
    heading = f"### Exercise {number}: {exercise.title}"
    text = f"{heading}\n\n*{'. '.join(rules)}.*\n\n{exercise.statement}"
    if not isinstance(exercise, ChoiceExercise):
        return [new_cell("markdown", "statement", exercise.id, text)]

    items = []
    for label, option in zip(exercise.labels, exercise.options, strict=True):
        lead = f"{label}. " if exercise.kind == "mistake" else f"- **({label})** "
        indent = " " * (lead.index(" ") + 1)
        items.append(lead + textwrap.indent(option.text, indent).lstrip())
    options = "\n".join(items)
    if exercise.kind == "mistake":
        options += "\n\nWhich step is the first to go wrong?"
    if exercise.exhibit is None:
        return [new_cell("markdown", "statement", exercise.id, f"{text}\n\n{options}")]
    name = f"show_{exercise.name}"
    code = f"{snippet(exercise.exhibit).definition(name)}\n\n\n{name}()"
    folded = {"tags": ["hide-input"], "jupyter": {"source_hidden": True}}
    described = {"alt": exercise.alt} if exercise.alt else {}
    return [
        new_cell("markdown", "statement", exercise.id, text),
        new_cell("code", "exhibit", exercise.id, code, **folded, **described),
        new_cell("markdown", "options", exercise.id, options),
    ]
