"""The door for users' tables: each column becomes finite floats or a factor, or is refused."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from solutions.common.arrays import Array
from solutions.common.errors import DataError, counted, listing, suggestion, warn
from solutions.design.column_types import floats, kind_of, standard
from solutions.design.containers import as_pandas

# Numbers stored as text pass for a factor's labels only if there are this few of them.
_FEW_LEVELS = 12
_NUMERAL = re.compile(r"\s*[-+−$€£¥]*\s*[.,]?\d[\d.,\s]*([eE][-+]?\d+)?%?\s*")


def as_table(data: Any, what: str = "data") -> pd.DataFrame:
    """A DataFrame with text column names, from any table or a dict of columns or of values."""
    data = as_pandas(data)
    if isinstance(data, Mapping):
        data = _from_mapping(data, what)
    if not isinstance(data, pd.DataFrame):
        raise DataError(
            f"The {what} must be a DataFrame (pandas, polars or pyarrow) or a dict of columns, "
            f"not a {type(data).__name__}."
        )
    names = data.columns.tolist()
    if all(type(name) is str for name in names):
        return data
    return data.set_axis(list(map(str, names)), axis="columns")


def _from_mapping(data: Mapping[Any, Any], what: str) -> pd.DataFrame:
    labelled = [column.index for column in data.values() if isinstance(column, pd.Series)]
    if len(labelled) < len(data) and any(not i.equals(labelled[0]) for i in labelled):
        raise DataError(f"The {what} mix plain arrays with Series whose row labels differ.")
    given = {name: _as_column(values) for name, values in data.items()}
    listed = {name: values for name, values in given.items() if types.is_list_like(values)}
    try:
        return pd.DataFrame(given if listed or not given else [given])
    except (ValueError, TypeError):
        shapes = (f"{name}: {np.array(v, dtype=object).shape}" for name, v in listed.items())
        raise DataError(
            f"The {what} do not form a table. Each column needs one value for each row, and the "
            f"shapes are {listing(shapes)}."
        ) from None


def _as_column(values: Any) -> Any:
    if isinstance(values, list | tuple):
        # Beside None, pandas would round long codes to floats.
        gaps = any(value is None for value in values)
        return standard(pd.Series(values, dtype=object)).array if gaps else values
    if isinstance(values, np.ndarray) and values.ndim == 0:
        return values[()]
    converted = as_pandas(values)
    return converted.array if converted is not values and converted.ndim == 1 else converted


def pick(table: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """The named columns, each of which must be there exactly once."""
    return table.take(places(table, names), axis="columns")


def by_name(table: pd.DataFrame) -> dict[str, pd.Series]:
    """The columns of a table whose names are distinct."""
    return {str(name): column for name, column in table.items()}


def places(table: pd.DataFrame, names: Sequence[str]) -> list[int]:
    """Where those columns stand."""
    known = table.columns.tolist()
    place = {name: j for j, name in enumerate(known)}
    repeated = {name for j, name in enumerate(known) if place[name] != j}
    for name in names:
        if name not in place:
            raise DataError(f"The data have no column {name!r}. {suggestion(name, known)}")
        if name in repeated:
            raise DataError(f"The data have several columns named {name!r}. Rename all but one.")
    return [place[name] for name in names]


def row_name(index: pd.Index, position: int | np.integer[Any]) -> str:
    """A row as a message names it: by the user's own label."""
    return f"row {listing([index[int(position)]])}"


def is_date(column: pd.Series) -> bool:
    """Whether a column holds dates or times."""
    return kind_of(column) == "dates"


def is_factor(column: pd.Series) -> bool:
    """Whether a column holds labels, as against numbers, truth values, dates or durations."""
    return kind_of(column) == "labels"


def as_numbers(column: pd.Series, role: str = "The column") -> Array:
    """Floats, with NaN for missing. Dates count days since 1970, and durations count days."""
    column = standard(column)
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = standard(column.astype(object))
    if is_factor(column) and column.isna().all():
        return np.full(len(column), np.nan)
    if is_factor(column):
        words = (
            pd.to_numeric(column.astype(str), errors="coerce").isna() & column.notna()
        ).to_numpy()
        at = np.argmax(words if words.any() else column.notna().to_numpy())
        raise DataError(
            f"{role} {column.name!r} must hold numbers, but {row_name(column.index, at)} holds "
            f"the text {str(column.iloc[at])!r}. Correct it, or convert with pandas.to_numeric."
        )
    if column.dtype.kind == "c":
        raise DataError(f"{role} {column.name!r} holds complex numbers.")
    values = floats(column)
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


def factorize(column: pd.Series) -> tuple[NDArray[np.intp], list[Any]]:
    """Each row's position among the distinct values (-1 if missing), and those values."""
    try:
        codes, values = column.array.factorize()
    except TypeError:
        at = np.argmax([not types.is_hashable(cell) for cell in column])
        raise DataError(
            f"The column {column.name!r} holds a {type(column.iloc[at]).__name__} in "
            f"{row_name(column.index, at)}. Each cell must be one number or one label."
        ) from None
    return codes, values.tolist()


def as_labels(column: pd.Series) -> "pd.Categorical[Any]":
    """A standard column as a Categorical: its own, or else of its values as text, in order."""
    if isinstance(column.array, pd.Categorical):
        return column.array
    codes, values = factorize(column)
    levels = sorted(set(map(str, values)))
    place = {level: j for j, level in enumerate(levels)}
    codes = np.array([*(place[str(value)] for value in values), -1])[codes]
    return pd.Categorical.from_codes(codes, pd.Index(levels, dtype=object), validate=False)


def check_labels(column: pd.Series, labels: "pd.Categorical[Any]", *, advise: bool) -> None:
    """Refuse, or else warn of, a factor of text that is a column of numbers gone wrong."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return
    levels = labels.categories[np.unique(labels.codes)]
    numeric = np.array([bool(_NUMERAL.fullmatch(level)) for level in levels.tolist()])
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
    if advise and not odd.empty:
        warn(message)


def as_array(values: Any, name: str) -> Any:
    """An array, in which masked entries have become NaN."""
    if isinstance(values, np.ma.MaskedArray):
        return np.ma.filled(values.astype(np.float64), np.nan)
    if isinstance(converted := as_pandas(values), pd.DataFrame) and converted is not values:
        raise DataError(f"To be matched by its column names, {name} must be a pandas DataFrame.")
    try:
        return np.asarray(values)
    except ValueError:
        raise DataError(f"The rows of {name} differ in length.") from None


def warn_of_rounded_codes() -> None:
    """Say that a factor's levels are floats too long to be told apart."""
    warn(
        "A factor's codes are stored as floats of 16 or more digits, so different codes may have "
        "been rounded to the same one. Read that column as text or as Int64."
    )
