"""What the rows of a table are: a series in time, repeated units, or neither."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from solutions.common.errors import DataError, RegressionError, counted, listing
from solutions.core.fit import Fit
from solutions.design.column_types import standard
from solutions.design.columns import is_factor, pick, row_name
from solutions.report import times
from solutions.report.times import Time

FEWEST_GROUPS, FEWEST_REPEATS, MANY_LEVELS = 5, 10, 10
_MOST_COLUMNS, _MOST_GROUPINGS = 200, 10
_UNITS = {"id", "code", "unit", "group", "grp", "g", "cluster", "block", "batch", "site", "plot"}
_UNITS |= {"firm", "company", "country", "state", "province", "region", "county", "city", "village"}
_UNITS |= {"school", "class", "subject", "person", "patient", "household", "family", "hospital"}
_UNIT_ENDINGS = ("编号", "代码", "编码", "地区", "省份", "学校", "班级", "组")


@dataclass(frozen=True, eq=False)
class Groups:
    """A code from 0 for each row of a table, or -1 where the column ``name`` has no label."""

    name: str
    codes: NDArray[np.intp]

    def of(self, fit: Fit) -> NDArray[np.intp]:
        """Codes from 0 for the fitted rows. A row without a label is a group by itself."""
        codes = self.codes[fit.design.rows]
        return pd.factorize(np.where(codes < 0, -1 - np.arange(len(codes)), codes))[0]

    def count(self, fit: Fit) -> int:
        """The number of labels among the fitted rows."""
        return int(np.count_nonzero(np.bincount(self.codes[fit.design.rows] + 1)[1:]))

    def in_blocks(self, fit: Fit) -> bool:
        """Whether the rows of each group stand together."""
        return bool((np.diff(self.of(fit)) >= 0).all())


@dataclass(frozen=True, eq=False)
class Structure:
    """What the checks of independence assume.

    ``time`` orders the rows, and otherwise the table does. With a ``unit``, that order holds within
    each unit. ``groups`` are all the ways in which rows share a label, the unit among them.
    """

    time: Time | None = None
    unit: Groups | None = None
    groups: tuple[Groups, ...] = ()
    periods: Groups | None = None
    """The one of ``groups`` that is a time."""
    given: tuple[str, ...] = ()
    few: tuple[Groups, ...] = ()
    """Labels outside the formula that are too few for units, unless the residuals say otherwise."""

    @property
    def kind(self) -> str:
        """``"panel"``, ``"series"``, ``"groups"`` or ``"independent"``."""
        if self.time:
            return "panel" if self.unit else "series"
        return "groups" if self.groups else "independent"

    def statement(self, fit: Fit) -> str:
        """The assumption in words, and how to change it."""
        if self.kind == "independent":
            used = [] if fit.design.table is None else fit.design.table.items()
            reason = "No column shows a series in time or repeated units"
            if any(is_factor(column) and times.as_time(column) for _, column in used):
                reason = "The dates serve only as a factor"
            return (
                f"{reason}, so the rows are taken as separate cases. If they are not, give the "
                "report a time or a cluster."
            )
        by = listing(self.time.names) if self.time else ""
        others = [g for g in self.groups if not self.time or g not in (self.unit, self.periods)]
        sizes = ", ".join(f"{g.name!r} ({counted(g.count(fit), 'group')})" for g in others)
        if self.time and self.unit:
            periods = len(np.unique(self.time.values[fit.design.rows]))
            text = f"The rows are taken as a panel: {counted(self.unit.count(fit), 'unit')} in "
            text += f"{self.unit.name!r}, over {counted(periods, 'period')} in {by}."
        elif self.time:
            text = f"The rows are taken as one series in time, in the order of {by}."
        else:
            text = f"The rows are taken as repeated units of {sizes}."
        if self.time and others:
            text += f" They are also compared within {sizes}."
        relied_on = [g.name for g in self.groups] + list(self.time.names[:1] if self.time else ())
        if set(relied_on) - set(self.given):
            text += " That is a guess from the table; giving a time or a cluster overrides it."
        return text


def flat(table: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The table with its row labels as columns, and the call that makes it so."""
    twice = [name for name in table.index.names if name in table.columns]
    if 0 < len(twice) < table.index.nlevels:
        whole, call = flat(table.droplevel(twice))
        return whole, f".droplevel({twice!r}){call}"
    try:
        return table.reset_index().rename(columns=str), ".reset_index()"
    except ValueError:  # They are a column already.
        return table.reset_index(drop=True), ".reset_index(drop=True)"


