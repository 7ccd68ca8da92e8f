"""Tail areas and quantiles, from ``scipy.special`` because ``scipy.stats`` is slow to import.

Each tail is computed directly: ``1 - cdf`` would turn every p-value under 1e-16 into 0.
"""

import numpy as np
from scipy import special

from solutions.common.arrays import Array


def t_pvalues(t: Array, df: float) -> Array:
    """Two-sided p-values of t statistics."""
    return np.asarray(2 * special.stdtr(df, -np.abs(t)))


def t_critical(alpha: float, df: float) -> float:
    """The point that ``|t|`` exceeds with probability ``alpha``.

    >>> round(t_critical(0.05, 10), 3)
    2.228
    """
    return float(-special.stdtrit(df, alpha / 2))


def f_pvalue(statistic: float, df_num: float, df_den: float) -> float:
    """The upper tail of F."""
    return float(special.fdtrc(df_num, df_den, statistic))


def f_critical(alpha: float, df_num: float, df_den: float) -> float:
    """The point that F exceeds with probability ``alpha``."""
    return float(1 / special.fdtri(df_den, df_num, alpha))


def chi2_pvalue(statistic: float, df: float) -> float:
    """The upper tail of chi-squared."""
    return float(special.chdtrc(df, statistic))
