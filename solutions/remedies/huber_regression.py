"""Huber's regression: squared loss for small residuals, and absolute loss for large ones."""

import numbers
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from solutions.common.arrays import EPS, Array
from solutions.common.display import number
from solutions.common.errors import ConvergenceWarning, RegressionError, check_count, counted, warn
from solutions.core.fit import Fit, check_fit, refuse_clusters
from solutions.remedies.estimate import Estimate
from solutions.remedies.starting_fit import inherited_notes, own_errors_note

# The median of |Z| for a standard normal Z, 0.6745.
_NORMAL_MEDIAN = float(special.ndtri(0.75))


@dataclass(frozen=True, repr=False, eq=False)
class HuberFit(Estimate):
    """A Huber fit. ``scale`` is the robust estimate of the errors' standard deviation."""

    scale: float
    threshold: float
    n_iter: int
    converged: bool
    _weights: Array

    @property
    def weights(self) -> pd.Series:
        """The weight that each row ended with: 1 up to the threshold, and less beyond it."""
        return pd.Series(self._weights, self._start.design.index, name="weight", copy=True)

    def _describe(self) -> tuple[str, str, str]:
        reduced = counted(int((self._weights < 1).sum()), "row")
        below = f"Robust scale {number(self.scale)}; {reduced} with weight below 1"
        return "Huber regression", f"threshold {self.threshold:g} scale units", below


def huber(fit: Fit, threshold: float = 1.345, *, max_iter: int = 500) -> HuberFit:
    """Refit by solving ``sum(psi(e_i / scale) x_i) = 0``, where psi clips at ``threshold``.

    Starting from least squares, each pass sets ``scale = median(|e|) / 0.6745`` and refits with
    weights ``min(1, threshold * scale / |e|)``. A weighted fit's e is ``sqrt(w) * resid``. The
    method resists wild responses, but not wild predictors.

    The covariance is Huber's, ``K^2 scale^2 sum(psi^2) / ((n - p) m^2) inv(X'X)``, where m is the
    share of rows within the threshold and ``K = 1 + p (1 - m) / (n m)``. It assumes independent
    errors with one distribution.

    >>> from solutions import datasets, ols
    >>> robust = huber(ols("STACKLOSS ~ .", datasets.load("stackloss")))
    >>> robust.params.round(3).to_dict()["AIRFLOW"], int(robust.weights.idxmin())
    (0.829, 20)
    """
    check_fit(fit, "huber")
    refuse_clusters(fit, "huber")
    check_count("max_iter", max_iter)
    if not isinstance(threshold, numbers.Real) or not 0 < threshold < np.inf:
        raise RegressionError(f"threshold must be a positive number, not {threshold!r}.")
    design, Q, n, p = fit.design, fit.basis(), fit.nobs, len(fit.model.names)
    level = float(np.median(design.y)) if fit.model.intercept else 0.0
    y = (design.y - level) * design.root_weights
    rounding = 100 * EPS * float(np.median(np.abs(y)))
    effects, weights, converged = Q.T @ y, np.ones(n), False

    for n_iter in range(1, max_iter + 1):  # noqa: B007
        e = y - Q @ effects
        scale = float(np.median(np.abs(e))) / _NORMAL_MEDIAN
        if not fit.ss_resid or scale <= max(10 * rounding, EPS**2 * fit.sigma):
            scale, converged = 0.0, True
            break
        weights = threshold * scale / np.maximum(np.abs(e), threshold * scale)
        # Q'WQ is the identity, less a term for each of the few rows with a reduced weight.
        reduced = weights < 1
        normal = np.eye(p) - Q[reduced].T @ ((1 - weights[reduced, None]) * Q[reduced])
        step = np.linalg.lstsq(normal, Q.T @ (weights * e))[0]
        effects = effects + step
        if converged := bool(np.linalg.norm(step) <= 1e-10 * scale + rounding * np.sqrt(n)):
            break

    notes, size = [], np.nan
    if not converged:
        notes.append(
            f"Huber's fit had not converged after {counted(max_iter, 'iteration')}. Raise max_iter."
        )
        warn(notes[-1], ConvergenceWarning)
    if inside := float(np.mean(weights == 1)) * (scale > 0):
        correction = 1 + p * (1 - inside) / (n * inside)
        size = correction * np.linalg.norm(weights * e) / np.sqrt(fit.df_resid) / inside
    elif fit.ss_resid:
        cause = "No residual is within the threshold" if scale else "Half the rows fit exactly"
        notes.append(f"{cause}, so Huber's standard errors are undefined (NaN).")
        warn(notes[-1])
    every = (*inherited_notes(fit), *own_errors_note(fit, "Huber"), *notes)
    root = size * np.eye(p)
    return HuberFit(fit, level, effects, root, every, scale, threshold, n_iter, converged, weights)
