"""The one F test behind every table and hypothesis.

In the fit's orthonormal basis Q the data are the p *effects* ``z = Q'y``. A hypothesis picks q
orthonormal ``directions`` U among them, and the data miss it by a ``gap`` d in those directions.
Its sum of squares is ``d'd``. With ``S S'`` the estimated covariance of the effects,

    F = d' inv(U' S S' U) d / q,

which is ``(d'd / q) / s^2`` for the classical ``S = s I``, and Wald's statistic otherwise.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.distributions import f_pvalue
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.estimates import NEGLIGIBLE
from solutions.core.fit import Fit


@dataclass(frozen=True, repr=False)
class FTest(HypothesisTest):
    """An F test, with ``sum_sq``, the rise in RSS that its null hypothesis causes."""

    sum_sq: float = np.nan
    _table: pd.DataFrame = field(default_factory=pd.DataFrame, compare=False)

    @property
    def table(self) -> pd.DataFrame:
        """The two models of a comparison, or the restrictions of a hypothesis."""
        return self._table.copy()

    def _blocks(self) -> list[str | pd.DataFrame]:
        title, null, *rest = super()._blocks()
        return [title, null, self._table, *rest]


def effects(fit: Fit) -> Array:
    """``Q'y``: the coordinates of the fitted values in the fit's orthonormal basis."""
    factor, k = fit.factor, fit.factor.k
    level = [np.sqrt(factor.total_weight) * factor.mean[k]] * factor.intercept
    return np.concatenate([level, factor.R[:k, k] * factor.scale[k]])


def f_statistic(fit: Fit, directions: Array, gap: Array) -> float:
    """F for a ``gap`` (q) along orthonormal ``directions`` (p x q); NaN where undefined."""
    root = fit.effects_root
    if not len(gap) or not fit.ss_resid or np.isnan(root).any() or not fit.can_test(directions.T):
        return np.nan
    if fit.cov_type == "classical":
        return float(gap @ gap / len(gap) / fit.sigma**2)
    axes, spreads, _ = np.linalg.svd(directions.T @ root, full_matrices=False)
    if spreads[-1] <= NEGLIGIBLE * np.abs(root).max():
        return np.nan
    return float(np.mean((axes.T @ gap / spreads) ** 2))


def why_undefined(fit: Fit) -> str:
    """The reason for an F of NaN."""
    if not fit.ss_resid:
        return "The fit is perfect, so there is no error variance to test against (NaN)."
    if fit.n_clusters is not None:
        return (
            f"The {fit.cov_type} covariance is singular or undefined for this hypothesis, so F is "
            f"NaN. {fit.n_clusters:,} clusters can test at most {fit.df_inference:,} restrictions "
            "at once, and none on what a single cluster determines, such as its own dummy."
        )
    return (
        f"The {fit.cov_type} covariance is singular or undefined for this hypothesis, so F is NaN. "
        "Look for a row with leverage 1, or a group whose residuals are all 0."
    )


def f_test(
    fit: Fit,
    directions: Array,
    gap: Array,
    *,
    name: str,
    null: str,
    table: pd.DataFrame,
    notes: Sequence[str] = (),
) -> FTest:
    """The labelled result of ``f_statistic``, on q and ``fit.df_inference`` degrees of freedom."""
    statistic, df = f_statistic(fit, directions, gap), (len(gap), fit.df_inference)
    variant = "classical" if fit.cov_type == "classical" else f"Wald, {fit.cov_type} covariance"
    notes = (*notes, *([why_undefined(fit)] if np.isnan(statistic) else []))
    pvalue = f_pvalue(statistic, *df)
    return FTest(name, null, variant, statistic, pvalue, df, "F", notes, float(gap @ gap), table)
