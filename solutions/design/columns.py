"""The door for users' tables: each column becomes finite floats or a factor, or is refused."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from solutions.common.arrays import Array
from solutions.common.errors import DataError, counted, listing, suggestion, warn

# Numbers stored as text pass for a factor's labels only if there are this few of them.
_FEW_LEVELS = 12
_NUMBER_TYPES = ("integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty")


def as_table(data: Any, what: str = "data") -> pd.DataFrame:
    """A DataFrame with text column names, from a DataFrame or a dict of columns or of values."""
    if isinstance(data, Mapping):
        labelled = [column.index for column in data.values() if isinstance(column, pd.Series)]
        one_row = bool(data) and all(np.ndim(value) == 0 for value in data.values())
        if len(labelled) < len(data) and any(not i.equals(labelled[0]) for i in labelled):
            raise DataError(f"The {what} mix plain arrays with Series whose row labels differ.")
        try:
            data = pd.DataFrame([data] if one_row else dict(data))
        except ValueError as error:
            raise DataError(f"The {what} do not form a table: {error}.") from None
    if not isinstance(data, pd.DataFrame):
        raise DataError(
            f"The {what} must be a pandas DataFrame or a dict of columns, "
            f"not a {type(data).__name__}."
        )
    table: pd.DataFrame = data.set_axis(list(map(str, data.columns.tolist())), axis="columns")
    return table


def pick(table: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """The named columns, each of which must be there exactly once."""
    known, repeated = set(table.columns.tolist()), set(table.columns[table.columns.duplicated()])
    for name in names:
        if name not in known:
            raise DataError(f"The data have no column {name!r}. {suggestion(name, table.columns)}")
        if name in repeated:
            raise DataError(f"The data have several columns named {name!r}. Rename all but one.")
    return table[list(names)]


def row_name(index: pd.Index, position: int | np.integer[Any]) -> str:
    """A row as a message names it: by the user's own label."""
    return f"row {listing([index[int(position)]])}"


def is_date(column: pd.Series) -> bool:
    """Whether a column holds dates or times."""
    return types.infer_dtype(column) in ("datetime64", "datetime", "date")


def is_factor(column: pd.Series) -> bool:
    """Whether a column holds labels, as against numbers, truth values, dates or durations."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return True
    numeric = types.is_numeric_dtype(column) or types.is_timedelta64_dtype(column)
    return not (numeric or is_date(column) or types.infer_dtype(column) in _NUMBER_TYPES)


def as_numbers(column: pd.Series, role: str = "The column") -> Array:
    """Floats, with NaN for missing. Dates count days since 1970, and durations count days."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if is_factor(column):
        words = (pd.to_numeric(column, errors="coerce").isna() & column.notna()).to_numpy()
        at = np.argmax(words if words.any() else column.notna().to_numpy())
        raise DataError(
            f"{role} {column.name!r} must hold numbers, but {row_name(column.index, at)} holds "
            f"the text {str(column.iloc[at])!r}. Correct it, or convert with pandas.to_numeric."
        )
    if types.is_complex_dtype(column):
        raise DataError(f"{role} {column.name!r} holds complex numbers.")
    if is_date(column):
        column = pd.to_datetime(column, utc=True) - pd.Timestamp(0, tz="UTC")
    if types.is_timedelta64_dtype(column):
        column = pd.to_timedelta(column) / pd.Timedelta(days=1)
    values = column.to_numpy(dtype=np.float64, na_value=np.nan)
    if (infinite := np.isinf(values)).any():
        raise DataError(
            f"{role} {column.name!r} is infinite in {row_name(column.index, infinite.argmax())}. "
            "Correct the value, or set it to NaN to leave the row out."
        )
    return values


def as_matrix(table: pd.DataFrame) -> Array:
    """A copy of the columns as floats, with NaN for missing; none may be a date or infinite."""
    if all(isinstance(dtype, np.dtype) and dtype.kind in "fiub" for dtype in set(table.dtypes)):
        values = table.to_numpy(dtype=np.float64, copy=True)
        if not np.isinf(values[:, suspects(values)]).any():
            return values
    values = np.empty(table.shape, order="F")
    for j, (name, column) in enumerate(table.items()):
        if is_date(column):
            raise DataError(f"The column {name!r} must hold numbers, not dates.")
        values[:, j] = as_numbers(column)
    return values


def suspects(values: Array) -> NDArray[np.intp]:
    """The columns that may hold NaN or infinity, found in one fast pass: their sums do too."""
    with np.errstate(all="ignore"):
        return np.flatnonzero(~np.isfinite(np.ones(len(values)) @ values))


def as_factor(column: pd.Series, *, declared: bool = False) -> "pd.Categorical[Any]":
    """A factor of the levels that occur. Unless ``declared``, refuse numbers gone wrong."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        factor = pd.Categorical(column).remove_unused_categories()
    else:
        factor = pd.Categorical(column.astype(str))
        if not declared:
            _refuse_numbers_as_text(column, factor.categories)
    if any(str(level).startswith("__") for level in factor.categories):
        # formulaic takes such a level for metadata and would drop its column.
        raise DataError(f"A level of {column.name!r} starts with two underscores. Rename it.")
    return factor


def _refuse_numbers_as_text(column: pd.Series, levels: pd.Index) -> None:
    numeric = np.asarray(
        levels.str.fullmatch(r"\s*[-+−$€£¥]*\s*[.,]?\d[\d.,\s]*([eE][-+]?\d+)?%?\s*")
    )
    if numeric.sum() <= len(levels) / 2:
        return
    odd = levels[~numeric]
    if odd.empty:
        odd = levels[pd.to_numeric(levels.to_series(), errors="coerce").isna().to_numpy()]
    at = np.argmax(column.astype(str).isin(odd).to_numpy())
    message = (
        f"The column {column.name!r} looks numeric but is stored as text: "
        f"{row_name(column.index, at)} holds {str(column.iloc[at])!r}. Correct or convert it, "
        f"or write C(...) round its name if it is a factor with {counted(len(levels), 'level')}."
    )
    if len(levels) > min(_FEW_LEVELS, len(column) / 2):
        raise DataError(message)
    if not odd.empty:
        warn(message)


def as_array(values: Any, name: str) -> Any:
    """An array, in which masked entries have become NaN."""
    if isinstance(values, np.ma.MaskedArray):
        return np.ma.filled(values.astype(np.float64), np.nan)
    try:
        return np.asarray(values)
    except ValueError:
        raise DataError(f"The rows of {name} differ in length.") from None


def warn_of_missing_rows(labels: pd.Index) -> None:
    """Say which new rows get no prediction."""
    warn(
        f"The prediction is NaN for {counted(len(labels), 'new row')} "
        f"with a missing value: {listing(labels)}."
    )
