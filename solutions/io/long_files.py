"""A shortcut for a long, clean text file, whose plain numbers Arrow converts as it parses.

The file's two ends are read in the ordinary way, which settles the layout and shows which columns
are plain. Anything unusual, there or in between, sends the whole file the ordinary way.
"""

import re
import unicodedata
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv
from numpy.typing import NDArray

from solutions.common.errors import DataError, RegressionWarning
from solutions.io.cells import Cells, content
from solutions.io.choices import Choices
from solutions.io.column_types import NO_NUMBER, numerals_in
from solutions.io.delimited import split
from solutions.io.grid import check_size, trimmed
from solutions.io.layout import Layout, find_table
from solutions.io.numerals import BARE, Notation, Numerals
from solutions.io.table import Table
from solutions.io.totals import labelled_totals

LONG = 1_000_000
_HEAD = re.compile(rb"(?:[^\n]*\n){1100}")
_FOOT_LINES = 110
_BLOCK = 1 << 18


def read_long(
    raw: bytes,
    delimiter: str | None,
    layout: Layout,
    notation: Notation,
    choose: Callable[[list[str]], Choices],
) -> Table | None:
    """The table in a file of UTF-8, or None if the shortcut does not apply."""
    if len(raw) < LONG or layout.transpose or max(layout.skip, default=0) > 100:
        return None
    try:
        with warnings.catch_warnings(action="error", category=RegressionWarning):
            return _read(raw, delimiter, layout, notation, choose)
    except (DataError, RegressionWarning, pa.ArrowInvalid):
        return None


def _read(
    raw: bytes,
    delimiter: str | None,
    layout: Layout,
    notation: Notation,
    choose: Callable[[list[str]], Choices],
) -> Table | None:
    head, foot = _HEAD.match(raw), len(raw)
    for _ in range(_FOOT_LINES):
        foot = max(raw.rfind(b"\n", 0, foot), 0)
    if not head or head.end() > foot:
        return None
    ends = head[0] + raw[foot + 1 :]
    grid = split(ends.decode(), delimiter)
    sample = find_table(grid, layout)
    cut, rows, width = str(grid.delimiter), sample.columns[0].rows, len(grid.columns)
    # Every line from the names on must be a row with a cell for each column.
    whole = len(sample.columns) == width and (grid.fields[max(rows[0] - 2, 0) :] == width).all()
    if not whole or cut not in ",;\t|" or rows[0] + len(rows) - 1 != _lines(ends):
        return None
    quotes = b'"' in raw
    size = _lines(raw) - int(rows[0]) + 1
    check_size(size + int(rows[0]) - 1, width)

    choices = choose([cells.name for cells in sample.columns])
    plain = _plain_columns(sample, choices, notation, cut == "," and not quotes)
    if any(_are_whole(column) for column in plain.values()) and _has_padded_number(raw, cut):
        plain = {name: column for name, column in plain.items() if not _are_whole(column)}
    marks = {column.marks[0] for column in plain.values() if not _are_whole(column)}
    if len(marks) > 1:
        return None
    types = {cells.name: pa.large_string() for cells in sample.columns}
    types |= {name: pa.int64() if _are_whole(c) else pa.float64() for name, c in plain.items()}
    start = sum(len(line) + 1 for line in ends.split(b"\n")[: rows[0] - 1])
    batches = arrow_csv.open_csv(
        pa.py_buffer(raw)[start:],
        arrow_csv.ReadOptions(column_names=list(types), use_threads=False, block_size=_BLOCK),
        arrow_csv.ParseOptions(delimiter=cut, ignore_empty_lines=False),
        arrow_csv.ConvertOptions(
            column_types=types,
            null_values=["", *NO_NUMBER, *(s for s in choices.missing if "=" not in s)],
            decimal_point=marks.pop() if marks else ".",
            check_utf8=False,
        ),
    )
    table = _table(_collect(batches, size), size, plain, sample)
    if (
        table
        and quotes
        and any(c.levels.isin(["NA"]).any() for c in table.columns)
        and b'"NA"' in raw
    ):
        return replace(table, in_quotes=table.in_quotes | {"NA"})
    return table


