"""Heteroscedasticity-consistent covariances, in the orthonormal basis of the fit.

With ``sqrt(W) X = Q inv(T)``, the estimate is ``T Q' sqrt(W) y``, so its covariance is ``T M T'``
for ``M = Q' diag(v) Q``, the sandwich's "meat". The variants differ in the variances ``v``:

======  ==================
HC0     e^2
HC1     e^2 n / (n - p)
HC2     e^2 / (1 - h)
HC3     e^2 / (1 - h)^2
======  ==================
"""

import numpy as np

from solutions.common.arrays import Array, row_blocks
from solutions.common.errors import listing, warn
from solutions.core.fit import Fit

COV_TYPES = ("classical", "HC0", "HC1", "HC2", "HC3")


def robust(fit: Fit, cov_type: str) -> Fit:
    """The fit with one of the covariances HC0 to HC3."""
    p, h = len(fit.model.names), fit.leverage.to_numpy()
    power = {"HC2": 1, "HC3": 2}.get(cov_type, 0)
    notes = []
    if fit.df_resid and (h == 1).any():
        notes.append(
            f"Leverage is 1 in row {listing(fit.design.index[h == 1])}, so the residual there is 0 "
            f"whatever the error's variance: {cov_type} standard errors "
            + ("are undefined (NaN)." if power else "leave that variance out and may be too small.")
        )
        warn(notes[0])
    if not fit.df_resid or (power and (h == 1).any()):
        return fit.with_covariance(cov_type, np.full((p, p), np.nan), notes)
    v = fit.weighted_resid.to_numpy() ** 2 / (1 - h) ** power
    meat: Array = np.zeros((p, p))
    for rows in row_blocks(fit.nobs, p):
        Q = fit.basis(rows)
        meat += Q.T @ (v[rows, None] * Q)
    if cov_type == "HC1":
        meat *= fit.nobs / fit.df_resid
    return fit.with_covariance(cov_type, meat, notes)
