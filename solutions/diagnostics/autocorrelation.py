"""The Durbin-Watson test and its null distribution.

With A the matrix of ``sum(diff(e)^2)`` and M = I - H, the statistic is ``e'Ae / e'e``. For normal
errors that is ``sum(v z^2) / sum(z^2)``, where v are the n - p eigenvalues of A within the residual
space and z are independent standard normals. So its distribution depends on X, and on nothing else.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from solutions.common.arrays import Array
from solutions.common.display import number
from solutions.common.errors import RegressionError, check_choice
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.fit import Fit
from solutions.diagnostics.row_values import order_of, sorting
from solutions.diagnostics.undefined_tests import NAN, obstacle, weighting_notes

_EXACT_BY_DEFAULT, _EXACT_AT_MOST = 2000, 10_000
_AGAINST = {
    "positive": "one-sided, against positive autocorrelation",
    "negative": "one-sided, against negative autocorrelation",
    "two-sided": "two-sided",
}


def durbin_watson(
    fit: Fit, alternative: str = "positive", *, method: str = "auto", order_by: Any = None
) -> HypothesisTest:
    """d = sum((e[i] - e[i-1])^2) / sum(e^2), about 2 (1 - r) for a lag-one autocorrelation r.

    The p-value assumes normal errors of equal variance, and no lagged response among the
    predictors. A weighted fit is tested as the ordinary fit of its rows times the root weights.

    Args:
        alternative: ``"positive"`` autocorrelation (a small d), ``"negative"`` or ``"two-sided"``.
        method: ``"exact"`` needs an n x n matrix. ``"beta"`` uses the beta distribution on (0, 4)
            with d's exact mean and variance. ``"auto"`` is exact up to 2,000 rows.
        order_by: the times of the rows, or the name of a column in the model that holds them. By
            default the rows are taken in the order of the data.

    >>> from solutions import datasets, ols
    >>> test = durbin_watson(ols("cons ~ income + price + temp", datasets.load("icecream")))
    >>> round(test.statistic, 3), round(test.pvalue, 4)
    (1.021, 0.0003)
    """
    reason = obstacle(fit, "durbin_watson")
    check_choice("alternative", alternative, _AGAINST)
    check_choice("method", method, ("auto", "exact", "beta"))
    exact = method == "exact" or (method == "auto" and fit.nobs <= _EXACT_BY_DEFAULT)
    if exact and fit.nobs > _EXACT_AT_MOST:
        raise RegressionError(
            f"The exact p-value is limited to {_EXACT_AT_MOST:,} rows, and there are "
            f"{fit.nobs:,}. Use method='beta', which is accurate at this size."
        )
    order = slice(None) if order_by is None else sorting(order_of(fit, order_by))
    variant = f"{'exact p-value' if exact else 'beta approximation'}, {_AGAINST[alternative]}"
    null = "the errors are independent"
    test = HypothesisTest("Durbin-Watson test", null, variant, NAN, NAN, None, "d")
    if reason:
        return replace(test, notes=(reason,))

    e, Q = fit.weighted_resid.to_numpy()[order] / fit.sigma, fit.basis()[order]
    d = float(np.diff(e) @ np.diff(e) / (e @ e))
    below, above = _exact_tails(d, Q) if exact else _beta_tails(d, Q)
    pvalues = {"positive": below, "negative": above, "two-sided": 2 * min(below, above)}
    notes = [f"Lag-one autocorrelation of the residuals: {number(e[1:] @ e[:-1] / (e @ e))}."]
    if np.isnan(below):
        notes.append("No p-value: with this design, d is the same whatever the response.")
    if (np.diff(fit.design.rows) > 1).any():
        notes.append("Some rows were left out; the rows on either side count as neighbours.")
    return replace(
        test, statistic=d, pvalue=pvalues[alternative], notes=(*notes, *weighting_notes(fit))
    )


def _times_a(V: Array) -> Array:
    """``A @ V``, as second differences down the rows."""
    AV = 2 * V
    AV[1:] -= V[:-1]
    AV[:-1] -= V[1:]
    AV[[0, -1]] -= V[[0, -1]]
    return AV


def _exact_tails(d: float, Q: Array) -> tuple[float, float]:
    """P(D <= d) and P(D >= d), the smaller one computed directly."""
    n, p = Q.shape
    M = np.eye(n) - Q @ Q.T
    AM = _times_a(M)
    v: Array = np.linalg.eigvalsh(AM - Q @ (Q.T @ AM)).astype(np.float64)[p:]
    if np.ptp(v) < 1e-12:
        return NAN, NAN
    if d <= v.mean():
        below = _chance_negative(v - d)
        return below, 1 - below
    above = _chance_negative(d - v)
    return 1 - above, above


def _chance_negative(weights: Array) -> float:
    """P(sum(weights * z^2) < 0) for independent standard normal z.

    It is the integral of ``m(s) / (-2 pi i s)`` up any vertical line with Re s < 0 on which the
    moment generating function m exists. On the line through the integrand's saddle point nothing
    cancels, so a probability of 1e-200 has as many good digits as one of 0.2.
    """
    from scipy.optimize import brentq

    if weights.min() >= 0:
        return 0.0
    w = weights / -weights.min()  # So m exists for -1/2 < s <= 0.
    c = brentq(lambda s: np.sum(w / (1 - 2 * s * w)) - 1 / s, -0.5 + 1e-12, -1e-12)
    log_height = -np.log1p(-2 * c * w).sum() / 2
    if log_height < -750:
        return 0.0
    tilted = 2 * w / (1 - 2 * c * w)
    width = (tilted @ tilted / 2 + c**-2) ** -0.5

    def integrand(u: Array) -> Any:
        t = width * np.sinh(u)
        angles = np.outer(t, tilted)
        exponent = 0.5j * np.arctan(angles).sum(axis=1) - np.log1p(angles**2).sum(axis=1) / 4
        return np.exp(exponent) * width * np.cosh(u) / -(c + 1j * t)

    grid = np.arange(0.0, 80.0, 0.5)
    size = np.abs(integrand(grid))
    end, step = grid[size > 1e-17 * size[0]].max() + 0.5, 0.25
    area = step * (integrand(np.arange(0, end, step)).real.sum() - size[0] / 2)
    for _ in range(12):  # The trapezoidal rule, halving its step until it settles.
        midpoints = integrand(np.arange(step / 2, end, step)).real.sum()
        last, area, step = area, (area + step * midpoints) / 2, step / 2
        if abs(area - last) < 1e-12 * area:
            break
    return float(np.exp(log_height) * area / np.pi)


def _beta_tails(d: float, Q: Array) -> tuple[float, float]:
    """The tails of the beta distribution on (0, 4) with the mean and variance of D."""
    n, p = Q.shape
    AQ = _times_a(Q)
    QAQ = Q.T @ AQ
    trace = 2 * (n - 1) - np.trace(QAQ)
    trace_of_square = 2 * (3 * n - 4) - 2 * np.vdot(AQ, AQ) + np.vdot(QAQ, QAQ)
    mean = trace / (n - p)
    variance = 2 * (trace_of_square - trace * mean) / ((n - p) * (n - p + 2))
    if variance < 1e-12:
        return NAN, NAN
    total = mean * (4 - mean) / variance - 1
    a, b = total * mean / 4, total * (1 - mean / 4)
    return float(special.betainc(a, b, d / 4)), float(special.betainc(b, a, 1 - d / 4))
