"""The studentised range: the range of g standard normals over an independent ``s = sqrt(chi2/df)``.

SciPy's tail is ``1 - cdf``, which has no correct digit below about 1e-11. This one is a direct
double integral of positive terms, by the trapezoidal rule, so a tiny p-value keeps its digits.
"""

import functools

import numpy as np
from scipy import special

from solutions.common.distributions import t_critical


def range_pvalue(q: float, g: int, df: int) -> float:
    """The chance that the studentised range of g means exceeds ``q``.

    >>> round(range_pvalue(3.578, 3, 20), 4)
    0.05
    """
    if not (np.isfinite(q) and df > 0):
        return np.nan
    # A large range comes with a small s, so the integrand in u = log(s) peaks to the left of 0.
    width, peak = (2 * df) ** -0.5, -np.log1p(q * q / (2 * df)) / 2
    low, high = peak - 40 / df - 9 * width, max(peak, np.log(12 / max(q, 12))) + 9 * width
    step = min(width / 2, 0.06)
    u = np.arange(low, high, step)
    everywhere = np.arange(-40 / df - 9 * width, 9 * width, step)
    density, whole = (np.exp(df * (v - np.expm1(2 * v) / 2)) for v in (u, everywhere))

    # The largest value is z, and at least one of the others is below z - w.
    w = q * np.exp(u)[:, None]
    z = np.minimum(w / 2, 40) + np.arange(-8, 8.5, 0.15)
    below = special.ndtr(z)
    with np.errstate(divide="ignore"):
        some = -np.expm1((g - 1) * np.log1p(-np.minimum(special.ndtr(z - w) / below, 1)))
    tails = 0.15 * g * (np.exp(-z * z / 2) * below ** (g - 1) * some).sum(axis=1)
    return min(float(density @ tails / whole.sum() / np.sqrt(2 * np.pi)), 1.0)


@functools.lru_cache
def range_critical(alpha: float, g: int, df: int) -> float:
    """The point that the studentised range of g means exceeds with probability ``alpha``."""
    from scipy.optimize import brentq

    if df < 1:
        return np.nan
    # It lies between the points for a single difference and for Bonferroni's method.
    low, high = (np.sqrt(2) * t_critical(alpha / m, df) for m in (1, g * (g - 1) / 2))
    return float(brentq(lambda q: range_pvalue(q, g, df) - alpha, 0.99 * low, 1.01 * high))
