"""From a table or a file to a report."""

import shlex
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from solutions.common.errors import (
    FormulaError,
    RegressionError,
    RegressionWarning,
    SlowFitWarning,
    check_alpha,
    check_choice,
    warn,
)
from solutions.core.cluster_covariance import CLUSTER_TYPES
from solutions.core.fit import Fit
from solutions.core.least_squares import ols
from solutions.core.robust_covariance import COV_TYPES
from solutions.design.alignment import as_clusters, as_weights
from solutions.design.formula import check_text, parse, plain_sum
from solutions.inference.anova_tables import anova, regression_anova
from solutions.io.layout import transpose_hint
from solutions.report import flow, tables
from solutions.report.evidence import Evidence
from solutions.report.formula_typos import has_dot, mended
from solutions.report.result import Report
from solutions.report.script import Script
from solutions.report.source import Source, load, load_new
from solutions.report.structure import check_time, structure
from solutions.report.variables import descriptives

NEW_ROWS = "In the rows to predict: "


def analyze(
    formula: str,
    data: Any,
    *,
    labels: str | None = None,
    time: str | None = None,
    cluster: Any = None,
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
        formula: as in ``ols``; so are ``weights``, ``cluster``, ``cov_type`` and ``aliased``.
        data: a table, or the path of a file for ``read_table``, whose rows count from 1.
        labels: the column that names the rows, which ``.`` then leaves out. By default, the index.
        time: the column that orders the rows in time, which ``.`` then leaves out. Without it or
            ``cluster``, the report looks for dates, years and repeated labels in every column.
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
    check_choice("cov_type", cov_type, COV_TYPES + CLUSTER_TYPES)
    if predict is None and predict_options:
        raise RegressionError("Options for the rows to predict need predict= as well.")
    heard: list[str] = []
    with _noted(heard):
        others = [name for name in (labels, time, cluster, weights) if isinstance(name, str)]
        source = load(data, labels, read_options, partial(_used, formula, others))
        if time is not None:
            check_time(time, source.table)
        if not isinstance(weights, str | None):
            weights = as_weights(weights, source.table)
        if isinstance(cluster, str) and cluster not in source.table.columns:
            source = source.with_label_as_column(cluster)
        if not isinstance(cluster, str | None):
            cluster = as_clusters(cluster, source.table).to_numpy()
        options = {"weights": weights, "cluster": cluster, "cov_type": cov_type, "aliased": aliased}
        formula, table, fit = _fit(formula, source, time, options)
        rows = structure(fit, table, time)
    new = predictions = None
    if predict is not None:
        with _noted(heard, NEW_ROWS):
            used = [] if fit.design.table is None else list(fit.design.table.columns)
            used += filter(None, [fit.design.weight_column])
            new = load_new(predict, predict_options, source, used)
            predictions = _predict(fit, new.labelled(keep=True), alpha)

    notes = [*heard, *fit.notes]
    with _noted(notes):
        seen = Evidence(fit, new is not None, rows, None if table.index.is_unique else source.place)
        if (rows := seen.dependence.widened()) is not seen.structure:
            seen = replace(seen, structure=rows)
        script = Script.of(formula, fit, source, table, options)
        found = {"coefficients": tables.coefficients(fit, alpha), "anova": regression_anova(fit)}
        found["terms"] = anova(fit, type=2)
        found["descriptives"], found["levels"] = descriptives(fit, table)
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


def _used(formula: str, others: list[str], names: list[str]) -> list[str]:
    """Those of a file's columns that the analysis names."""
    try:
        if (variables := plain_sum(formula, names)) is None:
            parsed = parse(formula, names)
            variables = list(parsed.variables([*parsed.left, *parsed.right]).values())
    except FormulaError:  # The fit will say what is wrong with it.
        variables = []
    wanted = {*variables, *others}
    return [name for name in names if name in wanted]


def _fit(
    formula: str, source: Source, time: str | None, options: dict[str, Any]
) -> tuple[str, pd.DataFrame, Fit]:
    """The formula, the labelled table and its fit.

    The labels stay a column only if the model names them, and ``.`` stands for neither them nor the
    time. A formula that would have the time in its ``.`` comes back written out.
    """
    named = [value for key in ("weights", "cluster") if isinstance(value := options[key], str)]
    table = source.labelled(keep=source.labels in named)
    spare = [time] if has_dot(formula) and time in table.columns and time not in named else []
    if spare or (source.labels is not None and source.labels not in named):
        try:
            fit = ols(formula, table.drop(columns=spare) if spare else table, **options)
            return fit.formula if spare else formula, table, fit
        except FormulaError:
            pass
    table = source.labelled(keep=True)
    try:
        return formula, table, ols(formula, table, **options)
    except FormulaError as error:
        if meant := mended(formula, [str(name) for name in table.columns]):
            raise FormulaError(
                f"Cannot read the formula {formula!r}. Did you mean {shlex.quote(meant)}?"
            ) from error
        if source.path and (hint := transpose_hint(source.table, formula)):
            raise FormulaError(f"{str(error).partition('. ')[0].rstrip('.')}.{hint}") from error
        raise


def _predict(fit: Fit, new: pd.DataFrame, alpha: float) -> pd.DataFrame:
    unweighted = fit.weighted and fit.design.weight_column not in new.columns
    if unweighted:
        warn("There is no column of weights, so each prediction interval assumes a weight of 1.")
    return tables.predictions(fit, new, alpha, 1.0 if unweighted else None)


@contextmanager
def _noted(notes: list[str], prefix: str = "") -> Iterator[None]:
    """Collect the library's warnings in ``notes``, and put ``prefix`` before them and any error."""
    show = warnings.showwarning

    def note(message: Warning | str, category: type[Warning], *where: Any) -> None:
        # The warning of a long wait is of no use after it.
        if issubclass(category, SlowFitWarning) or not issubclass(category, RegressionWarning):
            show(message, category, *where)
        else:
            notes.append(f"{prefix}{message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", RegressionWarning)
        warnings.showwarning = note  # type: ignore[assignment]
        try:
            yield
        except RegressionError as error:
            error.args = (f"{prefix}{error}",)
            raise
