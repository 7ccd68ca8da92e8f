"""The QR factor: all that least squares needs to know about the rows, in a small triangle.

If ``[X | Y] = QR``, then ``R`` has the same cross-products as the data, so it gives the same fit.
Stacking more rows under ``R`` and factorising again gives the ``R`` of all the rows, which is how
``triangle`` works through a table one block at a time without ever forming ``Q``.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import lapack, solve_triangular

from solutions.common.arrays import EPS, Array, lengths, row_blocks


@dataclass(frozen=True, eq=False)
class Triangle:
    """The R of ``sqrt(w) [1 | X - shift | Y - shift]``, for any ``shift`` near the means."""

    R: Array
    shift: Array
    nobs: int
    log_weights: float = 0.0

    def merge(self, other: "Triangle") -> "Triangle":
        """The triangle of both sets of rows."""
        moved = other.R.copy()
        moved[0, 1:] += moved[0, 0] * (other.shift - self.shift)
        R = upper_factor(np.vstack([self.R, moved]))
        return Triangle(R, self.shift, self.nobs + other.nobs, self.log_weights + other.log_weights)


def triangle(X: Array, Y: Array, weights: Array | None = None) -> Triangle:
    """Factorise ``X`` (n x k) and ``Y`` (n x m) a block of rows at a time."""
    n, k = X.shape
    size = 1 + k + Y.shape[1]
    share = np.full(n, 1 / n) if weights is None else weights / weights.sum()
    shift = np.concatenate([share @ X, share @ Y])
    R = np.zeros((size, size), order="F")
    for rows in row_blocks(n, size):
        block = np.empty((rows.stop - rows.start, size), order="F")
        block[:, 0], block[:, 1 : k + 1], block[:, k + 1 :] = 1.0, X[rows], Y[rows]
        block[:, 1:] -= shift
        if weights is not None:
            block *= np.sqrt(weights[rows, None])
        R = lapack.dtpqrt(0, min(size, 8), R, block, overwrite_a=True, overwrite_b=True)[0]
    return Triangle(R, shift, n, 0.0 if weights is None else float(np.log(weights).sum()))


def upper_factor(A: Array) -> Array:
    """The square R of ``A = QR``."""
    R = np.zeros((A.shape[1], A.shape[1]))
    R[: min(A.shape)] = np.linalg.qr(A, mode="r")
    return R


@dataclass(frozen=True, eq=False)
class Factor:
    """The R of ``[X | Y]`` after weighting, centring and scaling each column to unit length.

    So ``R.T @ R`` is the correlation matrix of the ``k`` predictors and the responses. Without an
    intercept nothing is centred. A column's mean is ``shift + offset``, kept in two parts so that
    centring a timestamp loses nothing, and its length before scaling is ``scale``.
    """

    R: Array
    k: int
    intercept: bool
    shift: Array
    offset: Array
    scale: Array
    total_weight: float
    nobs: int
    log_weights: float

    @classmethod
    def of(cls, rows: Triangle, k: int, intercept: bool) -> "Factor":
        """The factor of a triangle whose first ``k`` columns after the ones are predictors."""
        root = float(rows.R[0, 0])
        if intercept:
            R, shift, offset = rows.R[1:, 1:], rows.shift, rows.R[0, 1:] / root
        else:
            R = upper_factor(rows.R[:, 1:] + np.outer(rows.R[:, 0], rows.shift))
            shift = offset = np.zeros(len(rows.shift))
        scale = lengths(R)
        R = R / np.where(scale > 0, scale, 1.0)
        return cls(R, k, intercept, shift, offset, scale, root**2, rows.nobs, rows.log_weights)

    @property
    def mean(self) -> Array:
        """The weighted mean of each column; zeros without an intercept."""
        return self.shift + self.offset

    @property
    def raw_scale(self) -> Array:
        """The weighted length of each column before centring."""
        return np.asarray(np.hypot(self.scale, np.sqrt(self.total_weight) * self.mean))

    def keep_columns(self, kept: Sequence[int]) -> "Factor":
        """The factor of these predictors, in this order, and the responses. It needs no rows."""
        at = [*kept, *range(self.k, len(self.R))]
        parts = {name: getattr(self, name)[at] for name in ("shift", "offset", "scale")}
        return replace(self, R=upper_factor(self.R[:, at]), k=len(kept), **parts)

    @cached_property
    def inverse(self) -> Array:
        """The inverse of the predictors' k x k triangle. Its rows' squared lengths are the VIFs."""
        result: Array = solve_triangular(self.R[: self.k, : self.k], np.eye(self.k))
        return result

    @cached_property
    def condition(self) -> float:
        """An upper bound, within a factor k, on the scaled predictors' condition number."""
        return max(float(np.sqrt(self.k) * np.linalg.norm(self.inverse)), 1.0)

    @property
    def leverage_noise(self) -> float:
        """How near to 1 rounding may leave a leverage that is exactly 1."""
        return EPS * (1000 + 10 * self.condition)

    def inverse_root(self, origin: Array | None = None) -> Array:
        """The p x p matrix T with ``T @ T.T = inv(X'WX)``, so that ``sqrt(W) X T = Q``.

        The intercept is the one at ``origin`` from the predictors' means: at zero by default.
        """
        slopes = self.inverse / self.scale[: self.k, None]
        if not self.intercept:
            return slopes
        T = np.zeros((self.k + 1, self.k + 1))
        T[0, 0], T[1:, 1:] = self.total_weight**-0.5, slopes
        T[0, 1:] = (-self.mean[: self.k] if origin is None else origin) @ slopes
        return T

    def slopes(self) -> Array:
        """The k x m least-squares slopes, in the data's units."""
        k = self.k
        scaled: Array = solve_triangular(self.R[:k, :k], self.R[:k, k:])
        return scaled * self.scale[k:] / self.scale[:k, None]

    def centre(self, X: Array) -> Array:
        """Rows of predictors, less the means."""
        return (X - self.shift[: self.k]) - self.offset[: self.k]

    def coordinates(self, X: Array) -> Array:
        """``[1 | X] @ T`` for rows of predictors; a row's squared length is ``x' inv(X'WX) x``."""
        first = int(self.intercept)
        Q = np.empty((len(X), first + self.k))
        for rows in row_blocks(*X.shape):
            Q[rows, :first] = self.total_weight**-0.5
            Q[rows, first:] = (self.centre(X[rows]) / self.scale[: self.k]) @ self.inverse
        return Q
