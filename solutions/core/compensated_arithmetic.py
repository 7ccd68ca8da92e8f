"""Arithmetic in twice the working precision, from float64 operations alone.

A number is a pair ``(high, low)`` whose exact sum is its value. The rounding error of a sum or a
product of two floats is itself a float, and these functions compute it.
"""

from typing import TypeAlias

import numpy as np

from solutions.common.arrays import Array

Pair: TypeAlias = tuple[Array, Array]


def two_sum(a: Array, b: Array) -> Pair:
    """The rounded sum and its exact error.

    >>> two_sum(np.array([1e16]), np.array([1.0]))
    (array([1.e+16]), array([1.]))
    """
    total = a + b
    b_part = total - a
    return total, (a - (total - b_part)) + (b - b_part)


def _halves(a: Array) -> Pair:
    """Split into two parts of at most 26 bits, whose products are exact."""
    big = (2.0**27 + 1) * a
    high = big - (big - a)
    return high, a - high


def multiply(a: Pair, b: Pair) -> Pair:
    """The elementwise product of two pairs."""
    product = a[0] * b[0]
    (a1, a2), (b1, b2) = _halves(a[0]), _halves(b[0])
    error = ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2
    return product, error + (a[0] * b[1] + a[1] * b[0])


def total(terms: Pair, axis: int) -> Pair:
    """The sum of pairs along an axis."""
    high, low = terms
    # Adding and removing a large power of two rounds each term to a grid where sums are exact.
    _, exponent = np.frexp(np.abs(high).max(axis=axis, keepdims=True) * (high.shape[axis] + 2))
    grid = np.ldexp(1.0, exponent)
    coarse = (grid + high) - grid
    return two_sum(coarse.sum(axis=axis), ((high - coarse) + low).sum(axis=axis))
