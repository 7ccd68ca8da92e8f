"""``regbook grade``."""

from pathlib import Path
from typing import Annotated

import typer

from solutions.cli.assign import Output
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
) -> None:
    """Mark notebooks into grades.csv, feedback pages and a class page.

    This runs the students' code with your rights. An interrupted run resumes.
    """
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from solutions.grading.assignment import load_own, read_assignment
    from solutions.grading.grade import grade as grade_class
    from solutions.grading.running.limits import Limits

    record = read_assignment(assignment) if assignment else None
    for file in exercises or (record.own_files if record else ()):
        load_own(file)
    console = Console(stderr=True)
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Marking", total=None)
        book = grade_class(
            paths,
            output,
            assignment=record,
            seed=seed,
            limits=Limits(timeout, memory),
            workers=jobs,
            progress=lambda done, total: bar.update(task, completed=done, total=total),
        )
    print(f"Wrote the marks of {counted(len(book.rows), 'submission')} to {output / 'grades.csv'}.")
    for count, what in (
        (sum(bool(row.remarks) for row in book.rows), "Submissions with a note"),
        (len(book.missing), "Students with no submission"),
        (len(book.ignored), "Other files, not marked"),
    ):
        if count:
            print(f"{what}: {count}.")
    print(f"Open {output / 'class.html'} for the class. Feedback is in {output / 'feedback'}.")
