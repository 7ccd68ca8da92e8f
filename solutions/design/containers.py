"""Tables and columns of other libraries, such as polars and pyarrow, as pandas objects."""

from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import DataError

_FAMILIAR = (pd.DataFrame, pd.Series, pd.Index, pd.api.extensions.ExtensionArray, dict, str, range)


def as_pandas(values: Any) -> Any:
    """A DataFrame or Series for anything whose columns have names or types; else the same object.

    >>> as_pandas([{"x": 1, "g": "a"}]).columns.tolist(), as_pandas([1, 2])
    (['x', 'g'], [1, 2])
    """
    if isinstance(values, _FAMILIAR) or values is None or np.isscalar(values):
        return values
    if isinstance(values, np.ndarray):
        return pd.DataFrame(np.atleast_1d(values)) if values.dtype.names else values
    if isinstance(values, list | tuple):
        rows = [values] if hasattr(values, "_fields") else values
        named = all(isinstance(row, dict) or hasattr(row, "_fields") for row in rows)
        return pd.DataFrame(list(rows)) if rows and named else values
    return _from_arrow(values)


def _from_arrow(values: Any) -> Any:
    import narwhals as nw

    found = nw.from_native(values, pass_through=True, allow_series=True)
    if isinstance(found, nw.LazyFrame):
        raise DataError(
            f"This {type(values).__name__} has not been computed. Call its collect() or compute() "
            "first, or fit it in parts with ols_chunks."
        )
    if isinstance(found, nw.Series):
        return _from_arrow(found.to_frame().to_native()).iloc[:, 0].rename(found.name or None)
    if isinstance(found, nw.DataFrame):
        table = found.to_arrow().to_pandas(types_mapper=pd.ArrowDtype)
        if found.implementation.is_polars():
            # Only an Enum has an order there: a Categorical lists its levels as it met them.
            for name, dtype in found.schema.items():
                if dtype == nw.Categorical:
                    table[name] = pd.Categorical(found[name].to_list())
                elif isinstance(dtype, nw.Enum):
                    table[name] = pd.Categorical(found[name].to_list(), dtype.categories, True)
        return table
    if hasattr(values, "__arrow_c_array__"):  # One batch of rows, or one array.
        import pyarrow as pa

        whole = pa.table(values) if hasattr(values, "schema") else pa.chunked_array([values])
        return _from_arrow(whole)
    return values
