"""Finding the table among a file's cells: its header, its rows, and what is neither."""

from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from solutions.common.errors import DataError, counted, listing, warn
from solutions.io.column_types import NO_NUMBER
from solutions.io.grid import TEXT, Grid, quoted
from solutions.io.numerals import is_number

_LOOK_AHEAD = 100
_NOTE = (
    r"(?i)(?:(?:data )?sources?|notes?|quelle|(?:数据|资料)?来源|备?注|说明) ?[:：]|[#*©]+ |\*+\w"
)


def find_table(
    grid: Grid,
    *,
    header: int | None,
    names: Sequence[str] | None,
    skip: Collection[int],
    pad: bool,
) -> tuple[pd.DataFrame, list[str]]:
    """The data cells, still labelled by their row and column numbers, and the columns' names."""
    filled = (grid.cells != "").sum(axis=1)
    if beyond := [row for row in (header or 0, *skip) if row > len(filled)]:
        raise DataError(f"There is no row {beyond[0]}: the file has {counted(len(filled), 'row')}.")
    cells = grid.cells[(filled > 0) & ~filled.index.isin(skip)]
    if cells.empty:
        raise DataError("The file holds no data.")
    if header is None:
        header = _find_header(cells.iloc[:_LOOK_AHEAD], grid)
    if header and header not in cells.index:
        raise DataError(f"header={header} names a row that is empty or skipped. Rows count from 1.")
    body = _without_notes(cells.loc[header + 1 :], grid)
    body = _without_rules(body)
    if body.empty:
        raise DataError(f"There are no data below the names in row {header}.")
    heading = [" ".join(str(cell).split()) for cell in cells.loc[header]] if header else []
    used = [
        j for j in range(1, body.shape[1] + 1) if any(heading[j - 1 : j]) or (body[j] != "").any()
    ]
    if names is None:
        _check_row_lengths(body, grid, header, used, pad)
        return body[used], _names(heading, used, header)
    if len(names) != len(used):
        raise DataError(
            f"names= has {counted(len(names), 'name')}, but the table has "
            f"{counted(len(used), 'column')}."
        )
    _check_row_lengths(body, grid, 0, used, pad)
    return body[used], list(names)


def _numbers(cells: pd.DataFrame) -> pd.DataFrame:
    flat = is_number(pd.Series(cells.to_numpy().ravel(), dtype=TEXT))
    return pd.DataFrame(flat.to_numpy().reshape(cells.shape), cells.index, cells.columns)


