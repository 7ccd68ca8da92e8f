"""``regbook exam``."""

from enum import StrEnum
from typing import Annotated

import typer

from solutions.cli.assign import Items, Output, Rubric


class Medium(StrEnum):
    PAPER = "paper"
    MOODLE = "moodle"


def exam(
    items: Items,
    output: Output,
    versions: Annotated[int, typer.Option(metavar="N", help="How many of each question.")] = 2,
    name: Annotated[str, typer.Option(help="Title and file name, such as midterm.")] = "exam",
    form: Annotated[
        Medium, typer.Option("--format", help="Papers with keys, or Moodle XML.")
    ] = Medium.PAPER,
    rubric: Rubric = None,
    seed: Annotated[
        int | None, typer.Option(help="Seed of the numbers. Default: secret, and kept in DIR.")
    ] = None,
) -> None:
    """Write an exam in several versions, with different numbers and shuffled options."""
    from solutions.grading.assignment import choose
    from solutions.grading.exams.moodle_xml import to_moodle
    from solutions.grading.exams.paper import to_paper
    from solutions.grading.exams.questions import settle_seed
    from solutions.grading.files import readable

    export = to_paper if form == Medium.PAPER else to_moodle
    assignment = choose(items, readable(name), rubric)
    print(export(assignment, output, versions, settle_seed(seed, output)))
