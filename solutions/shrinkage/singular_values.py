"""The singular value decomposition ``Z = U D V'``, from which ridge, PCR and PLS all follow."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack, svd

from solutions.common.arrays import EPS, Array, row_blocks
from solutions.shrinkage.scaling import Scaled

# As in ``ols``: what rounding can leave of a unit-length column that repeats others.
_NOISE = 1e-12


@dataclass(frozen=True, eq=False)
class Spectrum:
    """``U`` (n x r), ``d`` (r, positive and falling) and ``V`` (k x r), where r is the rank.

    ``effects`` is ``U'y``, and ``resid`` is the least-squares residual ``y - U U'y``.
    """

    U: Array
    d: Array
    V: Array
    effects: Array
    resid: Array
    df_resid: int
    deficient: bool
    """Whether the columns that vary are linearly dependent, as they are whenever p > n."""

    @property
    def useful_penalties(self) -> tuple[float, float]:
        """The ridge penalties that leave every effect all but whole, and all but gone."""
        d = self.d if len(self.d) else np.ones(1)
        return float(d[-1] ** 2 / 1000), float(d[0] ** 2 * 1000)

    def coefficients(self, penalties: Array) -> Array:
        """Ridge coefficients ``V diag(d / (d^2 + penalty)) U'y``, a row for each penalty."""
        return (self.effects / (self.d + penalties[:, None] / self.d)) @ self.V.T


def decompose(scaled: Scaled) -> Spectrum:
    """Decompose ``Z``. Its rank is judged on unit-length columns, so that units do not matter."""
    live = np.flatnonzero(scaled.length)
    size = scaled.length[live] / scaled.scale[live]
    unit = scaled.Z[:, live]
    unit /= size
    n, k = unit.shape
    tall = n > 4 * k > 0  # then the small triangle of Z = QR, which has the same D and V, is faster
    U, d, Vt = svd(_triangle(unit) if tall else unit, full_matrices=False, check_finite=False)

    offsets = np.sqrt(scaled.total_weight) * np.abs(scaled.x_centre.mean[live])
    real = d > np.abs(Vt) @ (_NOISE + 2 * EPS * offsets / scaled.length[live])
    real[n - scaled.design.model.intercept :] = False
    d, V = d[real], Vt[real].T
    U = unit @ (V / d) if tall else U[:, real]
    if tall and len(d) and d[-1] < 1e-3:
        U = _orthonormal(U, scaled)
    if scaled.kind == "none" and len(d):
        V, d, turn = _graded_svd(size[:, None] * V * d)
        U = U @ turn
    elif len(d):
        d = d * size[0]

    full_V = np.zeros((scaled.Z.shape[1], len(d)))
    full_V[live] = V
    effects = U.T @ scaled.y
    df_resid = n - scaled.design.model.intercept - len(d)
    resid = scaled.y - U @ effects if df_resid else np.zeros(n)
    return Spectrum(U, d, full_V, effects, resid, df_resid, deficient=len(d) < k)


def undetermined_note(scaled: Scaled, spectrum: Spectrum) -> str:
    """What to say when a penalty of 0 leaves the coefficients open."""
    return (
        f"With penalty 0 the coefficients are not determined: {np.count_nonzero(scaled.length):,} "
        f"predictor columns have rank {len(spectrum.d):,}. These are the shortest of the "
        "least-squares solutions, on the scaled predictors. Use a positive penalty."
    )


def _triangle(A: Array) -> Array:
    """The R of ``A = QR``, a block of rows at a time."""
    k = A.shape[1]
    R = np.zeros((k, k), order="F")
    for rows in row_blocks(*A.shape):
        R = lapack.dtpqrt(0, min(k, 8), R, A[rows], overwrite_a=True)[0]
    return R


def _orthonormal(U: Array, scaled: Scaled) -> Array:
    """Undo the rounding that dividing by a small singular value leaves in ``U = Z V / d``."""
    if scaled.design.model.intercept:
        ones = scaled.design.root_weights / np.sqrt(scaled.total_weight)
        U = U - np.outer(ones, ones @ U)
    result: Array = U @ np.linalg.inv(np.linalg.cholesky(U.T @ U)).T
    return result


def _graded_svd(A: Array) -> tuple[Array, Array, Array]:
    """``A = left diag(d) right'`` by Jacobi's method, accurate for rows of very different sizes."""
    d, left, right, work, _, _ = lapack.dgejsv(A, joba=2, jobu=0, jobv=0, jobr=0, jobp=1)
    d = d * (work[0] / work[1])
    for _ in range(2):  # a tiny entry of left matters where it meets a huge row, so refine them
        left = left + left @ np.triu(right.T @ (right * d - A.T @ left) / d[:, None], 1)
    return left, d, right
