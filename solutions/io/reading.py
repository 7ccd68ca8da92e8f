"""Reading a table from a file, as people really save them."""

import os
import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from solutions.common.errors import (
    DataError,
    RegressionError,
    check_choice,
    check_count,
    suggestion,
    warn,
)
from solutions.io.choices import Choices, choose, listed
from solutions.io.codes import check_codes
from solutions.io.column_types import convert
from solutions.io.dates import as_dates
from solutions.io.decoding import to_utf8
from solutions.io.delimited import split
from solutions.io.grid import MAX_BYTES, PADDING, TOO_LARGE, Grid
from solutions.io.layout import Layout, find_table
from solutions.io.long_files import read_long
from solutions.io.numerals import Notation
from solutions.io.table import Table
from solutions.io.totals import kept_rows, labelled_totals, summed_totals
from solutions.io.typed_files import TypedFile, read_typed, typed_format
from solutions.io.value_labels import label_cells, typed_columns

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    b"%PDF-": "a PDF document",
    b"\x1f\x8b": "a compressed archive or one of R's own files",
}
_MARKUP = re.compile(r'\s*(?:<(?:!doctype|html|\?xml|table)\b|\[?\s*\{\s*"|\[\s*\[)', re.I)


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    thousands: str | None = None,
    header: int | Iterable[int] | None = None,
    names: Iterable[str] | None = None,
    skip: int | Iterable[int] = (),
    missing: str | float | Iterable[str | float] = (),
    text: bool | str | Iterable[str] = (),
    numeric: str | Iterable[str] = (),
    totals: Literal["raise", "drop", "keep"] = "raise",
    short_rows: Literal["raise", "pad"] = "raise",
    transpose: bool = False,
    dates: str | Iterable[str] = (),
    used: str | Iterable[str] | Callable[[list[str]], Iterable[str]] | None = None,
) -> pd.DataFrame:
    """Read a file of up to 500 MB into a DataFrame, a row per observation.

    The file may be text, Excel, Parquet or, with the extra ``spss``, SPSS, Stata or SAS.
    The encoding, delimiter, header row and number format are detected. Where the file can be read
    in two ways, a ``DataError`` names the cell and the option that settles it. 12% is read as
    0.12, and dates stay text. Rows and sheets count from 1, as in a spreadsheet.

    Parameters
    ----------
    sheet
        The name or position of a sheet; needed if several are in use.
    encoding, delimiter, decimal, thousands
        Such as ``"gb18030"``, ``";"``, ``","`` and ``"."``.
    header
        The row that holds the names, several rows to join, or 0 if there is none.
    names
        A name for every column, in place of the file's.
    skip
        Rows to leave out.
    missing
        Further spellings of a missing value, such as ``["-999", "refused"]``; ``"health=9"``
        applies to one column.
    text
        Columns to keep as written, or as their value labels; True for all.
    numeric
        Columns that must be numbers, even with leading zeros or value labels.
    totals
        What to do with a row that looks like a total or an average.
    short_rows
        Whether a row with too few cells is refused or padded with missing values.
    transpose
        Whether the file has a row for each variable.
    dates
        Columns to convert to dates; ``"day=%d/%m/%Y"`` also gives the format.
    used
        The columns that matter, or a function that picks them from all the names. The others
        raise no error and no warning, and stay text if they hold a bad cell.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = Path(folder, "survey.csv")
    ...     _ = file.write_text("Survey\\n\\nincome;share\\n1.234,5;12%\\n980;N/A\\n")
    ...     read_table(file)
       income  share
    0  1234.5   0.12
    1   980.0    NaN
    """
    check_choice("totals", totals, ("raise", "drop", "keep"))
    check_choice("short_rows", short_rows, ("raise", "pad"))
    notation = _notation(decimal, thousands)
    layout = _layout(header, names, skip, short_rows == "pad", transpose)
    delimiter, encoding = _delimiter(delimiter), encoding if encoding is None else str(encoding)
    choose_for = partial(
        choose, missing=missing, text=text, numeric=numeric, dates=dates, used=used
    )

    source = _open(path, sheet, encoding)
    if isinstance(source, TypedFile):
        source = source.arranged(layout)
        choices = choose_for(list(source.table.columns))
        values = typed_columns(source, choices, notation)
        columns = label_cells(values, source.rows)
    else:
        table = _find(source, delimiter, layout, notation, choose_for)
        choices = choose_for([cells.name for cells in table.columns])
        # These go first, since a word such as Total can stand in a column of numbers.
        if totals != "keep" and (found := labelled_totals(table)):
            table = table.keeping(kept_rows(found, table.columns[0], totals))
        values, columns = convert(table, choices, notation), list(table.columns)
    if totals != "keep" and (found := summed_totals(values, columns)):
        kept = kept_rows(found, columns[0], totals)
        values = {name: column[kept] for name, column in values.items()}
    check_codes(values, choices)
    result = _frame(values)
    return _oldest_first(result) if transpose else result


