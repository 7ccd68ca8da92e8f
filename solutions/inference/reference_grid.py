"""The reference grid of R's emmeans, over which a model's predictions are averaged.

It has every combination of the factors' levels, with each numeric variable at its mean. A variable
with only two values counts as a factor.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array, lengths
from solutions.common.distributions import t_critical
from solutions.common.errors import RegressionError, listing, warn
from solutions.core.cluster_covariance import lone_cluster_notes
from solutions.core.fit import Fit
from solutions.core.prediction import mean_response
from solutions.design import columns
from solutions.design.encoding import FormulaEncoder
from solutions.design.formula import parse, quote

_MOST_CELLS = 100_000_000


def predictors(fit: Fit) -> pd.DataFrame:
    """The variables on the right side of the formula, as the user gave them, in the fitted rows."""
    design = fit.design
    if design.table is None:
        return pd.DataFrame(design.X, design.index, list(fit.model.columns))
    used = {name for term in fit.model.terms for name in variables(fit, term.parts)}
    left = set(variables(fit, [fit.model.left]))
    return design.table[[name for name in design.table if name in used or name not in left]]


def variables(fit: Fit, parts: Sequence[str]) -> list[str]:
    """The names of the variables in these expressions of the formula."""
    table = fit.design.table
    names = list(fit.model.columns if table is None else table.columns)
    spelt = {quote(name): name for name in names}
    if all(part in spelt for part in parts):
        return [spelt[part] for part in parts]
    found = (parse(f"{part} ~ 1", names) for part in parts)
    return list(dict.fromkeys(v for each in found for v in each.variables(each.left).values()))


def levels(fit: Fit, column: pd.Series) -> pd.Series | None:
    """A variable's levels in order, or ``None`` if it is numeric."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        seen = pd.Categorical(column).remove_unused_categories()
        return pd.Series(seen.categories, dtype=seen.dtype, name=column.name)
    declared = re.compile(rf"C\({re.escape(quote(column.name))}\s*[,)]")
    as_factor = any(declared.match(part) for term in fit.model.terms for part in term.factors)
    numeric = not (as_factor or columns.is_factor(column))
    if numeric and column.iloc[:100].nunique() > 2:  # which spares a long column its hash table
        return None
    distinct = column.drop_duplicates()
    if columns.is_factor(column):
        distinct = distinct[~distinct.astype(str).duplicated()]
        return distinct.sort_values(key=lambda values: values.astype(str), ignore_index=True)
    return None if numeric and len(distinct) > 2 else distinct.sort_values(ignore_index=True)


def averaged_rows(fit: Fit, chosen: pd.DataFrame) -> Array:
    """For each row of ``chosen`` values, the predictor columns averaged over the rest of the grid.

    Any columns that were dropped as aliased come last, for ``estimable``.
    """
    model, table = fit.model, predictors(fit)
    if model.aliases and fit.design.table is None:
        raise RegressionError("Fit again without the aliased columns, or with a formula.")
    settings = {str(n): _settings(fit, table[n]) for n in table.columns if n not in chosen.columns}
    _refuse_computed(fit, {name for name, each in settings.items() if len(each) == 1})
    positions = (*model.positions, *(alias.position for alias in model.aliases))
    whole = replace(model, positions=positions, aliases=())

    def average(varied: Sequence[str]) -> Array:
        cells = len(chosen) * np.prod([float(len(settings[name])) for name in varied])
        if cells * len(positions) > _MOST_CELLS:
            raise RegressionError(
                f"The levels of {listing(varied)} make {cells:,.0f} combinations, too many to "
                "average over. Merge levels, or fit fewer interactions."
            )
        frames = [each if name in varied else each.iloc[:1] for name, each in settings.items()]
        grid = reduce(lambda a, b: a.merge(b, how="cross"), frames, chosen)
        X = whole.encode(grid)[0].reshape(len(chosen), -1, len(positions))
        return np.asarray(X[:, 0] + (X - X[:, :1]).mean(axis=1))

    # Factors that share no term can be averaged one group at a time, which keeps the grid small.
    base = average([])
    factors = [name for name, each in settings.items() if len(each) > 1]
    return base + sum(average(group) - base for group in _linked(fit, factors))


def _refuse_computed(fit: Fit, held: set[str]) -> None:
    """Refuse a lag, and a factor made from a variable that is ``held`` at its mean."""
    encoder = fit.model.encoder
    lags = encoder.across_rows if isinstance(encoder, FormulaEncoder) else []
    factors = dict.fromkeys(part for term in fit.model.terms for part in term.factors)
    if computed := lags + [part for part in factors if held & set(variables(fit, [part]))]:
        raise RegressionError(
            f"{listing(computed)} cannot be held fixed or averaged over, because the formula "
            "computes it. Make it a column of the data, and fit again."
        )


def _settings(fit: Fit, column: pd.Series) -> pd.DataFrame:
    if (found := levels(fit, column)) is not None:
        return found.to_frame()
    if columns.is_date(column):
        column = pd.to_datetime(column)
    elif column.dtype.kind != "m":
        column = column.astype(np.float64)
    return pd.DataFrame({column.name: [column.mean()]})


def _linked(fit: Fit, factors: list[str]) -> list[list[str]]:
    """The factors in groups, such that no term joins two groups."""
    if fit.model.aliases:
        return [factors]  # a term that joins them may have been dropped whole
    groups = [{name} for name in factors]
    for term in fit.model.terms:
        used = set(variables(fit, term.parts))
        if joined := [group for group in groups if group & used]:
            groups = [group for group in groups if not group & used] + [set().union(*joined)]
    return [sorted(group) for group in groups]


def estimable(fit: Fit, rows: Array, constant: float = 1.0) -> NDArray[np.bool_]:
    """Which ``averaged_rows`` obey the data's exact relations; ``constant=0`` for differences."""
    model = fit.model
    positions = [*model.positions, *(alias.position for alias in model.aliases)]
    obeys = np.ones(len(rows), dtype=bool)
    for alias in model.aliases:
        parts = rows[:, [positions.index(j) for j in alias.weights]] * [*alias.weights.values()]
        own, level = rows[:, positions.index(alias.position)], constant * alias.constant
        size = abs(alias.constant) + np.abs(parts).sum(axis=1)
        obeys &= np.abs(own - level - parts.sum(axis=1)) <= 1e-7 * size
    return obeys


def mean_table(fit: Fit, rows: Array, index: pd.Index, alpha: float) -> pd.DataFrame:
    """``estimate``, ``se``, ``lower`` and ``upper`` of the mean response at ``averaged_rows``."""
    known, X = estimable(fit, rows), rows[:, : fit.df_model]
    if not known.all():
        warn(
            f"The data cannot estimate the mean at {listing(index[~known])}, which is NaN: it "
            "involves an empty cell, or breaks an exact relation between the predictors."
        )
    estimate = np.where(known, mean_response(fit, X)[0], np.nan)
    A = fit.factor.coordinates(X)
    for note in lone_cluster_notes(fit, A, index):
        warn(note)
    se = np.where(known, lengths(fit.root_of(A), axis=1), np.nan)
    half = t_critical(alpha, fit.df_inference) * se
    limits = {"lower": estimate - half, "upper": estimate + half}
    return pd.DataFrame({"estimate": estimate, "se": se, **limits}, index)
