"""Iterative refinement: winning back the digits that an ill-conditioned fit loses.

At the least-squares solution ``X'W(y - Xb) = 0``. For a computed ``b`` that gradient is a small
difference of large numbers, so it is evaluated in twice the precision. The QR factor then turns it
into a correction, ``inv(X'WX) X'W(y - Xb)``. Each pass shrinks the error by a factor of about the
condition number times the machine precision.
"""

import numpy as np

from solutions.common.arrays import EPS, Array, lengths, row_blocks
from solutions.core.compensated_arithmetic import Pair, multiply, total, two_sum
from solutions.core.qr_factor import Factor
from solutions.design.design_matrix import Design

_MOST_PASSES = 8
# Up to this many numbers, a pass costs less than building the design did.
_CHEAP = 20_000


def worth_refining(factor: Factor, params: Array) -> bool:
    """Whether rounding may have cost digits that are worth another pass over the rows.

    A small problem is refined if a coefficient may have fewer than 14 right digits; a large one
    only if it is also ill-conditioned or its residuals are close to rounding noise.
    """
    k = factor.k
    slopes = np.abs(params[int(factor.intercept) :])
    residual = abs(factor.R[k, k]) * factor.scale[k]
    size = factor.scale[k] + slopes @ factor.scale[:k]
    error = EPS * lengths(factor.inverse_root(), axis=1) * (size + factor.condition * residual)
    if factor.intercept:
        error[0] += EPS * (abs(factor.mean[k]) + slopes @ np.abs(factor.mean[:k]))
    if (error <= 1e-14 * np.abs(params)).all():
        return False
    ill_conditioned = k > 0 and np.abs(factor.inverse).max() > 100
    return bool(factor.nobs * len(params) <= _CHEAP or ill_conditioned or residual < 1e-6 * size)


def refine(design: Design, factor: Factor, params: Array) -> tuple[Array, Array]:
    """Better coefficients, and their residuals."""
    k, first = factor.k, int(factor.intercept)
    # Work on the shifted columns, whose intercept is small however far the data are from zero.
    T = factor.inverse_root(origin=-factor.offset[:k])
    high, low = params.copy(), np.zeros(len(params))
    high[:first] = factor.offset[k] - factor.offset[:k] @ params[first:]
    previous = np.inf
    for _ in range(_MOST_PASSES):
        residuals, gradient = _gradient(design, factor.shift, (high, low))
        effects = T.T @ gradient
        size = float(lengths(effects))
        if not size < previous / 2:
            break
        step, previous = T @ effects, size
        high, low = two_sum(high, low + step)
        if (np.abs(step) <= EPS * np.abs(high)).all():
            break
    if factor.intercept:
        shifts = np.concatenate([[1.0], -factor.shift])
        terms = multiply((shifts, 0 * shifts), (np.append(high, -1.0), np.append(low, 0.0)))
        high[0] = total(terms, axis=0)[0]
    return high, residuals


def _gradient(design: Design, shift: Array, b: Pair) -> tuple[Array, Array]:
    """The residuals ``e = y - Xb`` and ``X'We`` of the shifted columns, each rounded only once."""
    first = int(design.model.intercept)
    shift = np.concatenate([np.zeros(first), shift])
    minus_b = np.append(-b[0], 1.0), np.append(-b[1], 0.0)
    residuals, sums = np.empty(len(design.X)), []
    for rows in row_blocks(len(design.X), 4 * len(shift)):
        ones = np.ones((rows.stop - rows.start, first))
        A = two_sum(np.hstack([ones, design.X[rows], design.Y[rows]]), -shift)
        e = total(multiply(A, minus_b), axis=1)
        residuals[rows] = e[0]
        if design.weights is not None:
            e = multiply(e, (design.weights[rows], np.zeros(1)))
        sums.append(total(multiply(A, (e[0][:, None], e[1][:, None])), axis=0))
    high, low = np.stack(sums, axis=1)
    return residuals, total((high, low), axis=0)[0][:-1]
