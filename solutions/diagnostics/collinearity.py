"""Collinearity: how much the predictors overlap, and which of them do.

Everything here is read off the fit's triangle R. For centred, unit-length predictors ``R'R`` is
their correlation matrix C, and the VIFs are the diagonal of ``inv(C) = inv(R) inv(R)'``, so no
predictor is ever regressed on the others. The measures describe the weighted design alone: neither
the response nor ``cov_type`` enters, and a fit from moments or chunks will do.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solutions.common.arrays import Array, lengths
from solutions.common.display import Printable, number
from solutions.common.errors import RegressionError, check_choice, warn
from solutions.core.fit import Fit, check_fit
from solutions.core.qr_factor import Factor, upper_factor

__all__ = ["ConditionIndices", "condition_indices", "gvif", "mean_vif", "tolerance", "vif"]


def vif(fit: Fit) -> pd.Series:
    """The variance inflation factor ``1 / (1 - R_j^2)`` of each of the k predictor columns.

    ``R_j^2`` is from the regression of column j on the others and a constant. A model without an
    intercept gets the uncentred version, which is what inflates its variances, and a warning.
    The VIF of a dummy column depends on the baseline level: use ``gvif`` for a factor.

    >>> from solutions import datasets, ols
    >>> vif(ols("y ~ .", datasets.load("hald_cement"))).round(1).to_dict()
    {'x1': 38.5, 'x2': 254.4, 'x3': 46.9, 'x4': 282.5}
    """
    inverse = _checked(fit, "vif").inverse
    values = np.einsum("ij,ij->i", inverse, inverse).clip(min=1.0)
    return pd.Series(values, list(fit.model.columns), name="vif")


def tolerance(fit: Fit) -> pd.Series:
    """``1 / VIF = 1 - R_j^2``: the share of each column's variation that is its own.

    >>> from solutions import datasets, ols
    >>> tolerance(ols("y ~ x1 + x2", datasets.load("hald_cement"))).round(3).to_dict()
    {'x1': 0.948, 'x2': 0.948}
    """
    check_fit(fit, "tolerance")
    return (1 / vif(fit)).rename("tolerance")


def mean_vif(fit: Fit) -> float:
    """The mean of the k VIFs; NaN for a model without predictors.

    >>> from solutions import datasets, ols
    >>> round(mean_vif(ols("y ~ .", datasets.load("hald_cement"))), 1)
    155.6
    """
    check_fit(fit, "mean_vif")
    return float(vif(fit).mean())


def gvif(fit: Fit) -> pd.DataFrame:
    """The generalised VIF of each term: ``det(C_tt) det(inv(C)_tt)``, over the term's columns t.

    Columns: ``gvif``; ``df``, the term's number of columns; and ``se_factor``, which is
    ``gvif ** (1 / (2 df))``. That is comparable between terms, and is ``sqrt(VIF)`` for one
    column. The coding of a factor changes nothing, unless the factor is also in an interaction.

    >>> from solutions import datasets, ols
    >>> table = gvif(ols("prestige ~ income + education + type", datasets.load("duncan")))
    >>> table.loc["type"].round(2).to_dict()
    {'gvif': 5.1, 'df': 2.0, 'se_factor': 1.5}
    """
    factor = _checked(fit, "gvif")
    blocks = [list(term.columns) for term in fit.model.terms]
    df = np.array([len(at) for at in blocks], dtype=int)
    log_volume = np.array(
        [_log_volume(factor.R[:, at]) + _log_volume(factor.inverse[at].T) for at in blocks]
    ).clip(min=0.0)
    columns = {"gvif": np.exp(2 * log_volume), "df": df, "se_factor": np.exp(log_volume / df)}
    return pd.DataFrame(columns, list(fit.terms))


@dataclass(frozen=True, repr=False, eq=False)
class ConditionIndices(Printable):
    """The directions of the design, from the best measured to the worst.

    ``condition_number`` is the largest index. ``raw_condition_number`` is that of X as it stands,
    which statsmodels prints; it changes with the units and so says little about collinearity.
    """

    condition_number: float
    raw_condition_number: float
    centred: bool
    _table: pd.DataFrame

    @property
    def indices(self) -> pd.Series:
        """The largest singular value over each singular value, by direction 1, 2, ..."""
        return self._table.iloc[:, 1].copy()

    @property
    def singular_values(self) -> pd.Series:
        """The singular values of the unit-length columns."""
        return self._table.iloc[:, 0].copy()

    @property
    def proportions(self) -> pd.DataFrame:
        """The share of each coefficient's variance (columns) due to each direction (rows)."""
        return self._table.iloc[:, 2:].copy()

    @property
    def table(self) -> pd.DataFrame:
        """``singular_value``, ``condition_index``, and then the proportions."""
        return self._table.copy()

    def dependencies(
        self, index: float = 30.0, proportion: float = 0.5
    ) -> tuple[tuple[str, ...], ...]:
        """For each direction beyond ``index``, the coefficients with over ``proportion`` in it.

        A direction that holds fewer than two coefficients is left out. Directions with similar
        indices can split a coefficient's variance between them, so read the table too.
        """
        weak = self.proportions[self.indices > index]
        groups = (tuple(weak.columns[row > proportion]) for row in weak.to_numpy()[::-1])
        return tuple(group for group in groups if len(group) > 1)

    def _blocks(self) -> list[str | pd.DataFrame]:
        shown = pd.concat([self.indices, self.proportions.map("{:.3f}".format)], axis="columns")
        columns = "centred, unit-length" if self.centred else "unit-length"
        return [
            f"Condition indices and variance proportions ({columns} columns)",
            shown,
            f"Condition number {number(self.condition_number)}; "
            f"of the raw columns, {number(self.raw_condition_number)}",
        ]


