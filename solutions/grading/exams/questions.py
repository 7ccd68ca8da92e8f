"""An assignment's questions in several versions, with other numbers and shuffled options."""

import math
import re
import secrets
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from solutions.common.errors import RegressionError, check_count
from solutions.exercises import registry
from solutions.exercises.compare import Tolerance, parts
from solutions.exercises.model import ChoiceExercise, Exercise, Option, ValueExercise
from solutions.exercises.plain_values import Plain, pack, unpack
from solutions.exercises.source import snippet
from solutions.grading import files
from solutions.grading.assignment import Assignment
from solutions.grading.exams.data_tables import count_numbers
from solutions.grading.exhibits import Exhibit, exhibit_of
from solutions.grading.own_data import with_own_data
from solutions.grading.student import Student
from solutions.grading.written import Written

MOST_VERSIONS = 100
# The most numbers that a student can be asked to key into a calculator, and to give back.
BY_HAND = 60
_MOST_PARTS = 12
_ORDERED = re.compile(r"(?i)\b(of the above|options? \(?[a-z]\b)|(?<![\w}])\([a-e]\)")


@dataclass(frozen=True)
class Part:
    """One number or word of an answer. A number passes within ``room``."""

    label: str
    value: float | str
    room: float = 0.0

    def passes(self, other: "Part") -> bool:
        if isinstance(self.value, str) or isinstance(other.value, str):
            return str(self.value).casefold() == str(other.value).casefold()
        return abs(self.value - other.value) <= self.room


@dataclass(frozen=True)
class Question:
    """One version of a question. ``mistakes`` are anticipated answers, with their explanations."""

    id: str
    kind: str
    title: str
    statement: str
    points: float
    explanation: str
    options: Sequence[Option] = ()
    exhibit: Exhibit = field(default_factory=Exhibit)
    variable: str = ""
    data: Any = None
    digits: int | None = None
    answer: Sequence[Part] = ()
    mistakes: Sequence[tuple[Sequence[Part], str]] = ()
    rubric: Mapping[str, float] = field(default_factory=dict)

    @property
    def instruction(self) -> str:
        if self.kind == "mistake":
            return "Which step is the first to go wrong?"
        if any(isinstance(part.value, float) for part in self.answer):
            return f"Give at least {self.digits} significant digits."
        return "Choose one." if self.options else ""


def settle_seed(seed: int | None, folder: Path) -> int:
    """The instructor's seed, else the one that this folder has used, else a new secret one."""
    if seed is not None:
        check_count("--seed", seed, 0)
        return seed
    if (folder / "exam.json").exists():
        return int(files.read_record(folder / "exam.json", "exam")["seed"])
    return 2**40 + secrets.randbits(50)


def write_exam(contents: Mapping[Path, bytes], seed: int, folder: Path) -> None:
    """Never over another exam, whose keys may be all that is left of it."""
    files.write_new(contents)
    files.write_record(folder / "exam.json", "exam", {"seed": seed})


def draw(
    assignment: Assignment, versions: int, seed: int, *, on_paper: bool
) -> tuple[list[list[Question]], list[str]]:
    """Each question's versions, and a line for each reason why some are left out."""
    check_count("--versions", versions)
    if versions > MOST_VERSIONS:
        raise RegressionError(f"--versions can be at most {MOST_VERSIONS}, not {versions}.")
    written = {question.id: question for question in assignment.written}
    found, left_out = [], dict[str, list[str]]()
    for name in dict.fromkeys([*assignment.exercises, *written]):
        drawn = (
            [_written(written[name])] * versions
            if name in written
            else _versions(registry.find(name), versions, seed, on_paper)
        )
        if isinstance(drawn, str):
            left_out.setdefault(drawn, []).append(name)
        else:
            found.append(drawn)
    said = [f"Left out, as {why}: {', '.join(names)}." for why, names in left_out.items()]
    if not found:
        raise RegressionError(" ".join(["None of these suits an exam.", *said]))
    return found, said


def _written(question: Written) -> Question:
    texts = question.title, question.statement, question.points, question.solution
    return Question(question.id, "written", *texts, rubric=question.rubric)


