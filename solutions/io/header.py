"""Which rows of a file hold the names of the columns, and what those names are."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from solutions.common.errors import DataError, warn
from solutions.io.cells import Cells, Rows
from solutions.io.column_types import NO_NUMBER
from solutions.io.grid import Grid
from solutions.io.numerals import is_number


def numbers_in(cells: pd.DataFrame) -> pd.DataFrame:
    """Which cells of a block are numbers."""
    codes, texts = pd.factorize(cells.to_numpy().ravel())
    found = is_number(Cells.of(texts))[codes].reshape(cells.shape)
    return pd.DataFrame(found, cells.index, cells.columns)


class Top:
    """The first rows that are neither blank nor skipped."""

    def __init__(self, grid: Grid, rows: Rows) -> None:
        self.grid, self.cells = grid, grid.block(rows)
        self.rows: list[int] = rows.tolist()
        self.filled, self.numbers = self.cells != "", numbers_in(self.cells)
        self.counts = self.filled.sum(axis=1)
        self.fields = pd.Series(grid.fields[rows - 1], rows)
        self.width = self.counts.iloc[len(rows) // 2 :].median()
        self.usual = self.fields.iloc[len(rows) // 2 :].mode().max()
        # The rows that span most of the table. Those above the first of them are titles.
        lead = self.cells[1]
        wide = (self.counts > self.width / 2) & ~lead.str.startswith("# ")
        if self.width == self.usual == 2:
            wide |= (lead == "") & (self.counts == 1) & self.filled.iloc[:, -1]
        self.wide: list[int] = self.cells.index[wide].tolist() or self.rows[:1]
        below = self.cells.index > self.wide[0]
        self.numeric = (self.numbers[below].sum() > self.filled[below].sum() / 2).to_numpy()

    def has_names(self, row: int) -> bool:
        """Whether a row has words, or a run of years, above the columns of numbers."""
        texts, numbers = self.cells.loc[row].to_numpy(), self.numbers.loc[row].to_numpy()
        words = any(text and text not in NO_NUMBER for text in texts[self.numeric & ~numbers])
        return words or self._has_years(row)

    def _has_years(self, row: int) -> bool:
        texts = self.cells.loc[row].to_numpy()[self.numbers.loc[row].to_numpy()]
        if len(texts) < 3 or not all(re.fullmatch("(?:19|20)[0-9]{2}", text) for text in texts):
            return False
        return set(np.diff(sorted(set(map(int, texts))))) in ({1}, {5}, {10})

    def only_names(self, row: int) -> bool:
        """Whether a row has names and no data."""
        if row not in self.rows:
            return False
        return self._has_years(row) or (self.has_names(row) and not self.numbers.loc[row].any())

    def names_below(self, row: int) -> list[int]:
        """The rows of names, descriptions or units between a row and the data."""
        below = [other for other in self.rows if other > row]
        count = next((k for k, other in enumerate(below) if not self.only_names(other)), 0)
        return below[:count]


def find_header(top: Top) -> list[int]:
    """The row of names, or the rows that give them together."""
    first = _below_titles(top)
    numeric, start = top.numeric.any(), top.rows[0]
    above = max((row for row in top.rows if row < first), default=0)
    if numeric and not top.has_names(first) and above and top.fields[above] >= top.usual - 1:
        # A header with many names left empty, or R's for one column beside the row names.
        first = (
            above if top.counts[above] > 1 or top.cells[1][above] in top.grid.in_quotes else first
        )
    if numeric and not top.has_names(first) and top.numbers.loc[first].any():
        raise DataError(
            f"Row {first} holds numbers where the names of the columns should be. Pass "
            f"header={first} if they are the names, another row number if the names are "
            "elsewhere, or header=0 if there are none."
        )
    if first > start and not numeric and first - 1 in top.rows:
        raise DataError(
            f"Row {start} may be a title or the names of the columns. "
            f"Pass header={first} or header={start}."
        )
    rows = joined_rows(top, first)
    if len(rows) > 1:
        warn(
            f"The names in rows {rows[0]} to {rows[-1]} were joined, as in "
            f"{max(heading(top.cells.loc[rows]), key=len)!r}. header={rows} confirms this."
        )
    return rows


def _below_titles(top: Top) -> int:
    """The first wide row that is no title, though a title can contain the delimiter."""
    rows, fields, usual = top.wide, top.fields, top.usual
    first = rows[0]
    # A title differs in length from the header below it, or stands apart from it.
    for row, below in pairwise(rows):
        gap = below > row + 1 and not top.grid.filled[0, row]
        apart = gap and top.counts[below] >= top.counts[row]
        if not ((fields[row] != usual == fields[below] or apart) and top.only_names(below)):
            break
        first = below
    if top.width == 1 and len(rows) > 2 and rows[1] > first + 1 and top.has_names(rows[1]):
        first = rows[1]
    # A longer preamble has lines of several lengths, and ends with names just above the data.
    fitting = [row for row in rows if row >= first and fields[row] == usual]
    data = next((r for r in fitting if top.numbers.loc[r].any() and not top.has_names(r)), 0)
    above = [row for row in top.rows if first <= row < data]
    if len(above) > 1 and top.only_names(above[-1]) and fields[above[-1]] in (usual, usual - 1):
        ragged = [row for row in above[:-1] if fields[row] != fields[above[-1]]]
        if ragged and ragged != [first]:
            return above[above.index(ragged[-1]) + 1]
        if ragged and fields[first] not in (usual, usual - 1):
            return above[1]
    return first


def joined_rows(top: Top, row: int) -> list[int]:
    """A row of names with those next to it that tell its repeated or empty names apart."""
    if row not in top.rows:
        return [row]
    in_use = top.filled.loc[row:].any().to_numpy()

    def names(rows: list[int]) -> list[str]:
        return [
            name for name, used in zip(heading(top.cells.loc[rows]), in_use, strict=True) if used
        ]

    own = names([row])
    given = [name for name in own if name]
    repeated = len(set(given)) < len(given)
    if all(own[1:]) and not repeated:
        return [row]
    rows = [row, *top.names_below(row)]
    while repeated and rows[0] - 1 in top.rows:
        heads_a_column = top.counts[rows[0] - 1] > 1 and not all(names(rows))
        if len(set(names(rows))) == in_use.sum() and not heads_a_column:
            break
        rows.insert(0, rows[0] - 1)
    whole = names(rows)
    return rows if all(whole[1:]) and len(set(whole)) == len(whole) else [row]


def heading(rows: pd.DataFrame) -> list[str]:
    """A name for each column. One in an upper row also heads the empty cells to its right.

    >>> heading(pd.DataFrame([["town", "income", ""], ["", "urban", "rural"]]))
    ['town', 'income_urban', 'income_rural']
    """
    names: list[str] = []
    left: Sequence[str] = ()
    for column in rows.to_numpy().T:
        parts = [" ".join(cell.split()) for cell in column]
        for level in range(len(left) - 1):
            spanned = any(parts[level + 1 :]) and any(left[level + 1 :])
            if not parts[level] and spanned and parts[:level] == left[:level]:
                parts[level] = left[level]
        names.append("_".join(dict.fromkeys(part for part in parts if part)))
        left = parts
    return names
