"""Whether two results hold the same values, and in words how they differ."""

from dataclasses import dataclass, replace

import numpy as np

from solutions.common.arrays import Array
from solutions.common.errors import counted
from solutions.exercises.plain_values import Plain, order


@dataclass(frozen=True)
class Tolerance:
    """How far a number may lie from the expected one, e.

    With ``digits``, less than one unit in that significant digit of e, and an integer must be
    exact. Otherwise ``rtol * |e| + atol * max(1, largest |e| in the same array)``.
    """

    rtol: float = 1e-6
    atol: float = 1e-9
    digits: int | None = None
    slack: float = 1.0

    def __str__(self) -> str:
        if self.digits:
            return f"{self.digits} significant digits"
        return f"1 part in {1 / self.rtol:,.0f}" if self.rtol else f"within {self.atol:g}"

    def widened(self, factor: float) -> "Tolerance":
        return replace(self, slack=factor)

    def allowed(self, expected: Array, *, whole: bool) -> Array:
        size = np.abs(np.nan_to_num(expected, posinf=0.0, neginf=0.0))
        room: Array
        if self.digits is None:
            room = self.rtol * size + self.atol * size.max(initial=1.0)
        elif whole:
            room = np.full_like(size, 1e-9)
        else:
            room = 10.0 ** (np.floor(np.log10(np.where(size > 0, size, 1e-9))) + 1 - self.digits)
        return self.slack * room


def parts(value: Plain) -> list[Plain] | None:
    """The items of a list, tuple or set."""
    if isinstance(value, dict):
        value = value.get("tuple", value.get("set"))
    return value if isinstance(value, list) else None


def as_numbers(value: Plain) -> Array | None:
    """A rectangular collection of numbers as an array with no axis of length 1."""
    if isinstance(value, int | float):
        return np.array(float(value))
    items = parts(value)
    if items is None:
        return None
    if all(type(item) is float for item in items):
        return np.array(items, dtype=float).squeeze()
    rows = [row for item in items if (row := as_numbers(item)) is not None]
    if len(rows) < len(items) or len({row.shape for row in rows}) > 1:
        return None
    return np.array(rows).squeeze()


def _whole(value: Plain) -> bool:
    items = parts(value)
    return isinstance(value, int) if items is None else all(map(_whole, items))


def _tagged(value: Plain, tag: str) -> bool:
    return isinstance(value, dict) and tag in value


def _shape(values: Array) -> str:
    if values.size == 0:
        return "empty"
    if values.ndim == 0:
        return "a single number"
    if values.ndim == 1:
        return f"a vector of {values.size} numbers"
    return "an array of shape " + " × ".join(map(str, values.shape))


def describe(value: Plain) -> str:
    """What sort of thing a result is, without its values.

    >>> describe([[1, 2, 3], [4, 5, 6]]), describe("0.5")
    ('an array of shape 2 × 3', 'text')
    """
    if value is None:
        return "None"
    if isinstance(value, str):
        return "text"
    if _tagged(value, "dict"):
        return "a dict"
    if (items := parts(value)) is not None and _tagged(value, "tuple"):
        return f"a tuple of {counted(len(items), 'item')}"
    if (values := as_numbers(value)) is not None:
        return _shape(values)
    if items is not None:
        return f"a collection of {counted(len(items), 'item')}"
    return f"an object of type {str(value.get('other'))[:60]}"


