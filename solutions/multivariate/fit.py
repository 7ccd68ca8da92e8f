"""The fitted model with several responses."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array, lengths
from solutions.common.display import Printable
from solutions.common.errors import RegressionError, check_alpha, counted, suggestion
from solutions.core.fit import Fit
from solutions.core.prediction import mean_response
from solutions.design.model import Model
from solutions.inference.f_test import effects
from solutions.multivariate.eigenvalue_tests import MultivariateTest, joint_test
from solutions.multivariate.error_matrix import ErrorMatrix


@dataclass(frozen=True, repr=False, eq=False)
class MultivariateFit(Printable):
    """What ``multivariate_ols`` returns. Its tables have a column for each of the m responses.

    ``fit["y1"]`` is the ordinary fit of one response on the same rows. Every function and plot of
    the library accepts that. With weights, sums of squares and cross-products are weighted.
    """

    model: Model
    _fits: tuple[Fit, ...]
    _error: ErrorMatrix
    notes: tuple[str, ...] = ()

    def __getitem__(self, response: str) -> Fit:
        if not isinstance(response, str) or response not in self.responses:
            hint = suggestion(response, self.responses)
            raise RegressionError(f"The model has no response {response!r}. {hint}")
        return self._fits[self.responses.index(response)]

    @property
    def fits(self) -> dict[str, Fit]:
        """The ordinary fit of each response, by name."""
        return dict(zip(self.responses, self._fits, strict=True))

    @property
    def responses(self) -> tuple[str, ...]:
        """The names of the responses."""
        return self.model.responses

    @property
    def formula(self) -> str:
        """The formula, with ``.`` and ``*`` written out."""
        return self.model.formula()

    @property
    def terms(self) -> tuple[str, ...]:
        """The names of the terms, without the intercept."""
        return self._fits[0].terms

    @property
    def nobs(self) -> int:
        """The number of rows used, n."""
        return self._fits[0].nobs

    @property
    def df_model(self) -> int:
        """The number of predictor columns, k."""
        return self._fits[0].df_model

    @property
    def df_resid(self) -> int:
        """The residual degrees of freedom, n - p."""
        return self._error.df

    @property
    def params(self) -> pd.DataFrame:
        """The p x m estimate of B."""
        return self._side_by_side("params")

    @property
    def bse(self) -> pd.DataFrame:
        """The standard errors of the coefficients."""
        return self._side_by_side("bse")

    @property
    def tvalues(self) -> pd.DataFrame:
        """Each coefficient over its standard error."""
        return self._side_by_side("tvalues")

    @property
    def pvalues(self) -> pd.DataFrame:
        """Two-sided p-values, not adjusted for the number of responses."""
        return self._side_by_side("pvalues")

    @property
    def resid(self) -> pd.DataFrame:
        """The n x m residuals, Y - fittedvalues."""
        return self._side_by_side("resid")

    @property
    def fittedvalues(self) -> pd.DataFrame:
        """The n x m fitted values."""
        return self._side_by_side("fittedvalues")

    @property
    def sigma(self) -> pd.Series:
        """Each response's residual standard deviation."""
        return pd.Series([fit.sigma for fit in self._fits], self.responses, name="s")

    @property
    def rsquared(self) -> pd.Series:
        """Each response's R²; uncentred without an intercept."""
        return pd.Series([fit.rsquared for fit in self._fits], self.responses, name="R²")

    @property
    def error_cov(self) -> pd.DataFrame:
        """S = E / (n - p), the unbiased estimate of Sigma, which intervals and regions use."""
        root = self._error.root
        return self._error.frame(root.T @ root / (self.df_resid or np.nan))

    @property
    def error_cov_ml(self) -> pd.DataFrame:
        """E / n, the maximum-likelihood estimate of Sigma, which AIC and BIC use."""
        root = self._error.root
        return self._error.frame(root.T @ root / self.nobs)

    @property
    def error_corr(self) -> pd.DataFrame:
        """The correlations of the errors; NaN for a response that is fitted perfectly."""
        sizes = lengths(self._error.root)
        unit = self._error.root / np.where(sizes > 0, sizes, np.nan)
        return self._error.frame((unit.T @ unit).clip(-1, 1))

    @property
    def llf(self) -> float:
        """The maximised normal log-likelihood; NaN if E is singular, when there is no maximum."""
        n, m = self.nobs, len(self.responses)
        misfit = n * (self._error.log_det + m * (np.log(2 * np.pi / n) + 1))
        return float(m * self._fits[0].factor.log_weights - misfit) / 2

    def cov_params(self) -> pd.DataFrame:
        """``kron(S, inv(X'WX))``, the covariance of B's columns stacked one under another."""
        T = self._fits[0].factor.inverse_root()
        names = [list(self.responses), self.model.names]
        index = pd.MultiIndex.from_product(names, names=["response", "coefficient"])
        return pd.DataFrame(np.kron(self.error_cov.to_numpy(), T @ T.T), index, index)

    def conf_int(self, alpha: float = 0.05, *, method: str = "marginal") -> pd.DataFrame:
        """``lower`` and ``upper`` limits, indexed by (coefficient, response).

        With ``"bonferroni"`` or ``"hotelling"`` the m intervals of any one coefficient cover
        together, as in ``response_intervals``. Neither adjusts for the number of coefficients.
        """
        check_alpha(alpha)
        middle = self.params.to_numpy().ravel()
        half = self._error.multiplier(method, alpha) * self.bse.to_numpy().ravel()
        names = [self.model.names, list(self.responses)]
        index = pd.MultiIndex.from_product(names, names=["coefficient", "response"])
        return pd.DataFrame({"lower": middle - half, "upper": middle + half}, index)

    def predict(self, new: Any = None, *, warn_extrapolation: bool = True) -> pd.DataFrame:
        """Each response's estimated mean at ``new`` rows; see also ``response_intervals``."""
        X, index = encode(self, new, warn_extrapolation)
        return pd.DataFrame(means(self, X), index, list(self.responses))

    def overall_test(self) -> MultivariateTest:
        """The test that every slope of every response is zero."""
        if not self.df_model:
            raise RegressionError("The model has no slopes to test. Add a predictor.")
        gap = effect_matrix(self)[int(self.model.intercept) :]
        return joint_test(gap, self._error, self.nobs, "Overall test", "every slope is zero")

    def summary(self) -> "MultivariateFit":
        """The fit itself, which prints as its summary."""
        return self

    def _side_by_side(self, name: str) -> pd.DataFrame:
        parts = [getattr(fit, name) for fit in self._fits]
        return pd.DataFrame(np.column_stack(parts), parts[0].index, list(self.responses))

    def _blocks(self) -> Sequence[str | pd.DataFrame]:
        first = self._fits[0]
        both = np.stack([self.params.to_numpy(), self.bse.to_numpy()], axis=-1)
        columns = pd.MultiIndex.from_product([list(self.responses), ["estimate", "se"]])
        r2 = "R²" if self.model.intercept else "uncentred R²"
        measures = pd.DataFrame({r2: self.rsquared, "s": self.sigma})
        return [
            f"Multivariate {'weighted ' * first.weighted}least squares: {self.formula}",
            f"n = {self.nobs:,}, {counted(len(self.responses), 'response')}, "
            f"{self.df_resid:,} residual df",
            pd.DataFrame(both.reshape(len(both), -1), self.model.names, columns),
            "Each response's fit, and the correlations of the errors:",
            pd.concat([measures, self.error_corr.add_prefix("with ")], axis="columns"),
            *(f"Note: {note}" for note in self.notes),
        ]


def check_multivariate(fit: object, function: str) -> None:
    """Refuse anything but a multivariate fit as the argument of ``function``."""
    if not isinstance(fit, MultivariateFit):
        raise RegressionError(
            f"{function} needs a fit from multivariate_ols, not a {type(fit).__name__}."
        )


def effect_matrix(fit: MultivariateFit) -> Array:
    """``Q'Y``: the p x m coordinates of the fitted values in the basis that the responses share."""
    return np.column_stack([effects(own) for own in fit._fits])


def encode(fit: MultivariateFit, new: Any, warn_outside: bool = True) -> tuple[Array, pd.Index]:
    """The predictor columns and labels of new rows, or of the fitted ones."""
    first = fit._fits[0]
    if new is None:
        return first.design.X, first.design.index
    X, index, beyond = fit.model.new_rows(new)
    if warn_outside:
        first.coverage.warn(X, index, beyond)
    return X, index


def means(fit: MultivariateFit, X: Array) -> Array:
    """The estimated mean of each response at rows of predictors."""
    return np.column_stack([mean_response(own, X)[0] for own in fit._fits])
