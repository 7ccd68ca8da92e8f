"""What an exercise is, and how each kind draws its problems from a seed."""

import inspect
import itertools
import re
import warnings
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, TypeAlias, TypeVar

import numpy as np

from solutions.common.errors import RegressionError
from solutions.exercises.compare import Tolerance
from solutions.exercises.judging import Key, Rival, answer_name, same_output
from solutions.exercises.plain_values import Plain, pack, to_plain, unpack
from solutions.exercises.running import Output, outputs_of

PUBLIC_SEED = 0
_MOST_DRAWS = 50
_PRINTED_DIGITS = 4
_BOOKS_DATA = (
    "uses the book's data",
    "That is the answer for the book's data, and yours are different. Load them with "
    "exercise_data, keeping the seed that your notebook was handed out with.",
)

Function: TypeAlias = Callable[..., Any]
Draw: TypeAlias = Callable[[np.random.Generator], Any]
F = TypeVar("F", bound=Function)


@dataclass(frozen=True)
class Misconception:
    """An anticipated wrong ``answer``, and the ``explanation`` that it earns."""

    name: str
    answer: Any
    explanation: str


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Exercise:
    """The part that every kind shares. A derivation is no more than this."""

    id: str
    kind: str
    title: str
    statement: str
    hints: tuple[str, ...]
    explanation: str
    points: int

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)+", self.id) or len(self.id) > 36:
            raise RegressionError(
                f"{self.id!r} cannot be an exercise id. Use up to 36 lower-case letters, digits "
                "and hyphens, with at least one hyphen, as in 'ch01-fit-line'."
            )
        if self.kind != "derivation" and not (isinstance(self.points, int) and self.points > 0):
            raise RegressionError(f"{self.id}: points must be a whole number, 1 or more.")

    def __repr__(self) -> str:
        return f"<{self.kind} exercise {self.id}: {self.title}>"

    @property
    def chapter(self) -> int:
        """The chapter that the id names, or 0."""
        found = re.match(r"ch(\d\d)-", self.id)
        return int(found[1]) if found else 0

    @property
    def name(self) -> str:
        """The function or variable that holds the student's answer."""
        return answer_name(self.id)

    @property
    def solution(self) -> Any:
        """An answer that passes; for a derivation, the worked solution."""
        return self.explanation

    @property
    def misconceptions(self) -> tuple[Misconception, ...]:
        """Answers that do not pass, each with its explanation."""
        return ()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Scored(Exercise, ABC):
    """An exercise that the checker can mark."""

    @abstractmethod
    def key(self, seed: int) -> Key:
        """The problems for a seed, with the right and the anticipated results."""

    @abstractmethod
    def answers(self, seed: int) -> tuple[Any, tuple[Misconception, ...]]:
        """The solution and the misconceptions for a seed."""

    @property
    def solution(self) -> Any:
        return self.answers(PUBLIC_SEED)[0]

    @property
    def misconceptions(self) -> tuple[Misconception, ...]:
        return self.answers(PUBLIC_SEED)[1]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Computed(Scored):
    """An exercise whose solution and misconceptions are functions of a random problem."""

    reference: Function
    tolerance: Tolerance
    allow_library: bool = True
    _wrong: list[Misconception] = field(default_factory=list)
    workings: list[Function] = field(default_factory=list)
    other_quantities: list[Function] = field(default_factory=list)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        """Run the reference solution, so that a misconception can build on it."""
        return self.reference(*arguments, **keywords)

    def misconception(self, explanation: str) -> Callable[[F], F]:
        """Decorate a function that makes one anticipated mistake."""

        def add(wrong: F) -> F:
            name = wrong.__name__.strip("_").replace("_", " ") or f"mistake {len(self._wrong) + 1}"
            self._wrong.append(Misconception(name, wrong, " ".join(explanation.split())))
            _separating_key.cache_clear()
            _accepting_key.cache_clear()
            return wrong

        return add

    def working(self, route: F) -> F:
        """Decorate another right solution, in the steps that a student would take.

        It is never shown. The checker makes slips in it to explain an answer, and names a step
        by its variable, so spell those out in words.
        """
        self.workings.append(route)
        return route

    def lookalikes(self, quantities: F) -> F:
        """Decorate a function that returns ``{words: value}`` for what may be given instead.

        Unlike a misconception, it never changes the data that a seed draws.
        """
        self.other_quantities.append(quantities)
        return quantities

    def key(self, seed: int) -> Key:
        return _separating_key(self, seed)

    @abstractmethod
    def draw(self, rng: np.random.Generator) -> list[tuple[str, tuple[Any, ...]]]:
        """The arguments of each problem, with words that say which problem it is."""


