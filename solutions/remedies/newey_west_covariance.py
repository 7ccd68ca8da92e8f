"""Newey and West's covariance, for errors that are correlated in time and unequally variable."""

from dataclasses import replace
from typing import Any

import numpy as np

from solutions.common.arrays import Array, row_blocks
from solutions.common.errors import (
    RegressionError,
    check_choice,
    check_count,
    counted,
    listing,
    warn,
)
from solutions.core.fit import Fit, check_fit, refuse_clusters
from solutions.remedies.starting_fit import inherited_notes
from solutions.remedies.time_periods import timeline

_NAME = "Newey-West"


def newey_west(fit: Fit, lags: int | None = None, *, adjust: bool = False, time: Any = None) -> Fit:
    """The same fit with Newey-West standard errors, which its tests and intervals then use.

    The sandwich's meat is ``sum(k(t - s) e_t e_s x_t x_s')`` over all pairs of rows, with
    Bartlett's weights ``k(l) = max(0, 1 - |l| / (lags + 1))``. There is no prewhitening.

    Args:
        fit: a fit to one series.
        lags: by default ``floor(4 (n / 100) ** (2 / 9))``. 0 gives HC0.
        adjust: multiply the covariance by n / (n - p).
        time: each row's period, as whole numbers or pandas periods. By default it is the row's
            position in the table, so a row that the fit dropped leaves a gap.

    >>> from solutions import datasets, ols
    >>> fit = ols("level ~ year", datasets.load("lake_huron"))
    >>> [round(float(f.bse["year"]), 4) for f in (fit, newey_west(fit, lags=4))]
    [0.004, 0.0071]
    """
    check_fit(fit, "newey_west")
    refuse_clusters(fit, "newey_west", "Its errors already allow for autocorrelation within them.")
    check_choice("adjust", adjust, (True, False))
    line, n, p = timeline(fit.design, time), fit.nobs, len(fit.model.names)
    span = int(line.periods[-1])
    if lags is None:
        lags = min(int(4 * (n / 100) ** (2 / 9)), span)
    check_count("lags", lags, least=0)
    if lags > span:
        raise RegressionError(f"lags is {lags}, but the longest lag in the series is {span}.")

    # Bartlett's weight is the share of the windows of lags + 1 periods that hold both rows, so the
    # meat is a sum of squares of window totals. A total changes only when a row enters or leaves.
    running = np.zeros((n + 1, p))
    residuals, place = fit.weighted_resid.to_numpy(), np.argsort(line.order) + 1
    for rows in row_blocks(n, p):
        running[place[rows]] = fit.basis(rows) * residuals[rows, None]
    np.cumsum(running, axis=0, out=running)
    events = np.concatenate([line.periods, line.periods + int(lags) + 1])
    order = np.argsort(events, kind="stable")  # two sorted runs, which it merges in linear time
    share = np.diff(events[order]) / (lags + 1)
    lasting = np.flatnonzero(share)
    entered = np.cumsum(order < n)[lasting]
    left, share = lasting + 1 - entered, share[lasting]
    meat: Array = np.zeros((p, p))
    for rows in row_blocks(len(share), p):
        totals = running[entered[rows]] - running[left[rows]]
        meat += totals.T @ (share[rows, None] * totals)
    meat *= (n / fit.df_resid if adjust else 1.0) if fit.df_resid else np.nan

    notes = [f"{_NAME} errors use {counted(lags, 'lag')}" + ", times n/(n - p)" * adjust + "."]
    notes += [f"{_NAME}: {note}" for note in line.notes]
    if fit.df_resid and (exact := fit.leverage.to_numpy() == 1).any():
        notes.append(
            f"Leverage is 1 in row {listing(fit.design.index[exact])}, whose residual is 0 "
            f"whatever its error, so some {_NAME} standard errors may be too small."
        )
        warn(notes[-1])
    return replace(fit, notes=inherited_notes(fit)).with_covariance(_NAME, meat, notes)
