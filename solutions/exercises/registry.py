"""Find exercises: the book's by chapter, importing only the one needed, and an instructor's."""

import importlib
import re
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType

from solutions.common.errors import RegressionError, listing, suggestion
from solutions.exercises.model import Exercise, Scored

_added: dict[str, Exercise] = {}


def _modules() -> dict[int, str]:
    files = sorted((Path(__file__).parent / "chapters").glob("ch[0-9][0-9]_*.py"))
    return {int(file.stem[2:4]): f"{__package__}.chapters.{file.stem}" for file in files}


def chapters() -> list[int]:
    """The numbers of the chapters that have exercises."""
    return list(_modules())


def defined_in(module: ModuleType) -> list[Exercise]:
    """The exercises that a module binds to names, in the order written."""
    return list(dict.fromkeys(v for v in vars(module).values() if isinstance(v, Exercise)))


def catalog(chapter: int | None = None, *, derivations: bool = False) -> tuple[Exercise, ...]:
    """The scored exercises of the book, or of one chapter, in order.

    Each has an ``id``, ``chapter``, ``kind``, ``points``, ``hints``, a ``solution`` that passes
    :func:`check` and ``misconceptions`` that do not. ``derivations=True`` adds the unscored ones.
    """
    modules = _modules()
    if chapter is not None and chapter not in modules:
        raise RegressionError(
            f"There is no chapter {chapter!r}. The chapters are {listing(modules, most=20)}."
        )
    names = modules.values() if chapter is None else [modules[chapter]]
    found = (e for name in names for e in defined_in(importlib.import_module(name)))
    return tuple(e for e in found if derivations or isinstance(e, Scored))


def number_in_book(exercise: Exercise) -> str:
    """Its number, such as "1.3"; empty for an instructor's own."""
    book = catalog(exercise.chapter, derivations=True) if exercise.chapter in chapters() else ()
    return f"{exercise.chapter}.{book.index(exercise) + 1}" if exercise in book else ""


def add(exercises: Iterable[Exercise]) -> None:
    """Let :func:`find` see exercises from outside the book."""
    _added.update({exercise.id: exercise for exercise in exercises})


def find(exercise_id: str) -> Exercise:
    """The exercise with this id."""
    if not isinstance(exercise_id, str):
        raise RegressionError("The exercise id comes first, in quotes: check('ch01-...', answer).")
    if exercise_id in _added:
        return _added[exercise_id]
    named = re.match(r"ch(\d\d)", exercise_id)
    chapter = int(named[1]) if named and int(named[1]) in _modules() else None
    known = {exercise.id: exercise for exercise in catalog(chapter, derivations=True)}
    if exercise_id not in known:
        raise RegressionError(
            f"There is no exercise {exercise_id!r}. {suggestion(exercise_id, [*known, *_added])}"
        )
    return known[exercise_id]


def added() -> list[str]:
    """The ids of the exercises from outside the book."""
    return list(_added)
