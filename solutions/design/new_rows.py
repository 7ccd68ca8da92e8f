"""New rows, in whatever form they come, as columns like those that were fitted."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import DataError, counted, listing, warn
from solutions.design import columns
from solutions.design.column_types import kind_of, standard
from solutions.design.containers import as_pandas


def as_new_table(new: Any, names: Sequence[str], *, by_position: bool = False) -> pd.DataFrame:
    """A table with the predictors ``names``. Only what has no names may go ``by_position``."""
    new = as_pandas(new)
    if isinstance(new, pd.Series):
        if list(names) != [new.name] and (not names or set(names) & set(map(str, new.index))):
            new = pd.DataFrame(
                {name: [value] for name, value in new.items()}, index=[new.name or 0]
            )
        elif new.name is not None or not by_position:
            new = new.to_frame()
    if not by_position or isinstance(new, pd.DataFrame | Mapping):
        return columns.as_table(new, "new rows")
    if isinstance(new, pd.Series):
        return in_order(new.to_frame(), names)
    values = columns.as_array(new, "the new data")
    if values.ndim > 2:
        raise DataError(f"The new data must be a matrix, not of shape {values.shape}.")
    if values.ndim < 2:
        values = values.reshape((-1, 1) if len(names) == 1 else (1, -1))
    return in_order(pd.DataFrame(values), names)


def in_order(table: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """The table's columns under these names, by position."""
    if table.shape[1] != len(names):
        raise DataError(
            f"The new data have {counted(table.shape[1], 'column')}, "
            f"but the model was given {len(names)}."
        )
    return table.set_axis(list(names), axis="columns")


def like_fitted(column: pd.Series, fitted: pd.Series) -> pd.Series:
    """A new column of the kind that the fit had; labels get the fit's levels and order."""
    column, kind = standard(column), kind_of(fitted)
    if kind == "labels":
        return pd.Series(_with_levels(column, fitted), column.index, name=column.name)
    if kind == "dates" and column.isna().all():
        return pd.Series(pd.NaT, column.index, dtype=fitted.dtype, name=column.name)
    given = kind_of(column)
    if (given == "dates") != (kind == "dates") or (given == "durations" != kind):
        raise DataError(f"The column {column.name!r} held {kind} in the fit, and must here.")
    if given == "dates":
        return _in_zone(column, fitted.dt.tz)
    if given == "labels":
        columns.as_numbers(column)  # Categories may be numbers; text is refused.
        return standard(column.astype(object))
    return column


def _in_zone(dates: pd.Series, zone: Any) -> pd.Series:
    """Dates in the fit's time zone, which those without one are taken to be in."""
    if zone is None and dates.dt.tz is not None and str(dates.dt.tz) != "UTC":
        raise DataError(
            f"The dates in {dates.name!r} have a time zone, and those of the fit had none. "
            "Remove it with .dt.tz_localize(None)."
        )
    if dates.dt.tz is None:
        summer = np.ones(len(dates), dtype=bool)
        return pd.Series(dates.dt.tz_localize(zone, ambiguous=summer, nonexistent="shift_forward"))
    return pd.Series(dates.dt.tz_convert(zone))


def _with_levels(column: pd.Series, fitted: pd.Series) -> "pd.Categorical[Any]":
    known = columns.as_labels(fitted)
    place = {str(level): j for j, level in enumerate(known.categories)}
    place |= {level: j for j, level in enumerate(known.categories)}
    codes, values = columns.factorize(column)
    levels, positions = list(known.categories), []
    for j, value in enumerate(values):
        whole = int(value) if isinstance(value, float) and value.is_integer() else value
        at = next((place[key] for key in (value, str(value), str(whole)) if key in place), None)
        if at is None:
            # A comparison with a new level is just false, unless its place or its type is unknown.
            if known.ordered or isinstance(value, str) != isinstance(levels[0], str):
                raise DataError(
                    f"{column.name!r} has the level {listing([whole])} in "
                    f"{columns.row_name(column.index, np.argmax(codes == j))}, which the fit never "
                    f"saw. Its levels are {listing(known.categories, most=12)}."
                )
            at = len(levels)
            levels.append(value)
        positions.append(at)
    return pd.Categorical.from_codes(
        np.array([*positions, -1])[codes], pd.Index(levels), known.ordered
    )


def warn_of_missing_rows(labels: pd.Index, across_rows: Sequence[str] = ()) -> None:
    """Say which new rows get no prediction."""
    lags = f" {listing(across_rows)} is worked out within the new rows." if across_rows else ""
    warn(
        f"The prediction is NaN for {counted(len(labels), 'new row')} "
        f"with a missing value: {listing(labels)}.{lags}"
    )
