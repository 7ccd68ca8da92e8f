"""The Breusch-Godfrey test, for autocorrelation up to any lag."""

from dataclasses import replace
from typing import Any

import numpy as np

from solutions.common.distributions import chi2_pvalue, f_pvalue
from solutions.common.errors import RegressionError, check_choice, check_count, counted
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.fit import Fit
from solutions.diagnostics.row_values import order_of, sorting
from solutions.diagnostics.undefined_tests import NAN, obstacle, weighting_notes


def breusch_godfrey(
    fit: Fit, lags: int = 1, *, variant: str = "chi2", order_by: Any = None
) -> HypothesisTest:
    """Regress the residuals on the predictors and on their own ``lags`` earlier values.

    The statistic is n R^2, chi-squared on ``lags`` df in large samples. Unlike Durbin and Watson's
    test, it allows a lagged response among the predictors. It assumes a constant variance. As in
    R's ``lmtest::bgtest``, residuals before the first row count as 0. A weighted fit is tested as
    the ordinary fit of its rows times the root weights.

    Args:
        lags: the highest order of autocorrelation to test.
        variant: ``"chi2"``, or ``"F"`` for the F test of the lagged residuals.
        order_by: as in ``durbin_watson``.

    >>> from solutions import datasets, ols
    >>> test = breusch_godfrey(ols("level ~ year", datasets.load("lake_huron")), lags=2)
    >>> round(test.statistic, 1), test.df
    (62.2, 2)
    """
    reason = obstacle(fit, "breusch_godfrey")
    check_count("lags", lags)
    check_choice("variant", variant, ("chi2", "F"))
    order = slice(None) if order_by is None else sorting(order_of(fit, order_by))
    form = f"{'n R²' if variant == 'chi2' else 'F form'}, {counted(lags, 'lag')}"
    null, symbol = "the errors are not autocorrelated", "LM" if variant == "chi2" else "F"
    test = HypothesisTest("Breusch-Godfrey test", null, form, NAN, NAN, None, symbol)
    if reason:
        return replace(test, notes=(reason,))
    if lags >= fit.df_resid:
        raise RegressionError(
            f"lags is {lags}, but must be below the {fit.df_resid:,} residual degrees of freedom."
        )

    e, Q = fit.weighted_resid.to_numpy()[order] / np.sqrt(fit.ss_resid), fit.basis()[order]
    Z = np.column_stack([np.pad(e[:-lag], (lag, 0)) for lag in range(1, lags + 1)])
    U, sizes, _ = np.linalg.svd(Z - Q @ (Q.T @ Z), full_matrices=False)
    U = U[:, sizes > 1e-10 + 1e-14 * fit.factor.condition]
    if not (q := U.shape[1]):
        return replace(test, notes=("Undefined: the predictors determine the lagged residuals.",))
    explained, rest = float(np.sum((e @ U) ** 2)), float(np.sum((e - U @ (e @ U)) ** 2))

    notes = list(weighting_notes(fit))
    if (np.diff(fit.design.rows) > 1).any():
        notes.append("Some rows were left out; the rows on either side count as neighbours.")
    if fit.cov_type != "classical":
        notes.append(f"This test does not use the fit's {fit.cov_type} covariance.")
    test = replace(test, notes=tuple(notes))
    if variant == "chi2":
        statistic = fit.nobs * explained
        return replace(test, statistic=statistic, pvalue=chi2_pvalue(statistic, q), df=q)
    df = (q, fit.df_resid - q)
    statistic = explained / q / (rest / df[1]) if rest else np.inf
    return replace(test, statistic=statistic, pvalue=f_pvalue(statistic, *df), df=df)
