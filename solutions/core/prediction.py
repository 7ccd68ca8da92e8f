"""Prediction at new rows, with intervals and a warning of extrapolation."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array, by_blocks, squared_lengths
from solutions.common.distributions import t_critical
from solutions.common.errors import (
    DataError,
    check_alpha,
    check_choice,
    warn,
)
from solutions.core.estimates import Estimates
from solutions.design import columns
from solutions.design.alignment import as_weights
from solutions.design.containers import as_pandas


def rows_to_predict(fit: Estimates, new: Any, warn_outside: bool = True) -> tuple[Array, pd.Index]:
    """The predictor columns and labels of ``new`` rows, or else of the fitted ones."""
    if new is None:
        return fit.design.X, fit.design.index
    X, index, beyond = fit.model.new_rows(new)
    if warn_outside and fit.has_rows:
        fit.coverage.warn(X, index, beyond)
    return X, index


def mean_response(fit: Estimates, X: Array) -> tuple[Array, Array]:
    """The estimated mean at rows of predictors, ``x'b``, and its standard error."""
    factor = fit.factor
    slopes = fit.params.to_numpy()[int(factor.intercept) :]
    explained = by_blocks(lambda rows: factor.centre(rows) @ slopes, X)
    variance = by_blocks(lambda rows: squared_lengths(fit.root_of(factor.coordinates(rows))), X)
    return factor.shift[-1] + (factor.offset[-1] + explained), np.sqrt(variance)


def error_variance(fit: Estimates, new: Any, index: pd.Index, weights: Any) -> Array:
    """The estimated variance of each new row's own error, ``s^2 / w``."""
    table = pd.DataFrame(index=index)
    new = as_pandas(new)
    if isinstance(new, pd.DataFrame | Mapping):
        table = columns.as_table(new)
    elif isinstance(new, pd.Series) and len(index) == 1:
        table = columns.as_table(pd.DataFrame([new]).set_axis(index))
    if new is None and weights is None:
        weights = fit.design.weights
    if weights is None and fit.has_rows and fit.design.weight_column in table.columns:
        weights = fit.design.weight_column
    if weights is None:
        if fit.weighted:
            warn("The prediction interval assumes weight 1 for each new row. Pass weights=.")
        weights = 1.0
    if not isinstance(weights, str) and np.ndim(weights) == 0:
        weights = np.full(len(index), weights)
    w = as_weights(weights, table)
    if not (w > 0).all():
        row = columns.row_name(index, np.argmin(w > 0))
        raise DataError(f"A prediction interval needs a positive weight, and new {row} has none.")
    if fit.cov_type != "classical":
        warn(
            f"{fit.cov_type} corrects only the uncertainty of the mean. The prediction interval "
            "still takes each new error to be normal with the common variance."
        )
    return fit.sigma**2 / w


def predict(
    fit: Estimates, new: Any, interval: str | None, alpha: float, weights: Any, warn_outside: bool
) -> pd.DataFrame:
    """See ``Fit.predict``."""
    check_choice("interval", interval, (None, "confidence", "prediction"))
    check_alpha(alpha)
    X, index = rows_to_predict(fit, new, warn_outside)
    mean, se = mean_response(fit, X)
    if interval is None:
        return pd.DataFrame({"fit": mean}, index)
    if interval == "prediction":
        se = np.sqrt(se**2 + error_variance(fit, new, index, weights))
    half = t_critical(alpha, fit.df_inference) * se
    return pd.DataFrame({"fit": mean, "lower": mean - half, "upper": mean + half}, index)
