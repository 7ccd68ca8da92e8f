"""Slips that show in the results themselves, or in the names that a function uses."""

import dis
import itertools
import re
import types
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from solutions.common.arrays import Array
from solutions.exercises.compare import as_numbers, difference
from solutions.exercises.diagnosis.findings import Case, Finding, named, numbers, together
from solutions.exercises.diagnosis.patterns import dimensions
from solutions.exercises.diagnosis.recovering import outer_variables

Pairs = list[tuple[Array, Array]]

_MOST_TYPED = 7
_ERRORS = {
    "^(NameError|UnboundLocalError)": "undefined name",
    "could not convert string to float": "text",
    "truth value of an? (array|Series)|converted to Python scalars": "one number or many",
    "ndarray.* attribute '(i?loc|values|columns|index|to_numpy)'": "pandas on an array",
    r"^TypeError: [\w<>.]+\(\) (takes|missing) [^`]*$": "signature",
}
# The slip, what it does to the right result, and that in words.
LAST_STEPS: list[tuple[str, Callable[[Array], Array], str]] = [
    ("wrong sign", np.negative, "{} with the wrong sign"),
    ("missing root", np.square, "the square of {}"),
    ("extra root", np.sqrt, "the square root of {}"),
    ("upside down", np.reciprocal, "the reciprocal of {}"),
    ("complement", lambda x: 1 - x, "1 minus {}"),
    ("sign lost", np.abs, "{} without its sign"),
    ("angle", np.radians, "{} in radians"),
    ("units", lambda x: x * 100, "100 times {}"),
    ("units", lambda x: x / 100, "a hundredth of {}"),
    ("units", lambda x: x * 1000, "1000 times {}"),
    ("units", lambda x: x / 1000, "a thousandth of {}"),
    ("factor of two", lambda x: x * 2, "twice {}"),
    ("factor of two", lambda x: x / 2, "half of {}"),
]
_REARRANGEMENTS: list[tuple[str, Callable[[Array], Array], str]] = [
    ("transpose", np.transpose, "the transpose of {}"),
    ("order of entries", np.flip, "{} in reverse"),
    ("order of entries", np.sort, "{}, sorted"),
    ("first entry missing", lambda x: x[1:].squeeze(), "{} without its first entry"),
]


def typed_digits(values: Array) -> int | None:
    """How many significant digits the numbers were typed with; None if they were computed."""
    fewest = (d for d in range(1, _MOST_TYPED + 1) if all(float(f"{x:.{d}g}") == x for x in values))
    return next(fewest, None)


def nothing_returned(case: Case) -> Finding | None:
    return named("no return") if all(o.get("value", 0) is None for o in case.outputs) else None


def rounded(case: Case) -> Finding | None:
    """Every number is the right one, cut to the same number of decimals or of digits."""
    pairs = _pairs(case, None)
    if not pairs or any(a.size != b.size for a, b in pairs):
        return None
    got, right = (np.concatenate(side, axis=None) for side in zip(*pairs, strict=True))
    wrong = np.abs(got - right) > 1e-9 * np.abs(right)
    got, right = got[wrong], right[wrong]
    # A single digit, or a zero, is as likely to be a guess.
    if not got.any() or (got.size == 1 and typed_digits(got) == 1):
        return None
    for digits in range(_MOST_TYPED + 1):
        cut = [float(f"{x:.{digits}g}") for x in right]
        if np.allclose(got, cut, 1e-12, 0) or np.allclose(got, right.round(digits), 1e-12, 0):
            return named("rounded", f"This must be right to {case.key.tolerance}.")
    return None


def imprecise(case: Case) -> Finding | None:
    """Right to a few digits on every problem, which a wrong formula on small data is not."""
    pairs = _pairs(case, None)
    if case.key.kind != "function" or not pairs or any(a.size != b.size for a, b in pairs):
        return None
    error = max(np.abs(a - b).max() / np.abs(b).max() for a, b in pairs)
    if not 0 < error < 1e-3 or not all(np.allclose(a, b, 0.01, 1e-4) for a, b in pairs):
        return None
    lead = f"Your results are right to about {int(-np.log10(error))} digits,"
    return named("imprecise", f"{lead} but must be right to {case.key.tolerance}.")


