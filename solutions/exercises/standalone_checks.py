"""Checks that run outside the book: an instructor's own exercise, and other graders' tests.

Notebooks in students' hands call :func:`register` and :func:`require`, so both must stay. They
import them from ``solutions.exercises.outside``, the one path that every release knows.
"""

import base64
import contextlib
import io
import json
import logging
import secrets
import sys
import warnings
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any
from unittest import mock

from solutions.common.errors import RegressionError
from solutions.exercises import registry
from solutions.exercises.checking import check_and_explain
from solutions.exercises.compare import Tolerance
from solutions.exercises.judging import Key, Rival
from solutions.exercises.model import PUBLIC_SEED, Misconception, Scored

FORMAT = 1


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sealed(Scored):
    """An exercise of which only one key is known, and none of the source."""

    only_key: Key

    def key(self, seed: int) -> Key:
        return self.only_key

    def answers(self, seed: int) -> tuple[Any, tuple[Misconception, ...]]:
        raise RegressionError(f"The solution of {self.id} is with your instructor.")


def seal(exercise: Scored, seed: int) -> str:
    """The problems and results of one seed as text: encoded, not encrypted."""
    about = {name: getattr(exercise, name) for name in ("id", "kind", "title", "hints", "points")}
    data = {"format_version": FORMAT, "exercise": about, "key": asdict(exercise.key(seed))}
    return base64.encodebytes(zlib.compress(json.dumps(data).encode())).decode()


def unseal(text: str) -> Sealed:
    """The exercise that :func:`seal` was given, as far as its key goes."""
    try:
        data = json.loads(zlib.decompress(base64.b64decode(text)))
    except (ValueError, zlib.error):
        raise RegressionError(
            "This cell has been changed. Copy it again from the notebook that you were given."
        ) from None
    if data["format_version"] > FORMAT:
        raise RegressionError("This notebook needs a newer version of regbook. Please upgrade.")
    key = data["key"]
    key |= {
        "rivals": [Rival(**r) for r in key["rivals"]],
        "tolerance": Tolerance(**key["tolerance"]),
    }
    explanation = "The solution is with your instructor."
    return Sealed(**data["exercise"], statement="", explanation=explanation, only_key=Key(**key))


def register(sealed: str) -> None:
    """Make ``check``, ``hint`` and ``exercise_data`` work for an instructor's own exercise."""
    registry.add([unseal(sealed)])


@contextlib.contextmanager
def _nothing_on_stderr() -> Iterator[None]:
    """nbgrader takes anything on standard error, a warning or a log record too, for a failure."""
    # A logging handler holds the kernel's stream itself, which redirecting does not reach.
    stream, disabled = sys.stderr, logging.root.manager.disable
    logging.disable()
    try:
        with (
            mock.patch.object(stream, "write", len),
            contextlib.redirect_stderr(io.StringIO()),
            warnings.catch_warnings(action="ignore"),
        ):
            yield
    finally:
        logging.disable(disabled)


def require(exercise_id: str, namespace: Mapping[str, Any], sealed: str | None = None) -> None:
    """Raise ``AssertionError``, with the checker's message, unless the answer is correct.

    A function meets new problems each time, since nbgrader shows its tests in its feedback and
    would give a fixed seed away.
    """
    exercise = unseal(sealed) if sealed else registry.find(exercise_id)
    assert isinstance(exercise, Scored)
    key = exercise.key(secrets.randbits(62) if exercise.kind == "function" else PUBLIC_SEED)
    with _nothing_on_stderr():
        result = check_and_explain(exercise, key, namespace.get(exercise.name), None)
    if not result:
        raise AssertionError(f"{result.status.capitalize()}. {result.message}")
