"""Diagnostics for several responses: each on its own, and all of them together."""

import numpy as np
import pandas as pd
from scipy import special

from solutions.common.errors import warn
from solutions.design.columns import row_name
from solutions.diagnostics.autocorrelation import durbin_watson
from solutions.diagnostics.heteroscedasticity import breusch_pagan
from solutions.diagnostics.linearity import reset
from solutions.diagnostics.normality import jarque_bera, shapiro_wilk
from solutions.diagnostics.outliers import outlier_test
from solutions.multivariate.fit import MultivariateFit, check_multivariate

_TESTS = (reset, breusch_pagan, durbin_watson, shapiro_wilk, jarque_bera, outlier_test)


def multivariate_diagnostics(fit: MultivariateFit) -> pd.DataFrame:
    """The p-values of the usual residual tests, with a row for each response.

    The columns are ``reset``, ``breusch_pagan``, ``durbin_watson``, ``shapiro_wilk``,
    ``jarque_bera`` and ``outlier_test``: those functions, with their defaults, of
    ``fit[response]``. Durbin-Watson means something only if the rows are in time order. Nothing is
    adjusted for the number of responses. An undefined test gives NaN, and a warning says why.

    >>> from solutions import datasets, multivariate_ols
    >>> fit = multivariate_ols("SAT + PPVT + Raven ~ SES + na", datasets.load("rohwer"))
    >>> multivariate_diagnostics(fit).shape
    (3, 6)
    """
    check_multivariate(fit, "multivariate_diagnostics")
    results = [[test(own) for test in _TESTS] for own in fit._fits]
    undefined = (result for row in results for result in row if np.isnan(result.pvalue))
    for reason in dict.fromkeys(" ".join(result.notes) for result in undefined):
        warn(reason)
    pvalues = [[result.pvalue for result in row] for row in results]
    return pd.DataFrame(pvalues, list(fit.responses), [test.__name__ for test in _TESTS])


def residual_distances(fit: MultivariateFit) -> pd.DataFrame:
    """How unusual each row's m residuals are together, with the data's index.

    With e the row's weighted residuals, h its ``leverage``, v = n - p and S = E / v:

    - ``distance_sq`` is ``d = e' inv(S) e / (1 - h)``, the squared standardised residual if m = 1.
      For normal errors d / v is Beta(m/2, (v - m)/2), and d is close to chi-squared on m df.
    - ``F`` is ``(v - m) d / (m (v - d))``, on m and v - m df: the test of a dummy for this row.
    - ``pvalue`` is its upper tail, and ``bonferroni`` that times the number of rows tested.
    - ``cooks_d`` is ``d h / (m p (1 - h))``, Cook's distance for all mp coefficients.

    A row of leverage 1 gets NaN, and so does every F if v = m. A warning says so.

    >>> from solutions import multivariate_ols
    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]}
    >>> residual_distances(multivariate_ols("y ~ x", data))["cooks_d"].round(3).tolist()
    [1.5, 0.138, 0.195, 0.138, 0.094]
    """
    check_multivariate(fit, "residual_distances")
    error, first = fit._error, fit._fits[0]
    m, df, index, h = len(fit.responses), error.df, first.design.index, first.leverage.to_numpy()
    if error.perfect:
        warn(str(error.fault))
        share = np.full(len(h), np.nan)
    else:
        error.require_inverse()
        white = error.whiten(np.column_stack([own.weighted_resid for own in fit._fits]))
        share = np.minimum(np.sum(white**2, axis=1) / np.where(h < 1, 1 - h, np.nan), 1.0)
    if h.max() == 1:
        warn(f"The distance is undefined (NaN) at leverage 1, as in {row_name(index, h.argmax())}.")
    if df == m:
        warn("No row can be tested (NaN): that needs more residual df than responses.")
    spare = (df - m) or np.nan
    with np.errstate(divide="ignore"):
        F = spare / m * share / (1 - share)
    pvalue = special.fdtrc(m, spare, F)
    columns = {
        "leverage": h,
        "distance_sq": df * share,
        "F": F,
        "pvalue": pvalue,
        "bonferroni": np.minimum(pvalue * np.sum(h < 1), 1.0),
        "cooks_d": df * share * h / (m * len(fit.model.names) * (1 - h)),
    }
    return pd.DataFrame(columns, index)
