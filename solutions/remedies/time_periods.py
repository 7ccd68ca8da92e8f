"""When each row was observed. Serial methods count lags in periods, not in rows kept."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.errors import DataError, counted, listing, warn
from solutions.design import columns
from solutions.design.design_matrix import Design


@dataclass(frozen=True, eq=False)
class Timeline:
    """``order`` sorts the fitted rows by time, and ``periods`` are their times once sorted."""

    order: NDArray[np.intp]
    periods: NDArray[np.int64]
    notes: tuple[str, ...]


def timeline(design: Design, time: Any) -> Timeline:
    """The rows' periods: ``time`` if given, or else their positions in the user's table."""
    notes = []
    if time is None:
        periods = design.rows.astype(np.int64)
        if doubt := _uneven_labels(design):
            warn(doubt)
            notes.append(doubt)
    else:
        periods = _periods(design, time)
    order = np.argsort(periods, kind="stable")
    periods = periods[order] - periods.min()
    steps = np.diff(periods)
    if (steps == 0).any():
        at = int(np.argmin(steps))
        raise DataError(
            f"Rows {listing(design.index[order[at : at + 2]])} have the same time. "
            "A serial method needs one series, with one row in each period."
        )
    if len(steps) and steps.min() > 1 and time is not None:
        raise DataError(
            f"No two rows are in consecutive periods: the shortest step in time is {steps.min()}. "
            "Number the periods so that one step is 1."
        )
    if (steps > 1).any():
        notes.append(
            f"The series lacks {counted(int((steps - 1).sum()), 'period')}, first after "
            f"{columns.row_name(design.index, order[np.argmax(steps > 1)])}. "
            "Lags count the missing periods."
        )
    return Timeline(order, periods, tuple(notes))


def _periods(design: Design, time: Any) -> NDArray[np.int64]:
    if isinstance(time, str):
        if design.table is None or time not in design.table.columns:
            raise DataError(
                f"The fit keeps only the formula's columns, and {time!r} is not one. "
                f"Pass the column itself, as time=data[{time!r}]."
            )
        time = design.table[time]
    column = design.align.column(time, "time")
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.astype("int64")
    if columns.is_date(column):
        raise DataError(
            "Dates do not say how long a period is. Convert them first, with "
            "time=dates.dt.to_period('M') for monthly data, 'D' for daily and so on."
        )
    values = columns.as_numbers(column, "The column")
    if (bad := ~((values == np.round(values)) & (np.abs(values) < 2**53))).any():
        raise DataError(
            f"time must number the periods in whole numbers, but is {values[bad.argmax()]:g} in "
            f"{columns.row_name(design.index, bad.argmax())}."
        )
    return values.astype(np.int64)


def _uneven_labels(design: Design) -> str | None:
    """A warning if the row labels suggest that rows were removed or shuffled before the fit."""
    index = design.index
    dated = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    if len(index) < 3 or not (dated or pd.api.types.is_integer_dtype(index)) or index.hasnans:
        return None
    steps = np.diff(index.astype("int64").to_numpy()) / np.diff(design.rows)
    if not (steps > 0).all() and not (steps < 0).all():
        # Sorting a table by time scrambles its row numbers, so only dates can be out of order.
        if not dated:
            return None
        odd = np.sign(steps) != np.sign(np.median(steps))
    elif isinstance(index, pd.DatetimeIndex) and _working_days(index):
        return None
    else:
        odd = np.abs(steps) > 1.5 * np.abs(steps).min()
    if not odd.any():
        return None
    at = int(odd.argmax())
    return (
        f"The row labels jump from {listing([index[at]])} to {listing([index[at + 1]])}, but the "
        "table's rows are taken as consecutive periods. If they are not, pass time=."
    )


def _working_days(index: pd.DatetimeIndex) -> bool:
    """Whether the dates skip only weekends."""
    days = index.tz_localize(None).to_numpy().astype("datetime64[D]")
    return bool(np.is_busday(days).all() and (np.busday_count(days[:-1], days[1:]) == 1).all())