def _layout(header: object, names: object, skip: object, pad: bool, transpose: object) -> Layout:
    check_choice("transpose", transpose, (True, False))
    skipped, rows = listed(skip), listed(header)
    for row in skipped:
        check_count("Each row in skip", row)
    for row in rows:
        check_count("header", row, least=0 if len(rows) == 1 else 1)
    own = None if names is None else [str(name) for name in listed(names)]
    if own and len(set(own)) < len(own):
        raise RegressionError("names= must give each column a different name.")
    heading = sorted({int(row) for row in rows} - {0}) if rows else None
    return Layout(heading, own, skipped, pad, bool(transpose))


def _find(
    source: Grid | bytes,
    delimiter: str | None,
    layout: Layout,
    notation: Notation,
    choose_for: Callable[[list[str]], Choices],
) -> Table:
    """The table in a sheet, or in the UTF-8 of a text file."""
    if isinstance(source, Grid):
        return find_table(source, layout)
    if table := read_long(source, delimiter, layout, notation, choose_for):
        return table
    content = source.decode()
    if not content.lstrip(PADDING):
        raise DataError("The file holds no data.")
    return find_table(split(content, delimiter), layout)


def _frame(values: dict[str, Any]) -> pd.DataFrame:
    """Columns as a table that can be changed. Copying many into one block keeps pandas quick."""
    if len(values) > 50:
        return pd.DataFrame(values)
    own = {
        name: np.require(column, requirements="W") if isinstance(column, np.ndarray) else column
        for name, column in values.items()
    }
    return pd.DataFrame(own, copy=False)


def _oldest_first(table: pd.DataFrame) -> pd.DataFrame:
    """Statistical offices put the newest period first, which would turn every lag into a lead."""
    first = table.iloc[:, 0]
    years = first.dtype.kind == "i" and first.between(1800, 2200).all()
    periods = first if years else as_dates(first)
    if periods is None or len(table) < 2 or not periods.is_unique:
        return table
    if not periods.is_monotonic_decreasing:
        return table
    warn(f"The periods ran back from {first.iloc[0]}, so they were put in order of time.")
    return table.iloc[::-1].reset_index(drop=True)


def _notation(decimal: str | None, thousands: str | None) -> Notation:
    check_choice("decimal", decimal, (None, ".", ","))
    check_choice("thousands", thousands, (None, ",", ".", " ", "'", ""))
    if decimal and decimal == thousands:
        raise RegressionError(f"decimal and thousands cannot both be {decimal!r}.")
    return Notation(decimal, thousands)


def _delimiter(delimiter: str | None) -> str | None:
    if delimiter in ("tab", "\\t"):
        return "\t"
    if delimiter is not None and not re.fullmatch('[^"\r\n]', str(delimiter)):
        raise RegressionError(f"delimiter must be one character, such as ';', not {delimiter!r}.")
    return delimiter if delimiter is None else str(delimiter)


def _read_bytes(path: str | os.PathLike[str]) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise RegressionError(f"read_table needs the path of a file, not a {type(path).__name__}.")
    file = Path(os.path.expanduser(path))
    try:
        if file.is_dir():
            raise DataError(f"{str(path)!r} is a folder. Name a file in it.")
        if file.stat().st_size <= MAX_BYTES:
            with file.open("rb") as stream:
                raw = stream.read(MAX_BYTES + 1)  # A pipe does not know its size.
            if len(raw) <= MAX_BYTES:
                return raw
    except FileNotFoundError:
        nearby = [other.name for other in file.parent.glob("*.*")]
        hint = suggestion(file.name, nearby)
        hint = hint if hint.startswith("Did") else "Check the name and the folder."
        raise DataError(f"There is no file {str(path)!r}. {hint}") from None
    except OSError as error:
        raise DataError(f"{str(path)!r} cannot be opened: {error.strerror}.") from None
    raise DataError(f"The file is larger than the limit of {MAX_BYTES / 1e6:,.0f} MB. {TOO_LARGE}")


def _open(
    path: str | os.PathLike[str], sheet: str | int | None, encoding: str | None
) -> Grid | TypedFile | bytes:
    """A sheet, a typed file or UTF-8. The content decides, since extensions are often wrong."""
    raw = _read_bytes(path)
    if raw.startswith(_WORKBOOKS):
        from solutions.io.workbooks import read_sheet

        return read_sheet(raw, sheet)
    for start, kind in _OTHER_FORMATS.items():
        if raw.startswith(start):
            raise DataError(f"This is {kind}. Save the table as CSV or .xlsx.")
    if sheet is not None:
        raise DataError("This is not a workbook, so it has no sheets. Leave out sheet=.")
    if typed := typed_format(raw):
        return read_typed(typed, raw, Path(os.path.expanduser(path)), encoding)
    content = to_utf8(raw, encoding)
    if _MARKUP.match(content[:10_000].decode(errors="ignore")):
        raise DataError("This is HTML, XML or JSON. Save the table as CSV or .xlsx.")
    return content
