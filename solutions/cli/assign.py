"""``regbook assign``."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from solutions.common.errors import RegressionError

Output = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Folder to write to.")]
Items = Annotated[
    list[str],
    typer.Argument(metavar="CHAPTER", help="Chapter numbers, exercise ids or your own FILE.py."),
]
Encoding = Annotated[
    str | None, typer.Option(help="The roster's, such as gbk, if it cannot be told.")
]
Rubric = Annotated[
    Path | None,
    typer.Option(metavar="FILE.toml", help="Points for derivations and written questions."),
]


class Format(StrEnum):
    REGBOOK = "regbook"
    NBGRADER = "nbgrader"
    OTTER = "otter"


def assign(
    items: Items,
    output: Output,
    roster: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Class list or site export: each gets their own data."),
    ] = None,
    encoding: Encoding = None,
    name: Annotated[str | None, typer.Option(help="Title and file name, such as week-1.")] = None,
    form: Annotated[Format, typer.Option("--format", help="What will grade it.")] = Format.REGBOOK,
    one_handout: Annotated[
        bool, typer.Option("--one-handout", help="One notebook for all: a typed id draws the data.")
    ] = False,
    rubric: Rubric = None,
    secret: Annotated[
        bool, typer.Option("--secret", help="Your own exercises, with no self-check or hint.")
    ] = False,
) -> None:
    """Write student notebooks, with stubs and self-checks and no solutions."""
    from solutions.grading import exports, files
    from solutions.grading.assignment import choose
    from solutions.grading.handout import hand_out
    from solutions.grading.roster import read_export, students_in

    only_ours = {"roster": roster, "one-handout": one_handout, "rubric": rubric, "secret": secret}
    for flag, given in only_ours.items():
        if given and form != Format.REGBOOK:
            raise RegressionError(f"--format {form} cannot be used with --{flag}. Leave one out.")
    assignment = choose(items, files.readable(name) if name else None, rubric)
    if form == Format.REGBOOK:
        listed = read_export(roster, encoding) if roster else None
        assignment = replace(assignment, export=listed, one_handout=one_handout, secret=secret)
        print(hand_out(assignment, output, list(students_in(listed).values()) if listed else ()))
    else:
        export = exports.to_nbgrader if form == Format.NBGRADER else exports.to_otter
        print(export(assignment, output))