def _find_header(top: pd.DataFrame, grid: Grid) -> int:
    """The first row that spans most of the table; the rows above it are titles."""
    filled, numbers = top != "", _numbers(top)
    counts, fields = filled.sum(axis=1), grid.fields[top.index]
    width = counts.iloc[len(top) // 2 :].median()
    usual = fields.iloc[len(top) // 2 :].mode().max()
    wide = (counts > width / 2) & ~top[1].str.startswith("# ")
    wide |= (top[1] == "") & (counts == 1) & (width == 2) & filled.iloc[:, -1] & (usual == 2)
    rows = [int(row) for row in top.index[wide]] or [int(top.index[0])]
    first = rows[0]
    numeric = (numbers.loc[first + 1 :].sum() > filled.loc[first + 1 :].sum() / 2).to_numpy()

    def has_names(row: int) -> bool:
        words = filled.loc[row] & ~numbers.loc[row] & ~top.loc[row].isin(NO_NUMBER)
        return bool(words.to_numpy()[numeric].any())

    # A title can contain the delimiter. It then differs in length from the header below it, or
    # stands apart from it.
    for row, below in pairwise(rows):
        apart = below > row + 1 and counts[below] >= counts[row] and grid.cells[1][row + 1] == ""
        if not ((fields[row] != usual == fields[below] or apart) and has_names(below)):
            break
        if numbers.loc[below].any():
            break
        first = below
    if width == 1 and len(rows) > 2 and rows[1] > first + 1 and has_names(rows[1]):
        first = rows[1]
    above = counts.loc[: first - 1].tail(1)
    if numeric.any() and not has_names(first) and (above > 1).any():
        first = int(above.index[0])  # A header with many names left empty.
    if numeric.any() and not has_names(first) and numbers.loc[first].any():
        raise DataError(
            f"Row {first} holds numbers where the names of the columns should be. Pass "
            f"header={first} if they are the names, another row number if the names are "
            "elsewhere, or header=0 if there are none."
        )
    start = int(top.index[0])
    if first > start and not numeric.any() and first - 1 in top.index:
        raise DataError(
            f"Row {start} may be a title or the names of the columns. "
            f"Pass header={first} or header={start}."
        )
    return first


def _without_rules(body: pd.DataFrame) -> pd.DataFrame:
    """Leave out rows of nothing but dashes, as blank rows are left out."""
    rule = "(?:[-–—]+|=+|_+)?"
    rules = body
    for j in body:
        rules = rules[rules[j].str.fullmatch(rule)]
        if rules.empty or body.shape[1] == 1:
            return body
    return body.drop(index=rules.index)


def _without_notes(body: pd.DataFrame, grid: Grid) -> pd.DataFrame:
    """Leave out the lines of text below the table, and say so."""
    if len(body) < 2:
        return body
    tail = body.iloc[-_LOOK_AHEAD:]
    filled, numbers = tail != "", _numbers(tail)
    lead = filled.any().idxmax()
    single = (filled.sum(axis=1) == 1) & filled[lead] & (filled.any().sum() > 1)
    marked = tail[lead].str.match(_NOTE)
    plain = ~numbers.any(axis=1) & ~tail[lead].isin(NO_NUMBER)
    possible = ((single & plain) | (marked & (plain | ~filled.all(axis=1)))).to_numpy()
    run = int(np.argmin(possible[::-1]))
    # Under a column of numbers, words are a note, but 1O is a typing slip.
    among_numbers = tail[lead].str.contains("[^0-9 .,]{2}") & (numbers[lead].mean() > 0.5)
    for row in tail.index[len(tail) - run :]:
        after_gap = row - 1 not in body.index
        if marked[row] or after_gap or among_numbers[row] or grid.fields[row] == 1:
            notes = [int(number) for number in tail.loc[row:].index]
            warn(
                f"Text below the table was left out, from row {row}: {quoted(tail[lead][row])}. "
                f"skip={notes} confirms this."
            )
            return body.loc[: row - 1]
    return body


def _check_row_lengths(
    body: pd.DataFrame, grid: Grid, header: int, used: list[int], pad: bool
) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    fields = grid.fields[body.index]
    expected = int(grid.fields[header] if header else fields.mode().max())
    # An extra delimiter also shows as a row that is longer than the others, with an empty end.
    extra = (body.iloc[:, expected:] != "").any(axis=1)
    if (fields == expected).mean() > 0.5 and grid.cells[expected][body.index].eq("").any():
        extra |= (fields > expected) & (body[expected] != "")
    if extra.any():
        row = int(extra.index[extra][0])
        advice = (
            "If a column has no name, list every column in names=. If the numbers have decimal "
            "commas, save the file with semicolons."
            if extra.all()
            else f"Put quotes round any cell that contains {grid.delimiter!r}, or pass "
            f"skip=[{row}]."
        )
        raise DataError(f"Row {row} has {fields[row]} cells instead of {expected}. {advice}")
    short = fields[fields < min(expected, used[-1])]
    if len(short) and not pad:
        raise DataError(
            f"Row {short.index[0]} has {counted(short.iloc[0], 'cell')} instead of {expected}, so "
            "its values may be in the wrong columns. Correct it, or pass short_rows='pad' if the "
            f"absent cells are the last ones, or skip=[{short.index[0]}]."
        )


def _names(heading: list[str], used: list[int], header: int) -> list[str]:
    given = [heading[j - 1] if heading else "" for j in used]
    names = [name or f"column{k}" for k, name in enumerate(given, start=1)]
    index = pd.Index(names)
    if index.has_duplicates:
        raise DataError(
            f"Row {header} gives more than one column the name "
            f"{listing(index[index.duplicated()].unique())}. Rename them in the file, or list "
            "every column in names=."
        )
    # An unnamed first column is how R and pandas save row labels.
    if heading and (invented := [n for n, g in zip(names[1:], given[1:], strict=True) if not g]):
        warn(f"Row {header} leaves some columns unnamed. They were called {listing(invented)}.")
    return names
