"""The roots of ``H inv(E)``, and the tests that are made from them.

A hypothesis picks q orthonormal directions in the column space, and the m responses miss it by a
q x m ``gap`` D along them. Then ``H = D'D``. With ``E = R'R``, the roots are the squared singular
values of ``D inv(R)``, so neither H nor the inverse of E is needed, and units cancel.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular

from solutions.common.arrays import Array, lengths
from solutions.common.display import Printable, number, p_value
from solutions.common.distributions import chi2_pvalue, f_pvalue
from solutions.common.errors import warn
from solutions.common.hypothesis_test import HypothesisTest
from solutions.multivariate.error_matrix import ErrorMatrix

TESTS = ("Wilks", "Pillai", "Hotelling-Lawley", "Roy")
COLUMNS = ("statistic", "F", "df_num", "df_den", "pvalue")
ROY_IS_A_BOUND = (
    "With more than one root, Roy's F is an upper bound and its p-value a lower bound: "
    "it can show that an effect is not significant, but not that it is."
)


def four_tests(eta: Array, m: int, q: int, df: int) -> Array:
    """A row of ``COLUMNS`` for each of ``TESTS``, from the s = min(m, q) roots.

    Each F is an odds, such as ``V / (s - V)`` for Pillai's V, times ``df_den / df_num``.

    >>> four_tests(np.array([0.25]), m=2, q=1, df=21)[:, :4].tolist()[1:3]
    [[0.2, 2.5, 2.0, 20.0], [0.25, 2.5, 2.0, 20.0]]
    """
    s, larger = min(m, q), max(m, q)
    log_ratio, pillai = np.log1p(eta).sum(), np.sum(eta / (1 + eta))
    power = np.sqrt((m**2 * q**2 - 4) / (m**2 + q**2 - 5)) if s > 1 else 1.0
    rao_df = power * (df - (m - q + 1) / 2) - m * q / 2 + 1
    rows = [
        (np.exp(-log_ratio), np.expm1(log_ratio / power), m * q, rao_df),
        (pillai, pillai / np.sum(1 / (1 + eta)), m * q, s * (df - m + s)),
        (eta.sum(), eta.sum() / s, m * q, s * (df - m - 1) + 2),
        (eta[0], eta[0], larger, df - larger + q),
    ]
    table = np.full((len(rows), len(COLUMNS)), np.nan)
    for row, (statistic, odds, top, bottom) in zip(table, rows, strict=True):
        row[[0, 2]] = statistic, top
        if bottom > 0:
            F = odds * bottom / top
            row[[1, 3, 4]] = F, bottom, f_pvalue(F, top, bottom)
    return table


@dataclass(frozen=True, repr=False, eq=False)
class MultivariateTest(Printable):
    """A hypothesis of q restrictions on each of m responses, judged by the roots of ``H inv(E)``.

    ``statistic`` and ``pvalue`` are Wilks's, and ``table`` has all four tests. If there is one root
    (q = 1 or m = 1) they are the same exact F test.
    """

    name: str
    null: str
    _gap: Array
    _error: ErrorMatrix
    _nobs: int
    notes: tuple[str, ...] = ()

    @property
    def df(self) -> tuple[int, int]:
        """The degrees of freedom of H and of E: q and n - p."""
        return len(self._gap), self._error.df

    @property
    def H(self) -> pd.DataFrame:
        """The hypothesis matrix: the rise in E that the null hypothesis causes."""
        return self._error.frame(self._gap.T @ self._gap)

    @property
    def E(self) -> pd.DataFrame:
        """The error matrix: the residuals' sums of squares and cross-products."""
        return self._error.frame(self._error.root.T @ self._error.root)

    @property
    def eigenvalues(self) -> Array:
        """The min(m, q) roots eta of ``H inv(E)`` that need not be 0, largest first."""
        if self._error.fault:
            return np.full(min(self._gap.shape), np.nan)
        return np.linalg.svd(self._error.whiten(self._gap), compute_uv=False) ** 2

    @property
    def roy_theta(self) -> float:
        """Roy's statistic in its other form, ``eta / (1 + eta)``."""
        eta = self.eigenvalues[0]
        return float(eta / (1 + eta))

    @property
    def canonical_weights(self) -> pd.DataFrame:
        """For each root, the weights a of the combination ``Y a`` whose ``a'Ha / a'Ea`` it is.

        Each combination has residual variance 1, and its weightiest response counts positively.
        """
        error = self._error
        error.require_inverse()
        axes = np.linalg.svd(error.whiten(self._gap), full_matrices=False).Vh.T
        weights = solve_triangular(error.root, axes) * np.sqrt(error.df)
        leading = np.abs(weights * lengths(error.root)[:, None]).argmax(axis=0)
        weights *= np.sign(weights[leading, np.arange(len(leading))])
        return pd.DataFrame(weights, list(error.labels), range(1, len(leading) + 1))

    @property
    def table(self) -> pd.DataFrame:
        """``statistic``, ``F``, ``df_num``, ``df_den`` and ``pvalue`` of each test; see manova."""
        values = four_tests(self.eigenvalues, len(self._error.labels), *self.df)
        return pd.DataFrame(values, pd.Index(TESTS, name="test"), list(COLUMNS))

    @property
    def statistic(self) -> float:
        """Wilks's lambda, ``det(E) / det(E + H)``."""
        return float(self.table["statistic"]["Wilks"])

    @property
    def pvalue(self) -> float:
        """The p-value of Wilks's lambda, by Rao's F."""
        return float(self.table["pvalue"]["Wilks"])

    def likelihood_ratio(self, *, bartlett: bool = True) -> HypothesisTest:
        """``-c ln(lambda)`` against chi-squared on mq degrees of freedom.

        Bartlett's c is ``n - p - (m - q + 1) / 2``. Without his correction c is n, and the test
        rejects too often unless n is large.
        """
        (q, df), m = self.df, len(self._error.labels)
        factor = df - (m - q + 1) / 2 if bartlett else self._nobs
        statistic = float(factor * np.log1p(self.eigenvalues).sum())
        variant = "Bartlett's correction" if bartlett else "uncorrected"
        pvalue, notes = chi2_pvalue(statistic, m * q), tuple(filter(None, [self._error.fault]))
        return HypothesisTest(
            "Likelihood-ratio test", self.null, variant, statistic, pvalue, m * q, "χ²", notes
        )

    def _blocks(self) -> Sequence[str | pd.DataFrame]:
        table, ratio = self.table.rename_axis(None), self.likelihood_ratio()
        for name in ("df_num", "df_den"):
            table[name] = [
                f"{value:.0f}" if value % 1 == 0 else number(value) for value in table[name]
            ]
        return [
            f"{self.name} for {', '.join(self._error.labels)}",
            f"Null hypothesis: {self.null}",
            table,
            f"Roots of H E⁻¹: {', '.join(map(number, self.eigenvalues))}. Bartlett's χ² = "
            f"{number(ratio.statistic)} on {ratio.df} df, p-value {p_value(ratio.pvalue)}",
            *self.notes,
        ]


def joint_test(
    gap: Array, error: ErrorMatrix, nobs: int, name: str, null: str, notes: Sequence[str] = ()
) -> MultivariateTest:
    """The test of a q x m gap. A perfect fit gives NaN, and any other singular E an error."""
    if not error.perfect:
        error.require_inverse()
    remarks = cautions(error, len(gap))
    return MultivariateTest(name, null, gap, error, nobs, (*notes, *remarks))


def cautions(error: ErrorMatrix, q: int) -> list[str]:
    """What to know about a test of q restrictions, with a warning for whatever is NaN."""
    m = len(error.labels)
    if error.fault:
        warn(error.fault)
        return [error.fault]
    if min(m, q) < 2:
        return []
    if error.df > m:
        return [ROY_IS_A_BOUND]
    short = (
        "The F of Hotelling-Lawley is undefined (NaN): it needs more residual df than responses."
    )
    warn(short)
    return [ROY_IS_A_BOUND, short]
