"""What a column holds, whichever of the many types that can store it has been used."""

from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from pandas.api import types

from solutions.common.arrays import Array

Kind: TypeAlias = Literal["numbers", "truth values", "dates", "durations", "labels"]

LONG = 2**53
"""From here on, neighbouring whole numbers share one float."""

_KINDS: dict[str, Kind] = {"b": "truth values", "M": "dates", "m": "durations"}
_KINDS |= dict.fromkeys("fiuc", "numbers")


def standard(column: pd.Series) -> pd.Series:
    """The same values under a NumPy, nullable, categorical or text type, where NaN is missing."""
    dtype = column.dtype
    if isinstance(dtype, pd.ArrowDtype):
        arrow = column.array.__arrow_array__()
        if hasattr(kind := arrow.type, "index_type"):  # Older pyarrow refuses unsigned codes.
            import pyarrow as pa

            arrow = arrow.cast(pa.dictionary(pa.int64(), kind.value_type, kind.ordered))
        plain = arrow.to_pandas(integer_object_nulls=True, date_as_object=False)
        return standard(plain.set_axis(column.index).rename(column.name))
    if isinstance(dtype, pd.SparseDtype):
        return standard(_like(column, np.asarray(column)))
    if dtype.kind == "f" and not isinstance(dtype, np.dtype):
        return _like(column, column.to_numpy(dtype=dtype.type, na_value=np.nan))
    return _from_objects(column) if types.is_object_dtype(dtype) else column


def with_standard_columns(table: pd.DataFrame) -> pd.DataFrame:
    """The table with each column made standard."""
    if all(isinstance(dtype, np.dtype) and dtype.kind != "O" for dtype in table.dtypes):
        return table
    arrays = {j: standard(column).array for j, (_, column) in enumerate(table.items())}
    return pd.DataFrame(arrays, table.index).set_axis(table.columns, axis="columns")


def _from_objects(column: pd.Series) -> pd.Series:
    values = column.to_numpy()
    if types.infer_dtype(values) == "string":
        return column
    present = ~pd.isna(values)
    held = types.infer_dtype(values[present])
    values = np.where(present, values, None)  # type: ignore[call-overload]
    if held in ("integer", "floating", "mixed-integer-float", "decimal", "empty"):
        numbers = values.astype(np.float64)
        if (np.abs(numbers) >= LONG).any() and held in ("integer", "decimal"):
            whole = [None if value is None else int(value) for value in values]
            for dtype in ("Int64", "UInt64"):
                try:
                    return _like(column, pd.array(whole, dtype=dtype))
                except (OverflowError, TypeError):
                    continue
        return _like(column, numbers)
    if held == "boolean":
        return _like(column, pd.array(values, dtype="boolean"))
    if held in ("datetime", "datetime64", "date"):
        zones = {getattr(value, "tzinfo", None) for value in values[present]}
        return _like(column, pd.to_datetime(values, utc=len(zones) > 1))
    if held in ("timedelta", "timedelta64"):
        return _like(column, pd.to_timedelta(values))
    return column


def _like(column: pd.Series, values: Any) -> pd.Series:
    like: pd.Series = pd.Series(values, column.index, name=column.name)
    return like


def kind_of(column: pd.Series) -> Kind:
    """What a column holds."""
    return _KINDS.get(standard(column).dtype.kind, "labels")


def floats(column: pd.Series) -> Array:
    """A standard column that is not of labels: dates count days since 1970, and durations days."""
    if column.dtype.kind == "M":
        column = pd.to_datetime(column, utc=True) - pd.Timestamp(0, tz="UTC").as_unit("s")
    if column.dtype.kind == "m":
        column = pd.to_timedelta(column) / pd.Timedelta(days=1).as_unit("s")
    if isinstance(column.dtype, np.dtype):
        return column.to_numpy(dtype=np.float64)
    return column.to_numpy(dtype=np.float64, na_value=np.nan)


def exactly(column: pd.Series, *, decimals: bool) -> Any:
    """The numbers with nothing rounded away: long codes stay integers, with 0 where missing.

    With ``decimals``, for comparing and for levels, a float32 0.3 is 0.3 and not 0.30000001.
    """
    values = floats(column)
    if decimals and column.dtype in (np.float32, np.float16):
        distinct, at = np.unique(column.to_numpy(), return_inverse=True)
        return distinct.astype(str).astype(np.float64)[at]
    if column.dtype.kind in "iu" and (np.abs(values) >= LONG).any():
        signed = column.max() < 2**63
        return column.to_numpy(dtype=np.int64 if signed else np.uint64, na_value=0)
    return values