def check_time(time: object, table: pd.DataFrame) -> None:
    """Refuse a ``time`` that names no column and no level of the index."""
    if not isinstance(time, str):
        raise RegressionError("time must be the name of a column.")
    if time not in table.index.names:
        pick(table, [time])


def structure(fit: Fit, table: pd.DataFrame, time: str | None) -> Structure:
    """The structure of the fitted rows: as given, or else as any column of the table suggests."""
    design, columns = fit.design, _columns(fit, table, time)
    given = [] if time is None else [time]
    clocks = [_declared(columns[time], fit)] if time else list(_clocks(columns, fit))
    of_time = {name for clock in clocks for name in clock.names}
    labelled = [
        (groups, sure)
        for name, column in columns.items()
        if name not in of_time and not times.is_part_of_year(name)
        for groups, sure in _groupings(column, fit)
    ]
    used = set() if design.table is None else set(design.table.columns)
    found = [g for g, sure in labelled if sure and _may_be_units(g, fit, g.name in used)]
    if design.cluster is not None:
        codes = np.full(len(table), -1)
        codes[design.rows] = pd.factorize(design.cluster)[0]
        found = [Groups(str(design.cluster.name), codes)]
        labelled.insert(0, (found[0], True))
        given.append(found[0].name)
    del found[_MOST_GROUPINGS:]
    spare = [g for g, sure in labelled if sure and g.name not in used and g not in found]
    few = tuple(g for g in spare if g.count(fit) < FEWEST_GROUPS)[:_MOST_GROUPINGS]

    periods = None
    for clock in clocks:
        ticks = pd.factorize(clock.values[design.rows])[0]
        plausible = bool(time) or clock.is_plausible(design.rows)
        if ticks.max() + 1 == fit.nobs and plausible:
            return Structure(clock, None, tuple(found), None, tuple(given), few)
        shared = Groups(clock.names[0], pd.factorize(columns[clock.names[0]])[0])
        if unit := _unit(ticks, labelled, fit):
            every = {g.name: g for g in (*found, unit, shared)}
            return Structure(clock, unit, tuple(every.values()), shared, tuple(given))
        if plausible and _are_repeated(shared, fit):
            if time or _may_be_units(shared, fit, shared.name in used):
                periods = periods or shared
        elif time:  # A few ties do not stop it from being a series.
            return Structure(clock, None, tuple(found), None, tuple(given), few)
    blocks = [g for g in found if g.in_blocks(fit) and _are_repeated(g, fit)]
    every = {g.name: g for g in (*found, periods) if g}
    unit = min(blocks, key=lambda g: g.count(fit), default=None)
    if unit and periods and unit.name == periods.name:
        unit = None
    return Structure(None, unit, tuple(every.values()), periods, tuple(given), few)


def _columns(fit: Fit, table: pd.DataFrame, time: str | None) -> dict[str, pd.Series]:
    """The columns to look at, row labels first: all but the response's and the weights'."""
    whole, _ = flat(table)
    # Whole numbers without a name only count the rows, unless they are years.
    counted_rows = table.index.name is None and types.is_integer_dtype(table.index)
    if counted_rows and whole.shape != table.shape and not times.as_time(whole.iloc[:, 0]):
        whole = whole.iloc[:, 1:]
    names = whole.columns[~whole.columns.duplicated(keep=False)].tolist()
    names = names[:_MOST_COLUMNS] + [
        n for n in names[_MOST_COLUMNS:] if times.is_named(n) or _names_units(n) or n == time
    ]
    unwanted = {*fit.model.responses, fit.design.weight_column} - {time}
    if fit.design.table is not None and fit.design.table.columns[0] != time:
        unwanted.add(fit.design.table.columns[0])
    return {name: standard(whole[name]) for name in names if name not in unwanted}


