"""From a QR factor to coefficients and sums of squares."""

from dataclasses import dataclass

import numpy as np

from solutions.common.arrays import EPS, Array, lengths
from solutions.common.errors import DataError
from solutions.core.iterative_refinement import refine, worth_refining
from solutions.core.qr_factor import Factor
from solutions.design.design_matrix import Design


@dataclass(frozen=True, eq=False)
class Solution:
    """The least-squares solution. ``residuals`` is there if solving happened to compute it."""

    params: Array
    ss_resid: float
    ss_model: float
    ss_total: float
    residuals: Array | None


def solve(factor: Factor, design: Design | None = None) -> Solution:
    """Solve ``R b = Q'y``, and refine ``b`` against the rows if they are at hand and it pays."""
    k = factor.k
    check_response_length(factor.scale[k])
    slopes = factor.slopes()[:, 0]
    intercept = [factor.mean[k] - factor.mean[:k] @ slopes] * factor.intercept
    params, residuals = np.concatenate([intercept, slopes]), None
    residual_length = abs(factor.R[k, k]) * factor.scale[k]
    if design is not None and worth_refining(factor, params):
        params, residuals = refine(design, factor, params)
        residual_length = float(lengths(residuals * design.root_weights))

    ss_resid, ss_total = float(residual_length**2), float(factor.scale[k] ** 2)
    if factor.scale[k] <= EPS * factor.raw_scale[k]:
        ss_total = 0.0
    if factor.nobs == len(params) or residual_length <= rounding_length(factor, slopes):
        ss_resid, residuals = 0.0, None if design is None else np.zeros(factor.nobs)
    # Subtract only where that cancels nothing.
    explained = float(factor.R[:k, k] @ factor.R[:k, k])
    ss_model = ss_total - ss_resid if explained > 0.5 else explained * ss_total
    return Solution(params, ss_resid, ss_model, ss_total, residuals)


def check_response_length(length: float) -> None:
    """Refuse a centred response whose squares would overflow or vanish."""
    if not (length == 0 or 1e-150 < length < 1e150):
        raise DataError("The response's sum of squares is out of a float's range. Rescale it.")


def rounding_length(factor: Factor, slopes: Array) -> float:
    """The length of the residuals that rounding alone would leave in an exact relation."""
    weights = np.append(np.abs(slopes), 1.0)
    stored = weights @ factor.raw_scale / 2 + factor.raw_scale[-1]
    return float(EPS * (stored + 16 * weights @ factor.scale))
