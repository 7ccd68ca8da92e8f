"""Simulated data in which the overlap between the predictors can be turned up and down."""

import numbers

import numpy as np
import pandas as pd

from solutions.common.errors import RegressionError, check_count


def simulate_collinear(n: int = 100, correlation: float = 0.95, *, seed: int = 0) -> pd.DataFrame:
    """Simulate n rows of ``y = 1 + x1 + x2 + 0 x3 + 0 x4 + error``, all noise standard normal.

    Each predictor has variance 1. x3 has the given ``correlation`` with x1, x4 has its negative
    with x2, and the other pairs are independent. One seed gives the same ``y``, ``x1`` and ``x2``
    at every correlation, and the same column space, so only the overlap changes.

    >>> data = simulate_collinear(5000, 0.95)
    >>> data.corr().loc["x2", "x4"].round(2).item(), list(data.columns)
    (-0.95, ['x1', 'x2', 'x3', 'x4', 'y'])
    """
    check_count("n", n)
    check_count("seed", seed, least=0)
    if not isinstance(correlation, numbers.Real) or not -1 <= correlation <= 1:
        raise RegressionError(f"correlation must lie between -1 and 1, not {correlation!r}.")
    x1, x2, own3, own4, error = np.random.default_rng(seed).normal(size=(n, 5)).T
    rest = np.sqrt(1 - correlation**2)
    x3, x4 = correlation * x1 + rest * own3, -correlation * x2 + rest * own4
    return pd.DataFrame({"x1": x1, "x2": x2, "x3": x3, "x4": x4, "y": 1 + x1 + x2 + error})
