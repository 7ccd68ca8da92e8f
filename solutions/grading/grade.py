"""From what was handed in to the gradebook and its pages."""

import os
import secrets
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from solutions.common.errors import RegressionError, check_count, listing, warn
from solutions.exercises.model import PUBLIC_SEED, ChoiceExercise, Scored
from solutions.exercises.registry import number_in_book
from solutions.grading import by_hand, files, human_marks
from solutions.grading.assignment import Assignment
from solutions.grading.batch import Job, Progress, mark_all
from solutions.grading.collect import collect
from solutions.grading.gradebook import (
    GRADED,
    Column,
    Gradebook,
    Options,
    Row,
    read_gradebook,
    with_duplicates_marked,
)
from solutions.grading.ownership import IGNORE
from solutions.grading.plan import Plan, make_plans
from solutions.grading.publish import RECORD, check_sheets_closed, publish
from solutions.grading.roster import students_in
from solutions.grading.rows import make_row, note_copies
from solutions.grading.running.limits import Limits
from solutions.grading.sites import site_of
from solutions.grading.sites.site import Account, Export
from solutions.grading.student import Student, merged
from solutions.grading.upload import choose_column
from solutions.grading.written import Written


def grade(
    paths: Sequence[Path],
    output: Path,
    *,
    assignment: Assignment | None = None,
    seed: int | None = None,
    limits: Limits | None = None,
    workers: int | None = None,
    progress: Progress = lambda done, total: None,
    **changes: Any,
) -> Gradebook:
    """Mark every submission, and write the gradebook and pages into ``output``.

    ``changes`` are fields of :class:`Options`. Those left out stay as in the folder's last run.
    """
    workers = min(os.cpu_count() or 1, 8) if workers is None else workers
    check_count("--jobs", workers)
    if seed is not None:
        check_count("--seed", seed, 0)
    previous = read_gradebook(output / RECORD) if (output / RECORD).exists() else None
    options = replace(previous.options if previous else Options(), **changes)
    check_sheets_closed(output)
    decided = _read_decisions(output / by_hand.FILE_NAME, previous)
    export = options.export or (assignment.export if assignment else None)
    listed = list(students_in(options.export).values()) if options.export else []
    roster = merged(assignment.students if assignment else (), listed)
    labelled = {r.account: r.label for r in previous.rows if r.label} if previous else {}
    found = collect(paths, skip=output)
    plans, ignored = make_plans(
        found, assignment, listed, _not_students(export) | decided.owners, labelled
    )
    if not plans:
        raise RegressionError(f"There are no notebooks in {listing(map(str, paths))}.")

    # All that can be wrong with the instructor's input is found before a notebook runs.
    title = assignment.name if assignment else _title(plans)
    written = assignment.written if assignment else ()
    usual_first = sorted(plans, key=lambda plan: bool(plan.notes))
    exercises = dict.fromkeys(exercise for plan in usual_first for exercise in plan.exercises)
    columns = (*map(_column, exercises), *map(_written_column, written))
    if previous and any(decided.filled.values()):
        _check_same_work(previous, columns, output)
    students = {s.id: s for s in (*roster, *(plan.student for plan in plans if not plan.held))}
    entries = human_marks.by_student(decided.entries, list(students.values()), columns)
    if export:
        choose_column(export, title, options.column, 0)
    late = _late_files(plans, export, options)

    seed = _settle_seed(seed, output / ".progress" / "seed.json", previous)
    runs = {i: plan for i, plan in enumerate(plans) if plan.exercises and not plan.submission.fault}
    jobs = [_job(plan, seed, limits or Limits()) for plan in runs.values()]
    marks = dict(zip(runs, mark_all(jobs, output / ".progress", workers, progress), strict=True))
    note_copies(plans)
    rows = [make_row(p, marks.get(i), written, options, late[i]) for i, p in enumerate(plans)]
    absent = entries.keys() - {row.student for row in rows}
    rows += [_without_a_file(students[name], columns) for name in sorted(absent)]
    rows = _settled(rows, entries, previous)

    present = {row.student for row in rows} | {i for plan in plans for i in plan.owner.may_be}
    book = Gradebook(
        title,
        seed,
        columns,
        tuple(rows),
        tuple(str(student) for student in roster if student.id not in present),
        tuple(ignored),
        options,
        decided.filled,
    )
    return publish(book, previous, output, plans, written, roster, export)


