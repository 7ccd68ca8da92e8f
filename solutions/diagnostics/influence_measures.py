"""What leaving out each row would change, from the one fit to all the rows.

Without row i the coefficients move by ``inv(X'X) x_i e_i / (1 - h_i)`` and the residual sum of
squares falls by ``e_i^2 / (1 - h_i)``. Every measure here follows from those two facts.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solutions.common.arrays import Array, lengths, row_blocks
from solutions.common.errors import listing, warn
from solutions.core.fit import Fit, check_fit
from solutions.core.qr_factor import Factor, triangle
from solutions.core.solve import solve

MEASURES = ("leverage", "standardized", "studentized", "cooks_d", "dffits")


def influence(fit: Fit) -> pd.DataFrame:
    """A row of influence measures for each fitted row, in time proportional to n p^2.

    With leverage h, and s_(i) and b_(i) the estimates without row i:

    - ``leverage``: h, the diagonal of the hat matrix
    - ``standardized``: r = e / (s sqrt(1 - h))
    - ``studentized``: t = e / (s_(i) sqrt(1 - h)), which has a t distribution on n - p - 1 df
    - ``cooks_d``: r^2 h / (p (1 - h))
    - ``dffits``: t sqrt(h / (1 - h))
    - ``dfbetas_<coefficient>``: (b_j - b_j(i)) / (s_(i) sqrt(inv(X'X)_jj))

    As in R, a weighted fit uses ``sqrt(w) e`` and ``sqrt(w) X``, and ``cov_type`` plays no part.
    What is undefined is NaN, with a warning that says why.

    >>> from solutions import datasets, ols
    >>> jobs = datasets.load("duncan").set_index("occupation")
    >>> table = influence(ols("prestige ~ income + education", jobs))
    >>> table.loc["minister", ["leverage", "studentized", "cooks_d"]].round(3).tolist()
    [0.173, 3.135, 0.566]
    """
    check_fit(fit, "influence")
    if fit.n_clusters is not None:
        warn(
            "These measures delete one row at a time and use classical standard errors, so they "
            "describe rows and not clusters. cov_type='CR3' deletes whole clusters."
        )
    deleted = leave_one_out(fit)
    for reason in deleted.reasons:
        warn(reason)
    names = [*MEASURES, *(f"dfbetas_{name}" for name in fit.model.names)]
    table = np.empty((len(names), fit.nobs))
    table[: len(MEASURES)] = [getattr(deleted, name) for name in MEASURES]

    T, dfbetas = fit.factor.inverse_root(), table[len(MEASURES) :]
    unit_se = lengths(T, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        step = deleted.studentized / np.sqrt(deleted.room)
        for rows in row_blocks(fit.nobs, len(T)):
            dfbetas[:, rows] = (T / unit_se[:, None]) @ fit.basis(rows).T * step[rows]
        for i, change in deleted.changes.items():
            dfbetas[:, i] = change / unit_se / deleted.sigma[i]
    return pd.DataFrame(table.T, fit.design.index, names, copy=False)


@dataclass(frozen=True, eq=False)
class Deleted:
    """Vectors of length n. ``room`` is 1 - h (NaN for 0), and ``sigma`` holds each s_(i)."""

    leverage: Array
    room: Array
    sigma: Array
    standardized: Array
    studentized: Array
    cooks_d: Array
    dffits: Array
    changes: dict[int, Array]
    """b - b_(i) for the rare rows where the closed forms cancel."""
    reasons: tuple[str, ...]


def leave_one_out(fit: Fit) -> Deleted:
    """The measures that take one number for each row, and the reasons for any NaN."""
    e, h = fit.weighted_resid.to_numpy(copy=True), fit.leverage.to_numpy()
    room = np.where(h < 1, 1 - h, np.nan)
    rss, df = fit.ss_resid or np.nan, fit.df_resid - 1 if fit.df_resid > 1 else np.nan
    rss_without = rss - e * e / room

    # A value like 99999999 among ordinary ones makes these subtractions cancel. Only about p rows
    # can be so extreme, and for those it is safer to leave the row out in earnest.
    changes = {}
    if fit.ss_resid and fit.df_resid > 1:
        for i in np.flatnonzero((room < 1e-6) | (rss_without < 1e-6 * rss)).tolist():
            room[i], e[i], rss_without[i], changes[i] = _without_row(fit, i)

    with np.errstate(divide="ignore", invalid="ignore"):
        sigma = np.sqrt(rss_without / df)
        r = e / np.sqrt(room) / (fit.sigma or np.nan)
        t = e / np.sqrt(room) / sigma
        odds = h / room
        cooks_d, dffits = r * r * odds / len(fit.model.names), t * np.sqrt(odds)
    return Deleted(h, room, sigma, r, t, cooks_d, dffits, changes, _reasons(fit, h, sigma))


def _without_row(fit: Fit, i: int) -> tuple[float, float, float, Array]:
    """1 - h and the weighted residual of row i, and the RSS and the change in b without it."""
    design = fit.design
    others = design.take(np.arange(fit.nobs) != i)
    rows = triangle(others.X, others.Y, others.weights)
    factor = Factor.of(rows, fit.df_model, fit.model.intercept)
    solution, root = solve(factor, others), design.root_weights[i]
    q = root * factor.coordinates(design.X[[i]])[0]
    predicted = factor.centre(design.X[i]) @ solution.params[int(factor.intercept) :]
    miss = root * ((design.y[i] - factor.shift[-1]) - factor.offset[-1] - predicted)
    room = float(1 / (1 + q @ q))
    return room, miss * room, solution.ss_resid, factor.inverse_root() @ q * miss * room


def _reasons(fit: Fit, h: Array, sigma: Array) -> tuple[str, ...]:
    if not fit.ss_resid:
        return ("The fit is perfect, so every measure but the leverage is undefined (NaN).",)
    index, reasons = fit.design.index, []
    if fit.df_resid == 1:
        reasons.append(
            "With 1 residual degree of freedom, the fit without any row is perfect, so "
            "studentized, dffits and dfbetas are undefined (NaN)."
        )
    if (h == 1).any():
        reasons.append(
            f"Leverage is 1 in row {listing(index[h == 1])}. The fit passes through such a row and "
            "cannot be found without it, so the row's other measures are undefined (NaN)."
        )
    if (sigma == 0).any():
        reasons.append(
            f"Without row {listing(index[sigma == 0])} the fit is perfect, so its studentized "
            "residual is infinite."
        )
    return tuple(reasons)
