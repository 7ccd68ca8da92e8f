"""Try each way of finding a slip, the most telling first, and put the finding into the result."""

import re
from dataclasses import replace

from solutions.exercises.diagnosis import evidence
from solutions.exercises.diagnosis.damage import damage
from solutions.exercises.diagnosis.findings import Case, Finding
from solutions.exercises.diagnosis.limits import clock, quietly
from solutions.exercises.diagnosis.programs import Program
from solutions.exercises.diagnosis.recovering import recover
from solutions.exercises.diagnosis.repair import Repair
from solutions.exercises.diagnosis.routes import routes
from solutions.exercises.judging import Result

# Of processor time. The stages get shares of it, and each may overrun a little.
SECONDS = 1.6
_TELLING = re.compile("should be|wrong sign|factor of|On every problem")
# What a damaged reference says of these adds little to a line of the student's own.
_GENERAL = frozenset({"wrong variable", "missing factor", "missing term", "wrong operator"})


def diagnose(case: Case, function: object = None) -> Finding | None:
    """The slip that explains a case. With the function that made it, its line too."""
    with quietly():
        try:
            return _search(case, function)
        except Exception:
            # The verdict stands whatever an answer holds, so it must reach the student.
            return None


def _search(case: Case, function: object) -> Finding | None:
    start = clock()

    def after(share: float) -> float:
        return start + share * SECONDS

    if found := evidence.nothing_returned(case):
        return found
    source = recover(function)
    plain = evidence.rounded(case) or evidence.swapped_parts(case)
    if plain and not source:
        return plain
    ways = list(routes(case, after(1)))
    step, searched = None, False
    if source:
        right = [route for route in ways if not route.misconception]
        repair = Repair(case, Program(source, after(0.9)), right)
        if searched := repair.is_faithful():
            if found := repair.one_slip(after(0.42)) or plain:
                return found
            step = repair.wrong_step(after(0.5))
            if step and step.name == "notebook variable":
                return step
            found = damage(case, right, after(0.55), edit=False) or repair.two_slips(after(0.78))
            if found := found or (None if step and step.name else repair.slip_and_misconception()):
                return found
    if found := plain or evidence.in_names(case, function):
        return found
    # A slip that no edit of the student's code bears out needs at least a place to look for it.
    found = damage(case, ways, after(1), placed=searched and not (step and step.name))
    found = found or evidence.in_results(case) or evidence.imprecise(case)
    if not (step and found and found.name) or (step.name and found.name in _GENERAL):
        return step or found or evidence.in_error(case)
    if not step.name:  # Its inputs may be wrong, so the slip may lie on an earlier line.
        return found
    place = step.message.partition("`:")[0]
    return replace(found, message=f"{place}`: look here first. {found.message}")


def told(case: Case, result: Result, found: Finding | None) -> Result:
    """The same verdict, with the finding, and with the parts of the result named."""
    verdict = result.message
    for number, name in enumerate(case.part_names, 1):
        if not name.startswith("item"):
            verdict = re.sub(rf"[Ii]tem {number} of your (result|answer)", name, verdict)
    verdict = verdict[:1].upper() + verdict[1:]
    if found is None:
        sentences = [verdict]
    elif found.name is None or result.status == "error":
        sentences = [verdict, found.message]
    elif _TELLING.search(verdict) and "the right one" not in found.message:
        sentences = [found.message, verdict]
    else:
        sentences = [found.message, _tally(case)]
    wrong = case.wrong_parts
    if right := [name for i, name in enumerate(case.part_names) if wrong and i not in wrong]:
        listed = f"{', '.join(right[:-1])} and {right[-1]}" if right[1:] else right[0]
        sentences.append(f"You have {listed} right.")
    message = " ".join(filter(None, sentences))
    return replace(result, message=message, diagnosis=found.name if found else None)


def _tally(case: Case) -> str:
    """Which problem shows the slip, where some do not."""
    count, label = len(case.outputs), case.key.labels[case.failed[0]]
    passed = count - len(case.failed)
    return f"It passes {passed} of {count} problems, but not {label}." if passed else ""
