"""Estimating the error of prediction from rows that the fit has not seen."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array
from solutions.common.display import Printable, number
from solutions.common.errors import DataError, RegressionError, counted
from solutions.core.fit import Fit, check_fit
from solutions.design.columns import row_name
from solutions.design.design_matrix import Design
from solutions.selection.folds import (
    assign_folds,
    check_whole_clusters,
    generator,
    learns_from_rows,
    row_values,
    sampling_units,
    split_design,
)
from solutions.selection.progress import Display, Progress
from solutions.selection.result import Selection
from solutions.selection.submodels import Submodel, Submodels


@dataclass(frozen=True, repr=False, eq=False)
class Validation(Printable):
    """Errors of prediction on held-out rows.

    ``mse`` is the mean of w e² over those rows, so that leaving out one at a time gives PRESS / n.
    ``se`` is its standard error, from the spread between folds (between rows, for a hold-out). It
    is only a guide, because the folds share their training rows.
    """

    mse: float
    se: float
    _title: str
    _predictions: pd.DataFrame
    _table: pd.DataFrame

    @property
    def rmse(self) -> float:
        """The root of ``mse``, in the units of the response."""
        return float(np.sqrt(self.mse))

    @property
    def predictions(self) -> pd.DataFrame:
        """The ``fold``, ``observed`` and ``predicted`` value and ``error`` of each held-out row."""
        return self._predictions.copy()

    @property
    def table(self) -> pd.DataFrame:
        """Each fold's ``n`` and ``mse``, and the ``terms`` that a search chose without it."""
        return self._table.copy()

    def _blocks(self) -> Sequence[str | pd.DataFrame]:
        summary = f"Mean squared error {number(self.mse)} (standard error {number(self.se, 2)})"
        return [self._title, f"{summary}; its root is {number(self.rmse)}."]


def cross_validate(
    model: Fit | Selection, folds: Any = 10, *, seed: Any = 0, progress: Display = True
) -> Validation:
    """Predict each fold of the rows from a fit to the others.

    Transforms such as ``scale()`` and ``bs()`` are learnt anew without the fold, and a spline is
    continued beyond its training range. Given the result of a search, the whole search is repeated
    without the fold, which is the honest way to assess it. A fit's clusters are held out whole.

    Args:
        model: a fit from ``ols``, or the result of ``stepwise`` or ``best_subsets``.
        folds: their number, or a label for each row: rows with one label are held out together.
        seed: for dealing the rows into folds.
        progress: as in ``stepwise``; but an interrupted validation returns nothing.

    >>> from solutions import ols
    >>> fit = ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]})
    >>> round(cross_validate(fit, folds=5).mse, 3)
    1.456
    """
    fold = assign_folds(_design(model, "cross_validate"), folds, seed)
    return validate(model, fold, f"{fold.max() + 1}-fold cross-validation", progress)


def holdout(model: Fit | Selection, test: Any = 0.25, *, seed: Any = 0) -> Validation:
    """Fit, or search, on some of the rows and predict the rest, as ``cross_validate`` does.

    ``test`` is the share of the rows to hold out at random, or True or False for each row. Of a
    clustered fit it is the share of the clusters.

    >>> from solutions import ols
    >>> fit = ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]})
    >>> holdout(fit, [False, False, False, True, True]).predictions["error"].round(2).tolist()
    [-2.67, -3.17]
    """
    design = _design(model, "holdout")
    n = len(design.y)
    if isinstance(test, numbers.Real) and 0 < float(test) < 1:
        unit = sampling_units(design)
        count = int(unit.max()) + 1
        held = (generator(seed).permutation(count) < round(float(test) * count))[unit]
    elif np.ndim(test) and (flags := row_values(design, test, "test")).isin([0, 1]).all():
        held = flags.to_numpy(dtype=bool)
    else:
        raise RegressionError(
            "test must be a share between 0 and 1, or True or False for each row."
        )
    if held.all() or not held.any():
        raise RegressionError(f"test holds out {held.sum()} of {n} rows. Each side needs some.")
    return validate(model, np.where(held, 0, -1), "Hold-out validation", False)