def _declared(column: pd.Series, fit: Fit) -> Time:
    clock = times.as_time(column, declared=True)
    if clock is None:
        examples = listing(column.dropna().astype(str).unique(), most=3)
        raise DataError(
            f"The time {column.name!r} must hold numbers, or dates of one known form such as "
            f"2024-01-31 or 2024Q1, but it holds {examples}. Number the periods."
        )
    if (gaps := np.isnan(clock.values[fit.design.rows])).any():
        raise DataError(
            f"The time {column.name!r} is missing in {row_name(fit.design.index, gaps.argmax())}. "
            "Fill it in, or leave the row out."
        )
    return clock


def _clocks(columns: dict[str, pd.Series], fit: Fit) -> Iterator[Time]:
    """The columns that may be times, the finest first. Years take their months and days."""
    rows = fit.design.rows
    every = [clock for column in columns.values() if (clock := times.as_time(column))]
    every = [clock for clock in every if np.ptp(clock.values[rows]) > 0]
    parts = [c for c in every if times.is_part_of_year(c.names[0]) and c.values[rows].max() <= 53]
    parts.sort(key=lambda clock: np.nanmax(clock.values))  # Quarters, then months, then days.
    wholes = [clock for clock in every if clock not in parts]
    if not wholes:  # The months and days of one year.
        wholes, parts = parts[:1], parts[1:]
    for finer in [c for c in wholes if types.is_numeric_dtype(columns[c.names[0]])]:
        for part in parts:
            values = finer.values * (np.nanmax(part.values) + 1) + part.values
            wholes.append(finer := Time(finer.names + part.names, values))
    yield from sorted(wholes, key=lambda clock: -len(np.unique(clock.values[rows])))


def _groupings(column: pd.Series, fit: Fit) -> Iterator[tuple[Groups, bool]]:
    """The column as groups if its values repeat, and whether they are surely labels.

    Whole numbers are labels if their name says so, their counts are equal, or they number blocks.
    """
    if not (text := is_factor(column)):
        numeric = types.is_integer_dtype(column) or types.is_float_dtype(column)
        first = column.head(100).dropna().to_numpy(dtype=float) if numeric else None
        if first is None or not (np.isfinite(first) & (first == np.round(first))).all():
            return
    try:
        groups = Groups(str(column.name), pd.factorize(column)[0])
    except TypeError:  # Cells such as lists are no labels.
        return
    if _are_repeated(groups, fit):
        counts = np.bincount(groups.of(fit))
        even = np.sum(counts != np.median(counts)) <= len(counts) // 10
        numbered = (
            not text and groups.in_blocks(fit) and column.max() - column.min() < 1.2 * len(counts)
        )
        yield groups, bool(text or even or numbered or _names_units(groups.name))


def _names_units(name: str) -> bool:
    return bool(times.words(name) & _UNITS) or name.endswith(_UNIT_ENDINGS)


def _are_repeated(groups: Groups, fit: Fit) -> bool:
    labelled = np.count_nonzero(groups.codes[fit.design.rows] >= 0)
    return bool(2 <= groups.count(fit) <= labelled / 1.5 and labelled >= 0.8 * fit.nobs)


def _may_be_units(groups: Groups, fit: Fit, in_formula: bool) -> bool:
    """A few levels are a variable such as sex, and so is a predictor, but for a block of each."""
    if in_formula:
        factor = any(groups.name in part for term in fit.model.terms for part in term.factors)
        return factor and groups.count(fit) >= MANY_LEVELS and groups.in_blocks(fit)
    return FEWEST_GROUPS <= groups.count(fit) <= fit.nobs - FEWEST_REPEATS


def _unit(ticks: NDArray[np.intp], labelled: list[tuple[Groups, bool]], fit: Fit) -> Groups | None:
    """The groups that are each seen at most once in a period, and fill most of that grid."""
    periods, fills = int(ticks.max()) + 1, []
    for groups, sure in labelled:
        codes = groups.of(fit)
        fill = fit.nobs / (periods * (int(codes.max()) + 1))
        filled = periods <= fit.nobs / 1.5 and (0.1 if sure else 0.6) <= fill <= 1
        if filled and pd.Index(codes * periods + ticks).is_unique:
            fills.append((fill, groups))
    return max(fills, key=lambda pair: pair[0])[1] if fills else None
