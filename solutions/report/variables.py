"""The columns of the table behind a model: which term uses which, and their statistics."""

import re

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.core.fit import Fit
from solutions.design.column_types import standard
from solutions.design.columns import as_numbers, is_date, is_factor
from solutions.design.formula import parse, quote

_MEASURES = ["n", "missing", "mean", "sd", "min", "max"]


def term_variables(fit: Fit) -> list[set[str]]:
    """The columns of the table that each term uses."""
    names = [] if fit.design.table is None else list(fit.design.table.columns)
    found = []
    for term in fit.model.terms:
        if term.name in names:
            found.append({term.name})
        else:
            formula = parse(fit.model.formula([term]), names)
            found.append(set(formula.variables(formula.right).values()))
    return found


def looks_back(fit: Fit) -> bool:
    """Whether the formula takes values from earlier rows."""
    return bool(re.search(r"\.(diff|shift|pct_change|rolling|cumsum)\(", fit.formula))


def descriptives(fit: Fit, table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The statistics of each variable over all the table's rows, and the counts of each level.

    Dates have only their first and last, as text, and a factor has only its counts.
    """
    used = [] if fit.design.table is None else list(fit.design.table.columns)
    declared = tuple(part for term in fit.model.terms for part in term.factors)
    rows, counts = {}, []
    for name in dict.fromkeys([*used, *filter(None, [fit.design.weight_column])]):
        column = standard(table[name]).dropna()
        row: dict[str, object] = {"n": len(column), "missing": len(table) - len(column)}
        calls = (f"C({quote(name)})", f"C({quote(name)},")
        if is_factor(column) or any(part.startswith(calls) for part in declared):
            counts += [(name, level, n, n / len(column)) for level, n in _levels(column).items()]
        elif is_date(column):
            row |= {"min": _label(column.min()), "max": _label(column.max())}
        if not is_factor(column) and not is_date(column):
            row |= _moments(as_numbers(column[~column.isin([np.inf, -np.inf])]))
        rows[name] = row
    levels = pd.DataFrame(counts, columns=["variable", "level", "count", "share"])
    return pd.DataFrame(list(rows.values()), list(rows), _MEASURES), levels


def _moments(x: Array) -> dict[str, float]:
    scale = 2.0 ** np.frexp(np.abs(x).max())[1] / 2  # Squares of huge values would overflow.
    with np.errstate(all="ignore"):
        sd = (x / scale).std(ddof=1) * scale if len(x) > 1 else np.nan
        return {"mean": (x / scale).mean() * scale, "sd": sd, "min": x.min(), "max": x.max()}


def _levels(column: pd.Series) -> dict[str, int]:
    """The count of each level that occurs, in the order of the levels."""
    if is_factor(column) and not isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(str)
    return {_label(k): int(n) for k, n in column.value_counts().sort_index().items() if n}


def _label(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).removesuffix(" 00:00:00")
