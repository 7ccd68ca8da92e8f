"""Checking penalties and the other numbers that tune a fit."""

import math
import numbers
from typing import Any

import numpy as np

from solutions.common.arrays import Array
from solutions.common.errors import RegressionError


def is_number(value: Any) -> bool:
    """Whether this is one finite real number, and not a truth value."""
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)


def as_penalty(penalty: Any, method: str) -> float:
    """One penalty, which must be finite and not negative."""
    if not is_number(penalty) or penalty < 0:
        raise RegressionError(
            f"penalty must be one finite number, 0 or more, not {penalty!r}. "
            f"{method}_path fits several, and {method}_cv chooses one."
        )
    return float(penalty)


def as_penalties(penalties: Any) -> Array:
    """A sequence of penalties, in the order given."""
    if is_number(penalties):
        raise RegressionError(
            f"penalties must be a sequence, such as [{penalties}] for that one penalty. "
            "Leave it out for a grid that suits the data."
        )
    listed = list(penalties) if np.iterable(penalties) and not isinstance(penalties, str) else []
    if not listed:
        raise RegressionError(f"penalties must be a sequence of numbers, not {penalties!r}.")
    for penalty in listed:
        if not is_number(penalty) or penalty < 0:
            raise RegressionError(
                f"Each penalty must be a finite number, 0 or more, not {penalty}."
            )
    return np.array(listed, dtype=np.float64)


def check_above(name: str, value: Any, bound: float) -> None:
    """Refuse anything but a finite number greater than ``bound``."""
    if not is_number(value) or value <= bound:
        raise RegressionError(f"{name} must be a number greater than {bound:g}, not {value!r}.")
