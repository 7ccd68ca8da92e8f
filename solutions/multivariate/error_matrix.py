"""The error matrix E, the residuals' sums of squares and cross-products, and whether it inverts.

E is never formed in order to be inverted. It is kept as a triangular root with ``root' root = E``,
which is the corner of the QR factor of ``[X | Y]`` that belongs to the responses alone.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular

from solutions.common.arrays import EPS, Array, lengths
from solutions.common.distributions import f_critical
from solutions.common.errors import CollinearityError, DataError, check_choice, counted, listing
from solutions.core.qr_factor import upper_factor
from solutions.inference.simultaneous import multiplier

METHODS = ("bonferroni", "hotelling", "marginal")


@dataclass(frozen=True, eq=False)
class ErrorMatrix:
    """E for m labelled responses, on ``df`` degrees of freedom."""

    root: Array
    noise: Array
    """The length of the residuals that rounding alone could leave in each response."""
    labels: tuple[str, ...]
    df: int

    def frame(self, values: Array) -> pd.DataFrame:
        """An m x m matrix with the responses' labels."""
        return pd.DataFrame(values, list(self.labels), list(self.labels), copy=True)

    def combine(self, M: Array, labels: tuple[str, ...]) -> "ErrorMatrix":
        """M'EM: the error matrix of the responses ``Y M``."""
        return ErrorMatrix(upper_factor(self.root @ M), self.noise @ np.abs(M), labels, self.df)

    def whiten(self, rows: Array) -> Array:
        """``rows @ inv(root)``: a row u becomes one of squared length ``u' inv(E) u``."""
        white: Array = solve_triangular(self.root, rows.T, trans="T", check_finite=False).T
        return white

    def multiplier(self, method: str, alpha: float) -> float:
        """Standard errors to each side, for intervals that cover all m responses together."""
        check_choice("method", method, METHODS)
        m, df = len(self.labels), self.df
        if method != "hotelling":
            return multiplier(method, alpha, df, m)
        if df < m:
            raise DataError(f"{self._too_few()} Bonferroni's intervals do not need it.")
        return float(np.sqrt(m * df / (df - m + 1) * f_critical(alpha, m, df - m + 1)))

    @cached_property
    def perfect(self) -> bool:
        """Whether the fault of E is a response whose residuals are all 0."""
        return self.df >= len(self.labels) and bool((lengths(self.root) <= self.noise).any())

    @cached_property
    def fault(self) -> str | None:
        """Why E has no inverse, and the way out; ``None`` if it has one."""
        if self.df < len(self.labels):
            return f"{self._too_few()} Use fewer responses or terms, or more rows."
        sizes = lengths(self.root)
        if self.perfect:
            exact = [self.labels[j] for j in np.flatnonzero(sizes <= self.noise)]
            return (
                f"The model fits {listing(exact)} perfectly, which leaves no error to measure "
                "against. Joint tests are undefined (NaN) until you leave that out."
            )
        unit, noise = self.root / sizes, self.noise / sizes
        for j in range(1, len(unit)):
            weights = np.abs(solve_triangular(unit[:j, :j], unit[:j, j]))
            if abs(unit[j, j]) <= noise[j] + noise[:j] @ weights:
                used = np.flatnonzero(weights >= 1e-6 * weights.max())
                return (
                    f"The residuals of {self.labels[j]!r} are an exact combination of those of "
                    f"{listing(self.labels[i] for i in used)}, so the error matrix has no inverse. "
                    f"Leave out {self.labels[j]!r}: it adds nothing to a joint test or region."
                )
        return None

    def require_inverse(self) -> None:
        """Refuse to go on with a singular E."""
        if self.fault:
            collinear = self.df >= len(self.labels) and not self.perfect
            raise (CollinearityError if collinear else DataError)(self.fault)

    @property
    def log_det(self) -> float:
        """ln det E; NaN if E is singular."""
        return np.nan if self.fault else float(2 * np.log(np.abs(self.root.diagonal())).sum())

    def _too_few(self) -> str:
        return (
            f"There {'is' if self.df == 1 else 'are'} {counted(self.df, 'residual degree')} of "
            f"freedom for {counted(len(self.labels), 'response')}, so the error matrix has no "
            "inverse."
        )


def rounding(scale: Array, raw_scale: Array) -> Array:
    """The error that a file and a factorisation can leave in columns of these lengths."""
    return 1e-12 * scale + 2 * EPS * raw_scale
