"""Least squares under linear restrictions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array, lengths, read_only
from solutions.common.display import number, p_value
from solutions.common.distributions import t_critical
from solutions.common.errors import RegressionError, check_alpha, check_choice
from solutions.core.coefficients import Coefficients
from solutions.core.fit import Fit, check_fit
from solutions.core.least_squares import auxiliary_fit
from solutions.core.prediction import error_variance, mean_response, rows_to_predict
from solutions.core.robust_covariance import COV_TYPES
from solutions.core.solve import rounding_length
from solutions.core.summary import sample_line
from solutions.inference.column_spaces import beyond
from solutions.inference.f_test import FTest
from solutions.inference.linear_combinations import Reduced, read_combinations
from solutions.inference.linear_hypotheses import consistent, restriction_test


@dataclass(frozen=True, repr=False, eq=False)
class RestrictedFit(Coefficients):
    """The estimates under ``L b = c``, and the ``test`` of that against the ``unrestricted`` fit.

    A coefficient that the restrictions fix has standard error 0 and no t test.
    """

    unrestricted: Fit
    test: FTest
    ss_resid: float
    sigma: float
    _df_resid: int
    _params: Array
    _cov_root: Array
    _step: Array
    """What the restrictions take away from the effects ``Q'y``."""
    _effects_root: Array
    _refit: Fit | None = None
    """The fit within the restrictions, if it has its own robust covariance for ``_root_of``."""

    @property
    def nobs(self) -> int:
        """The number of rows used, n."""
        return self.unrestricted.nobs

    @property
    def params(self) -> pd.Series:
        """The restricted estimates of all p coefficients."""
        return pd.Series(self._params, self.unrestricted.model.names, name="estimate", copy=True)

    @property
    def df_resid(self) -> int:
        """The residual degrees of freedom under q restrictions, n - p + q."""
        return self._df_resid

    @property
    def df_inference(self) -> int:
        """The degrees of freedom of t: n - p + q, or G - 1 with clusters."""
        fit = self.unrestricted
        return self.df_resid if fit.n_clusters is None else fit.df_inference

    @property
    def resid(self) -> pd.Series:
        """The residuals, y - fittedvalues."""
        return self.unrestricted.resid + self._lost(self.unrestricted.design.X)

    @property
    def fittedvalues(self) -> pd.Series:
        """The fitted values."""
        return self.unrestricted.fittedvalues - self._lost(self.unrestricted.design.X)

    def predict(
        self,
        new: Any = None,
        interval: str | None = None,
        alpha: float = 0.05,
        *,
        weights: Any = None,
    ) -> pd.DataFrame:
        """As ``Fit.predict``, taking the restrictions to be true."""
        check_choice("interval", interval, (None, "confidence", "prediction"))
        check_alpha(alpha)
        fit = self.unrestricted
        X, index = rows_to_predict(fit, new)
        table = pd.DataFrame({"fit": mean_response(fit, X)[0] - self._lost(X)}, index)
        if interval is None:
            return table
        root = _root_of(self._refit, fit.factor.coordinates(X) @ self._effects_root)
        variance = lengths(root, axis=1) ** 2
        if interval == "prediction":
            if not fit.ss_resid:
                raise RegressionError(
                    "The unrestricted fit is perfect. For prediction intervals, substitute the "
                    "restrictions into the formula and fit that."
                )
            variance += error_variance(fit, new, index, weights) * (self.sigma / fit.sigma) ** 2
        half = t_critical(alpha, self.df_inference) * np.sqrt(variance)
        return table.assign(lower=table["fit"] - half, upper=table["fit"] + half)

    def _lost(self, X: Array) -> Array:
        return self.unrestricted.factor.coordinates(X) @ self._step

    def _covariance_root(self) -> Array:
        return self._cov_root

    def _blocks(self) -> list[str | pd.DataFrame]:
        fit, test = self.unrestricted, self.test
        columns = [self.params, self.bse, self.tvalues, self.pvalues]
        return [
            f"Restricted least squares: {fit.formula}",
            f"Subject to {test.null}",
            sample_line(fit),
            pd.concat([*columns, fit.params.rename("unrestricted")], axis="columns"),
            f"s = {number(self.sigma)} on {self.df_resid:,} df",
            f"Test of the restrictions: F = {number(test.statistic)} on "
            f"{self.df_resid - fit.df_resid} and {fit.df_inference:,} df, "
            f"p-value {p_value(test.pvalue)}",
            *test.notes,
        ]


def restricted_ols(fit: Fit, restrictions: Any, value: Any = None) -> RestrictedFit:
    """Minimise a fit's RSS subject to ``L b = c``, written as for ``linear_hypothesis``.

    With ``G = inv(X'WX)``, the estimate is ``b - G L' inv(L G L') (L b - c)``. It is the fit that
    substituting the restrictions into the model would give: s has n - p + q degrees of freedom,
    and HC0 to HC3, CR1 and CR3 use the restricted residuals and leverages. Any other covariance,
    such as Newey and West's, keeps the unrestricted fit's estimate of the errors' covariance.

    >>> from solutions import ols
    >>> fit = ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]})
    >>> restricted_ols(fit, "x = 1").params.round(3).to_dict()
    {'Intercept': 1.0, 'x': 1.0}
    """
    check_fit(fit, "restricted_ols")
    stated = read_combinations(fit, restrictions, value)
    reduced = consistent(stated)
    directions, gap = reduced.gap()
    if not fit.ss_resid and lengths(gap) <= rounding_length(fit.factor, fit.factor.slopes()[:, 0]):
        gap = 0 * gap  # The restrictions hold in the perfect fit: what is left is no estimate of s.
    step, free = directions @ gap, beyond(directions)
    ss_resid, df_resid = fit.ss_resid + float(gap @ gap), fit.df_resid + len(gap)
    sigma = float(np.sqrt(ss_resid / df_resid))

    refit = None
    if fit.cov_type == "classical" or not free.size:
        root = sigma * free
    elif fit.cov_type in COV_TYPES or fit.n_clusters is not None:
        Q = fit.basis()
        refit = auxiliary_fit(fit, Q @ free, fit.weighted_resid.to_numpy() + Q @ step)
        root = free @ refit.factor.inverse_root()
    else:
        root = free @ free.T @ fit.effects_root

    # At the predictors' means, the intercept of the unrestricted fit is the mean response.
    centred = fit.params.to_numpy(copy=True)
    centred[: int(fit.model.intercept)] = fit.factor.mean[-1]
    T = fit.factor.inverse_root(origin=np.zeros(fit.df_model))
    params = _uncentre(reduced, centred - T @ step, reduced.c)
    cov_root = _root_of(refit, _uncentre(reduced, T @ root, 0.0))
    test = restriction_test(stated, reduced)
    params, cov_root, step, root = map(read_only, (params, cov_root, step, root))
    return RestrictedFit(fit, test, ss_resid, sigma, df_resid, params, cov_root, step, root, refit)


def _root_of(refit: Fit | None, rows: Array) -> Array:
    """A covariance root, from ``rows`` that are one already or that weight the refit's effects."""
    return rows if refit is None else refit.root_of(rows)


def _uncentre(reduced: Reduced, rows: Array, c: Array | float) -> Array:
    """Solve for the pivots, so that the restrictions hold exactly; move the intercept to zero."""
    factor, pivots = reduced.fit.factor, list(reduced.pivots)
    rows[pivots] = 0.0
    rows[pivots] = c - reduced.L @ rows + 0.0
    if factor.intercept and 0 not in pivots:
        rows[0] -= factor.mean[:-1] @ rows[1:]
    return rows
