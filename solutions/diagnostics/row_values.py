"""Values for each row of a fit: the user's own, lined up with it, and some that it implies."""

from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array, by_blocks
from solutions.common.errors import DataError
from solutions.core.fit import Fit
from solutions.design.columns import row_name


def aligned(fit: Fit, values: Any) -> Array:
    """The user's values as finite numbers, n x q. A factor becomes dummies and a date seconds."""
    parts = [np.empty((fit.nobs, 0))]
    for _, column in fit.design.align.table(values, "against").infer_objects().items():
        if pd.api.types.is_datetime64_any_dtype(column):
            column = (column - column.min()).dt.total_seconds()
        if pd.api.types.is_numeric_dtype(column):
            parts.append(column.to_numpy(dtype=np.float64)[:, None])
        elif column.nunique() <= min(fit.nobs // 2, 200):
            parts.append(pd.get_dummies(column, drop_first=True).to_numpy(dtype=np.float64))
        else:
            raise DataError(
                f"The values are text with {column.nunique():,} levels, too many for a factor. "
                "Convert them to numbers, or group them."
            )
    Z = np.hstack(parts)
    if (wild := np.isinf(Z).any(axis=1)).any():
        raise DataError(f"A value is infinite in {row_name(fit.design.index, int(wild.argmax()))}.")
    return Z


def order_of(fit: Fit, order_by: Any) -> pd.Series:
    """One value for each fitted row, from a column that the formula uses or from the values."""
    if isinstance(order_by, str):
        table = fit.design.table
        known = fit.model_matrix() if table is None or order_by not in table else table
        if order_by not in known:
            raise DataError(
                f"The model does not use a column {order_by!r}. Pass its values, as "
                f"data[{order_by!r}]."
            )
        return known[order_by].copy()
    values = fit.design.align.column(order_by, "The variable").infer_objects()
    values = values.rename(getattr(order_by, "name", None))
    if pd.api.types.is_timedelta64_dtype(values):
        values = (values.dt.total_seconds() / 86_400).rename(f"{values.name or 'Time'} (days)")
    return values


def sorting(values: pd.Series) -> Any:
    """The positions that sort numbers, dates or ordered categories; ties keep their order."""
    ordered = isinstance(values.dtype, pd.CategoricalDtype) and values.dtype.ordered
    kind = pd.api.types.infer_dtype(values)
    if not ordered and kind in ("string", "categorical", "mixed", "mixed-integer"):
        raise DataError(
            "Text has no order in time: convert it with pd.to_datetime or pd.to_numeric first."
        )
    return values.argsort(kind="stable").to_numpy()


def centred_fitted(fit: Fit) -> Array:
    """The fitted values less their mean (if there is an intercept), free of cancellation."""
    X, slopes = fit.design.X, fit.params.to_numpy()[int(fit.model.intercept) :]
    if fit.ss_model <= 1e-24 * fit.ss_total:
        return np.zeros(fit.nobs)
    return by_blocks(lambda rows: fit.factor.centre(rows) @ slopes, X)
