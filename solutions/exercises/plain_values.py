"""Arguments and results as JSON data, the only form in which they cross between processes."""

import numbers
import sys
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from solutions.common.errors import RegressionError

# None, a number, text, a list of these, or one of them tagged as {"tuple" | "set" | "dict": ...}.
# Anything else is {"other": what it was}, which equals nothing.
Plain: TypeAlias = Any

MOST_VALUES = 100_000
_DEEPEST = 8


class _TooLargeError(Exception):
    pass


def _is_pandas(value: object, *names: str) -> bool:
    # A kernel that never imported pandas need not pay for it here.
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, tuple(getattr(pandas, n) for n in names))


def to_plain(value: object) -> Plain:
    """The values that a result holds, without its class and so without its own ``==``.

    >>> to_plain((np.float32(0.5), np.eye(2, dtype=int), print))
    {'tuple': [0.5, [[1, 0], [0, 1]], {'other': 'builtin_function_or_method'}]}
    """
    room = MOST_VALUES

    def walk(item: Any, depth: int) -> Plain:
        nonlocal room
        room -= 1
        if room < 0 or depth > _DEEPEST:
            raise _TooLargeError
        if item is None:
            return None
        if isinstance(item, str):
            return str(item)[:200]
        if isinstance(item, numbers.Integral | np.bool_):
            return int(item) if abs(int(item)) < 2**63 else {"other": "huge integer"}
        if isinstance(item, numbers.Number):
            number = complex(item)  # type: ignore[call-overload]
            # np.linalg.eig gives real eigenvalues a complex type and a trace of rounding.
            real = not abs(number.imag) > 1e-12 * max(abs(number.real), 1)
            return number.real if real else {"other": "complex number"}
        if _is_pandas(item, "Series", "DataFrame", "Index") or _is_extension_array(item):
            item = item.to_numpy()
        if isinstance(item, np.ndarray):
            if item.size > room:
                raise _TooLargeError
            if type(item) is np.ndarray and item.dtype == np.float64:
                room -= item.size
                return item.tolist()
            return walk(item.tolist(), depth + 1)
        if isinstance(item, Mapping):
            return {"dict": {str(k)[:200]: walk(v, depth + 1) for k, v in item.items()}}
        if isinstance(item, set | frozenset):
            return {"set": sorted((walk(i, depth + 1) for i in item), key=order)}
        if isinstance(item, list | tuple | range):
            parts = [walk(i, depth + 1) for i in item]
            return {"tuple": parts} if isinstance(item, tuple) else parts
        return {"other": type(item).__name__}

    try:
        return walk(value, 0)
    except _TooLargeError:
        return {"other": f"collection of more than {MOST_VALUES:,} values"}
    except (ArithmeticError, TypeError, ValueError):
        return {"other": type(value).__name__}


def _is_extension_array(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.api.extensions.ExtensionArray)


def order(item: Plain) -> tuple[float, str]:
    """A sort key that puts numbers in order, and everything else in the order of its text."""
    return (item, "") if isinstance(item, int | float) else (0, str(item).strip().casefold())


def pack(value: Any) -> Plain:
    """An argument as JSON data, from which :func:`unpack` builds a fresh copy.

    >>> unpack(pack((np.arange(2.0), {"k": 3})))
    (array([0., 1.]), {'k': 3})
    """
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list):
        return [pack(item) for item in value]
    if isinstance(value, tuple):
        return {"tuple": pack(list(value))}
    if isinstance(value, dict):
        return {"dict": [[pack(key), pack(item)] for key, item in value.items()]}
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufUO":
        flat = value.ravel().tolist()
        items = pack(flat) if value.dtype.kind == "O" else flat
        return {"array": items, "dtype": str(value.dtype), "shape": list(value.shape)}
    if _is_pandas(value, "Series"):
        return _pack_column(value) | {"index": pack(value.index.tolist())}
    if _is_pandas(value, "DataFrame"):
        columns = [_pack_column(column) for _, column in value.items()]
        return {"frame": columns, "index": pack(value.index.tolist())}
    raise RegressionError(
        f"An exercise cannot hand over a {type(value).__name__}. Use numbers, text, arrays, "
        "Series and DataFrames, or lists, tuples and dicts of them."
    )


def _pack_column(column: Any) -> dict[str, Plain]:
    missing = column.isna().tolist()
    items = [None if gone else item for item, gone in zip(column.tolist(), missing, strict=True)]
    packed = {"series": pack(items), "name": pack(column.name), "dtype": str(column.dtype)}
    if packed["dtype"] == "object" and all(isinstance(item, str | None) for item in items):
        packed["dtype"] = "str"  # As pandas 3 calls it, so that a seed packs alike in pandas 2.
    if packed["dtype"] == "category":
        packed |= {"levels": pack(column.cat.categories.tolist()), "ordered": column.cat.ordered}
    return packed


def unpack(data: Plain) -> Any:
    """The argument that :func:`pack` was given."""
    if isinstance(data, list):
        return [unpack(item) for item in data]
    if not isinstance(data, dict):
        return data
    if "tuple" in data:
        return tuple(unpack(data["tuple"]))
    if "dict" in data:
        return {unpack(key): unpack(item) for key, item in data["dict"]}
    if "array" in data:
        return np.array(data["array"], dtype=data["dtype"]).reshape(data["shape"])

    import pandas as pd

    index = unpack(data["index"])
    if "frame" in data:
        columns = [unpack(column | {"index": data["index"]}) for column in data["frame"]]
        return pd.DataFrame({column.name: column.array for column in columns}, index=index)
    dtype = data["dtype"]
    if dtype == "category":
        dtype = pd.CategoricalDtype(data["levels"], data["ordered"])
    return pd.Series(data["series"], index=index, dtype=dtype, name=unpack(data["name"]))
