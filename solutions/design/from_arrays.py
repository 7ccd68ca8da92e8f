"""A design from arrays or frames, without a formula and without copying a large X."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import DataError, counted
from solutions.design import columns
from solutions.design.alignment import Rows, as_weights
from solutions.design.column_types import with_standard_columns
from solutions.design.containers import as_pandas
from solutions.design.design_matrix import Design, build_design, checksum
from solutions.design.formula import quote
from solutions.design.missing_rows import usable_rows
from solutions.design.numeric_columns import column_model, is_plain

# An X with more numbers than this (32 MB) is borrowed until its rows are needed again.
_COPY_UP_TO = 4_000_000


def design_from_arrays(
    X: Any, y: Any, *, intercept: bool = True, weights: Any = None, missing: str = "drop"
) -> Design:
    """Validate ``X`` (n x k) and ``y`` (n), and match pandas objects by their row labels."""
    given = list(X.values()) if isinstance(X, Mapping) else [X]
    labelled = any(isinstance(item, pd.Series | pd.DataFrame) for item in given)
    labels = [item.index for item in (y, weights) if isinstance(item, pd.Series | pd.DataFrame)]
    X = as_pandas(X)
    named = isinstance(X, pd.DataFrame | Mapping) or getattr(X, "name", None) is not None
    table = with_standard_columns(_as_frame(X, named)) if named else _as_frame(X, named)
    if labels and not labelled and len(labels[0]) == len(table):
        table = table.copy(deep=False)  # In pandas 2, set_axis would copy the values.
        table.index = labels[0]
    if isinstance(y, pd.Series | pd.DataFrame) and len(y) != len(table):
        raise DataError(f"X has {counted(len(table), 'row')} but y has {len(y):,}.")
    column = as_pandas(y)
    if isinstance(column, pd.DataFrame) and column.shape[1] == 1:
        column = column.iloc[:, 0]
    name = "y" if getattr(column, "name", None) is None else str(column.name)
    while name in table.columns:
        name += "_"
    response = Rows.of(table.index).column(y, "y", complete=False).rename(name)
    w = None if weights is None else as_weights(weights, table)
    table = columns.pick(table, list(table.columns)) if table.columns.has_duplicates else table

    if not is_plain(table):
        terms = " + ".join(["1" if intercept else "0", *map(quote, table.columns)])
        both = pd.concat([response, table], axis="columns")
        return build_design(f"{quote(name)} ~ {terms}", both, weights=w, missing=missing)

    values = table.to_numpy(dtype=np.float64)
    Y = columns.as_numbers(response, "The response")
    suspects = table.columns[columns.suspects(values)]
    gaps = {name: np.isnan(Y)} | {c: np.isnan(columns.as_numbers(table[c])) for c in suspects}
    rows, n_missing, notes = usable_rows(gaps, table.index, w, missing)
    borrowed = len(rows) == len(table) and values.size > _COPY_UP_TO
    return Design(
        column_model(list(table.columns), name, intercept=intercept, named=named),
        X=values if borrowed else values[rows],
        Y=Y[rows, None],
        weights=None if w is None else w[rows],
        index=table.index if len(rows) == len(table) else table.index[rows],
        rows=rows,
        n_given=len(table),
        n_missing=n_missing,
        notes=notes,
        checksum=checksum(values) if borrowed else None,
    )


def _as_frame(X: Any, named: bool) -> pd.DataFrame:
    if isinstance(X, pd.Series):
        X = X.to_frame(X.name if named else "x1")
    if isinstance(X, pd.DataFrame | Mapping):
        return columns.as_table(X, "predictors")
    values = columns.as_array(X, "X")
    if values.ndim not in (1, 2):
        raise DataError(f"X must be a vector or a matrix, not of shape {values.shape}.")
    values = values[:, None] if values.ndim == 1 else values
    names = [f"x{j + 1}" for j in range(values.shape[1])]
    table = pd.DataFrame(values, columns=names, copy=False)
    # An array of objects, such as a list with a None in it, may still hold nothing but numbers.
    if values.dtype == object and not any(
        columns.is_factor(column) or columns.is_date(column) for _, column in table.items()
    ):
        return pd.DataFrame(columns.as_matrix(table), columns=names)
    return table
