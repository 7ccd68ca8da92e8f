"""``regbook grade``."""

from contextlib import nullcontext
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from solutions.cli.assign import Encoding, Output
from solutions.common.errors import counted


def grade(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH", help="Notebooks, folders, zips.")],
    output: Output,
    assignment: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="What `assign` wrote: fixes the exercises and roster."),
    ] = None,
    exercises: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE.py", help="Your own exercises, if not where `assign` saw them."),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(help="Seed of the problems. Default: secret, and kept in DIR.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", help="Notebooks at a time. Default: one a core.")
    ] = None,
    timeout: Annotated[float, typer.Option(help="Seconds for each cell and each answer.")] = 20,
    memory: Annotated[int, typer.Option(help="Megabytes for each notebook.")] = 2048,
    roster: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A newer export of your site, to match and to fill in."),
    ] = None,
    encoding: Encoding = None,
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The export's column that takes the marks.")
    ] = None,
    partial_credit: Annotated[
        bool | None, typer.Option(help="Give points for each right part of an answer.")
    ] = None,
    late_penalty: Annotated[
        float | None, typer.Option(metavar="PERCENT", help="What late work loses of its score.")
    ] = None,
    due: Annotated[
        datetime | None,
        typer.Option(
            metavar="TIME",
            formats=["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M"],
            help="For Blackboard: the last minute in time, as '2026-09-08 23:59'.",
        ),
    ] = None,
) -> None:
    """Mark notebooks into grades.csv, feedback, a class page and a file for your site.

    This runs the students' code with your rights. An interrupted run resumes. DIR keeps the
    roster, column, partial credit, penalty and due time for later runs.
    """
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from solutions.grading.assignment import load_own, read_assignment
    from solutions.grading.files import readable
    from solutions.grading.grade import grade as grade_class
    from solutions.grading.roster import read_export
    from solutions.grading.running.limits import Limits

    record = read_assignment(assignment) if assignment else None
    for file in exercises or (record.own_files if record else ()):
        load_own(file)
    options: dict[str, Any] = {
        "export": read_export(roster, encoding) if roster else None,
        "column": readable(column) if column else column,
        "partial_credit": partial_credit,
        "late_penalty": late_penalty,
        "due": due.replace(second=59).isoformat() if due else None,
    }
    console = Console(stderr=True)
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    bar = Progress(*columns, console=console, transient=True)
    with bar if console.is_terminal else nullcontext():
        task = bar.add_task("Marking", total=None)
        book = grade_class(
            paths,
            output,
            assignment=record,
            seed=seed,
            limits=Limits(timeout, memory),
            workers=jobs,
            progress=lambda done, total: bar.update(task, completed=done, total=total),
            **{name: chosen for name, chosen in options.items() if chosen is not None},
        )
    print(f"Wrote the marks of {counted(len(book.rows), 'submission')} to {output / 'grades.csv'}.")
    for count, what in (
        (sum(bool(row.remarks) for row in book.rows), "Submissions with a note"),
        (len(book.missing), "Students with no submission"),
        (len(book.ignored), "Other files, not marked"),
    ):
        if count:
            print(f"{what}: {count}.")
    for advice in book.advice:
        print(advice)
    print(f"Open {output / 'class.html'} for the class. Feedback is in {output / 'feedback'}.")
