"""Recognising a column that says when each row was observed."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from solutions.common.arrays import Array
from solutions.design.columns import as_numbers, is_date, is_factor
from solutions.io.dates import as_dates

_PARTS = {"month", "quarter", "qtr", "week", "day", "月", "月份", "季", "季度", "日"}
_WORDS = _PARTS | {"year", "yr", "fyear", "date", "time", "t", "period", "wave"}
_WORDS |= {"年", "年份", "年度", "会计年度", "日期", "时间", "期", "时期"}

# These dates describe a case, and do not say when it was observed.
_OF_THE_CASE = re.compile("birth|born|built|founded|出生|成立", re.IGNORECASE)
_FISCAL_YEAR = re.compile(r"(?:FY ?)?(\d{4})(?:[-–/](?:\d\d){1,2})?")


@dataclass(frozen=True, eq=False)
class Time:
    """When each row of a table was observed, as numbers in the right order; NaN if unknown."""

    names: tuple[str, ...]
    """The column, or a column of years and then those of their parts."""
    values: Array

    def is_plausible(self, rows: NDArray[np.intp]) -> bool:
        """Whether the rows follow it, or it has a regular step, as dates of birth do not."""
        steps, gaps = np.diff(self.values[rows]), np.diff(np.unique(self.values[rows]))
        usual = np.abs(np.log(gaps / np.median(gaps))) < 0.2
        return bool((steps >= 0).all() or (steps <= 0).all() or usual.mean() >= 0.7)


def words(name: str) -> set[str]:
    """The words of a column's name.

    >>> sorted(words("fiscalYear_2"))
    ['fiscal', 'year']
    """
    return set(re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower()))


def is_named(name: str) -> bool:
    """Whether a column's name speaks of time."""
    return bool(words(name) & _WORDS)


def is_part_of_year(name: str) -> bool:
    """Whether a column's name speaks of quarters, months, weeks or days."""
    return bool(words(name) & _PARTS)


def as_time(column: pd.Series, *, declared: bool = False) -> Time | None:
    """A column as times, if it holds dates, years, or numbers under a name that speaks of time.

    If the user has ``declared`` it, any numbers and any ordered factor will do.
    """
    name = str(column.name)
    if _OF_THE_CASE.search(name) and not declared:
        return None
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    if is_date(column):
        return Time((name,), as_numbers(column))
    if is_factor(column):
        if (dates := as_dates(column)) is not None:
            return Time((name,), as_numbers(dates))
        if (years := _fiscal_years(column)) is not None:
            return Time((name,), years)
        if declared or is_named(name):
            numbers = pd.to_numeric(column.astype(str).where(column.notna()), errors="coerce")
            if numbers.count() == column.count():
                return as_time(numbers, declared=True)
        if declared and isinstance(column.dtype, pd.CategoricalDtype) and column.dtype.ordered:
            return Time((name,), np.where(column.notna(), column.cat.codes, np.nan))
        return None
    if types.is_bool_dtype(column) or types.is_complex_dtype(column):
        return None
    if (days := _run_together(column)) is not None:
        return Time((name,), days)
    if declared or is_named(name) or _are_years(column):
        if types.is_timedelta64_dtype(column):
            column = column.dt.total_seconds()
        values = column.to_numpy(dtype=np.float64, na_value=np.nan)
        return Time((name,), np.where(np.isinf(values), np.nan, values))
    return None


def _fiscal_years(column: pd.Series) -> Array | None:
    """The first year of each label such as 1960/61."""
    if not column.count() or not _FISCAL_YEAR.fullmatch(str(column.loc[column.notna()].iloc[0])):
        return None
    years = column.astype(str).str.extract(f"^{_FISCAL_YEAR.pattern}$")[0].astype(float)
    fits = years.between(1800, 2100).sum() == column.count() and years.nunique() == column.nunique()
    return np.asarray(years, dtype=np.float64) if fits else None


def _run_together(column: pd.Series) -> Array | None:
    """The days that whole numbers such as 202401 or 20240131 stand for."""
    if not types.is_numeric_dtype(column):
        return None
    values = column.to_numpy(dtype=np.float64, na_value=np.nan)
    for form, scale in (("%Y%m", 100), ("%Y%m%d", 10_000)):
        if ((values >= 1800 * scale) & (values < 2100 * scale)).all() and not (values % 1).any():
            distinct, codes = np.unique(values.astype(np.int64), return_inverse=True)
            dates = pd.to_datetime(pd.Series(distinct.astype(str)), format=form, errors="coerce")
            return None if dates.hasnans else as_numbers(dates)[codes]
    return None


def _are_years(column: pd.Series) -> bool:
    """Whether numbers lie among the years, and leave few of them out."""
    if not types.is_numeric_dtype(column):
        return False
    values = column.to_numpy(dtype=np.float64, na_value=np.nan)
    if not ((values >= 1800) & (values <= 2100)).all() or (values % 1).any():
        return False
    return bool(len(np.unique(values)) > 0.8 * np.ptp(values))
