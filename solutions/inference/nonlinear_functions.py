"""The delta method, for nonlinear functions of the coefficients."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array, lengths
from solutions.common.distributions import t_critical
from solutions.common.errors import RegressionError, check_alpha, suggestion, warn
from solutions.core.coefficients import Coefficients
from solutions.core.fit import Fit, check_fit


def delta_method(
    fit: Coefficients, function: Callable[[pd.Series], Any], *, alpha: float = 0.05
) -> Any:
    """``estimate``, ``se``, ``lower`` and ``upper`` for a smooth function g of the coefficients.

    The variance is ``d' V d``, where d is the gradient of g at the estimate, found numerically, and
    V is the fit's own covariance. The interval uses t on the fit's degrees of freedom, so a linear
    g gets its exact interval. For any other g the coverage is a large-sample approximation, which
    is poor for a ratio whose denominator could be 0.

    Args:
        fit: a fit from ``ols``, ``restricted_ols``, ``gls``, ``gls_ar1`` or ``huber``.
        function: takes a Series like ``fit.params``. If it returns a number, the result is a
            Series. If it returns a list, dict or Series, it is a DataFrame with a row for each.
        alpha: 0.05 gives a 95% interval.

    >>> from solutions import datasets, ols
    >>> fit = ols("prestige ~ income + education", datasets.load("duncan"))
    >>> delta_method(fit, lambda b: b["income"] / b["education"]).round(2).to_dict()
    {'estimate': 1.1, 'se': 0.39, 'lower': 0.32, 'upper': 1.88}
    """
    if not isinstance(fit, Coefficients):
        check_fit(fit, "delta_method")
    check_alpha(alpha)
    if not callable(function):
        raise RegressionError(
            "delta_method needs a function of the coefficients, such as "
            "lambda b: b['x1'] / b['x2']."
        )
    params = fit.params
    value = _first_value(function, params)
    estimate = _numbers(value)
    if not (estimate.size and np.isfinite(estimate).all()):
        raise RegressionError("The function is not a finite number at the estimates.")

    def moved(step: Array) -> Array:
        try:
            with np.errstate(all="ignore"):
                return _numbers(function(pd.Series(params.to_numpy() + step, params.index)))
        except (ArithmeticError, ValueError):  # the step has left the function's domain
            return np.full(len(estimate), np.nan)

    # Steps along a root of the covariance are in standard errors, whatever the units and offsets.
    if isinstance(fit, Fit) and fit.ss_resid:
        steps = fit.sigma * fit.factor.inverse_root()
        root = fit.root_of(_slopes(moved, steps, len(estimate)) / fit.sigma)
    else:
        root = _slopes(moved, fit._covariance_root(), len(estimate))
    se = lengths(root, axis=1)
    if (se == 0).any() and (fit.bse > 0).all():
        warn("The function's gradient is 0 at the estimates, so the delta method fails (NaN).")
        se[se == 0] = np.nan
    half = t_critical(alpha, fit.df_inference) * se
    table = pd.DataFrame(
        {"estimate": estimate, "se": se, "lower": estimate - half, "upper": estimate + half},
        value.index if isinstance(value, pd.Series) else None,
    )
    return table if np.ndim(value) else table.iloc[0].rename(None)


def _first_value(function: Callable[[pd.Series], Any], params: pd.Series) -> Any:
    try:
        with np.errstate(all="ignore"):
            value = function(params.copy())
    except KeyError as error:
        name = error.args[0] if error.args else ""
        raise RegressionError(
            f"The model has no coefficient {name!r}. {suggestion(name, params.index)}"
        ) from error
    return pd.Series(value) if isinstance(value, Mapping) else value


def _numbers(value: Any) -> Array:
    values = np.asarray(list(value.values()) if isinstance(value, Mapping) else value)
    if values.dtype.kind not in "fiu" or values.ndim > 1:
        raise RegressionError("The function must return a real number, or a list of them.")
    return np.atleast_1d(values).astype(np.float64)


def _slopes(moved: Callable[[Array], Array], steps: Array, size: int) -> Array:
    """The derivatives (size x columns) of ``moved`` at 0 along each column of ``steps``.

    Central differences are extrapolated to a step of 0, from ever shorter steps. A long step meets
    curvature and a short one rounding, so the answer is where two in a row agree best.
    """
    best, error = np.zeros((size, steps.shape[1])), np.full(size, np.inf)
    if np.isnan(steps).any():
        return best + np.nan
    last = previous = best + np.nan
    for h in 4.0 ** -np.arange(-2, 18):
        with np.errstate(all="ignore"):
            central = np.column_stack([moved(h * d) - moved(-h * d) for d in steps.T]) / (2 * h)
            slopes = (16 * central - last) / 15
            change = lengths(slopes - previous, axis=1) / lengths(slopes, axis=1)
        better = change < error
        best[better], error[better] = slopes[better], change[better]
        last, previous = central, slopes
        if (error < 1e-9).all():
            break
    flat = ~last.any(axis=1) & (error > 1e-3)
    if ((error > 1e-3) & ~flat).any():
        raise RegressionError(
            "The function has no derivative at the estimates, so the delta method does not apply."
        )
    best[flat] = 0.0
    return best
