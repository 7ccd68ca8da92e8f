"""The report as plain values, for JSON. docs/report.md describes the format."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solutions.report.contents import Contents

FORMAT_VERSION = 1


def as_record(report: Contents) -> dict[str, Any]:
    """Every number and finding; of the fitted rows, only the unusual ones."""
    fit, source, predictions = report.fit, report._source, report.predictions
    fields = ("name", "variant", "null", "statistic", "df", "pvalue", "notes")
    positions = fit.design.rows[report._tables["unusual"]["at"].to_numpy(dtype=np.intp)]
    record = {
        "format": "regbook report",
        "format_version": FORMAT_VERSION,
        "file": source.path and Path(source.path).name,
        "formula": fit.formula,
        "response": fit.model.responses[0],
        "equation": report.equation,
        "intercept": fit.model.intercept,
        "weighted": fit.weighted,
        "cov_type": fit.cov_type,
        "alpha": report.alpha,
        "rows": len(source.table),
        "nobs": fit.nobs,
        "n_missing": fit.design.n_missing,
        "df_model": fit.df_model,
        "df_resid": fit.df_resid,
        "df_inference": fit.df_inference,
        "n_clusters": fit.n_clusters,
        "structure": report.structure,
        "descriptives": _rows(report.descriptives, "variable"),
        "levels": report.levels.to_dict("records"),
        "statistics": report.statistics.to_dict(),
        "coefficients": _rows(report.coefficients, "name"),
        "anova": _rows(report.anova, "source"),
        "terms": _rows(report.terms, "term"),
        "tests": {key: {f: getattr(test, f) for f in fields} for key, test in report.tests.items()},
        "cutoffs": report.cutoffs.to_dict("records"),
        "unusual": _rows(report.unusual.assign(position=positions), "row"),
        "predictions": None if predictions is None else _rows(predictions, "row"),
        "headline": report.headline,
        "findings": [asdict(finding) for finding in report.findings],
        "notes": report.notes,
    }
    return {key: _plain(value) for key, value in record.items()}


def _rows(table: pd.DataFrame, key: str) -> list[dict[Any, Any]]:
    rows = zip(table.index.tolist(), table.to_dict("records"), strict=True)
    return [{key: label, **row} for label, row in rows]


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value if isinstance(value, str | int | None) else str(value)
