"""Dates as people write them: 2024-01-31, 31.01.2024, 1/31/24 10:00, 2024Q1 and 2024年1月."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import DataError
from solutions.io.cells import Cells

_FORMATS = (
    *("%Y/%m/%d", "%Y/%m", "%m/%Y", "%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y"),
    *("%d/%b/%Y", "%d/%B/%Y", "%b/%d/%Y", "%B/%d/%Y", "%d/%b/%y", "%d%b%Y"),
    *("%b/%Y", "%B/%Y", "%Y/%b", "%b/%y", "%Y年"),
)
# These pass for dates only where the caller says so.
_NUMBERS = ("%Y", "%Y%m", "%Y%m%d")
_TIME = r"[ T](\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?(?: ?(?:Z|UTC|[-+]\d\d:?\d\d))?)$"
_QUARTERS = dict(zip("1234一二三四", ["1", "4", "7", "10"] * 2, strict=True))


def as_dates(column: "pd.Series[Any]") -> "pd.Series[Any] | None":
    """A column as dates, or None if it does not hold them. Numbers never count as dates.

    Where day and month could change places, the reading that spans less time is taken.

    >>> as_dates(pd.Series(["2024Q1", "2024Q3"])).dt.month.tolist(), as_dates(pd.Series(["a"]))
    ([1, 7], None)
    """
    if pd.api.types.is_datetime64_any_dtype(column):
        return column
    if pd.api.types.is_numeric_dtype(column):
        return None
    readings = _readings(column, _FORMATS).values()
    whole = [dates for dates in readings if dates.count() == column.count()]
    return min(whole, key=lambda dates: dates.max() - dates.min(), default=None)


def to_dates(cells: Cells, formats: Mapping[str, str]) -> Any:
    """A column that ``dates`` names, with the format given there or the only one that fits."""
    column, given = pd.Series(cells.texts, cells.at, dtype=object), formats[cells.name]
    readings = _readings(column, [given] if given else _FORMATS + _NUMBERS)
    if not len(cells):
        return np.full(len(cells.rows), np.datetime64("NaT", "us"))
    best = max(readings.values(), key=lambda dates: dates.count(), default=None)
    if best is None or best.hasnans:
        odd = cells if best is None else cells[best.isna().to_numpy()]
        raise DataError(
            f"{odd.first_cell()}, which is not a date of the column's kind. Correct it, name it in "
            f"missing=, or give the format in dates=, as {cells.name + '=%d/%m/%Y'!r} does."
        )
    rivals = [form for form, dates in readings.items() if not dates.hasnans]
    if "%Y" not in rivals and not best.equals(readings[rivals[-1]]) and rivals[0] in _FORMATS:
        options = [
            [f"{name}={form}" if form else name for name, form in {**formats, **choice}.items()]
            for choice in ({cells.name: rivals[0]}, {cells.name: rivals[-1]})
        ]
        raise DataError(
            f"{cells[(best != readings[rivals[-1]]).to_numpy()].first_cell()}, in which the day "
            f"may come first or the month. Pass dates={options[0]} or dates={options[1]}."
        )
    return best.reindex(range(len(cells.rows))).to_numpy()


def _readings(column: "pd.Series[Any]", formats: Any) -> "dict[str, pd.Series[Any]]":
    """The column under each format that fits its first cell, with NaT where one does not."""
    if not column.count():
        return {}
    first = str(column.iloc[int(column.notna().to_numpy().argmax())])
    if formats[0] == _FORMATS[0] and re.match(r"\d{4}-\d\d-\d\d", first):
        dates = pd.to_datetime(column.astype(object), format="ISO8601", errors="coerce", utc=True)
        return {"ISO8601": dates.dt.tz_localize(None)}
    if formats[0] == _FORMATS[0] and _is_fiscal(first) and column.nunique() > 1:
        years = column.astype(object)
        if all(map(_is_fiscal, years.dropna().unique())):
            return {"%Y": pd.to_datetime(years.str[:4], format="%Y")}
    fitting = []
    for form in formats:
        with suppress(ValueError, re.error):
            datetime.strptime(_day(first), _day(form))
            fitting.append(form)
    if not fitting:
        return {}
    codes, levels = pd.factorize(column)
    days = pd.Index([_day(str(level)) for level in levels])
    clock = ["1970-01-01 " + "".join(re.findall(_TIME, str(level))) for level in levels]
    moments = pd.to_datetime(clock, format="mixed", errors="coerce", utc=True)
    times = moments - pd.Timestamp(0, tz="UTC")
    readings = {}
    for form in fitting:
        parsed = pd.to_datetime(days, format=_day(form), errors="coerce") + times
        readings[form] = pd.Series(parsed[codes], column.index, name=column.name).where(codes >= 0)
    return readings


def _is_fiscal(text: object) -> bool:
    """Whether a cell names a year that runs into the next, as 1999/00 and 1999-2000 do."""
    found = re.fullmatch(r"((?:1[89]|20)\d\d)[-–/](\d\d|\d{4})", str(text))
    return found is not None and str(int(found[1]) + 1).endswith(found[2])


def _day(text: str) -> str:
    """A date without its time, with a quarter as its first month and / between the parts."""
    text = re.sub(_TIME, "", text)
    if quarter := re.fullmatch(r"(\d{4})(?:[-: ]?[Qq]([1-4])|年第?([1-4一二三四])季度)", text):
        return f"{quarter[1]}/{_QUARTERS[quarter[2] or quarter[3]]}"
    return re.sub(r"[-., 月日]+|年(?!$)|(?<=^\d{4})[Mm](?=\d)", "/", text).rstrip("/")
