"""AIC and BIC for models with several responses."""

from collections.abc import Mapping, Sequence
from typing import overload

import numpy as np
import pandas as pd

from solutions.common.errors import RegressionError, warn
from solutions.multivariate.fit import MultivariateFit, check_multivariate
from solutions.multivariate.linear_hypotheses import check_same_responses
from solutions.selection.information_criteria import check_same_rows

_Several = Mapping[str, MultivariateFit] | Sequence[MultivariateFit]


@overload
def multivariate_criteria(fits: MultivariateFit) -> pd.Series: ...
@overload
def multivariate_criteria(fits: _Several) -> pd.DataFrame: ...
def multivariate_criteria(fits: MultivariateFit | _Several) -> pd.Series | pd.DataFrame:
    """``p``, ``log_det``, ``aic`` and ``bic`` of a fit, or a row for each of a dict or list.

    With ``log_det = ln det(E/n)``, ``aic = n log_det + 2mp`` and ``bic = n log_det + mp ln n``.
    Smaller is better. The m(m + 1)/2 parameters of Sigma are the same in every model and are not
    counted, so one response gives the values of ``criteria``. Models with other rows, responses
    or weights are refused. A singular E gives NaN and a warning.

    >>> from solutions import multivariate_ols
    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5], "z": [9, 6, 7, 2, 1]}
    >>> round(float(multivariate_criteria(multivariate_ols("y + z ~ x", data)).aic), 3)
    3.615
    """
    if not isinstance(fits, Mapping | list | tuple):
        check_multivariate(fits, "multivariate_criteria")
    if isinstance(fits, MultivariateFit):
        return pd.Series(_scores(fits), name=fits.formula)
    every = list(fits.values() if isinstance(fits, Mapping) else fits)
    if not every:
        raise RegressionError("Give multivariate_criteria at least one fit.")
    for fit in every:
        check_multivariate(fit, "multivariate_criteria")
        check_same_responses(every[0], fit)
    labels = list(fits) if isinstance(fits, Mapping) else [fit.formula for fit in every]
    for label, fit in zip(labels[1:], every[1:], strict=True):
        other = f"{label} (again)" if label == labels[0] else label
        for name in fit.responses:
            check_same_rows({labels[0]: every[0][name], other: fit[name]})
    return pd.DataFrame([_scores(fit) for fit in every], labels)


def _scores(fit: MultivariateFit) -> dict[str, float]:
    n, m, p = fit.nobs, len(fit.responses), len(fit.model.names)
    if fault := fit._error.fault:
        warn(f"AIC and BIC are undefined (NaN) for {fit.formula}. {fault}")
    log_n = float(np.log(n))
    log_det = fit._error.log_det - m * log_n
    misfit = n * log_det
    return {"p": p, "log_det": log_det, "aic": misfit + 2 * m * p, "bic": misfit + m * p * log_n}