def in_error(case: Case) -> Finding | None:
    """Some errors say what the slip is."""
    error = case.outputs[case.failed[0]].get("error", "")
    return next((named(slip) for words, slip in _ERRORS.items() if re.search(words, error)), None)


def in_names(case: Case, function: object) -> Finding | None:
    """An argument is never used, or a notebook's data are."""
    if not isinstance(function, types.FunctionType) or hasattr(function, "__wrapped__"):
        return None
    if all(numbers(case.outputs[i].get("value")) is None for i in case.failed):
        return None
    needed = set(range(len(case.arguments[0])))
    if isinstance(reference := getattr(case.exercise, "reference", None), types.FunctionType):
        needed -= set(_unused(reference.__code__))
    unused = [name for i, name in _unused(function.__code__).items() if i in needed]
    data = notebook_variables(function)
    suspects = [name for name, value in data.items() if unused or _is_data(value)]
    if suspects:
        ignored = f", and never its argument `{unused[0]}`" if unused else ""
        return named("notebook variable", f"Your function reads `{suspects[0]}`{ignored}.")
    if unused:
        return named("unused argument", f"Your function never uses its argument `{unused[0]}`.")
    return None


def _is_data(value: Any) -> bool:
    """Whether a value was computed from some data, as a constant is not."""
    if isinstance(value, float):
        is_constant = value in (np.pi, np.e) or not 1e-12 < abs(value) < np.inf
        return not is_constant and typed_digits(np.array([value])) is None
    return hasattr(value, "shape") and np.size(value) > 4


def notebook_variables(function: types.FunctionType) -> dict[str, Any]:
    """The numbers, arrays and tables that a function reads from outside itself."""
    read = {*_loaded(function.__code__, "GLOBAL"), *function.__code__.co_freevars}
    found = outer_variables(function).items()
    return {name: value for name, value in found if name in read and dimensions(value) is not None}


def _loaded(code: types.CodeType, kind: str) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if "LOAD" in instruction.opname and kind in instruction.opname:
            names = instruction.argval
            yield from names if isinstance(names, tuple) else [names]
    for inner in code.co_consts if kind == "GLOBAL" else ():
        if isinstance(inner, types.CodeType):
            yield from _loaded(inner, kind)


def _unused(code: types.CodeType) -> dict[int, str]:
    used = {*_loaded(code, "FAST"), *code.co_cellvars}
    arguments = enumerate(code.co_varnames[: code.co_argcount])
    return {i: name for i, name in arguments if name not in used}


def swapped_parts(case: Case) -> Finding | None:
    names, tolerance = case.part_names, case.key.tolerance
    if not 1 < len(names) < 6 or case.wrong_parts is None:
        return None
    got = [case.split(output["value"]) or [] for output in case.outputs]
    for order in itertools.permutations(range(len(names))):
        moved = ({"tuple": [items[i] for i in order]} for items in got)
        if not any(
            difference(a, b, tolerance) for a, b in zip(moved, case.key.expected, strict=True)
        ):
            return named("swapped", "Each part is right, but not in its place.")
    return None


def in_results(case: Case) -> Finding | None:
    """Each wrong part stands in one simple relation to the right one, on every problem."""
    if not case.wrong_parts:
        return None
    if found := _relation(case, None):
        return found
    if not case.part_names or len(case.wrong_parts) > 2:
        return None
    each = [found for part in case.wrong_parts if (found := _relation(case, part))]
    if len(each) < len(case.wrong_parts):
        return None
    return together(*each) if each[1:] else each[0]


