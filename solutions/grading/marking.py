"""Run one notebook and judge its answers, so that a fault costs only what depends on it."""

import re
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from solutions.exercises.diagnosis.for_grading import explained, question
from solutions.exercises.judging import Key, Result, judge
from solutions.exercises.running import Outcome, Output
from solutions.grading.cell_analysis import mentions, only_asks, reading_points
from solutions.grading.partial_credit import right_parts
from solutions.grading.running.kernel import Failure, Kernel
from solutions.grading.running.limits import Limits
from solutions.grading.submission import clean

# What a reply that the student's process has made up can cause.
_UNREADABLE = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    ArithmeticError,
    RecursionError,
    StopIteration,
)


@dataclass(frozen=True)
class Marked:
    """A result for each key, and what went wrong in which cells.

    ``parts`` has, for a wrong result of several parts, how many are right and of how many.
    """

    results: tuple[Result, ...]
    incidents: tuple[str, ...]
    parts: Mapping[str, tuple[int, int]] = field(default_factory=dict)


class _Run:
    """A notebook's state, rebuilt from the cells that did no harm whenever its kernel is lost."""

    def __init__(self, limits: Limits, stop: threading.Event) -> None:
        self._limits, self._stop = limits, stop
        self._kernel: Kernel | None = None
        self._harmless: list[str] = []
        self._spent = 0.0
        self.outcomes: list[tuple[Result, Outcome]] = []
        self.missing: set[str] = set()

    def _ready(self) -> Kernel | Failure:
        most = self._limits.notebook_seconds
        while self._spent + (self._kernel.seconds if self._kernel else 0) <= most:
            if self._kernel and self._kernel.alive:
                return self._kernel
            self.close()
            self._kernel = Kernel(self._limits, self._stop)
            for position, cell in enumerate(self._harmless):
                self._kernel.run(cell)
                if not self._kernel.alive:
                    del self._harmless[position]
                    break
        return Failure(f"was not run, since the notebook had used up its {most:g} s")

    def cell(self, code: str) -> Failure | None:
        kernel = self._ready()
        failure = kernel if isinstance(kernel, Failure) else kernel.run(code)
        if isinstance(kernel, Kernel):
            self.missing |= kernel.missing_packages()
        if failure is None or not failure.severe:
            self._harmless.append(code)
        return failure

    def answer(self, key: Key) -> Result | Failure:
        kernel = self._ready()
        if isinstance(kernel, Failure):
            return kernel
        problems = key.problems if key.kind == "function" else None
        reply = kernel.ask({"name": key.name, "problems": problems, "watch": not key.allow_library})
        if isinstance(reply, Failure):
            return reply
        try:
            outcome = _outcome(reply)
            result = judge(key, outcome)
        except _UNREADABLE:
            return Failure("gave a result that cannot be read", severe=False)
        result = replace(result, message=clean(result.message, 2000))
        self.outcomes.append((result, outcome))
        return result

    def diagnosed(self, key: Key, outcome: Outcome, result: Result) -> Result:
        """The same verdict, with the slip named if it can be found."""
        try:
            asked, replied = question(key, outcome, result), None
            if asked and self._kernel and self._kernel.alive:
                replied = self._kernel.ask({"diagnose": asked})
            found = explained(key, outcome, result, replied)
        except _UNREADABLE:
            return result
        return replace(result, message=clean(found.message, 2000), diagnosis=found.diagnosis)

    def close(self) -> None:
        if self._kernel:
            self._spent += self._kernel.seconds
            self._kernel.close()
        self._kernel = None


def _outcome(reply: Any) -> Outcome:
    """The reply comes from the student's process, so take from it only what an outcome holds."""
    outputs = [
        Output(error=clean(output["error"]) or "an error")
        if "error" in output
        else Output(value=output["value"])
        for output in reply["outputs"]
    ]
    libraries = [clean(library, 20) for library in reply["libraries"][:3]]
    return Outcome(state=reply["state"], outputs=outputs, libraries=libraries)


def _more_telling(before: Result | Failure | None, now: Result | Failure) -> Result | Failure:
    """The first verdict stands, unless a later one is right or the answer was not yet complete."""
    if before is None or (isinstance(now, Result) and now):
        return now
    if isinstance(before, Result) and isinstance(now, Result) and now.status != "not attempted":
        incomplete = before.status == "not attempted" or "raised NameError" in before.message
        return now if incomplete else before
    return before


def mark(
    cells: Sequence[str], keys: Sequence[Key], limits: Limits, stop: threading.Event
) -> Marked:
    """Run the cells in order, and judge each answer until it is right or has done harm."""
    code = {number: cell for number, cell in enumerate(cells, 1) if not only_asks(cell)} or {1: ""}
    if any(re.search(r"\b(Out\[|_\d)", cell) for cell in cells):
        # Out[7] counts the cells that are skipped too.
        code = {n: code.get(n, "pass") for n, cell in enumerate(cells, 1) if cell.strip()}
    names = [key.name for key in keys]
    points = {name: reading_points(code, name, names) for name in names}
    failures: dict[int, Failure] = {}
    found: dict[str, Result | Failure] = {}
    parts: dict[str, tuple[int, int]] = {}
    run = _Run(limits, stop)
    try:
        for number, cell in code.items():
            if failure := run.cell(cell):
                failures[number] = failure
            for key in keys:
                before = found.get(key.exercise_id)
                settled = before.severe if isinstance(before, Failure) else before
                if number in points[key.name] and not settled:
                    found[key.exercise_id] = _more_telling(before, run.answer(key))
        # Diagnosing runs edited copies of the student's code, so every verdict comes first.
        for key in keys:
            for verdict, outcome in run.outcomes:
                if verdict is found[key.exercise_id] and verdict.status in ("wrong", "error"):
                    parts[key.exercise_id] = right_parts(key, outcome, verdict)
                    found[key.exercise_id] = run.diagnosed(key, outcome, verdict)
    finally:
        run.close()

    def said(number: int) -> str:
        return f"Code cell {number} {failures[number].reason}."

    results = []
    for key in keys:
        result = found[key.exercise_id]
        broken = [number for number in mentions(code, key.name) if number in failures]
        if isinstance(result, Failure):
            result = Result(key.exercise_id, "error", f"Your answer {result.reason}.")
        elif result.status == "not attempted":
            result = replace(result, message=f"There is no answer under the name {key.name}.")
            # A stub that is called, or that nbgrader wrote, raises this and is still untouched.
            if broken and failures[broken[0]].reason != "raised NotImplementedError":
                result = Result(key.exercise_id, "error", said(broken[0]))
        results.append(result)
    passed_over = (
        f"{name} is not installed where this was marked, so its import was passed over."
        for name in sorted(run.missing)
    )
    return Marked(tuple(results), (*passed_over, *map(said, failures)), parts)
