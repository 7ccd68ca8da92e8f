"""From what was handed in to the gradebook and its pages."""

import os
import re
import secrets
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from solutions.common.errors import RegressionError, check_count, listing
from solutions.exercises.judging import Result
from solutions.exercises.model import PUBLIC_SEED, ChoiceExercise, Scored
from solutions.exercises.registry import number_in_book
from solutions.grading import files
from solutions.grading.assignment import Assignment
from solutions.grading.batch import Job, Progress, mark_all
from solutions.grading.cell_analysis import checks_something_else
from solutions.grading.collect import collect
from solutions.grading.gradebook import (
    GRADED,
    Column,
    Gradebook,
    Row,
    read_gradebook,
    with_duplicates_marked,
)
from solutions.grading.marking import Marked
from solutions.grading.plan import Plan, make_plans
from solutions.grading.publish import RECORD, publish
from solutions.grading.running.limits import Limits

_NOT_YOURS = "This notebook's data could not be shown to be yours. Please ask your instructor."
_LOOKS_UP = re.compile(r"\bcatalog\(|\bexercises\.(chapters|registry)\b")


def grade(
    paths: Sequence[Path],
    output: Path,
    *,
    assignment: Assignment | None = None,
    seed: int | None = None,
    limits: Limits | None = None,
    workers: int | None = None,
    progress: Progress = lambda done, total: None,
) -> Gradebook:
    """Mark every submission, and write the gradebook and pages into ``output``."""
    workers = min(os.cpu_count() or 1, 8) if workers is None else workers
    check_count("--jobs", workers)
    if seed is not None:
        check_count("--seed", seed, 0)
    plans, ignored = make_plans(collect(paths, skip=output), assignment)
    if not plans:
        raise RegressionError(f"There are no notebooks in {listing(map(str, paths))}.")
    record = output / RECORD
    previous = read_gradebook(record) if record.exists() else None
    store = output / ".progress"
    seed = _settle_seed(seed, store / "seed.json", previous)

    jobs = {i: _job(plan, seed, limits or Limits()) for i, plan in enumerate(plans) if _runs(plan)}
    marks = dict(zip(jobs, mark_all(list(jobs.values()), store, workers, progress), strict=True))
    _note_copies(plans)
    rows = [_row(plan, marks.get(i)) for i, plan in enumerate(plans)]
    rows = with_duplicates_marked(sorted(rows, key=lambda row: row.student.casefold()))
    rows.sort(key=lambda row: (row.student.casefold(), row.status != GRADED))
    names = files.file_names(row.student for row in rows)

    usual_first = sorted(plans, key=lambda plan: bool(plan.notes))
    exercises = dict.fromkeys(exercise for plan in usual_first for exercise in plan.exercises)
    present = {row.student for row in rows}
    roster = assignment.students if assignment else ()
    book = Gradebook(
        assignment.name if assignment else _title(plans),
        seed,
        tuple(map(_column, exercises)),
        tuple(replace(row, page=f"{name}.html") for row, name in zip(rows, names, strict=True)),
        tuple(f"{s.id} {s.name}".strip() for s in roster if s.id not in present),
        tuple(ignored),
    )
    publish(book, previous, output)
    return book


def _settle_seed(seed: int | None, path: Path, previous: Gradebook | None) -> int:
    """The instructor's seed, else the one that this folder has used, else a new secret one."""
    if seed is None and path.exists():
        seed = int(files.read_record(path, "seed")["seed"])
    elif seed is None:
        seed = previous.seed if previous else 2**40 + secrets.randbits(50)
    files.write_record(path, "seed", {"seed": seed})
    return seed


def _column(exercise: Scored) -> Column:
    options = exercise.named_options if isinstance(exercise, ChoiceExercise) else {}
    wrong = {name: option.text for name, option in options.items() if not option.is_answer}
    return Column(exercise.id, exercise.title, exercise.points, number_in_book(exercise), wrong)


def _runs(plan: Plan) -> bool:
    return plan.submission.fault is None and bool(plan.exercises)


def _job(plan: Plan, seed: int, limits: Limits) -> Job:
    """Functions meet the instructor's problems; a value belongs to the student's own data."""
    keys = [
        e.key(seed if e.kind == "function" else (plan.seeds or {}).get(e.id, PUBLIC_SEED))
        for e in plan.exercises
        if e.kind != "value" or plan.seeds is not None
    ]
    return Job(plan.submission.cells, keys, limits)


def _note_copies(plans: Sequence[Plan]) -> None:
    owners = defaultdict(list)
    for plan in plans:
        owners[plan.submission.digest].append(plan.student.id)
    for plan in filter(_runs, plans):
        others = [s for s in dict.fromkeys(owners[plan.submission.digest]) if s != plan.student.id]
        if others:
            plan.notes.append(f"The file is an exact duplicate of that of {listing(others, 3)}.")
        if any(_LOOKS_UP.search(cell) for cell in plan.submission.cells):
            plan.notes.append("Flagged: its code reads the package's list of solutions.")


def _row(plan: Plan, marked: Marked | None) -> Row:
    who = plan.student.id, plan.student.name, plan.submission.file
    out_of = sum(exercise.points for exercise in plan.exercises)
    if marked is None:
        unknown = "no exercises", "The notebook holds none of the book's exercises."
        status, reason = plan.submission.fault or unknown
        zeros = {exercise.id: 0 for exercise in plan.exercises}
        return Row(*who, status, zeros, out_of, (), (reason,), tuple(plan.notes))
    found = {result.exercise_id: result for result in marked.results}
    results = tuple(found.get(e.id, Result(e.id, "error", _NOT_YOURS)) for e in plan.exercises)
    points = {e.id: e.points * bool(r) for e, r in zip(plan.exercises, results, strict=True)}
    notes = list(plan.notes)
    if flagged := [result.exercise_id for result in results if result.flagged]:
        notes.append(f"Flagged: calls a library in {', '.join(flagged)}.")
    if elsewhere := [
        e.id
        for e, result in zip(plan.exercises, results, strict=True)
        if not result and checks_something_else(plan.submission.cells, e.id, e.name)
    ]:
        notes.append(f"Checks an answer that is not under its name in {', '.join(elsewhere)}.")
    if all(result.status == "not attempted" for result in results):
        notes.append("No exercise was attempted.")
    notes += [
        f"{result.exercise_id}: {result.message}"
        for result in marked.results
        if result.status == "error" and result.message not in marked.incidents
    ]
    return Row(*who, GRADED, points, out_of, results, marked.incidents, tuple(notes))


def _title(plans: Sequence[Plan]) -> str:
    claims = (plan.submission for plan in plans)
    names = Counter(s.assignment or (s.chapter and f"Chapter {s.chapter}") for s in claims)
    return next((str(name) for name, _ in names.most_common() if name), "Exercises")
