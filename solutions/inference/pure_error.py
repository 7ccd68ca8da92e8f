"""The lack-of-fit test, against the pure error between replicates."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.distributions import f_pvalue
from solutions.common.errors import DataError, warn
from solutions.core.fit import Fit, check_fit, refuse_clusters
from solutions.core.solve import rounding_length
from solutions.inference.f_test import FTest
from solutions.inference.reference_grid import predictors


def lack_of_fit(fit: Fit) -> FTest:
    """Test the model against one with a separate mean for each distinct setting of its variables.

    Observations with exactly the same values of every variable are replicates. With m settings,
    RSS splits into pure error within them, on n - m df, and lack of fit, on m - p df. F is the
    ratio of the two mean squares, which the result's ``table`` shows. The test assumes independent
    normal errors whose variances are equal, or inversely proportional to the fit's weights.

    >>> from solutions import ols
    >>> test = lack_of_fit(ols("y ~ x", {"x": [1, 1, 2, 2, 3, 3], "y": [1, 2, 5, 6, 3, 4]}))
    >>> round(test.statistic, 2), test.df
    (24.0, (1, 3))
    """
    check_fit(fit, "lack_of_fit")
    refuse_clusters(fit, "lack_of_fit", "Use compare, against a model with C(...) of the variable.")
    group = _settings(fit)
    n, m, p = fit.nobs, int(group.max()) + 1, len(fit.model.names)
    if m == n:
        raise DataError(
            f"lack_of_fit needs replicates, and all {n:,} rows differ in their predictors, so "
            "there is no pure error. Use reset, or compare the model with a more flexible one."
        )
    if m <= p:
        raise DataError(
            f"The model has as many coefficients as the predictors have settings ({m:,}), so it "
            "fits every mean and leaves no lack of fit to test."
        )
    w, e = fit.design.root_weights**2, fit.resid.to_numpy()
    totals = np.bincount(group, w)
    means = np.bincount(group, w * e) / totals
    lack, pure = float(totals @ means**2), float(w @ (e - means[group]) ** 2)
    df, notes = (m - p, n - m), []
    if np.sqrt(pure) <= rounding_length(fit.factor, np.zeros(fit.df_model)):
        statistic = np.nan
        notes.append("The replicates agree exactly, so there is no pure error for a test (NaN).")
    else:
        statistic = lack / df[0] / (pure / df[1])
    if fit.cov_type != "classical":
        notes.append(f"This test does not use the fit's {fit.cov_type} covariance.")
        warn(notes[-1])
    table = pd.DataFrame(
        {"df": [*df, n - p], "sum_sq": [lack, pure, fit.ss_resid]},
        ["Lack of fit", "Pure error", "Residual"],
    )
    return FTest(
        "Lack-of-fit test",
        "the model's form for the mean is right",
        f"against pure error at {m:,} settings",
        statistic,
        f_pvalue(statistic, *df),
        df,
        "F",
        tuple(notes),
        lack,
        table.assign(mean_sq=table["sum_sq"] / table["df"]),
    )


def _settings(fit: Fit) -> NDArray[np.intp]:
    """A number for each row, which replicates share."""
    X, group = fit.design.X, _distinct(predictors(fit))
    first = np.unique(group, return_index=True)[1]
    # A column such as a running total differs between rows whose variables are the same.
    if (np.abs(X - X[first[group]]) > 1e-9 * np.ptp(X, axis=0)).any():
        return _distinct(pd.DataFrame(X))
    return group


def _distinct(table: pd.DataFrame) -> NDArray[np.intp]:
    group = np.zeros(len(table), dtype=np.int64)
    for _, column in table.items():
        codes, values = pd.factorize(column)
        group = pd.factorize(group * len(values) + codes)[0]
    return group.astype(np.intp)
