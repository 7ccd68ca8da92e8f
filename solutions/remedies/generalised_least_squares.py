"""Generalised least squares: whiten the rows, then use ordinary least squares.

If ``Var(error) = sigma^2 V`` and ``V = LL'``, then ``inv(L) y = inv(L) X b + inv(L) error`` has
uncorrelated errors of equal variance, and its least-squares estimate is
``inv(X' inv(V) X) X' inv(V) y``.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import lapack, solve_triangular

from solutions.common.arrays import Array, lengths
from solutions.common.display import number
from solutions.common.errors import DataError, RegressionError, counted
from solutions.core.fit import Fit, check_fit, refuse_clusters
from solutions.core.least_squares import fit_design
from solutions.core.qr_factor import upper_factor
from solutions.design.columns import as_array, row_name
from solutions.design.design_matrix import Design
from solutions.design.from_arrays import design_from_arrays
from solutions.remedies.estimate import Estimate
from solutions.remedies.starting_fit import inherited_notes, own_errors_note


@dataclass(frozen=True, repr=False, eq=False)
class GLSFit(Estimate):
    """A generalised least-squares fit. It has no R², since its sums of squares do not add up.

    ``sigma`` estimates the sigma of ``Var(error) = sigma^2 V`` on n - p degrees of freedom; under
    AR(1) that is the standard deviation of one error. ``llf`` is the normal log-likelihood at the
    V that was used. ``rho`` is the AR(1) correlation, and ``None`` for a given covariance.
    """

    sigma: float
    llf: float
    rho: float | None
    _structure: str
    _whiten: Callable[[Array], Array]
    _index: pd.Index

    @cached_property
    def whitened(self) -> Fit:
        """The least-squares fit of the whitened columns, which has the same estimates and errors.

        Pass it to a test of coefficients or to a residual diagnostic. Its rows are combinations
        of the data's, and its ``Intercept`` is a whitened column like the others.
        """
        design = self._start.design
        rows = np.column_stack([design.matrix(), design.y]) * design.root_weights[:, None]
        white = self._whiten(rows)
        X = pd.DataFrame(white[:, :-1], self._index, design.model.names)
        y = pd.Series(white[:, -1], self._index, name=design.model.responses[0])
        fit = fit_design(design_from_arrays(X, y, intercept=False, weights=None, missing="raise"))
        note = "The rows are whitened, so R² and the overall F count the intercept as a predictor."
        return replace(fit, notes=(note,))

    def _describe(self) -> tuple[str, str, str]:
        below = f"s = {number(self.sigma)} on {self.df_resid:,} df"
        return "Generalised least squares", self._structure, below


def gls(fit: Fit, covariance: Any) -> GLSFit:
    """Refit a model whose errors have a known n x n ``covariance``, up to a constant factor.

    An array has a row and a column for each row of the data, or for each row that the fit kept.
    A DataFrame is matched by label. For unequal variances alone, use ``ols(weights=)``.

    >>> from solutions import ols
    >>> fit = ols("y ~ 1", {"y": [1.0, 1.0, 4.0]})
    >>> twins = [[1, 0.99, 0], [0.99, 1, 0], [0, 0, 1]]
    >>> gls(fit, twins).params.round(1).to_dict()  # the first two rows count as one
    {'Intercept': 2.5}
    """
    check_fit(fit, "gls")
    refuse_clusters(fit, "gls")
    design = fit.design
    if fit.weighted:
        raise RegressionError(
            "Both the fit's weights and the covariance describe the variances. Fit without "
            "weights, and put the variances on the covariance's diagonal."
        )
    L = _cholesky(_aligned(covariance, design), design.index)
    whiten = partial(solve_triangular, L, lower=True)
    log_det = 2 * float(np.log(L.diagonal()).sum())
    return whitened_fit(fit, whiten, log_det, design.index, "error covariance given")


def whitened_fit(
    fit: Fit,
    whiten: Callable[[Array], Array],
    log_det: float,
    index: pd.Index,
    structure: str,
    rho: float | None = None,
    notes: tuple[str, ...] = (),
) -> GLSFit:
    """GLS for the weighted rows of ``fit``, given ``whiten(A) = inv(L) @ A`` and ``log det V``."""
    design, n, p = fit.design, fit.nobs, len(fit.model.names)
    Q, level = fit.basis(), float(fit.factor.mean[-1])
    # GLS is linear and exact on X, so it moves least squares by the GLS fit of the residuals.
    R = upper_factor(whiten(np.column_stack([Q, fit.weighted_resid.to_numpy()])))
    inverse = solve_triangular(R[:p, :p], np.eye(p))
    effects = Q.T @ ((design.y - level) * design.root_weights) + inverse @ R[:p, p]
    rss = float(R[p, p] ** 2)
    sigma = float(np.sqrt(rss / (n - p))) if n > p else np.nan
    llf = fit.factor.log_weights - log_det - n * (np.log(2 * np.pi * (rss or np.nan) / n) + 1)
    notes = (*inherited_notes(fit), *own_errors_note(fit, "GLS"), *notes)
    return GLSFit(
        fit, level, effects, sigma * inverse, notes, sigma, llf / 2, rho, structure, whiten, index
    )


def _aligned(covariance: Any, design: Design) -> Array:
    """The covariance of the rows in use, in their order."""
    try:
        V = np.asarray(as_array(covariance, "the covariance"), dtype=np.float64)
    except (TypeError, ValueError):
        raise DataError("The covariance must be a square matrix of numbers.") from None
    n, labelled = len(design.index), isinstance(covariance, pd.DataFrame)
    if not labelled and V.shape not in [(n, n), (design.n_given,) * 2]:
        advice = " For variances alone, use ols(weights=1/variances)." if V.ndim == 1 else ""
        raise DataError(
            f"The fit has {counted(n, 'row')}, so the covariance must be {n} x {n}, but its shape "
            f"is {V.shape}.{advice}"
        )
    axes = covariance.axes if labelled else V.shape
    return V[np.ix_(*(design.align.among(axis, "the covariance") for axis in axes))]


def _cholesky(V: Array, index: pd.Index) -> Array:
    """The lower-triangular L with ``V = LL'``, or an error that names a row."""
    if (bad := ~np.isfinite(V).all(axis=1) | ~(V.diagonal() > 0)).any():
        raise DataError(
            f"The covariance must be finite with a positive diagonal, and is not in "
            f"{row_name(index, bad.argmax())}."
        )
    sd = np.sqrt(V.diagonal())
    if (bad := (np.abs(V - V.T) > 1e-8 * np.outer(sd, sd)).any(axis=1)).any():
        raise DataError(f"The covariance is not symmetric in {row_name(index, bad.argmax())}.")
    L, failed_at = lapack.dpotrf(V, lower=True)
    if failed_at or (bad := L.diagonal() < 1e-6 * lengths(L, axis=1)).any():
        raise DataError(
            "The covariance is not positive definite: given the earlier rows, it leaves no "
            f"variance in {row_name(index, failed_at - 1 if failed_at else bad.argmax())}. "
            "Look for a correlation of 1 or more."
        )
    return np.asarray(L)