def validate(
    model: Fit | Selection, fold: NDArray[np.intp], title: str, progress: Display
) -> Validation:
    """Hold out folds 0, 1, ... in turn; rows marked -1 are never held out."""
    design, count = _design(model, "validate"), int(fold.max()) + 1
    check_whole_clusters(design, fold)
    errors, chosen = np.full(len(fold), np.nan), []
    if isinstance(model, Fit) and not learns_from_rows(design):
        errors = _errors_by_formula(model, fold)
    with Progress(progress) as monitor:
        for done, which in enumerate(np.unique(fold[np.isnan(errors) & (fold >= 0)])):
            monitor.report(f"Fold {done + 1} of {count}")
            errors[fold == which], terms = _errors_by_refit(model, fold == which)
            chosen.append(terms)
    if monitor.interrupted:
        raise KeyboardInterrupt

    held = fold >= 0
    squares = (errors * design.root_weights)[held] ** 2
    sizes = np.bincount(fold[held])
    table = pd.DataFrame({"n": sizes, "mse": np.bincount(fold[held], squares) / sizes})
    if isinstance(model, Selection):
        table["terms"], title = chosen, f"{title} of the whole search"
    mse, se = float(squares.mean()), np.nan
    if count > 1:
        se = float(np.sqrt(np.average((table["mse"] - mse) ** 2, weights=sizes) / (count - 1)))
    else:
        totals = pd.Series(squares - mse).groupby(sampling_units(design)[held]).sum()
        se = float(totals.std() * np.sqrt(len(totals)) / len(squares))
    rows = {"fold": fold, "observed": design.y, "predicted": design.y - errors, "error": errors}
    title += f", with {counted(held.sum(), 'row')} predicted"
    return Validation(
        mse, se, title, pd.DataFrame(rows, design.index)[held], table.rename_axis("fold")
    )


def _design(model: Fit | Selection, function: str) -> Design:
    if isinstance(model, Selection):
        return model._judge.candidates.design
    check_fit(model, function)
    return model.design


def _errors_by_formula(fit: Fit, fold: NDArray[np.intp]) -> Array:
    """The errors ``inv(I - H_SS) e_S`` of each fold S; NaN where that is nearly singular."""
    design, e = fit.design, fit.weighted_resid.to_numpy()
    root, room = design.root_weights, 1 - fit.leverage.to_numpy()
    errors = e / np.where(room > 1e-6, room, np.nan)
    sizes = np.bincount(fold + 1)
    order, ends = np.argsort(fold, kind="stable"), np.cumsum(sizes)
    for which in np.flatnonzero(sizes[1:] > 1):
        rows = order[ends[which] : ends[which + 1]]
        Q = fit.factor.coordinates(design.X[rows]) * root[rows, None]
        rest = np.eye(Q.shape[1]) - Q.T @ Q
        errors[rows] = np.nan
        if np.linalg.eigvalsh(rest)[0] > 1e-6:
            errors[rows] = e[rows] + Q @ np.linalg.solve(rest, Q.T @ e[rows])
    result: Array = errors / root
    return result


def _errors_by_refit(model: Fit | Selection, held: NDArray[np.bool_]) -> tuple[Array, str]:
    """The errors of the held-out rows, and the terms that a search chose without them."""
    if isinstance(model, Selection):
        train, test = model._judge.candidates.split(held)
        subset = model._repeat(train)
        errors = _predict(train.submodels, train.columns_of(subset), test.X, test.design)
        return errors, train.label(subset)
    fitted, tested = split_design(model.design, held)
    columns = list(range(fitted.X.shape[1]))
    return _predict(Submodels(fitted.X, fitted, columns), columns, tested.X, tested), ""


def _predict(train: Submodels, columns: list[int], X: Array, test: Design) -> Array:
    fitted = train.fit(columns)
    if len(fitted.columns) < len(columns):
        _refuse_unpredictable(fitted, train, columns, X, test)
    return fitted.residuals(X, test.y)


def _refuse_unpredictable(
    fitted: Submodel, train: Submodels, columns: list[int], X: Array, test: Design
) -> None:
    """A column that is aliased in the training rows must obey the same relation in the others."""
    for j in set(columns) - set(fitted.columns):
        as_response = train.design.with_response(train.X[:, j])
        relation = Submodels(train.X, as_response, fitted.columns).fit(fitted.columns)
        size = np.abs(X[:, j]).max() + np.abs(train.X[:, j]).max()
        if (broken := np.abs(relation.residuals(X, X[:, j])) > 1e-7 * size).any():
            raise DataError(
                f"The held-out {row_name(test.index, broken.argmax())} cannot be predicted: the "
                f"{counted(train.n, 'training row')} do not determine every coefficient. Merge a "
                "factor's rare levels, use more folds, or fit fewer terms."
            )
