"""Which exercises were set, and for whom."""

import os
import re
import sys
import traceback
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from types import ModuleType

from solutions.common.errors import RegressionError
from solutions.exercises import registry
from solutions.exercises.model import PUBLIC_SEED, Exercise, Scored
from solutions.grading import files
from solutions.grading.sites.site import Export
from solutions.grading.student import Student
from solutions.grading.written import Written, read_rubric

FILE_NAME = "assignment.json"


@dataclass(frozen=True)
class Assignment:
    """The ids of the exercises, the instructor's files that define some, and any roster.

    ``written`` are the questions that a person marks, and ``export`` is the roster's file. With
    ``one_handout`` a typed id draws the data. A ``secret`` handout has no self-check or hint.
    """

    name: str
    exercises: tuple[str, ...]
    own_files: tuple[Path, ...] = ()
    students: tuple[Student, ...] = ()
    written: tuple[Written, ...] = ()
    export: Export | None = None
    one_handout: bool = False
    secret: bool = False
    format_1: bool = False

    @property
    def points(self) -> float:
        return sum(e.points for e in scored(self.exercises)) + sum(q.points for q in self.written)

    def save(self, folder: Path) -> None:
        own = [_seen_from(folder, path) for path in self.own_files]
        files.write_record(folder / FILE_NAME, "assignment", asdict(self) | {"own_files": own})


def _seen_from(folder: Path, path: Path) -> str:
    """A relative path where there is one, so that a course's folder can be moved."""
    same_drive = path.resolve().drive == folder.resolve().drive
    place = os.path.relpath(path.resolve(), folder.resolve()) if same_drive else path.resolve()
    return files.readable(Path(place).as_posix())


def read_assignment(path: Path) -> Assignment:
    """The assignment in a folder that ``regbook assign`` wrote, or in its JSON file."""
    path = path / FILE_NAME if path.is_dir() else path
    if not path.exists():
        raise RegressionError(f"{path} does not exist. Name the folder that regbook assign wrote.")
    record = files.read_record(path, "assignment")
    try:
        return Assignment(
            record["name"],
            tuple(record["exercises"]),
            tuple(path.parent / files.on_disk(name) for name in record["own_files"]),
            tuple(Student(**student) for student in record["students"]),
            tuple(Written(**question) for question in record.get("written", ())),
            Export(**record["export"]) if record.get("export") else None,
            record.get("one_handout", False),
            record.get("secret", False),
            record.get("format_1", True),
        )
    except (KeyError, TypeError):
        raise RegressionError(f"{path} is damaged. Run regbook assign again.") from None


def load_own(path: Path) -> list[Exercise]:
    """Run an instructor's file, and make its exercises known."""
    if not path.is_file():
        raise RegressionError(f"The file of exercises {path} does not exist.")
    location = str(path.resolve())
    module = ModuleType(f"_regbook_own_{len(sys.modules)}")
    module.__file__ = location
    sys.modules[module.__name__] = module
    try:
        exec(compile(path.read_bytes(), location, "exec"), vars(module))
        exercises = registry.defined_in(module)
        for exercise in exercises:
            if isinstance(exercise, Scored):
                exercise.key(PUBLIC_SEED)
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == location]
        where = f"{path}, line {frames[-1].lineno}" if frames else path
        raise RegressionError(f"{where}: {type(error).__name__}: {error}") from error
    if not exercises:
        raise RegressionError(
            f"{path} defines no exercise. Bind each to a name: my_question = choice(...)."
        )
    ids = [exercise.id for exercise in exercises]
    for exercise_id in ids:
        if re.match(r"ch\d\d-", exercise_id) or ids.count(exercise_id) > 1:
            raise RegressionError(
                f"{path}: choose another id than {exercise_id!r}. Each must be unique, and those "
                "that start like 'ch01-' belong to the book."
            )
    registry.add(exercises)
    return exercises


def choose(items: Sequence[str], name: str | None = None, rubric: Path | None = None) -> Assignment:
    """The assignment made of chapter numbers, exercise ids and files of exercises.

    A derivation that the ``rubric`` file names is set too.
    """
    own = {item: load_own(Path(item)) for item in items if item.endswith(".py")}
    chosen: list[Exercise] = []
    for item in items:
        if item in own:
            chosen += own[item]
        elif item.isdecimal():
            chosen += registry.catalog(int(item), derivations=True)
        else:
            chosen.append(registry.find(item))
    written = tuple(read_rubric(rubric)) if rubric else ()
    chosen += [registry.find(question.id) for question in written if question.defined]
    ids = tuple(dict.fromkeys(exercise.id for exercise in chosen))
    if len(ids) < len(set(chosen)):
        raise RegressionError("Two files of exercises use the same id. Rename one of them.")
    if not scored(ids) and not written:
        raise RegressionError("Choose a scored exercise, or give derivations points with --rubric.")
    if name is None:
        numbers = list(dict.fromkeys(f"{int(item):02}" for item in items if item.isdecimal()))
        name = "-".join(["chapters" if numbers[1:] else "chapter", *numbers])
        name = name if numbers else "exercises"
    return Assignment(name, ids, tuple(map(Path, own)), written=written)


def scored(ids: Iterable[str]) -> list[Scored]:
    """The exercises with these ids that carry points."""
    return [exercise for exercise in map(registry.find, ids) if isinstance(exercise, Scored)]