@lru_cache(maxsize=256)
def _separating_key(exercise: Computed, seed: int) -> Key:
    """Draw until the solution and every misconception can be told apart."""
    # Rounding an answer by the stated rule must not carry it from one of them to another.
    wide = exercise.tolerance.widened(4)
    for attempt in range(_MOST_DRAWS):
        rng = np.random.default_rng([seed, zlib.crc32(exercise.id.encode()), attempt])
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            drawn = exercise.draw(rng)
            problems = [pack(arguments) for _, arguments in drawn]
            expected = [to_plain(exercise.reference(*unpack(problem))) for problem in problems]
            rivals = [
                Rival(m.name, m.explanation, outputs_of(m.answer, problems))
                for m in exercise._wrong
            ]
        fault = _ambiguity(expected, rivals, wide)
        if fault is None:
            labels = [label for label, _ in drawn]
            rules = exercise.tolerance, exercise.allow_library
            return Key(exercise.id, exercise.kind, problems, labels, expected, rivals, *rules)
    raise RegressionError(f"{exercise.id}: in {_MOST_DRAWS} draws of the problem, {fault}.")


def _ambiguity(expected: list[Plain], rivals: list[Rival], tolerance: Tolerance) -> str | None:
    right = Rival("the solution", "", [Output(value=value) for value in expected])
    if None in expected or not all(same_output(o, o, tolerance) for o in right.outputs):
        return "the solution returns something other than numbers, text and collections of them"
    for rival in rivals:
        if all("error" in output for output in rival.outputs):
            return f"{rival.name!r} only raises {rival.outputs[0]['error']}"
    for one, other in itertools.permutations([right, *rivals], 2):
        if all(
            same_output(a, b, tolerance) for a, b in zip(one.outputs, other.outputs, strict=True)
        ):
            return f"{one.name!r} and {other.name!r} give the same result"
    return None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FunctionExercise(Computed):
    """Write a function."""

    problem: Draw
    edge_cases: Mapping[str, Draw]
    repeats: int

    def answers(self, seed: int) -> tuple[Any, tuple[Misconception, ...]]:
        return self.reference, tuple(self._wrong)

    def draw(self, rng: np.random.Generator) -> list[tuple[str, tuple[Any, ...]]]:
        makers = [("a random problem", self.problem)] * self.repeats
        makers += [(f"a problem with {words}", make) for words, make in self.edge_cases.items()]
        names = list(inspect.signature(self.reference).parameters)
        drawn = []
        for label, make in makers:
            made = make(rng)
            arguments = made if isinstance(made, tuple) else (made,)
            sizes = ", ".join(map(_outline, names, arguments))
            drawn.append((f"{label} ({sizes})", arguments))
        return drawn

    @cached_property
    def small_problem(self) -> tuple[Plain, Plain] | None:
        """A problem of a few rows and its result, if ``problem`` takes their number as ``n``."""
        if "n" not in inspect.signature(self.problem).parameters:
            return None
        make: Function = self.problem
        for n in range(4, 13):
            try:
                with warnings.catch_warnings(action="error"):
                    made = make(np.random.default_rng(n), n=n)
                    arguments = made if isinstance(made, tuple) else (made,)
                    problem = pack(arguments)
                    right = to_plain(self.reference(*unpack(problem)))
            except Exception:  # It has too few rows.
                continue
            widths = [a.shape[1] for a in arguments if getattr(a, "ndim", 0) == 2]
            if n >= max(widths, default=0) + 3:
                return problem, right
        return None


