"""A table that compares models of one response."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import DataError, RegressionError, warn
from solutions.core.fit import Fit, check_fit, refuse_clusters
from solutions.selection.cross_validation import validate
from solutions.selection.folds import assign_folds
from solutions.selection.information_criteria import check_same_rows, criteria

_COLUMNS = ("p", "rss", "rsquared", "rsquared_adj", "cp", "aic", "bic", "press")


def compare_models(
    fits: Any, *, full: Fit | None = None, folds: Any = None, seed: Any = 0
) -> pd.DataFrame:
    """The ``criteria`` of several fits, a row each. They need not be nested.

    Fits to different rows, responses or weights are refused, since their scores do not compare.

    Args:
        fits: a dict of fits by name, or a list of fits, which are named by their formulas.
        full: the model whose s² serves for ``cp``; by default the one that holds the terms of
            all the others. If none does, ``cp`` is NaN.
        folds: adds ``cv`` and ``cv_se`` from ``cross_validate``, with the same folds for all.
        seed: for dealing the rows into folds.

    >>> from solutions import ols
    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]}
    >>> compare_models([ols("y ~ 1", data), ols("y ~ x", data)])["aic"].round(2).to_dict()
    {'y ~ 1': 2.91, 'y ~ x': 0.33}
    """
    if not isinstance(fits, Mapping | list | tuple) or not fits:
        raise RegressionError("compare_models needs a list of fits, or a dict of fits by name.")
    for fit in fits.values() if isinstance(fits, Mapping) else fits:
        check_fit(fit, "compare_models")
        refuse_clusters(fit, "compare_models", "Use compare or cross_validate, which can.")
    named = dict(fits) if isinstance(fits, Mapping) else {fit.formula: fit for fit in fits}
    if len(named) < len(fits):
        raise RegressionError("Two fits have the same formula. Pass a dict that names them.")
    check_same_rows(named)
    if len({fit.model.intercept for fit in named.values()}) > 1:
        warn("R² is uncentred for a model without an intercept, so compare the other columns.")
    largest = min(named.values(), key=lambda fit: fit.df_resid)
    if full is None and all(_terms(fit) <= _terms(largest) for fit in named.values()):
        full = largest
    scores = [criteria(fit, full=full) for fit in named.values()]
    table = pd.DataFrame([dict(s) for s in scores], pd.Index(list(named), tupleize_cols=False))
    table = table[list(_COLUMNS)].rename_axis("model")
    for name, each in zip(named, scores, strict=True):
        for note in each.notes:
            if not note.startswith("AICc"):
                warn(f"In {name!r}: {note}")
    if folds is not None:
        fold = assign_folds(largest.design, folds, seed)
        table[["cv", "cv_se"]] = [_held_out(name, fit, fold) for name, fit in named.items()]
    return table


def _terms(fit: Fit) -> set[frozenset[str]]:
    return {frozenset(term.parts) for term in fit.model.terms}


def _held_out(name: object, fit: Fit, fold: Any) -> tuple[float, float]:
    try:
        result = validate(fit, fold, "", False)
    except DataError as error:
        warn(f"In {name!r}, cv is NaN. {error}")
        return np.nan, np.nan
    return result.mse, result.se
