"""Finding the table among a file's cells: its header, its rows, and what is neither."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from solutions.common.errors import DataError, counted, listing, warn
from solutions.io.cells import Cells, Mask, Rows, quoted
from solutions.io.choices import MOST_LISTED
from solutions.io.column_types import NO_NUMBER
from solutions.io.grid import Grid, check_size
from solutions.io.header import Top, find_header, heading, joined_rows, numbers_in
from solutions.io.table import Table

_LOOK_AHEAD = 100
_NOTE = (
    r"(?i)(?:(?:data )?sources?|notes?|quelle|(?:数据|资料)?来源|备?注|说明) ?[:：]|[#*©]+ |\*+\w"
)


@dataclass(frozen=True)
class Layout:
    """Where the table stands. ``header`` is None if it is to be found, and empty for no header."""

    header: Sequence[int] | None
    names: Sequence[str] | None
    skip: Sequence[int]
    pad: bool
    transpose: bool

    def skipping(self, rows: Sequence[int] | Rows) -> str:
        """The option that leaves out further rows."""
        return f"skip={sorted({*map(int, self.skip), *map(int, rows)})}"


def find_table(grid: Grid, layout: Layout) -> Table:
    """The data cells under their names."""
    check_rows([*(layout.header or ()), *layout.skip], len(grid.fields))
    kept: Mask = np.logical_or.reduce(grid.filled)
    kept[[row - 1 for row in layout.skip]] = False
    rows = np.flatnonzero(kept) + 1
    if not len(rows):
        raise DataError("The file holds no data.")
    for row in layout.header or ():
        if not kept[row - 1]:
            raise DataError(
                f"header={row} names a row that is empty or skipped. Rows count from 1."
            )
    top = Top(grid, rows[:_LOOK_AHEAD])
    if top.usual != np.median(grid.fields[rows[: 10 * _LOOK_AHEAD] - 1]):  # A long preamble.
        top = Top(grid, rows[: 10 * _LOOK_AHEAD])
    if layout.transpose:
        return _transposed(grid, rows, top, layout)
    header = find_header(top) if layout.header is None else list(layout.header)
    last = max(header, default=0)
    body = _without_rules(_without_notes(rows[rows > last], grid, layout), grid)
    body = _without_descriptions(body, top, last, layout)
    if not len(body):
        raise DataError(f"There are no data below the names in row {last}.")
    given = heading(grid.block(np.array(header))) if header else [""] * len(grid.columns)
    expected = int(grid.fields[np.array(header) - 1].max()) if header else 0
    at = np.arange(len(body))
    first = Cells(grid.take(1, body), "", at, body)
    row_names = layout.names is None and _has_row_names(first, grid, expected, given[0])
    if row_names:
        given, expected = ["", *given[:-1]], expected + 1
    has_data = grid.filled[:, body[0] - 1 : body[-1]]
    if has_data.shape[1] > len(body):
        has_data = grid.filled[:, body - 1]
    used = [j for j, column in enumerate(has_data, 1) if column.any() or given[j - 1]]
    _check_row_lengths(body, grid, expected if layout.names is None else 0, used[-1], layout)
    if row_names and first.only("0123456789") and first.texts == list(map(str, at + 1)):
        used = used[1:]  # R numbers the rows that have no names.
    place = f"Row {last}" if header else ""
    names = _names([given[j - 1] for j in used], layout, place, top, last)
    columns = [
        Cells(grid.take(j, body), name, at, body) for j, name in zip(used, names, strict=True)
    ]
    stored = {name for j, name in zip(used, names, strict=True) if j in grid.stored}
    about_row = partial(_about_row, header, top, layout)
    return Table(columns, grid.delimiter, stored, grid.in_quotes, about_row)


def _transposed(grid: Grid, rows: Rows, top: Top, layout: Layout) -> Table:
    """The table of a file that has a row for each variable, with its name in the first cell."""
    start = next((row for row in top.wide if top.fields[row] == top.usual), top.wide[0])
    if layout.header is not None:
        start = min(layout.header, default=0)
    rows = _without_rules(_without_notes(rows[rows >= start], grid, layout), grid)
    used = np.flatnonzero(grid.filled[:, rows - 1].any(axis=1)) + 1
    if len(used) < 2:
        raise DataError("There are no data beside the names in the first column.")
    check_size(len(used), len(rows))
    _check_row_lengths(rows, grid, 0, used[-1], layout)
    texts, at = grid.block(rows)[used].to_numpy(), np.arange(len(used) - 1)
    names = _names([" ".join(line[0].split()) for line in texts], layout, f"Column {used[0]}")
    columns = [
        Cells(pa.array(line[1:], pa.large_string()), name, at, used[1:], across=True)
        for line, name in zip(texts, names, strict=True)
    ]
    return Table(columns, grid.delimiter, set(names) if grid.stored else (), grid.in_quotes)


def transpose_hint(table: pd.DataFrame, formula: str) -> str:
    """A sentence for a formula that names a cell of the first column, as if it were a variable.

    >>> transpose_hint(pd.DataFrame({"item": ["GDP", "tax"], "2020": [5, 1]}), "tax ~ GDP")[:33]
    " 'GDP' is in the first column, so"
    """
    for cell in table.iloc[:1000, 0]:
        if not isinstance(cell, str) or cell in table.columns:
            continue
        name = re.split(" ?[(（]", cell)[0] or cell  # A unit may follow in brackets.
        if re.search(rf"(?<!\w){re.escape(name)}(?!\w)", formula):
            return (
                f" {quoted(cell)} is in the first column, so the variables may be in rows. "
                "If so, pass transpose=True."
            )
    return ""


def _without_rules(rows: Rows, grid: Grid) -> Rows:
    """Leave out rows of nothing but dashes, as blank rows are left out."""
    if len(grid.columns) == 1:
        return rows
    rules = rows
    for j in range(1, len(grid.columns) + 1):
        if not len(rules):
            return rows
        cells = Cells(grid.take(j, rules), "", rules, rules)
        cells = cells[~cells.filled | cells.starts_with("-–—=_")]
        rules = cells[cells.matches("(?:[-–—]+|=+|_+)?")].at
    return np.setdiff1d(rows, rules, assume_unique=True)


def _without_notes(body: Rows, grid: Grid, layout: Layout) -> Rows:
    """Leave out the lines of text below the table, and say so."""
    if len(body) < 2:
        return body
    tail = grid.block(body[-_LOOK_AHEAD:])
    filled, numbers = tail != "", numbers_in(tail)
    lead = filled.any().idxmax()
    single = (filled.sum(axis=1) == 1) & filled[lead] & (filled.any().sum() > 1)
    # Spaces cut a note into words.
    starts = tail.iloc[:, :3].agg(" ".join, axis=1) if grid.delimiter == " " else tail[lead]
    marked = starts.str.match(_NOTE)
    plain = ~numbers.any(axis=1) & ~tail[lead].isin(NO_NUMBER)
    gapped = ~filled.all(axis=1) | (grid.delimiter == " " and not filled.iloc[0].all())
    possible = ((single & plain) | (marked & (plain | gapped))).to_numpy()
    run = int(np.argmin(possible[::-1]))
    # Under a column of numbers, words are a note, but 1O is a typing slip.
    among_numbers = tail[lead].str.contains("[^0-9 .,]{2}") & (numbers[lead].mean() > 0.5)
    for row in tail.index[len(tail) - run :]:
        after_gap = row - 1 not in body
        if marked[row] or after_gap or among_numbers[row] or grid.fields[row - 1] == 1:
            warn(
                f"Text below the table was left out, from row {row}: {quoted(starts[row])}. "
                f"{layout.skipping(body[body >= row])} confirms this."
            )
            return body[body < int(row)]
    return body


def _without_descriptions(body: Rows, top: Top, header: int, layout: Layout) -> Rows:
    """Leave out the questions and the ids that Qualtrics writes below the names."""
    below = [row for row in top.rows if row > header][:2]
    if not below or not top.cells[1][below[-1]].startswith('{"ImportId"'):
        return body
    warn(
        f"Rows {listing(below)} describe the columns, and were left out. "
        f"{layout.skipping(below)} confirms this."
    )
    return body[body > below[-1]]


def _about_row(header: list[int], top: Top, layout: Layout, row: int) -> str:
    """Advice for a row of words among the numbers, which may be no data at all."""
    last = max(header, default=0)
    wordy = top.names_below(last)
    if row not in wordy:
        if last and row in (copies := _copies(last, top.grid)):
            return f" If the names are only repeated there, pass {layout.skipping(copies)}."
        apart = [r for r in top.rows if last < row <= r and r - 1 not in top.rows]
        later = [r for r in apart if top.only_names(r)]
        return f" If the table starts in row {later[0]}, pass header={later[0]}." if later else ""
    these = "that row holds" if len(wordy) == 1 else f"rows {listing(wordy)} hold"
    advice = f" If {these} units or descriptions, pass {layout.skipping(wordy)}"
    names = top.cells.loc[wordy[-1]]
    if (names != "").all() and names.is_unique:
        advice += f"; if row {wordy[-1]} holds the names, header={wordy[-1]}"
    if header:
        advice += f"; if the names go on there, header={[*header, *wordy]}"
    return advice + "."


def _copies(row: int, grid: Grid) -> list[int]:
    """The later rows that equal a row, as where files were joined with their names."""
    same = np.logical_and.reduce([np.asarray(pc.equal(c, c[row - 1])) for c in grid.columns])
    return [int(other) for other in np.flatnonzero(same) + 1 if other > row]


def _has_row_names(first: Cells, grid: Grid, named: int, corner: str) -> bool:
    """Whether the header is one cell short because, as in R, the first column has no name."""
    rows = first.rows - 1
    if not named or not corner or (grid.fields[rows] != named + 1).any():
        return False
    if not grid.filled[named, rows].any() or len(first.distinct()) < len(first):
        return False
    if corner in grid.in_quotes and first.first in grid.in_quotes:
        return True
    if first.matches(r"|[-+]?[0-9]*[.,][0-9]+").any():
        return False
    if grid.delimiter == ",":
        # A decimal comma also makes a row one cell longer.
        cells = [Cells(grid.take(j, first.rows), "", rows, rows) for j in range(1, named + 2)]
        digits = [column.only("-0123456789") for column in cells]
        points = any(column.contains(r"[0-9]\.[0-9]").any() for column in cells)
        if not points and any(a and b for a, b in pairwise(digits)):
            return False
    warn(
        "The header is one name short, so the first cell of each row was taken as the row's name. "
        "If another column lacks its name, list every column in names=."
    )
    return True


def _check_row_lengths(body: Rows, grid: Grid, expected: int, last: int, layout: Layout) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    fields = grid.fields[body - 1]
    if not expected:
        counts = np.bincount(fields)
        expected = int(np.flatnonzero(counts == counts.max())[-1])
    if (fields == expected).all():
        return
    extra = grid.filled[expected:, body - 1].any(axis=0)
    # An extra delimiter also shows as a row that is longer than the others, with an empty end.
    at_end = grid.filled[expected - 1, body - 1]
    if (fields == expected).mean() > 0.5 and not at_end.all():
        extra |= (fields > expected) & at_end
    short = (fields < min(expected, last)) & (not layout.pad)
    faulty = body[extra | short]
    if not len(faulty):
        return
    few = len(faulty) <= MOST_LISTED and len(faulty) < len(body)
    or_skip = f", or pass {layout.skipping(faulty)}" if few else ""
    if extra.any():
        advice = f"Put quotes round any cell that contains {grid.delimiter!r}{or_skip}."
        if extra.all():
            commas = "If the numbers have decimal commas, save the file with semicolons."
            other = commas if grid.delimiter == "," else advice
            advice = f"If a column has no name, list every column in names=. {other}"
        raise DataError(
            f"Row {body[extra][0]} has {fields[extra][0]} cells instead of {expected}. {advice}"
        )
    if short.all():
        or_skip = ". If the header has too many cells, list every column in names="
    raise DataError(
        f"Row {faulty[0]} has {counted(fields[short][0], 'cell')} instead of {expected}, so its "
        "values may be in the wrong columns. Correct it, or pass short_rows='pad' if the absent "
        f"cells are the last ones{or_skip}."
    )


def check_rows(rows: Sequence[int], size: int) -> None:
    """Refuse a row number beyond the end of the file."""
    if beyond := [row for row in rows if row > size]:
        raise DataError(f"There is no row {beyond[0]}: the file has {counted(size, 'row')}.")


def own_names(names: Sequence[str], count: int) -> list[str]:
    """The caller's names, if there is one for each column."""
    if len(names) != count:
        raise DataError(
            f"names= has {counted(len(names), 'name')}, but the table has "
            f"{counted(count, 'column')}."
        )
    return list(names)


def _names(
    given: list[str], layout: Layout, place: str, top: Top | None = None, row: int = 0
) -> list[str]:
    """The names in ``place``, with one made up for each column that has none."""
    if layout.names is not None:
        return own_names(layout.names, len(given))
    names = [name or f"column{k}" for k, name in enumerate(given, start=1)]
    index = pd.Index(names)
    if index.has_duplicates:
        rows = joined_rows(top, row) if top else []
        several = f"If the names take several rows, pass header={rows}. " if len(rows) > 1 else ""
        raise DataError(
            f"{place} gives more than one column the name "
            f"{listing(index[index.duplicated()].unique())}. {several}Rename them in the file, or "
            "list every column in names=."
        )
    # An unnamed first column is how R and pandas save row labels.
    if place and (invented := [n for n, g in zip(names[1:], given[1:], strict=True) if not g]):
        warn(f"{place} leaves some columns unnamed. They were called {listing(invented)}.")
    return names