def _outline(name: str, argument: Any) -> str:
    if shape := getattr(argument, "shape", ()):
        return f"{name} of {'length' if len(shape) == 1 else 'shape'} {' × '.join(map(str, shape))}"
    if isinstance(argument, int | float | np.number):
        return f"{name} = {argument:.4g}"
    return f"{name} = {argument!r}" if isinstance(argument, str) else name


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ValueExercise(Computed):
    """Compute a value from data."""

    data: Draw
    summary_routes: list[Function] = field(default_factory=list)

    def from_summary(self, route: F) -> F:
        """Decorate ``route(data, read)``, which finds the answer from printed figures.

        It passes each figure through ``read``. An answer then passes within what the rounding of
        those figures can do to it. The data that a seed draws do not change.
        """
        self.summary_routes.append(route)
        _accepting_key.cache_clear()
        return route

    def key(self, seed: int) -> Key:
        key = _accepting_key(self, seed)
        if seed == PUBLIC_SEED:
            return key
        public = Output(value=_separating_key(self, PUBLIC_SEED).expected[0])
        return replace(key, rivals=[*key.rivals, Rival(*_BOOKS_DATA, [public])])

    @property
    def solution(self) -> Any:
        return self.reference(*unpack(self.key(PUBLIC_SEED).problems[0]))

    def answers(self, seed: int) -> tuple[Any, tuple[Misconception, ...]]:
        (problem,) = self.key(seed).problems
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            return self.reference(*unpack(problem)), tuple(
                Misconception(m.name, m.answer(*unpack(problem)), m.explanation)
                for m in self._wrong
            )

    def draw(self, rng: np.random.Generator) -> list[tuple[str, tuple[Any, ...]]]:
        return [("your data", (self.data(rng),))]


@lru_cache(maxsize=256)
def _accepting_key(exercise: ValueExercise, seed: int) -> Key:
    """The key that was drawn, with room for the rounding of a printed summary."""
    key = _separating_key(exercise, seed)
    if not exercise.summary_routes:
        return key
    right = key.expected[0]
    if not isinstance(right, float):
        raise RegressionError(f"{exercise.id}: from_summary needs an answer of one real number.")
    unit = float(key.tolerance.allowed(np.array(right), whole=False))
    error = max(_rounding_error(route, key.problems[0]) for route in exercise.summary_routes)
    room = max(unit, error + unit / 2)  # The answer is rounded once more when it is typed.
    wrong = (rival.outputs[0].get("value") for rival in key.rivals)
    halfway = (abs(value - right) / 2 for value in wrong if isinstance(value, float))
    return replace(key, tolerance=key.tolerance.widened(min([room, *halfway]) / unit))


def _rounding_error(route: Function, problem: Plain) -> float:
    """The most that rounding each figure can move the result, to first order."""

    def moving(target: int) -> tuple[float, int]:
        count = itertools.count()

        def read(figure: float) -> float:
            last_digit = Tolerance(digits=_PRINTED_DIGITS).allowed(np.array(figure), whole=False)
            return figure + float(last_digit) / 2 if next(count) == target else figure

        return route(*unpack(problem), read), next(count)

    exact, figures = moving(-1)
    return sum(abs(moving(target)[0] - exact) for target in range(figures))


@dataclass(frozen=True)
class Option:
    """One option to choose or one step to inspect, and whether it is the answer."""

    text: str
    explanation: str
    is_answer: bool


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ChoiceExercise(Scored):
    """Choose an option by its letter, or the faulty step of a worked example by its number."""

    options: tuple[Option, ...]
    exhibit: Function | None
    alt: str | None

    @property
    def labels(self) -> list[str | int]:
        """What a student writes to pick each option."""
        numbers = range(1, len(self.options) + 1)
        return [number if self.kind == "mistake" else chr(96 + number) for number in numbers]

    @property
    def named_options(self) -> dict[str, Option]:
        """Each option, under the name that it has as a misconception."""
        noun = "step" if self.kind == "mistake" else "option"
        return dict(zip((f"{noun} {label}" for label in self.labels), self.options, strict=True))

    def answers(self, seed: int) -> tuple[Any, tuple[Misconception, ...]]:
        pairs = list(zip(self.labels, self.named_options.items(), strict=True))
        return next(label for label, (_, option) in pairs if option.is_answer), tuple(
            Misconception(name, label, option.explanation)
            for label, (name, option) in pairs
            if not option.is_answer
        )

    def key(self, seed: int) -> Key:
        right, wrong = self.answers(seed)
        rivals = [Rival(m.name, m.explanation, [{"value": m.answer}]) for m in wrong]
        return Key(self.id, self.kind, [], [], [right], rivals, Tolerance())
