"""What least squares estimates, from the QR factor and the rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array, by_blocks, lengths, read_only, row_blocks
from solutions.common.distributions import f_pvalue
from solutions.common.errors import RegressionError
from solutions.core.coefficients import Coefficients
from solutions.core.extrapolation import Coverage
from solutions.core.qr_factor import Factor
from solutions.core.solve import Solution
from solutions.design.design_matrix import Design
from solutions.design.model import Model

# A robust covariance is known to about 1e-16 of its largest variance, so its root to about 1e-8.
NEGLIGIBLE = 1e-6


@dataclass(frozen=True, repr=False, eq=False)
class Estimates(Coefficients):
    """The estimates, sums of squares and residuals. A ``Fit`` adds summary and prediction."""

    model: Model
    factor: Factor
    _solution: Solution
    _design: Design | None
    weighted: bool = False
    notes: tuple[str, ...] = ()
    cov_type: str = "classical"
    _meat: Array | None = None
    n_clusters: int | None = field(default=None, kw_only=True)
    """The number of clusters, G, if the fit has any."""
    _lone: Array | None = field(default=None, kw_only=True)
    """The directions of ``Q'y``, as columns, that a single cluster determines."""

    @property
    def formula(self) -> str:
        """The formula, with ``.`` and ``*`` written out."""
        return self.model.formula()

    @property
    def terms(self) -> tuple[str, ...]:
        """The names of the terms, without the intercept."""
        return tuple(term.name for term in self.model.terms)

    @property
    def nobs(self) -> int:
        """The number of rows used, n."""
        return self.factor.nobs

    @property
    def df_model(self) -> int:
        """The number of predictor columns, k."""
        return self.factor.k

    @property
    def df_resid(self) -> int:
        """The residual degrees of freedom, n - p."""
        return self.nobs - len(self._solution.params)

    @property
    def df_inference(self) -> int:
        """The degrees of freedom of t, and of F's denominator: n - p, or G - 1 with clusters."""
        return self.df_resid if self.n_clusters is None else self.n_clusters - 1

    @property
    def params(self) -> pd.Series:
        """The estimated coefficients."""
        return self._by_coefficient(self._solution.params, "estimate")

    @property
    def standardized_params(self) -> pd.Series:
        """Each slope times sd(x) / sd(y); NaN for the intercept, and in a model without one."""
        scale, values = self.factor.scale, np.full(len(self._solution.params), np.nan)
        if self.model.intercept and self.ss_total:
            values[1:] = self._solution.params[1:] * scale[:-1] / scale[-1]
        return self._by_coefficient(values, "standardized")

    @property
    def ss_resid(self) -> float:
        """The residual sum of squares, RSS."""
        return self._solution.ss_resid

    @property
    def ss_model(self) -> float:
        """The regression sum of squares, RegSS."""
        return self._solution.ss_model

    @property
    def ss_total(self) -> float:
        """The total sum of squares, TSS."""
        return self._solution.ss_total

    @property
    def sigma(self) -> float:
        """The residual standard deviation, s = sqrt(RSS / (n - p))."""
        return float(np.sqrt(_ratio(self.ss_resid, self.df_resid)))

    @property
    def rsquared(self) -> float:
        """RegSS / TSS."""
        return _ratio(self.ss_model, self.ss_total)

    @property
    def rsquared_adj(self) -> float:
        """1 - s^2 / (TSS / (n - 1))."""
        penalty = _ratio(self.df_model * self.ss_resid, self.df_resid * self.ss_total)
        return self.rsquared - penalty

    @property
    def fvalue(self) -> float:
        """The F statistic for "every slope is zero"; Wald's under a robust ``cov_type``."""
        k = self.df_model
        if self._meat is None or not k or not self.ss_resid:
            return _ratio(self.ss_model, k * self.sigma**2)
        if not self.can_test(np.eye(len(self._meat))[-k:]):
            return np.nan
        meat, effects = self._meat[-k:, -k:], self.factor.R[:k, k] * self.factor.scale[k]
        if np.isnan(meat).any() or np.linalg.matrix_rank(meat, hermitian=True, rtol=1e-12) < k:
            return np.nan
        return float(effects @ np.linalg.solve(meat, effects) / k)

    @property
    def f_pvalue(self) -> float:
        """The p-value of ``fvalue``."""
        return f_pvalue(self.fvalue, self.df_model, self.df_inference)

    @property
    def llf(self) -> float:
        """The maximised normal log-likelihood; a perfect fit has no maximum."""
        n, rss = self.nobs, self.ss_resid or np.nan
        return float(self.factor.log_weights - n * (np.log(2 * np.pi * rss / n) + 1)) / 2

    @cached_property
    def effects_root(self) -> Array:
        """A p x p root S of the estimated covariance ``S @ S.T`` of ``Q'y``: classically, s I."""
        if self._meat is None or np.isnan(self._meat).any():
            size = self.sigma if self._meat is None else np.nan
            return read_only(size * np.eye(len(self._solution.params)))
        values, vectors = np.linalg.eigh(self._meat)
        return read_only(vectors * np.sqrt(values.clip(min=0)))

    @cached_property
    def cov_root(self) -> Array:
        """A p x p root C of the coefficients' covariance ``C @ C.T``."""
        return read_only(self.root_of(self.factor.inverse_root()))

    def root_of(self, A: Array) -> Array:
        """A root of the covariance of ``A Q'y``, whose rows' lengths are the standard errors.

        A row is NaN if the clusters say nothing about its variance.
        """
        root: Array = A @ self.effects_root
        if self.n_clusters is not None:
            root[lengths(root, axis=1) < NEGLIGIBLE * self.sigma * lengths(A, axis=1)] = np.nan
        if self.cov_type == "CR3":
            root[self._needs_one_cluster(A)] = np.nan
        return root

    def _needs_one_cluster(self, A: Array) -> NDArray[np.bool_]:
        """Which rows of ``A Q'y`` could not be estimated if some one cluster were deleted."""
        if self._lone is None:
            return np.zeros(len(A), dtype=bool)
        return lengths(A @ self._lone, axis=1) > NEGLIGIBLE * lengths(A, axis=1)

    def can_test(self, A: Array) -> bool:
        """Whether the clusters, if any, allow a joint test of the independent rows of ``A Q'y``."""
        if self.n_clusters is None:
            return True
        return len(A) < self.n_clusters and not np.isnan(self.root_of(A)).any()

    def _covariance_root(self) -> Array:
        return self.cov_root

    def coef_table(self, alpha: float = 0.05) -> pd.DataFrame:
        """``estimate``, ``se``, ``t``, ``pvalue``, ``lower``, ``upper`` and ``standardized``."""
        return pd.concat([super().coef_table(alpha), self.standardized_params], axis="columns")

    def with_covariance(self, name: str, meat: Array, notes: Sequence[str] = ()) -> Self:
        """The same estimates, given another p x p covariance ``meat`` of ``Q'y``."""
        rows = self.design if self.has_rows else None
        return replace(self, _design=rows, cov_type=name, _meat=meat, notes=(*self.notes, *notes))

    @property
    def has_rows(self) -> bool:
        """False for a fit from moments or chunks, which has no residuals."""
        return self._design is not None

    @cached_property
    def design(self) -> Design:
        """The rows that were fitted."""
        if self._design is None:
            raise RegressionError(
                "This needs the rows of the data, and a fit from moments or chunks keeps none. "
                "Fit the rows, or a sample of them, with ols."
            )
        return self._design.owned()

    @cached_property
    def coverage(self) -> Coverage:
        """The region of the predictors that the data cover."""
        return Coverage.of(self.factor, self.design.X, self.model.curved)

    def model_matrix(self) -> pd.DataFrame:
        """The n x p design matrix X."""
        return pd.DataFrame(self.design.matrix(), self.design.index, self.model.names)

    def basis(self, rows: slice = slice(None)) -> Array:
        """Rows of Q, the n x p orthonormal basis of the weighted design: the hat matrix is QQ'."""
        Q, w = self.factor.coordinates(self.design.X[rows]), self.design.weights
        return Q if w is None else Q * np.sqrt(w[rows, None])

    @property
    def resid(self) -> pd.Series:
        """The residuals, y - fittedvalues."""
        return self._by_row(self._residuals, "resid")

    @property
    def weighted_resid(self) -> pd.Series:
        """The residuals times the square roots of the weights, whose squares sum to RSS."""
        return self._by_row(self._residuals * self.design.root_weights, "weighted_resid")

    @property
    def fittedvalues(self) -> pd.Series:
        """The fitted values."""
        return self._by_row(self.design.y - self._residuals, "fitted")

    @property
    def leverage(self) -> pd.Series:
        """The diagonal of the hat matrix; exactly 1 where it is 1 to within rounding."""
        return self._by_row(self._leverage, "leverage")

    @cached_property
    def _residuals(self) -> Array:
        if self._solution.residuals is not None:
            return self._solution.residuals
        factor, X = self.factor, self.design.X
        slopes = self._solution.params[int(factor.intercept) :]
        explained = by_blocks(lambda rows: factor.centre(rows) @ slopes, X)
        centred: Array = (self.design.y - factor.shift[-1]) - factor.offset[-1]
        return centred - explained

    @cached_property
    def _leverage(self) -> Array:
        blocks = (self.basis(rows) for rows in row_blocks(*self.design.X.shape))
        h = np.concatenate([np.einsum("ij,ij->i", Q, Q) for Q in blocks])
        return np.where(1 - h < self.factor.leverage_noise, 1.0, h)

    def _by_coefficient(self, values: Array, name: str) -> pd.Series:
        return pd.Series(values, self.model.names, name=name, copy=True)

    def _by_row(self, values: Array, name: str) -> pd.Series:
        return pd.Series(values, self.design.index, name=name, copy=True)


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom else np.nan
