"""What a search finds, and the wrong answer that it is about."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solutions.common.arrays import Array
from solutions.exercises.compare import Tolerance, difference, parts
from solutions.exercises.diagnosis.catalogue import SLIPS
from solutions.exercises.judging import Key
from solutions.exercises.model import Computed, Scored
from solutions.exercises.plain_values import Plain, unpack
from solutions.exercises.running import Output

SEPARATOR = "; "


@dataclass(frozen=True)
class Finding:
    """A slip's short name and what to tell the student. A mere pointer has no name."""

    name: str | None
    message: str


def named(slip: str, lead: str = "") -> Finding:
    """A slip of the catalogue, after a sentence on where or how it shows."""
    return Finding(slip, f"{lead} {SLIPS[slip].message}".strip())


def together(first: Finding, second: Finding) -> Finding:
    name = SEPARATOR.join(dict.fromkeys([str(first.name), str(second.name)]))
    return Finding(name, f"There are two slips. (1) {first.message} (2) {second.message}")


def numbers(value: Plain) -> Array | None:
    """All the numbers of a result in order; None if it holds anything else."""
    found: list[float] = []

    def walk(item: Plain) -> bool:
        if isinstance(item, int | float):
            found.append(item)
            return True
        items = item.get("tuple") if isinstance(item, dict) else item
        return isinstance(items, list) and all(map(walk, items))

    return np.array(found, dtype=float) if walk(value) else None


class Target:
    """A result that many outputs are compared with, so a miss must be quick."""

    def __init__(self, value: Plain, tolerance: Tolerance) -> None:
        self.value, self.tolerance, self.numbers = value, tolerance, numbers(value)
        self._is_ordinary = False
        if self.numbers is not None:
            self._room = tolerance.allowed(self.numbers, whole=False)
            self._is_ordinary = bool(self.numbers.size and np.isfinite(self.numbers).all())

    def share(self, output: Output) -> float | None:
        """The share of the numbers that an output gets right; None if it has not as many."""
        got = numbers(output.get("value"))
        if got is None or self.numbers is None or got.size != self.numbers.size or not got.size:
            return None
        return int(np.count_nonzero(np.abs(got - self.numbers) <= self._room)) / got.size

    def met(self, output: Output) -> bool:
        if "value" not in output or (self._is_ordinary and self.share(output) != 1):
            return False
        return difference(output["value"], self.value, self.tolerance) is None


@dataclass(frozen=True)
class Case:
    """A wrong answer: what it gave on the problems of a key."""

    exercise: Scored
    key: Key
    outputs: Sequence[Output]

    @cached_property
    def arguments(self) -> list[Any]:
        return [unpack(problem) for problem in self.key.problems]

    @cached_property
    def failed(self) -> list[int]:
        pairs = enumerate(zip(self.outputs, self.key.expected, strict=True))
        tolerance = self.key.tolerance
        with np.errstate(all="ignore"):
            return [i for i, (got, right) in pairs if not Target(right, tolerance).met(got)]

    @cached_property
    def parameters(self) -> list[str]:
        """The names of the arguments, where the reference is at hand."""
        if not isinstance(self.exercise, Computed):
            return []
        code = getattr(self.exercise.reference, "__code__", None)
        return list(code.co_varnames[: code.co_argcount]) if code else []

    @cached_property
    def part_names(self) -> list[str]:
        """The parts of a tuple, by the names that a docstring's "Return (a, b)" gives them."""
        right = self.key.expected[0]
        count = len(right["tuple"]) if isinstance(right, dict) and "tuple" in right else 0
        text = getattr(getattr(self.exercise, "reference", None), "__doc__", None) or ""
        listed = re.match(r"Return \((.*?)\)", text)
        names = listed[1].split(", ") if listed else []
        if len(names) != count:
            return [f"item {number}" for number in range(1, count + 1)]
        return [name if "'s " in name or name[0].isupper() else f"the {name}" for name in names]

    def split(self, value: Plain) -> list[Plain] | None:
        """A result's parts, if it has as many as the right one. One that is no tuple is one."""
        if not self.part_names:
            return [value]
        items = parts(value)
        return items if items is not None and len(items) == len(self.part_names) else None

    @cached_property
    def wrong_parts(self) -> list[int] | None:
        """The parts that are wrong on some problem; None if a result cannot be split."""
        wrong = set()
        for i in self.failed:
            got, right = self.split(self.outputs[i].get("value")), self.split(self.key.expected[i])
            if got is None or right is None or "error" in self.outputs[i]:
                return None
            pairs = enumerate(zip(got, right, strict=True))
            wrong |= {j for j, (a, b) in pairs if difference(a, b, self.key.tolerance)}
        return sorted(wrong)


def mentioned(node: Any) -> list[str]:
    """The names in a node, or in a list of them, in order and once each."""
    nodes = node if isinstance(node, list) else [node]
    found = (each.id for n in nodes for each in ast.walk(n) if isinstance(each, ast.Name))
    return list(dict.fromkeys(found))
