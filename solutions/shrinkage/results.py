"""What all the methods return: one fit, or a path of fits."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.display import Printable, number
from solutions.common.errors import counted
from solutions.design.model import Model
from solutions.shrinkage.scaling import Scaled

_MOST_SHOWN = 30

_SCALINGS = {
    "correlation": "scaled to unit length",
    "variance": "scaled to unit variance",
    "none": "not scaled",
}


@dataclass(frozen=True, repr=False, eq=False)
class _Result(Printable):
    """Coefficients of the scaled predictors, ``_B`` (L x k), and the data that they belong to."""

    method: str
    _scaled: Scaled
    _B: Array
    _remarks: tuple[str, ...]

    @property
    def model(self) -> Model:
        """The terms and columns of the formula."""
        return self._scaled.design.model

    @property
    def formula(self) -> str:
        """The formula, with ``.`` and ``*`` written out."""
        return self.model.formula()

    @property
    def nobs(self) -> int:
        """The number of rows used, n."""
        return len(self._scaled.y)

    @property
    def scale(self) -> str:
        """How the predictors were scaled for the fit."""
        return self._scaled.kind

    @property
    def notes(self) -> tuple[str, ...]:
        """All that there is to know about the data and the fit, warnings included."""
        return (*self._scaled.design.notes, *self._scaled.notes, *self._remarks)

    def _predictions(self, new: Any) -> tuple[Array, pd.Index]:
        scaled, design = self._scaled, self._scaled.design
        X, index = (design.X, design.index) if new is None else design.model.encode(new)
        centred = scaled.centred_predictions(X, self._B)
        return scaled.y_centre.shift + (scaled.y_centre.offset + centred), index

    def _framed(self, title: str, body: Sequence[str | pd.DataFrame]) -> list[str | pd.DataFrame]:
        """The blocks of a printed result: what was fitted, the ``body``, and the notes."""
        model, terms = self.model, self.model.terms
        formula = self.formula if len(terms) <= 12 else f"{model.formula(terms[:3])} + ..."
        centring = "centred" if model.intercept else "not centred (no intercept)"
        weighted = "" if self._scaled.design.weights is None else ", weighted"
        columns = counted(len(model.columns), "predictor column")
        return [
            f"{title}: {formula}",
            f"n = {self.nobs:,}{weighted}; {columns}, {centring} and {_SCALINGS[self.scale]}",
            *body,
            *(f"Note: {note}" for note in self.notes),
        ]


@dataclass(frozen=True, repr=False, eq=False)
class ShrinkageFit(_Result):
    """One fit by ridge, the lasso, the elastic net, PCR or PLS.

    It has no standard errors or p-values: the estimates are biased by an unknown amount, so an
    interval centred on them would not have its stated coverage.
    """

    @property
    def params(self) -> pd.Series:
        """The coefficients in the data's own units, intercept first."""
        return pd.Series(self._scaled.params(self._B)[0], self.model.names, name="estimate")

    @property
    def standardized_params(self) -> pd.Series:
        """Each slope times sd(x) / sd(y); root mean squares replace them without an intercept."""
        values = self._scaled.standardized(self._B)[0]
        return pd.Series(values, list(self.model.columns), name="standardized")

    @property
    def fittedvalues(self) -> pd.Series:
        """The fitted values, with the data's index."""
        return self.predict()["fit"].rename("fitted")

    @property
    def resid(self) -> pd.Series:
        """The response less the fitted values, unweighted."""
        design = self._scaled.design
        return pd.Series(self._scaled.errors(design, self._B)[:, 0], design.index, name="resid")

    @cached_property
    def ss_resid(self) -> float:
        """The residual sum of squares, weighted if the fit is."""
        return float(np.sum((self._scaled.y - self._scaled.Z @ self._B[0]) ** 2))

    @property
    def rsquared(self) -> float:
        """``1 - RSS / TSS`` in the fitted rows; uncentred without an intercept."""
        return 1 - self.ss_resid / (float(self._scaled.y @ self._scaled.y) or np.nan)

    def predict(self, new: Any = None) -> pd.DataFrame:
        """A column ``fit`` for ``new`` rows, matched by column name; by default the fitted rows."""
        values, index = self._predictions(new)
        return pd.DataFrame({"fit": values[:, 0]}, index)

    def _described(self, setting: str, *, zeros: bool = True) -> list[str | pd.DataFrame]:
        """The printed fit: the largest coefficients, and without ``zeros`` only the nonzero."""
        size = np.abs(self._B[0]) * self._scaled.length / self._scaled.scale
        shown = np.sort(np.argsort(-size, kind="stable")[:_MOST_SHOWN])
        shown = shown if zeros else shown[size[shown] > 0]
        first = int(self.model.intercept)
        table = self.params.iloc[[*range(first), *(shown + first)]].to_frame()
        table["standardized"] = [""] * first + [*map(number, self.standardized_params.iloc[shown])]
        r2 = "R²" if first else "uncentred R²"
        body: list[str | pd.DataFrame] = [setting, table] if len(table) else [setting]
        if len(shown) < (len(size) if zeros else np.count_nonzero(size)):
            body.append(f"The {len(shown)} largest standardised slopes are shown; params has all.")
        body.append(f"RSS = {number(self.ss_resid)}, {r2} = {number(self.rsquared)}")
        return self._framed(self.method, body)


@dataclass(frozen=True, repr=False, eq=False)
class ShrinkagePath(_Result):
    """Fits for a sequence of penalties, or of numbers of components, in the order given."""

    _grid: pd.Index

    @property
    def params(self) -> pd.DataFrame:
        """The coefficients in the data's own units, a row for each fit."""
        return pd.DataFrame(self._scaled.params(self._B), self._grid.copy(), self.model.names)

    @property
    def standardized_params(self) -> pd.DataFrame:
        """Each slope times sd(x) / sd(y), a row for each fit."""
        values = self._scaled.standardized(self._B)
        return pd.DataFrame(values, self._grid.copy(), list(self.model.columns))

    @property
    def ss_resid(self) -> pd.Series:
        """The residual sum of squares of each fit."""
        Z, y = self._scaled.Z, self._scaled.y
        return self._series(np.array([np.sum((y - Z @ b) ** 2) for b in self._B]), "ss_resid")

    @property
    def table(self) -> pd.DataFrame:
        """The measures of each fit."""
        return self.ss_resid.to_frame()

    def predict(self, new: Any = None) -> pd.DataFrame:
        """Predictions for ``new`` rows, matched by column name: a column for each fit."""
        values, index = self._predictions(new)
        return pd.DataFrame(values, index, self._grid.copy())

    def _series(self, values: Array, name: str) -> pd.Series:
        return pd.Series(values, self._grid.copy(), name=name, copy=True)

    def _blocks(self) -> list[str | pd.DataFrame]:
        return self._framed(f"{self.method} path", _excerpt(self.table))


def _excerpt(table: pd.DataFrame) -> list[str | pd.DataFrame]:
    """A dozen rows of a path's table, from end to end, ready to print."""
    rows = np.unique(np.linspace(0, len(table) - 1, 12).round())
    shown = table.iloc[rows.astype(int)]
    shown.index = pd.Index([number(value) for value in shown.index], name=table.index.name)
    rest = f"{len(shown)} of {len(table):,} rows are shown; table has all."
    return [shown, rest] if len(shown) < len(table) else [shown]
