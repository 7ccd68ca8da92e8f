"""Choosing a penalty or a number of components by cross-validation, without leakage."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array
from solutions.common.display import Printable, number
from solutions.common.errors import FormulaError, check_choice, warn
from solutions.design.columns import as_table
from solutions.design.formula import parse
from solutions.selection.folds import assign_folds, fold_designs
from solutions.shrinkage.results import ShrinkageFit, ShrinkagePath
from solutions.shrinkage.scaling import Scaled, standardize

FitT = TypeVar("FitT", bound=ShrinkageFit, covariant=True)
PathT = TypeVar("PathT", bound=ShrinkagePath, covariant=True)
_Fit = TypeVar("_Fit", bound=ShrinkageFit)
_Path = TypeVar("_Path", bound=ShrinkagePath)

Solver = Callable[[Scaled], Array]
"""From scaled training rows to their coefficients, a row for each value of the grid."""


@dataclass(frozen=True, repr=False, eq=False)
class Tuning(Printable, Generic[FitT, PathT]):
    """The cross-validated error along a ``path``, and the ``fit`` to all rows that ``rule`` chose.

    ``minimum`` is the penalty, or number of components, with the smallest error. ``one_se`` is the
    most constrained one whose error is within a standard error of that. The error of the chosen
    fit is optimistic, since it was chosen for being small: judge it on other rows.
    """

    path: PathT
    fit: FitT
    rule: str
    minimum: float
    one_se: float
    _table: pd.DataFrame
    _fold: NDArray[np.intp]
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """For each value: ``mse``, the mean squared error of the held-out rows, and its ``se``.

        ``se`` is the standard deviation of the K folds' errors over sqrt(K), each fold counting in
        proportion to its size. The folds are not independent, so it is only a guide.
        With weights each square is multiplied by its weight, as in ``cross_validate``.
        """
        return self._table.copy()

    @property
    def folds(self) -> pd.Series:
        """The fold of each row."""
        return pd.Series(self._fold, self.path._scaled.design.index, name="fold", copy=True)

    @property
    def params(self) -> pd.Series:
        """The coefficients of the chosen fit."""
        return self.fit.params

    def predict(self, new: Any = None) -> pd.DataFrame:
        """The predictions of the chosen fit."""
        return self.fit.predict(new)

    def _blocks(self) -> list[str | pd.DataFrame]:
        grid = self._table.index
        rows = [int(np.argmax(grid == value)) for value in (self.minimum, self.one_se)]
        shown = self._table.iloc[rows].reset_index().set_axis(["min", "one_se"])
        chosen = number(self.minimum if self.rule == "min" else self.one_se)
        title = f"{self.path.method}, {self._fold.max() + 1}-fold cross-validation"
        body: list[str | pd.DataFrame] = [
            shown,
            f"fit uses {grid.name} = {chosen} (rule {self.rule!r}).",
        ]
        return [*self.fit._framed(title, body), *(f"Note: {note}" for note in self.notes)]


def fold_errors(scaled: Scaled, solve: Solver, fold: NDArray[np.intp]) -> tuple[Array, Array]:
    """The mean squared error of the held-out rows along a grid, and its standard error.

    Each training set learns its own transforms, means and scales before ``solve`` sees it.
    """
    means, sizes = [], []
    for train, test in fold_designs(scaled.design, fold):
        learnt, w = standardize(train, scaled.kind), test.root_weights**2
        means.append(w @ learnt.errors(test, solve(learnt)) ** 2 / len(w))
        sizes.append(len(w))
    mse = np.average(means, axis=0, weights=sizes)
    spread = np.average((means - mse) ** 2, axis=0, weights=sizes)
    return mse, np.sqrt(spread / (len(sizes) - 1))


def without_labels(formula: str, data: Any, folds: Any, weights: Any) -> Any:
    """The table to fit: a column of fold labels is no predictor, unless the formula names it."""
    if not isinstance(folds, str) or (isinstance(weights, str) and weights == folds):
        return data
    rest = as_table(data).drop(columns=folds, errors="ignore")
    try:
        parse(formula, list(rest.columns))
    except FormulaError:
        return data
    return rest


def split(scaled: Scaled, folds: Any, seed: Any, rule: str, data: Any) -> NDArray[np.intp]:
    """Check the arguments of cross-validation, and give the fold of each row."""
    check_choice("rule", rule, ("min", "one_se"))
    return assign_folds(scaled.design, folds, seed, data)


def tune(
    path: _Path,
    solve: Solver,
    refit: Callable[[Any], _Fit],
    fold: NDArray[np.intp],
    rule: str,
    limits: tuple[float, float] = (0, np.inf),
) -> Tuning[_Fit, _Path]:
    """Cross-validate a path, and ``refit`` all the rows at the value that ``rule`` chooses.

    A minimum at an end of the grid gets a warning, if it is within the ``limits`` of what matters.
    """
    grid = path._grid
    mse, se = fold_errors(path._scaled, solve, fold)
    order = np.argsort(-grid if grid.name == "penalty" else grid)  # the most constrained first
    best = order[np.argmin(mse[order])]
    simple = order[np.argmax(mse[order] <= mse[best] + se[best])]
    minimum, one_se = grid[best].item(), grid[simple].item()

    at_end = best in (order[0], order[-1]) and len(grid) > 1
    can_go_on = np.any(path._B[best]) and limits[0] < minimum < limits[1]
    notes = (edge_note(str(grid.name), minimum),) if at_end and can_go_on else ()
    for note in notes:
        warn(note)
    fit = refit(minimum if rule == "min" else one_se)
    table = pd.DataFrame({"mse": mse, "se": se}, grid)
    return Tuning(path, fit, rule, minimum, one_se, table, fold, notes)


def edge_note(name: str, value: float) -> str:
    """What to say of a minimum at an end of the grid."""
    return (
        f"The error is smallest at {name} = {number(value)}, an end of the range tried. "
        "A value beyond it may do better."
    )
