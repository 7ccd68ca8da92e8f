"""Diagnose an answer that ran in another process, once every mark is recorded.

The student's process is asked about the public problems, which every student has. It is given
neither the grading seed, nor the right results on it, nor an instructor's source.
"""

from collections.abc import Mapping
from typing import Any

from solutions.exercises import registry
from solutions.exercises.diagnosis.catalogue import NAMES
from solutions.exercises.diagnosis.findings import SEPARATOR, Case, Finding
from solutions.exercises.diagnosis.search import diagnose, told
from solutions.exercises.judging import Key, Result, judge
from solutions.exercises.model import PUBLIC_SEED, Scored
from solutions.exercises.plain_values import Plain
from solutions.exercises.running import Outcome, run_function
from solutions.exercises.standalone_checks import seal, unseal

_LONGEST_MESSAGE = 1000


def question(key: Key, outcome: Outcome, result: Result) -> dict[str, Plain] | None:
    """What to ask the student's process, as JSON data; None if there is nothing to ask."""
    if key.kind != "function" or not result.unexplained:
        return None
    exercise = _exercise(key.exercise_id)
    sealed = seal(exercise, PUBLIC_SEED) if exercise.id in registry.added() else None
    return {
        "exercise": exercise.id,
        "sealed": sealed,
        "problems": key.problems,
        "outputs": outcome["outputs"],
    }


def reply(asked: Mapping[str, Plain], namespace: Mapping[str, Any]) -> dict[str, Plain] | None:
    """In the student's process: the slip in the function that was marked, as JSON data."""
    exercise = unseal(asked["sealed"]) if asked["sealed"] else _exercise(asked["exercise"])
    answer = namespace.get(exercise.name)
    again = run_function(answer, asked["problems"], watch=False)["outputs"]
    # A later cell may have put another function under the name.
    if [repr(o.get("value")) for o in again] != [repr(o.get("value")) for o in asked["outputs"]]:
        return None
    key = exercise.key(PUBLIC_SEED)
    outcome = run_function(answer, key.problems, watch=False)
    result = judge(key, outcome)
    if not result.unexplained:
        return {"name": result.diagnosis, "message": result.message} if result.diagnosis else None
    found = diagnose(Case(exercise, key, outcome["outputs"]), answer) or Finding(None, "")
    return {"name": found.name, "message": found.message}


def explained(key: Key, outcome: Outcome, result: Result, replied: object = None) -> Result:
    """The result with its diagnosis. ``replied`` comes from the student, and may be anything."""
    if key.kind not in ("function", "value") or not result.unexplained:
        return result
    case = Case(_exercise(key.exercise_id), key, outcome["outputs"])
    said = replied if isinstance(replied, dict) else {}
    name, message = said.get("name"), said.get("message")
    names = NAMES | {rival.name for rival in key.rivals}
    if isinstance(message, str) and isinstance(name, str):
        slips = name.split(SEPARATOR)
        if len(slips) <= 2 and names.issuperset(slips):
            return told(case, result, Finding(name, message[:_LONGEST_MESSAGE]))
    # The student's process has the book's references, and has tried them, but not an instructor's.
    if isinstance(message, str) and name is None and key.exercise_id not in registry.added():
        return told(case, result, Finding(None, message[:_LONGEST_MESSAGE]) if message else None)
    return told(case, result, diagnose(case))


def _exercise(exercise_id: str) -> Scored:
    exercise = registry.find(exercise_id)
    assert isinstance(exercise, Scored)
    return exercise
