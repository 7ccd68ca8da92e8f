"""Rows of totals and averages, which would enter a regression as very influential observations."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solutions.common.errors import DataError
from solutions.io.cells import Cells, Mask, Rows, quoted
from solutions.io.numerals import BARE
from solutions.io.table import Table

_TOTAL = (
    r"(?i:(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|insgesamt|totale|totaal|итого|всего"
    r"|toplam|razem|ogółem|[합총소]계|[合总小共總総][ 　]*[计計]|总和|汇总) ?(?:[:：]|\(.*\))?)"
)
# These can also be the levels of a factor, so they count only once and at the foot of the table.
_STATISTIC = (
    r"(?i:(?:mean|average|avg|median|min|max|sd|std\.? ?dev\.?|count|total .*|mittelwert|moyenne"
    r"|平均[值数]?|均值|标准差)[:：]?)"
)
# These can also be observations, so they count only if they hold about the sum of the others.
_WHOLE = (
    r"(?i:all(?: .*)?|overall|both(?: .*)?|national|world|global|china|ensemble|monde|welt|mundo"
    r"|suma?|somme|jumlah|united states|usa?|united kingdom|uk|eu(?:-?[0-9]+)?|european union"
    r"|[全中][ 　]*[国國省市县区部体球]|世界|总体)"
)
_SUBTOTAL = r"(?i:total .*|.* (?:sub-?)?total|.+[合总小]计)"
_MEAN = r"(?i:mean|average|平均[值数]?|均值)"
_SUMS = "is the sum of the other rows"
_MOST_ROWS = 5000  # Of a table that may have subtotals.
_DATE_CHARACTERS = "0123456789-:/. T"

# Each summary's position in the table, and what shows it to be one.
Found = dict[int, str]


def labelled_totals(table: Table) -> Found:
    """The rows whose first filled cell calls them a summary.

    >>> labelled_totals(Table([Cells.of(["A", "B", "Total"]), Cells.of(["1", "2", "3"])]))
    {2: "is labelled 'Total'"}
    """
    found: dict[int, str] = {}
    size = len(table.columns[0].rows)
    unlabelled = np.ones(size, dtype=bool)
    foot: dict[int, str] = {}
    for cells in table.columns[:3]:
        if cells.name in table.numbers:
            unlabelled &= np.isnan(table.parsed[cells.name])
            continue
        labels = cells[unlabelled & cells.filled]
        unlabelled &= ~cells.filled
        if not (labels[:100].only(BARE) and labels.only(BARE)):
            totals = _matching(labels, _TOTAL)
            found |= dict(zip(totals.at.tolist(), totals.texts, strict=True))
            last = labels[-10:]
            last = last[last.matches(_STATISTIC)]
            once = [labels.isin([text]).sum() == 1 for text in last.texts]
            foot |= {at: text for at, text, ok in zip(last.at, last.texts, once, strict=True) if ok}
    for at in range(size - 1, max(size - 11, 1), -1):
        if at not in found and at not in foot:
            break
        found[at] = found.get(at) or foot[at]
    return {at: f"is labelled {quoted(found[at])}" for at in sorted(found)}


def _matching(cells: Cells, pattern: str) -> Cells:
    dates = cells.levels[:100].only(_DATE_CHARACTERS) and cells.levels.only(_DATE_CHARACTERS)
    found = cells[:0] if dates else cells.levels[cells.levels.matches(pattern)]
    return cells[cells.isin(set(found.texts))] if len(found) else found


def summed_totals(values: Mapping[str, Any], columns: Sequence[Cells]) -> Found:
    """The rows, at any position, that hold the sum of the others in at least half of the columns.

    >>> summed_totals({"x": np.array([1, 7, 2, 4]), "y": np.array([5, 9, 3, 1])}, [])
    {1: 'is the sum of the other rows'}
    """
    numbers = [v for v in values.values() if isinstance(v, np.ndarray) and v.dtype.kind in "if"]
    if not numbers or len(numbers[0]) < 4:
        return {}
    with np.errstate(all="ignore"):
        named = (_named_wholes(c, numbers) for c in columns if values[c.name].dtype.kind == "O")
        found = next(filter(None, named), {}) or _unnamed_sum(numbers, values)
        rows = np.delete(np.arange(len(numbers[0])), list(found))
        return found | (_subtotals(numbers, rows) or _subtotals(numbers, rows[::-1]))


def _named_wholes(cells: Cells, numbers: list[NDArray[Any]]) -> Found:
    """The rows with labels such as World: one of them, or one for each year or group."""
    named = _matching(cells, f"{_TOTAL}|{_WHOLE}|{_SUBTOTAL}|{_MEAN}")
    labels = named.distinct().texts[:20]
    for group in [named[named.matches(_SUBTOTAL)], *(named[named.isin([x])] for x in labels)]:
        if not 0 < len(group) <= len(cells) / 3:
            continue
        if group.all_match(_MEAN):
            means = [np.nanmean(c[1:]) / c[0] for c in numbers if (c == c).sum() > 1]
            # Further down, "average" may be the middle of a scale.
            summary = (
                group.at[-1] == 0 and np.isclose(means, 1, atol=0.002).sum() > len(numbers) / 2
            )
        else:
            # Published parts often miss their total by a few per cent.
            tolerance = 0.1 if len(group) <= max(len(cells) / 10, 1) else 0.02
            sums = sum(_is_sum(column, group.at, tolerance, parts=2) for column in numbers)
            # A national figure is a summary even where it is a rate.
            national = group.all_match("全[ 　]*国") and len(group) <= len(cells) / 5
            summary = national or sums >= max(1, len(numbers) // 3)
        if summary:
            return dict.fromkeys(group.at.tolist(), f"is labelled {quoted(group.first)}")
    return {}


def _subtotals(numbers: list[NDArray[Any]], rows: Rows) -> Found:
    """Rows that cut the whole table into blocks, each of which ends with its sum."""
    if len(rows) > _MOST_ROWS:
        return {}
    table = np.column_stack([column[rows] for column in numbers])
    found, start = [], 0
    running = np.zeros(len(numbers))
    for k, row in enumerate(table):
        sums = np.abs(running - row) < 0.002 * row
        if k >= start + 2 and sums.sum() >= max(2, len(numbers) / 2):
            found.append(int(rows[k]))
            start, running = k + 1, np.zeros(len(numbers))
        else:
            running += np.nan_to_num(row)
    # Small whole numbers, such as ratings, add up by chance.
    whole = len(found) > 1 and start == len(rows) and np.nanmax(table) > 20
    return dict.fromkeys(sorted(found), "is the sum of the rows beside it") if whole else {}


def _is_sum(column: NDArray[Any], at: int | Rows, tolerance: float, parts: int = 3) -> bool:
    """Whether some values add up to the others, of which at least ``parts`` are not zero."""
    whole, total = np.nansum(column[at], dtype=float), column.sum(dtype=float)
    rest = (np.nansum(column) if np.isnan(total) else total) - whole
    close = abs(rest - whole) < tolerance * abs(whole)
    return bool(close and np.count_nonzero(np.nan_to_num(np.delete(column, at))) >= parts)


def _unnamed_sum(numbers: list[NDArray[Any]], values: Mapping[str, Any]) -> Found:
    """A row that chance is unlikely to have made the sum of the others."""
    last = [column for column in numbers if not np.isnan(column[-1])]
    gaps = any(
        column[-1] is None or str(column[-1]) in ("nan", "<NA>") for column in values.values()
    )
    if len(last) > (0 if gaps else 1) and all(_is_sum(column, -1, 1e-6) for column in last):
        return {len(numbers[0]) - 1: _SUMS}
    # Elsewhere, values of both signs would cancel too easily. A total is then the largest value.
    votes: list[int] = []
    for column in numbers:
        if np.fmin.reduce(column) < 0:
            continue
        at = int(np.argmax(column == np.fmax.reduce(column)))
        if _is_sum(column, at, 0.005):
            rest = np.delete(column, at)
            # In 1, 2, 4, ..., 512, every value is about the sum of those before it.
            if _is_sum(column, at, 1e-6) or not _is_sum(rest, int(np.nanargmax(rest)), 0.05):
                votes.append(at)
    at = max(set(votes), key=votes.count, default=0)
    filled = sum(not np.isnan(column[at]) for column in numbers)
    return {at: _SUMS} if votes.count(at) >= max(2, filled / 2) else {}


def kept_rows(found: Found, like: Cells, totals: str) -> Mask:
    """Which rows are observations, or an error if the caller has not asked to drop the others."""
    if totals == "drop" and len(found) < len(like.rows):
        kept = np.ones(len(like.rows), dtype=bool)
        kept[list(found)] = False
        return kept
    at, sign = next(iter(found.items()))
    raise DataError(
        f"{'Column' if like.across else 'Row'} {like.rows[at]} {sign}, so it looks like a summary "
        "and not an observation. Pass totals='drop' to leave out such rows, or totals='keep' if "
        "they are observations."
    )
