"""From a table or a file to a report."""

import shlex
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pandas as pd

from solutions.common.errors import (
    FormulaError,
    RegressionError,
    RegressionWarning,
    check_alpha,
    check_choice,
    warn,
)
from solutions.core.fit import Fit
from solutions.core.least_squares import ols
from solutions.core.robust_covariance import COV_TYPES
from solutions.design.alignment import as_weights
from solutions.design.formula import check_text
from solutions.inference.anova_tables import anova, regression_anova
from solutions.report import flow, tables
from solutions.report.evidence import Evidence
from solutions.report.formula_typos import mended
from solutions.report.result import Report
from solutions.report.script import Script
from solutions.report.source import Source, load, load_new

NEW_ROWS = "In the rows to predict: "


def analyze(
    formula: str,
    data: Any,
    *,
    labels: str | None = None,
    weights: Any = None,
    cov_type: str = "classical",
    alpha: float = 0.05,
    aliased: str = "raise",
    predict: Any = None,
    read_options: Mapping[str, Any] | None = None,
    predict_options: Mapping[str, Any] | None = None,
) -> Report:
    """Fit a model, check it, and say in plain words what to look into next.

    Args:
        formula: as in ``ols``; so are ``weights``, ``cov_type`` and ``aliased``.
        data: a DataFrame, or the path of a file for ``read_table``, whose rows count from 1.
        labels: the column that names the rows, which ``.`` then leaves out. By default, the index.
        alpha: the level of the intervals and of the terms' tests. The checks keep their own.
        predict: new rows, as a DataFrame or a path.
        read_options: keywords for ``read_table``, such as ``{"sheet": 2}``.
        predict_options: the same for ``predict``, which otherwise shares the options that say how
            cells are written.

    >>> from solutions import datasets
    >>> report = analyze("Y ~ .", datasets.load("nineteen_rows"))
    >>> report.statistics[["rsquared", "rmse", "aic"]].round(3).to_dict()
    {'rsquared': 0.142, 'rmse': 2.458, 'aic': 44.179}
    >>> report.finding("signal").statement
    'The data do not show that the predictors explain anything.'
    """
    check_text(formula)
    check_alpha(alpha)
    check_choice("cov_type", cov_type, COV_TYPES)
    if predict is None and predict_options:
        raise RegressionError("Options for the rows to predict need predict= as well.")
    heard: list[str] = []
    with _noted(heard):
        source = load(data, labels, read_options)
        options = {"weights": weights, "cov_type": cov_type, "aliased": aliased}
        table, fit = _fit(formula, source, options)
    new = predictions = None
    if predict is not None:
        with _noted(heard, NEW_ROWS):
            used = [] if fit.design.table is None else list(fit.design.table.columns)
            new = load_new(predict, predict_options, source, used)
            predictions = _predict(fit, new.labelled(keep=True), alpha)

    notes = [*heard, *fit.notes]
    with _noted(notes):
        seen, script = Evidence(fit, new is not None), Script.of(formula, source, table, options)
        found = {"coefficients": tables.coefficients(fit, alpha), "anova": regression_anova(fit)}
        found["terms"] = anova(fit, type=2)
        found["cutoffs"], found["unusual"] = tables.unusual(seen)
        found |= {} if predictions is None else {"predictions": predictions}
        statistics, tests = tables.statistics(seen), seen.tests()
        notes += seen.deleted.reasons if fit.ss_resid else ()
    with _noted([]):  # These warnings are about side calculations, not the user's model.
        findings = flow.findings(seen, script, table, found["terms"], predictions, alpha)
    for message in dict.fromkeys(heard):
        warn(message)
    notes = list(dict.fromkeys(notes))
    return Report(fit, alpha, findings, tuple(notes), found, statistics, tests, seen, source, new)


def _fit(formula: str, source: Source, options: dict[str, Any]) -> tuple[pd.DataFrame, Fit]:
    """The labelled table and its fit. The labels stay a column only if the model names them."""
    weights = options["weights"]
    if weights is not None and not isinstance(weights, str):
        options = options | {"weights": as_weights(weights, source.table)}
    if source.labels is not None and not (isinstance(weights, str) and weights == source.labels):
        table = source.labelled(keep=False)
        try:
            return table, ols(formula, table, **options)
        except FormulaError:
            pass
    table = source.labelled(keep=True)
    try:
        return table, ols(formula, table, **options)
    except FormulaError as error:
        if meant := mended(formula, [str(name) for name in table.columns]):
            raise FormulaError(
                f"Cannot read the formula {formula!r}. Did you mean {shlex.quote(meant)}?"
            ) from error
        raise


def _predict(fit: Fit, new: pd.DataFrame, alpha: float) -> pd.DataFrame:
    unweighted = fit.weighted and fit.design.weight_column not in new.columns
    if unweighted:
        warn("There is no column of weights, so each prediction interval assumes a weight of 1.")
    return tables.predictions(fit, new, alpha, 1.0 if unweighted else None)


@contextmanager
def _noted(notes: list[str], prefix: str = "") -> Iterator[None]:
    """Collect the library's warnings in ``notes``, and put ``prefix`` before them and any error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RegressionWarning)
        try:
            yield
        except RegressionError as error:
            error.args = (f"{prefix}{error}",)
            raise
    for warning in caught:
        if issubclass(warning.category, RegressionWarning):
            notes.append(f"{prefix}{warning.message}")
        else:
            warnings.warn(warning.message, stacklevel=3)
