"""Generalised least squares for AR(1) errors, whose correlation at lag l is ``rho ** l``.

Given the error g periods earlier, an error has mean ``rho^g`` times that one and variance
``sigma^2 (1 - rho^(2g))``. Subtracting the mean and dividing by the root whitens a row, so no
n x n matrix is needed, and a gap in the series is only a larger g.
"""

import numbers
from functools import partial
from typing import Any

import numpy as np

from solutions.common.arrays import Array, row_blocks
from solutions.common.display import number
from solutions.common.errors import RegressionError, check_choice, warn
from solutions.core.fit import Fit, check_fit, refuse_clusters
from solutions.core.qr_factor import upper_factor
from solutions.remedies.generalised_least_squares import GLSFit, whitened_fit
from solutions.remedies.profile_likelihood import maximise
from solutions.remedies.starting_fit import check_residuals
from solutions.remedies.time_periods import Timeline, timeline

# The search for rho runs over artanh(rho), up to this size: |rho| <= 0.999998.
_REACH = 7.0


def gls_ar1(
    fit: Fit, rho: float | None = None, *, method: str = "reml", time: Any = None
) -> GLSFit:
    """Refit a model by GLS with AR(1) errors. The first row is kept.

    Args:
        fit: a fit to one series. With weights, it is ``sqrt(w) * error`` that is AR(1).
        rho: the correlation of consecutive errors; estimated by default. The standard errors
            treat an estimate as known, so they are too small in a short, persistent series.
        method: ``"reml"`` maximises the likelihood of the residuals, as R's ``nlme::gls`` does.
            ``"ml"`` maximises the full likelihood, and underestimates a positive rho by more.
        time: each row's period, as whole numbers or pandas periods. By default it is the row's
            position in the table, so a row that the fit dropped leaves a gap.

    >>> from solutions import datasets, ols
    >>> lake = gls_ar1(ols("level ~ year", datasets.load("lake_huron")))
    >>> round(lake.rho, 3), lake.params.round(4).to_dict()["year"]
    (0.825, -0.0194)
    """
    check_fit(fit, "gls_ar1")
    refuse_clusters(fit, "gls_ar1")
    check_choice("method", method, ("reml", "ml"))
    line = timeline(fit.design, time)
    notes, source = line.notes, f"by {method.upper()}" if rho is None else "given"
    if rho is None:
        rho = _estimate(fit, line, restricted=method == "reml")
        if abs(rho) > np.tanh(_REACH - 1):
            notes += (
                "The estimate of rho is at the edge of its range, so the errors may not be "
                "stationary and the standard errors are unreliable. Try modelling differences.",
            )
            warn(notes[-1])
    elif not isinstance(rho, numbers.Real) or not -1 < rho < 1:
        raise RegressionError(f"rho must lie strictly between -1 and 1, not {rho!r}.")
    rho = float(rho)
    log_det = float(np.log1p(-(rho ** (2 * np.diff(line.periods)))).sum())
    structure = f"AR(1) errors with rho = {number(rho)} ({source})"
    index = fit.design.index[line.order]
    return whitened_fit(fit, partial(_whiten, rho, line), log_det, index, structure, rho, notes)


def _whiten(rho: float, line: Timeline, A: Array) -> Array:
    carried = (rho ** np.diff(line.periods))[:, None]
    white = A[line.order]
    white[1:] -= carried * white[:-1]
    white[1:] /= np.sqrt(1 - carried**2)
    return white


def _estimate(fit: Fit, line: Timeline, *, restricted: bool) -> float:
    """The rho that maximises the profile likelihood, from one pass over the rows."""
    check_residuals(fit, "gls_ar1")
    n, p, steps = fit.nobs, len(fit.model.names), np.diff(line.periods)
    if fit.df_resid < 2 or not (steps % 2).any():
        raise RegressionError(
            "Estimating rho needs 2 residual degrees of freedom, and two rows an odd number of "
            "periods apart to fix its sign. Pass rho= instead."
        )
    residuals = fit.weighted_resid.to_numpy() / np.sqrt(fit.ss_resid)
    Z = np.column_stack([fit.basis(), residuals])[line.order]
    # For each step g, a triangle stands in for all the pairs [row | row before it].
    stacks, gaps = [np.hstack([Z[:1], 0 * Z[:1]])], [0]
    for g in np.unique(steps):
        at, R = np.flatnonzero(steps == g), np.zeros((0, 2 * p + 2))
        for rows in row_blocks(len(at), 2 * p + 2):
            R = upper_factor(np.vstack([R, np.hstack([Z[at[rows] + 1], Z[at[rows]]])]))[: rows.stop]
        stacks.append(R)
        gaps += [int(g)] * len(R)
    now, before = np.hsplit(np.vstack(stacks), 2)
    gap = np.array(gaps)[:, None]
    sizes, counts = np.unique(steps, return_counts=True)

    def log_likelihood(z: float) -> float:
        rho = np.tanh(z)
        carried = np.where(gap > 0, rho**gap, 0.0)
        logs = np.log(
            np.abs(upper_factor((now - carried * before) / np.sqrt(1 - carried**2)).diagonal())
        )
        log_det = counts @ np.log1p(-(rho ** (2 * sizes)))
        return float(-log_det / 2 - (n - p * restricted) * logs[p] - restricted * logs[:p].sum())

    return float(np.tanh(maximise(log_likelihood, np.linspace(-_REACH, _REACH, 29))))
