"""Minimising ``b'Gb/2 - c'b + l1 sum|b| + l2 b'b/2``, where ``G = Z'Z/n`` and ``c = Z'y/n``.

Once we know which coefficients are nonzero (the active set) and their signs, the objective is
quadratic and one Cholesky factorisation minimises it. So we guess the set, from the solution at the
previous penalty, and correct the guess: a coefficient that reaches zero on the way leaves, and a
column whose covariance with the residual exceeds ``l1`` joins. Every move lowers the objective, and
we stop only when the optimality conditions hold to within rounding.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from solutions.common.arrays import Array

Columns = NDArray[np.intp]

# A few hundred roundings: the tolerance of the optimality conditions, relative to their terms.
_ROUNDING = 1e-13
# A column with less than this share of its variance left by the others counts as repeating them.
_DEPENDENT = 1e-10


class Gram:
    """``G`` and ``c``. When k > n, a large ``G`` is never held, only the parts in use."""

    def __init__(self, Z: Array, y: Array, n: float) -> None:
        self._Z, self._n = Z, n
        self._whole = Z.T @ Z / n if Z.shape[1] <= max(len(Z), 500) else None
        self.c = Z.T @ y / n
        squares = np.einsum("ij,ij->j", Z, Z) / n if self._whole is None else self._whole.diagonal()
        self.sd, self.sd_y = np.sqrt(squares), float(np.sqrt(y @ y / n))

    def times(self, b: Array) -> Array:
        """``G @ b``."""
        return self._Z.T @ (self._Z @ b) / self._n if self._whole is None else self._whole @ b

    def factor(self, columns: Columns, l2: float) -> tuple[Array, Array]:
        """The Cholesky factor of these columns' ``G + l2 I``, and the share that each has left."""
        if self._whole is None:
            part = self._Z[:, columns]
            H = part.T @ part / self._n
        else:
            H = self._whole.take(columns, axis=0).take(columns, axis=1)
        diagonal = H.diagonal() + l2
        # With dependent columns, this nudge turns the step into a long one that leaves the fit
        # unchanged, and which ends where a coefficient reaches zero.
        H.flat[:: len(H) + 1] = diagonal * (1 + _ROUNDING)
        R, failed = lapack.dpotrf(H.T, lower=True, clean=False, overwrite_a=True)
        left = R.diagonal() ** 2 / diagonal
        if failed:
            left[failed - 1 :] = 0.0
        return R, left


def minimize(gram: Gram, l1: float, l2: float, start: Array, max_iter: int) -> tuple[Array, str]:
    """The minimiser, and ``"solved"``, ``"undetermined"`` (one of many) or ``"stopped"``."""
    b, arrived, least = start.copy(), True, 0.0
    for moves in range(max_iter + 1):
        pull = gram.c - gram.times(b) - l2 * b
        slack = _ROUNDING * (gram.sd * (gram.sd_y + gram.sd @ np.abs(b)) + l2 * np.abs(b))
        signs = np.sign(np.where(b != 0, b, pull))
        excess = signs * pull - l1  # 0 for an active column at the optimum, at most 0 for the rest
        active = b.nonzero()[0]
        joining = ((b == 0) & (excess > slack)).nonzero()[0]
        settled = bool((np.abs(excess) <= slack)[active].all())
        if settled and not len(joining):
            tied = ((excess >= -slack) & (gram.sd > 0)).nonzero()[0]
            if len(tied) > max(len(active), 1) or least < _DEPENDENT:
                least = gram.factor(tied, l2)[1].min(initial=1.0)
            return b, "undetermined" if least < _DEPENDENT else "solved"
        if moves == max_iter:
            break
        # After a step that was cut short, the rest move on alone, which rules out zigzags.
        most = 4 + len(active) // 4 if arrived or settled else 0
        if len(joining) > most:
            strongest = np.argsort(
                -(excess[joining] / gram.sd[joining]).astype("f4"), kind="stable"
            )
            joining = np.sort(joining[strongest[:most]])
        columns, step, least = _newton_step(gram, l2, active, joining, excess, signs, settled)
        if least == 0:
            break
        arrived = _advance(b, columns, step)
    return b, "stopped"


def _newton_step(
    gram: Gram,
    l2: float,
    active: Columns,
    joining: Columns,
    excess: Array,
    signs: Array,
    settled: bool,
) -> tuple[Columns, Array, float]:
    """The columns that move, the step to their minimum, and the least share that one has left."""
    while True:
        columns = np.concatenate([active, joining])
        if not len(columns):
            return columns, np.zeros(0), 0.0
        R, left = gram.factor(columns, l2)
        repeats = left[len(active) + settled :] < _DEPENDENT
        if repeats.any():  # such a column waits: once the others settle, it may not need to join
            joining = joining[: settled + repeats.argmax()]
            continue
        step = lapack.dpotrs(R, (signs * excess)[columns], lower=True)[0]
        agrees = step[len(active) :] * signs[joining] > 0
        if agrees.all():
            return columns, step, float(left.min())
        joining = joining[agrees]


def _advance(b: Array, columns: Columns, step: Array) -> bool:
    """Move ``b`` along the step until a coefficient reaches zero; say if it went all the way."""
    old = b[columns]
    crossing = (np.sign(old) * (old + step) < 0).nonzero()[0]
    if not len(crossing):
        b[columns] = old + step
        return True
    reach = -old[crossing] / step[crossing]
    b[columns] = old + reach.min() * step
    b[columns[crossing[reach.argmin()]]] = 0.0
    return False


def follow_path(
    gram: Gram, penalties: Array, l1_ratio: float, max_iter: int
) -> tuple[Array, list[str]]:
    """``minimize`` at each positive penalty (L x k), from the largest down, and how each ended."""
    B, endings = np.zeros((len(penalties), len(gram.c))), [""] * len(penalties)
    b = rate = np.zeros(len(gram.c))
    top = reached = np.abs(gram.c).max(initial=0.0) / max(l1_ratio, 1e-3)
    for i in np.argsort(-penalties):
        penalty = np.inf
        while penalty > penalties[i]:  # a long jump would be a poor guess, so go by halves
            penalty = max(penalties[i], reached / 2) if reached > 1e-8 * top else penalties[i]
            fall = max(reached - penalty, 0.0)
            guess = b + fall * rate  # the lasso's path is straight until the active set changes
            guess[np.sign(guess) != np.sign(b)] = 0.0
            l1, l2 = penalty * l1_ratio, penalty * (1 - l1_ratio)
            B[i], endings[i] = minimize(gram, l1, l2, guess, max_iter)
            rate = (B[i] - b) / fall if fall > 1e-6 * reached else rate
            b, reached = B[i].copy(), reached - fall
    return B, endings