def _collect(batches: Any, size: int) -> dict[str, Any]:
    """NumPy arrays of numbers and Arrow arrays of text. Going by blocks halves the memory."""
    texts: dict[str, list[Any]] = {}
    numbers: dict[str, NDArray[Any]] = {}
    done = 0
    for batch in batches:
        if done + len(batch) > size:
            raise DataError("A line holds more than one row.")
        for name, array in zip(batch.schema.names, batch.columns, strict=True):
            if array.type == pa.large_string():
                texts.setdefault(name, []).append(array)
                continue
            values = array.to_numpy(zero_copy_only=False)
            if name not in numbers:
                numbers[name] = np.empty(size, values.dtype)
            elif values.dtype.kind == "f":  # Whole numbers become floats at their first gap.
                numbers[name] = numbers[name].astype(float, copy=False)
            numbers[name][done : done + len(batch)] = values
        done += len(batch)
    if done < size:
        raise DataError("A row takes more than one line.")
    pool = pa.system_memory_pool()  # Arrow's own takes longer to claim a large block.
    return numbers | {name: pa.concat_arrays(parts, pool) for name, parts in texts.items()}


def _table(
    parsed: dict[str, Any], size: int, plain: dict[str, Numerals], sample: Table
) -> Table | None:
    """The parsed columns in place of the sample's, unless the ordinary way would change them."""
    at = np.arange(size)
    rows, no_cells = at + sample.columns[0].rows[0], Cells.of([]).array
    columns, numbers = [], {}
    blank = np.ones(size, dtype=bool)
    for name in (cells.name for cells in sample.columns):
        if name in plain:
            numbers[name] = replace(plain[name], values=parsed[name])
            columns.append(Cells(no_cells, name, at[:0], rows))
            blank &= np.isnan(parsed[name])
            continue
        cells = Cells(parsed[name], name, at, rows)
        if not trimmed(cells.levels.array).equals(cells.levels.array):
            cells = cells.rewritten(trimmed(cells.array))
        levels = cells.levels
        text = "" if levels.is_ascii() else content(levels.array).decode()
        misquoted = levels.holds('"') and levels.starts_with('"=').any()
        if misquoted or levels.holds("\r") or not unicodedata.is_normalized("NFC", text):
            return None
        columns.append(cells)
    for cells in columns:
        if len(cells) and blank.any():
            blank &= ~cells.filled | cells.starts_with("-–—=_")
    # In a column of numbers, NaN does not say whether the cell was empty.
    gaps = any(np.isnan(parsed[c.name]).any() for c in columns[:2] if c.name in plain)
    table = replace(sample, columns=columns, numbers=numbers)
    return None if blank.any() or (gaps and labelled_totals(table)) else table


def _plain_columns(
    sample: Table, choices: Choices, notation: Notation, no_commas: bool
) -> dict[str, Numerals]:
    """The columns of bare numbers that can be read in only one way."""
    plain = {}
    for cells in sample.columns:
        if cells.name in choices.text or cells.name in choices.dates:
            continue
        filled = cells[~cells.isin({"", *NO_NUMBER, *choices.missing_in(cells.name)})]
        if not len(filled) or not filled.only(BARE):
            continue
        with warnings.catch_warnings(action="ignore"), suppress(DataError):
            found = numerals_in(filled, notation, cells.name in choices.numeric)
            if not isinstance(found, Numerals) or found.values is None:
                continue
            if _are_whole(found) or len(found.marks) == 1:
                plain[cells.name] = found
            elif no_commas:
                plain[cells.name] = replace(found, marks=["."])
    return plain


def _are_whole(column: Numerals) -> bool:
    return column.values is not None and column.values.dtype.kind == "i"


def _has_padded_number(raw: bytes, delimiter: str) -> bool:
    """Whether a cell starts like the id 007, or like 0x1F, which Arrow would take for 31."""
    every = np.frombuffer(raw, np.uint8)
    for start in range(0, len(every), _BLOCK):
        block = every[start : start + _BLOCK + 2]
        before, after = block[:-2], block[2:]
        opens = (before == ord(delimiter)) | (before <= ord('"'))
        goes_on = (after >= ord("0")) & (after != ord(delimiter))
        found = np.flatnonzero(opens & (block[1:-1] == ord("0")) & goes_on) + start
        # The hour in "2024-01-31 08:00" starts no cell.
        if len(found) and (every.take(found + 3, mode="clip") != ord(":")).any():
            return True
    return False


def _lines(raw: bytes) -> int:
    every = np.frombuffer(raw, np.uint8)
    blocks = (every[start : start + _BLOCK] for start in range(0, len(every), _BLOCK))
    return sum(int(np.count_nonzero(block == 10)) for block in blocks) + (not raw.endswith(b"\n"))