def condition_indices(fit: Fit, *, centred: bool = False) -> ConditionIndices:
    """Condition indices ``d_1 / d_l`` and variance proportions, from ``X = UDV'``.

    The p columns of X are scaled to unit length. Direction l contributes ``(v_jl / d_l)^2`` to the
    variance of coefficient j, and the proportions of each coefficient sum to 1. By default the
    column of ones is included and nothing is centred, so a predictor far from zero, such as a
    year, shows as collinear with the intercept. ``centred=True`` looks at the k slopes alone.

    >>> from solutions import datasets, ols
    >>> found = condition_indices(ols("y ~ .", datasets.load("hald_cement")))
    >>> round(found.condition_number, 1), round(found.raw_condition_number)
    (249.6, 6056)
    """
    check_fit(fit, "condition_indices")
    check_choice("centred", centred, (True, False))
    factor, k = fit.factor, fit.factor.k
    if centred and not (factor.intercept and k):
        raise RegressionError("centred=True needs a model with an intercept and a predictor.")
    raw, raw_inverse = _raw_triangle(factor), factor.inverse_root()
    if centred:
        R, inverse, names = factor.R[:k, :k], factor.inverse, list(fit.model.columns)
    else:
        size = lengths(raw)
        R, inverse, names = raw / size, raw_inverse * size[:, None], fit.model.names
    # The inverse's singular values are 1 / d, so it gives the small d to full accuracy.
    V, reciprocal, _ = np.linalg.svd(inverse)
    V, reciprocal = V[:, ::-1], reciprocal[::-1].copy()
    reciprocal[0] = 1 / np.linalg.norm(R, 2)
    parts = (V * reciprocal).T ** 2
    indices = reciprocal / reciprocal[0]
    table = pd.DataFrame(
        np.column_stack([1 / reciprocal, indices, parts / parts.sum(axis=0)]),
        pd.RangeIndex(1, len(names) + 1, name="direction"),
        ["singular_value", "condition_index", *names],
    )
    raw_number = float(np.linalg.norm(raw, 2) * np.linalg.norm(raw_inverse, 2))
    return ConditionIndices(float(indices[-1]), raw_number, bool(centred), table)


def _checked(fit: Fit, function: str) -> Factor:
    check_fit(fit, function)
    if not fit.model.intercept and fit.df_model > 1:
        warn(
            "The model has no intercept, so its VIFs are uncentred: predictors far from zero have "
            "large ones even if uncorrelated. Add an intercept for the usual VIFs."
        )
    return fit.factor


def _log_volume(A: Array) -> float:
    """``log(sqrt(det(A'A)))``, without forming ``A'A``."""
    return float(np.log(np.abs(upper_factor(A).diagonal())).sum())


def _raw_triangle(factor: Factor) -> Array:
    """The p x p triangle R with ``R'R = X'WX``."""
    k = factor.k
    R: Array = factor.R[:k, :k] * factor.scale[:k]
    if not factor.intercept:
        return R
    top = np.sqrt(factor.total_weight) * np.append(1.0, factor.mean[:k])
    return np.vstack([top, np.column_stack([np.zeros(k), R])])