def _read_decisions(path: Path, previous: Gradebook | None) -> by_hand.ByHand:
    if not path.exists() and previous and any(previous.by_hand.values()):
        warn(f"{path} was missing, and has been written again from the last run.")
        by_hand.add_rows(path, previous.by_hand)
    return by_hand.read_by_hand(path) if path.exists() else by_hand.ByHand({})


def _check_same_work(previous: Gradebook, columns: Sequence[Column], output: Path) -> None:
    if {column.id for column in previous.columns}.isdisjoint(column.id for column in columns):
        raise RegressionError(
            f"{output} holds what you entered by hand for {previous.title}, which has other "
            "exercises. Choose another folder with -o."
        )


def _not_students(export: Export | None) -> dict[str, str]:
    """The accounts that a site makes up, such as Canvas's Test Student, are to be ignored."""
    if export is None:
        return {}
    site = site_of(export)
    rows = (row for row in export.rows[export.header + 1 :] if not site.is_student(export, row))
    return {Account(site.name, site.account_id(export, row), "").key: IGNORE for row in rows}


def _late_files(plans: Sequence[Plan], export: Export | None, options: Options) -> list[bool]:
    """By the site's own word, in the file's name or the export, or by the time of the upload."""
    said = set()
    if export:
        site = site_of(export)
        rows = (export.rows[position] for position in students_in(export))
        ids = (site.account_id(export, row) for row in rows if site.is_late(export, row))
        said = {Account(site.name, number, "").key for number in ids}
    accounts = [plan.owner.account for plan in plans]
    late = [bool(a and (a.late or a.key in said or "" < options.due < a.time)) for a in accounts]
    if options.due and not any(account and account.time for account in accounts):
        warn("--due changes nothing here: only Blackboard's file names hold a time.")
    elif options.late_penalty and not any(late):
        warn(
            "No file is known to be late. For Moodle, pass a worksheet from after the deadline as "
            "--roster; for Blackboard, give --due; or enter lateness in by-hand.xlsx."
        )
    return late


def _without_a_file(student: Student, columns: Sequence[Column]) -> Row:
    """For work that the instructor has marked elsewhere, such as on paper."""
    zeros: dict[str, float] = dict.fromkeys((column.id for column in columns), 0)
    out_of = sum(column.points for column in columns)
    return Row(student.id, student.name, "", "", zeros, out_of, notes=("No file was handed in.",))


def _settled(
    rows: Sequence[Row], entries: human_marks.Entries, last: Gradebook | None
) -> list[Row]:
    """Choose each student's row, give it the instructor's marks, and name its page."""
    before: Mapping[str, Row] = {r.student: r for r in last.rows if r.counts} if last else {}
    rows = sorted(human_marks.with_penalties(rows, entries), key=lambda row: row.student.casefold())
    rows = with_duplicates_marked(rows, lambda row: human_marks.worth(row, entries))
    rows = [human_marks.with_entries(row, entries, before.get(row.student)) for row in rows]
    rows = [row for row in rows if row.status]
    rows.sort(key=lambda row: (row.student.casefold(), row.status != GRADED))
    names = files.file_names(row.student for row in rows)
    return [replace(row, page=f"{name}.html") for row, name in zip(rows, names, strict=True)]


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


def _written_column(question: Written) -> Column:
    return Column(question.id, question.title, question.points, rubric=dict(question.rubric))


def _job(plan: Plan, seed: int, limits: Limits) -> Job:
    """Functions meet the instructor's problems; a value belongs to the student's own data."""
    keys = [
        e.key(seed if e.kind == "function" else (plan.seeds or {}).get(e.id, PUBLIC_SEED))
        for e in plan.exercises
        if e.kind != "value" or plan.seeds is not None
    ]
    return Job(plan.submission.cells, keys, limits)


def _title(plans: Sequence[Plan]) -> str:
    claims = (plan.submission for plan in plans)
    names = Counter(s.assignment or (s.chapter and f"Chapter {s.chapter}") for s in claims)
    return next((str(name) for name, _ in names.most_common() if name), "Exercises")