def _pairs(case: Case, part: int | None) -> Pairs:
    """The answer's numbers and the right ones on each problem; none unless it has all of them."""
    pairs = []
    for output, expected in zip(case.outputs, case.key.expected, strict=True):
        values = [output.get("value"), expected]
        if part is not None:
            values = [(case.split(value) or case.part_names)[part] for value in values]
        got, right = map(numbers if case.part_names and part is None else as_numbers, values)
        if got is None or right is None or not got.size or not np.isfinite(got).all():
            return []
        pairs.append((got, right))
    return pairs


def _relation(case: Case, part: int | None) -> Finding | None:
    pairs = _pairs(case, part)
    if not pairs:
        return None
    whole = "Your result" if case.key.kind == "function" else "Your answer"
    subject = whole if part is None else f"What you give for {case.part_names[part]}"

    def holds(results: list[Array]) -> bool:
        return all(
            got.shape == result.shape
            and (np.abs(got - result) <= case.key.tolerance.allowed(result, whole=False)).all()
            for (got, _), result in zip(pairs, results, strict=True)
        )

    arrays = all(right.ndim for _, right in pairs) and (part is not None or not case.part_names)
    for slip, change, words in LAST_STEPS + (_REARRANGEMENTS if arrays else []):
        if holds([change(right) for _, right in pairs]):
            return named(slip, f"{subject} is {words.format('the right one')}.")
    if arrays and all(got.shape == 2 * right.shape for got, right in pairs):
        if _on_the_diagonal(pairs):
            return named("diagonal", f"{subject} is a matrix with the right one on its diagonal.")
        return named("broadcasting", f"{subject} is a square matrix where a vector is wanted.")
    for slip, factors, words in _ratios(case) if case.key.kind == "function" else ():
        if holds([factor * right for factor, (_, right) in zip(factors, pairs, strict=True)]):
            return named(slip, f"{subject} is {words} times the right one.")
    return None


def _on_the_diagonal(pairs: Pairs) -> bool:
    return all(got.ndim == 2 and np.allclose(got.diagonal(), right) for got, right in pairs)


def _ratios(case: Case) -> Iterator[tuple[str, Array, str]]:
    """Factors made of the problems' sizes: the slip, its value on each, and its formula."""
    sizes: dict[str, Array] = {}
    meaning = {}
    for position, values in enumerate(zip(*case.arguments, strict=True)):
        name = f"`{case.parameters[position]}`" if case.parameters else f"argument {position + 1}"
        found = {}
        if all(dimensions(value) == 0 for value in values):
            found[name] = list(values)
        elif all(hasattr(value, "__len__") for value in values):
            found[f"the length of {name}"] = [len(value) for value in values]
            if all(dimensions(value) == 2 for value in values):
                found[f"the number of columns of {name}"] = [value.shape[1] for value in values]
        for words, size in found.items():
            if len(sizes) < 4 and not any(np.array_equal(size, s) for s in sizes.values()):
                symbol = "abcd"[len(sizes)]
                sizes[symbol], meaning[symbol] = np.array(size, dtype=float), words
    counts = dict(sizes)
    counts |= {f"({a} − {k})": size - k for a, size in sizes.items() for k in (1, 2)}
    for a, b in itertools.permutations(sizes, 2):
        counts |= {f"({a} − {b})": sizes[a] - sizes[b], f"({a} − {b} − 1)": sizes[a] - sizes[b] - 1}
    counts = {text: size for text, size in counts.items() if np.ptp(size) and size.min() > 0}
    ratios = [("missing factor", size, text) for text, size in counts.items()]
    ratios += [("missing factor", 1 / size, f"1/{text}") for text, size in counts.items()]
    for a, b in itertools.permutations(counts, 2):
        ratios.append(("wrong divisor", counts[a] / counts[b], f"{a}/{b}"))
    for slip, factor, text in ratios:
        legend = " and ".join(f"{s} is {words}" for s, words in meaning.items() if s in text)
        yield slip, factor, f"{text}, where {legend},"
        yield slip, np.sqrt(factor), f"the square root of {text}, where {legend},"
