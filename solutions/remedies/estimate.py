"""What a GLS fit and a Huber fit share: coefficients that are not those of least squares."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array, by_blocks
from solutions.common.display import Printable
from solutions.common.distributions import t_critical
from solutions.common.errors import RegressionError, check_alpha, check_choice
from solutions.core.coefficients import Coefficients
from solutions.core.fit import Fit
from solutions.core.prediction import rows_to_predict


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Coefficients):
    """Another estimate of the coefficients of a least-squares fit's model.

    It is deliberately not a ``Fit``. The sums of squares, hat matrix and deletion formulas of least
    squares do not hold for it, so the functions that rely on them refuse it.

    The estimate is held in the fit's orthonormal basis Q, where offsets and units cost no digits:
    the mean response is ``_level + Q @ _effects``, and ``_root @ _root.T`` is the covariance of
    ``_effects``.
    """

    _start: Fit
    _level: float
    _effects: Array
    _root: Array
    notes: tuple[str, ...]

    @property
    def formula(self) -> str:
        """The formula, with ``.`` and ``*`` written out."""
        return self._start.formula

    @property
    def nobs(self) -> int:
        """The number of rows used, n."""
        return self._start.nobs

    @property
    def df_resid(self) -> int:
        """The residual degrees of freedom, n - p."""
        return self._start.df_resid

    @property
    def params(self) -> pd.Series:
        """The estimated coefficients."""
        values = self._start.factor.inverse_root() @ self._effects
        values[0] += self._level
        return pd.Series(values, self._start.model.names, name="estimate")

    @property
    def fittedvalues(self) -> pd.Series:
        """The estimated mean of each row, in the response's units."""
        design = self._start.design
        return pd.Series(self._level + self._explained(design.X), design.index, name="fitted")

    @property
    def resid(self) -> pd.Series:
        """The residuals, y - fittedvalues."""
        design = self._start.design
        values = (design.y - self._level) - self._explained(design.X)
        return pd.Series(values, design.index, name="resid")

    def summary(self, alpha: float = 0.05) -> Printable:
        """The coefficient table and the notes, for printing."""
        check_alpha(alpha)
        return _Summary(self, alpha)

    def predict(
        self, new: Any = None, interval: str | None = None, alpha: float = 0.05
    ) -> pd.DataFrame:
        """The estimated mean at ``new`` rows, with limits for ``interval="confidence"``."""
        if isinstance(interval, str) and interval == "prediction":
            raise RegressionError(
                "This fit does not say how a new row's error is distributed, so it has no "
                "prediction interval. interval='confidence' gives one for the mean."
            )
        check_choice("interval", interval, (None, "confidence"))
        check_alpha(alpha)
        X, index = rows_to_predict(self._start, new)
        Q = self._start.factor.coordinates(X)
        mean = self._level + Q @ self._effects
        if interval is None:
            return pd.DataFrame({"fit": mean}, index)
        half = t_critical(alpha, self.df_resid) * np.linalg.norm(Q @ self._root, axis=1)
        return pd.DataFrame({"fit": mean, "lower": mean - half, "upper": mean + half}, index)

    def _covariance_root(self) -> Array:
        return self._start.factor.inverse_root() @ self._root

    def _explained(self, X: Array) -> Array:
        coordinates = self._start.factor.coordinates
        return by_blocks(lambda rows: coordinates(rows) @ self._effects, X)

    def _describe(self) -> tuple[str, str, str]:
        """The method's name, the line above the table and the line below it."""
        raise NotImplementedError

    def _blocks(self, alpha: float = 0.05) -> list[str | pd.DataFrame]:
        method, above, below = self._describe()
        level = f"{100 * (1 - alpha):g}%"
        limits = {"lower": f"lower {level}", "upper": f"upper {level}"}
        return [
            f"{method}: {self.formula}",
            f"n = {self.nobs:,}, {above}",
            self.coef_table(alpha).rename(columns=limits),
            below,
            *(f"Note: {note}" for note in self.notes),
        ]


@dataclass(frozen=True, repr=False, eq=False)
class _Summary(Printable):
    estimate: Estimate
    alpha: float

    def _blocks(self) -> list[str | pd.DataFrame]:
        return self.estimate._blocks(self.alpha)
