"""Try each way of finding a slip, the most telling first."""

from dataclasses import dataclass

from solutions.exercises.judging import Key, Result
from solutions.exercises.model import Scored
from solutions.exercises.running import Output


@dataclass(frozen=True)
class Finding:
    """A slip's short name, and what to tell the student."""

    name: str
    message: str


def worth_diagnosing(key: Key, result: Result) -> bool:
    """Whether an answer is wrong for a reason that is not yet known."""
    failed = result.status in ("wrong", "error")
    return failed and key.kind in ("function", "value") and not result.diagnosis


def diagnose(
    exercise: Scored, key: Key, outputs: list[Output], answer: object = None
) -> Finding | None:
    """The slip that explains ``outputs``. With the function that gave them, its line too."""
    if all(output.get("value", 0) is None for output in outputs):
        return Finding("no return", "Your function returns None. Is `return` missing?")
    return None
