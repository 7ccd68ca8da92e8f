"""``regbook assign``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from solutions.common.errors import RegressionError

Output = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Folder to write to.")]


class Format(StrEnum):
    REGBOOK = "regbook"
    NBGRADER = "nbgrader"
    OTTER = "otter"


def assign(
    items: Annotated[
        list[str],
        typer.Argument(
            metavar="CHAPTER", help="Chapter numbers, exercise ids or your own FILE.py."
        ),
    ],
    output: Output,
    roster: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Class list (CSV or Excel): each gets their own data."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(help="The roster's, such as gbk, if it cannot be told.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="Title and file name, such as week-1.")] = None,
    form: Annotated[Format, typer.Option("--format", help="What will grade it.")] = Format.REGBOOK,
) -> None:
    """Write student notebooks, with stubs and self-checks and no solutions."""
    from solutions.grading import exports, files
    from solutions.grading.assignment import choose
    from solutions.grading.handout import hand_out
    from solutions.grading.roster import read_roster

    if roster and form != Format.REGBOOK:
        raise RegressionError(f"{form} gives everyone the same notebook, so leave out --roster.")
    assignment = choose(items, files.readable(name) if name else None)
    if form == Format.REGBOOK:
        print(hand_out(assignment, output, read_roster(roster, encoding) if roster else ()))
    else:
        export = exports.to_nbgrader if form == Format.NBGRADER else exports.to_otter
        print(export(assignment, output))