def difference(
    got: Plain, expected: Plain, tolerance: Tolerance, what: str = "your result"
) -> str | None:
    """How ``got`` differs, in a sentence that does not give the answer away; None if it does not.

    >>> difference([[1.0], [2.0]], [1.0, 2.0], Tolerance()) is None
    True
    >>> difference([-1.0, -2.0], [1.0, 2.0], Tolerance())
    'your result has the wrong sign.'
    """
    mismatch = f"{what} is {describe(got)}, but it should be {describe(expected)}."
    mine, theirs = parts(got), parts(expected)
    if _tagged(expected, "dict"):
        if not _tagged(got, "dict"):
            return mismatch
        if got["dict"].keys() != expected["dict"].keys():
            return f"{what} does not have the keys that were asked for."
        pairs = [(got["dict"][k], v, f"entry {k!r} of {what}") for k, v in expected["dict"].items()]
    elif _tagged(expected, "set") and theirs is not None:
        mine = sorted([got] if mine is None else mine, key=order)
        if len(mine) != len(theirs):
            return f"{what} has too {'many' if len(mine) > len(theirs) else 'few'} items."
        same = difference(mine, theirs, tolerance) is None
        return None if same else f"{what} has the right number of items, but not the right ones."
    elif not _tagged(expected, "tuple") and (target := as_numbers(expected)) is not None:
        values = as_numbers(got)
        if values is None or values.shape != target.shape:
            return mismatch
        return _numeric(values, target, tolerance, _whole(expected), what)
    elif theirs is not None:
        if mine is not None and len(mine) == 1 < len(theirs):
            mine = parts(mine[0])
        if mine is None and len(theirs) == 1:
            mine = [got]
        if mine is None or len(mine) != len(theirs):
            return mismatch
        labels = (f"item {i} of {what}" for i in range(1, len(mine) + 1))
        pairs = list(zip(mine, theirs, labels, strict=True))
    elif isinstance(expected, str):
        if mine is not None and len(mine) == 1:
            got = mine[0]
        if not isinstance(got, str):
            return mismatch
        same = got.strip().casefold() == expected.strip().casefold()
        return None if same else f"{what} is not the right text."
    else:
        return None if got is None and expected is None else mismatch
    found = (difference(a, b, tolerance, label) for a, b, label in pairs)
    return next((sentence for sentence in found if sentence), None)


def _numeric(
    got: Array, expected: Array, tolerance: Tolerance, whole: bool, what: str
) -> str | None:
    room = tolerance.allowed(expected, whole=whole)

    def agrees(values: Array, times: float = 1.0) -> "np.typing.NDArray[np.bool_]":
        undefined = np.isnan(values) & np.isnan(expected)
        return np.asarray(
            (abs(values - expected) < times * room) | (values == expected) | undefined
        )

    with np.errstate(all="ignore"):
        right = agrees(got)
        if right.all():
            return None
        if (~right & ~np.isfinite(got)).any():
            return f"{what} holds NaN or infinity. Look for a division by zero or a missing value."
        guesses = [(-got, "has the wrong sign.")]
        if got.ndim == 2 and got.shape[0] == got.shape[1]:
            guesses.append((got.T, "is the transpose of the right one."))
        if not whole:
            guesses += [
                (got**2, "is the square root of the right one."),
                (np.sqrt(got), "is the square of the right one."),
                (1 / got, "is the reciprocal of the right one."),
                *((got / k, f"is too large by a factor of {k}.") for k in (2, 10, 100, 1000)),
                *((got * k, f"is too small by a factor of {k}.") for k in (2, 10, 100, 1000)),
            ]
        for guess, sentence in guesses:
            if agrees(guess).all():
                return f"{what} {sentence}"
        if tolerance.digits and not whole and agrees(got, 50).all():
            return f"{what} is close, but not right to {tolerance.digits} significant digits."
        if got.size == 1:
            return f"{what} is too {'large' if got > expected else 'small'}."
        if np.allclose(np.sort(got, axis=None), np.sort(expected, axis=None)):
            return f"{what} has the right numbers in the wrong order."
        if factor := constant_factor(got, expected):
            return f"{what} is {factor:.4g} times the right one throughout."
        if np.ptp(got - expected) < room.max():
            return f"{what} is off by the same amount in every entry."
    first = ", ".join(str(i) for i in np.argwhere(~right)[0])
    return f"{what} is wrong in {(~right).sum()} of {got.size} entries, first at [{first}]."


def constant_factor(got: Array, expected: Array) -> float | None:
    """The c, other than 0 and 1, for which ``got = c * expected``, if there is one."""
    with np.errstate(all="ignore"):
        factor = float(np.vdot(got, expected) / np.vdot(expected, expected))
        scale = np.abs(got).max(initial=0.0)
        fits = np.allclose(got, factor * expected, rtol=1e-6, atol=1e-9 * scale)
    return factor if fits and 0 < abs(factor) < np.inf and abs(factor - 1) > 1e-3 else None
