"""Turn what an answer did into a verdict. Nothing here runs the answer."""

import html
import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from solutions.exercises.compare import Tolerance, as_numbers, constant_factor, difference
from solutions.exercises.plain_values import Plain
from solutions.exercises.running import Outcome, Output

Status: TypeAlias = Literal["correct", "wrong", "error", "not attempted"]

_COLOURS = {"correct": "#009e73", "wrong": "#d55e00", "error": "#cc79a7", "not attempted": "#888"}


@dataclass(frozen=True, repr=False)
class Result:
    """The verdict on an answer.

    ``misconception`` names the anticipated mistake that it matches, if any. ``flagged`` says that
    a write-it-yourself answer left the work to a regression library. ``diagnosis`` is a short name
    for the slip that the checker has verified, anticipated or not.
    """

    exercise_id: str
    status: Status
    message: str
    misconception: str | None = None
    flagged: bool = False
    diagnosis: str | None = None

    def __bool__(self) -> bool:
        return self.status == "correct"

    @property
    def unexplained(self) -> bool:
        """Whether the answer failed, for a reason that has no name."""
        return self.status in ("wrong", "error") and not self.diagnosis

    def __repr__(self) -> str:
        return f"{self.exercise_id}: {self.status}. {self.message}"

    def _repr_html_(self) -> str:
        text = re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(self.message))
        return (
            f'<div class="regbook-check" style="border-left: 4px solid {_COLOURS[self.status]}; '
            f'padding: 0.3em 0.8em"><strong>{self.status.capitalize()}.</strong> '
            f"{text}</div>"
        )


@dataclass(frozen=True)
class Rival:
    """What a misconception gives on the problems of a key."""

    name: str
    explanation: str
    outputs: list[Output]


@dataclass(frozen=True)
class Key:
    """The problems of one exercise on one seed, with the right and the anticipated results."""

    exercise_id: str
    kind: str
    problems: list[Plain]
    labels: list[str]
    expected: list[Plain]
    rivals: list[Rival]
    tolerance: Tolerance
    allow_library: bool = True

    @property
    def name(self) -> str:
        return answer_name(self.exercise_id)


def answer_name(exercise_id: str) -> str:
    """The function or variable that holds the student's answer."""
    return exercise_id.replace("-", "_")


def judge(key: Key, outcome: Outcome) -> Result:
    """Compare an outcome with the key."""
    if outcome["state"] == "blank":
        task = "Write the body of" if key.kind == "function" else "Put your answer in"
        return Result(key.exercise_id, "not attempted", f"{task} {key.name}, then check again.")
    if outcome["state"] == "not a function":
        message = f"This exercise asks for a function. Pass {key.name} itself, without calling it."
        return Result(key.exercise_id, "wrong", message, diagnosis="not a function")
    if key.kind in ("choice", "mistake"):
        return _judge_option(key, outcome["outputs"][0].get("value"))
    if outcome["libraries"] and not key.allow_library:
        message = (
            f"Your function calls {' and '.join(outcome['libraries'])}, which does the work for "
            "you. This one is to write yourself, with NumPy, SciPy and pandas."
        )
        return Result(key.exercise_id, "wrong", message, flagged=True, diagnosis="calls a library")
    return _judge_outputs(key, outcome["outputs"])


def _anticipated(key: Key, rival: Rival) -> Result:
    return Result(key.exercise_id, "wrong", rival.explanation, rival.name, diagnosis=rival.name)


def _judge_option(key: Key, value: Plain) -> Result:
    while isinstance(value, dict | list) and len(value) == 1 and "other" not in value:
        value = next(iter(value.values() if isinstance(value, dict) else value))
    text = f"{value:g}" if isinstance(value, int | float) else str(value)
    chosen = text.casefold().strip().removeprefix("step").strip(" ().（）")
    if chosen == str(key.expected[0]):
        return Result(key.exercise_id, "correct", "That is the one.")
    for rival in key.rivals:
        if chosen == str(rival.outputs[0]["value"]):
            return _anticipated(key, rival)
    count = len(key.rivals) + 1
    form = f'one letter in quotes, from "a" to "{chr(96 + count)}"'
    if key.kind == "mistake":
        form = f"the number of one step, from 1 to {count}"
    return Result(key.exercise_id, "wrong", f"Answer with {form}.")


def _judge_outputs(key: Key, outputs: list[Output]) -> Result:
    what = "your result" if key.kind == "function" else "your answer"
    faults = [
        output["error"]
        if "error" in output
        else difference(output["value"], e, key.tolerance, what)
        for output, e in zip(outputs, key.expected, strict=True)
    ]
    failed = [number for number, fault in enumerate(faults) if fault]
    if not failed:
        passed = f"It passes all {len(faults)} problems."
        return Result(
            key.exercise_id, "correct", passed if len(faults) > 1 else "That is the value."
        )
    if rival := _recognise(key, outputs, failed):
        return _anticipated(key, rival)

    first = failed[0]
    fault = str(faults[first])
    if key.kind != "function" and fault.endswith("is text, but it should be a single number."):
        fault += " Leave out the quotes."
    if key.kind != "function":
        return Result(key.exercise_id, "wrong", fault[0].upper() + fault[1:])
    tally = f" It passes {len(faults) - len(failed)} of {len(faults)} problems."
    if "error" in outputs[first]:
        message = f"On {key.labels[first]}, your function raised {fault.rstrip('.')}.{tally}"
        return Result(key.exercise_id, "error", message)
    if all(output.get("value", 0) is None for output in outputs):
        return Result(key.exercise_id, "wrong", "Your function returns None. Is `return` missing?")
    if "factor" not in fault and "sign" not in fault and (factor := _common_factor(key, outputs)):
        message = f"On every problem, your result is {factor:.4g} times the right one."
        return Result(key.exercise_id, "wrong", message)
    return Result(key.exercise_id, "wrong", f"On {key.labels[first]}, {fault}{tally}")


def same_output(one: Output, other: Output, tolerance: Tolerance) -> bool:
    """Whether two calls gave the same values, or the same type of error."""
    if "value" in one and "value" in other:
        return difference(one["value"], other["value"], tolerance) is None
    first, second = (re.split("[:,]", output.get("error", ""))[0] for output in (one, other))
    return first == second


def _recognise(key: Key, outputs: list[Output], failed: list[int]) -> Rival | None:
    """The misconception that fails as the answer does, or else does so wherever both ran."""
    nearly = None
    for rival in key.rivals:
        pairs = list(zip(outputs, rival.outputs, strict=True))
        same = [same_output(mine, theirs, key.tolerance) for mine, theirs in pairs]
        ran = [i for i, (mine, theirs) in enumerate(pairs) if "value" in mine and "value" in theirs]
        # An error alone is no fingerprint: many slips raise the same one.
        if all(same) and ran:
            return rival
        if all(same[i] for i in ran) and set(ran) & set(failed):
            nearly = nearly or rival
    return nearly


def _common_factor(key: Key, outputs: list[Output]) -> float | None:
    got, expected = [], []
    for output, right in zip(outputs, key.expected, strict=True):
        mine, theirs = as_numbers(output.get("value")), as_numbers(right)
        if mine is None or theirs is None or mine.shape != theirs.shape:
            return None
        got.append(mine.ravel())
        expected.append(theirs.ravel())
    return constant_factor(np.concatenate(got), np.concatenate(expected))