def _versions(exercise: Exercise, count: int, seed: int, on_paper: bool) -> list[Question] | str:
    texts = exercise.title, exercise.statement, exercise.points, exercise.explanation
    blank = Question(exercise.id, exercise.kind, *texts)
    if isinstance(exercise, ChoiceExercise):
        blank = replace(blank, exhibit=exhibit_of(exercise))
        return [replace(blank, options=order) for order in _orders(exercise, count, seed)]
    if not isinstance(exercise, ValueExercise):
        return "code must be run" if exercise.points else "--rubric gives no points"
    if on_paper and count_numbers(unpack(exercise.key(0).problems[0])) > BY_HAND:
        return f"the data are more than {BY_HAND} numbers"
    # The key is computed from the numbers as they are printed.
    printed = replace(exercise, data=lambda rng: unpack(_rounded(pack(exercise.data(rng)))))
    readers, _ = with_own_data([Student(str(i)) for i in range(count)], [printed], str(seed))
    found = [_value(blank, printed, reader.seeds[exercise.id]) for reader in readers]
    return (
        found if all(each.answer for each in found) else "the answer is not a few numbers or words"
    )


def _orders(exercise: ChoiceExercise, count: int, seed: int) -> Iterator[list[Option]]:
    """The right option moves on by one place each time, so that neighbours' answers differ."""
    rng = np.random.default_rng([seed, zlib.crc32(exercise.id.encode())])
    (right,) = (option for option in exercise.options if option.is_answer)
    wrong = [option for option in exercise.options if not option.is_answer]
    places = rng.permutation(len(exercise.options))
    fixed = exercise.kind == "mistake" or any(_ORDERED.search(o.text) for o in exercise.options)
    for version in range(count):
        order = [wrong[i] for i in rng.permutation(len(wrong))]
        order.insert(places[version % len(places)], right)
        yield list(exercise.options) if fixed else order


def _rounded(packed: Plain, least: int = -15) -> Plain:
    """Long numbers with 4 significant digits, or more where a column's spread needs them."""
    if isinstance(packed, dict):
        return {name: _rounded(item) for name, item in packed.items()}
    if isinstance(packed, list):
        numbers = [item for item in packed if isinstance(item, float) and math.isfinite(item)]
        spread = max(numbers) - min(numbers) if numbers else 0
        return [_rounded(item, _decimals(spread) - 1 if spread else least) for item in packed]
    if not isinstance(packed, float) or not math.isfinite(packed) or packed == 0:
        return packed
    short = float(f"{packed:.7g}")
    if math.isclose(short, packed, rel_tol=1e-13):
        return short
    return round(packed, max(_decimals(packed), least))


def _decimals(number: float) -> int:
    return 3 - math.floor(math.log10(abs(number)))


def _value(blank: Question, exercise: ValueExercise, seed: int) -> Question:
    key = exercise.key(seed)
    answer = _parts(key.expected[0], key.tolerance)
    own = {mistake.name for mistake in exercise.misconceptions}
    wrong = (
        (_parts(rival.outputs[0].get("value"), key.tolerance), rival.explanation)
        for rival in key.rivals
        if rival.name in own
    )
    return replace(
        blank,
        variable=snippet(exercise.reference).node.args.args[0].arg,
        data=unpack(key.problems[0])[0],
        digits=key.tolerance.digits,
        answer=answer,
        mistakes=[(given, why) for given, why in wrong if len(given) == len(answer)],
    )


def _parts(value: Plain, tolerance: Tolerance) -> list[Part]:
    """An answer as boxes to fill in; none if it does not fit."""
    if isinstance(value, dict) and "set" in value:
        return []
    if isinstance(value, dict) and "dict" in value:
        items = list(value["dict"].items())
    elif (several := parts(value)) is not None:
        items = [(f"Part {i}", item) for i, item in enumerate(several, 1)]
    else:
        items = [("Answer", value)]
    found = []
    for label, item in items:
        if isinstance(item, str | int):
            found.append(Part(label, item))
        elif isinstance(item, float) and math.isfinite(item):
            found.append(Part(label, item, float(tolerance.allowed(np.array(item), whole=False))))
    return found if len(found) == len(items) <= _MOST_PARTS else []
