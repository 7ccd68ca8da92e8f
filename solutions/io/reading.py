"""Reading a table from a CSV, TSV or Excel file, as people really save them."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from solutions.common.errors import (
    DataError,
    RegressionError,
    check_choice,
    check_count,
    suggestion,
)
from solutions.io.column_types import convert
from solutions.io.decoding import decode
from solutions.io.grid import MAX_BYTES, PADDING, TOO_LARGE, Grid
from solutions.io.layout import find_table
from solutions.io.numerals import Notation
from solutions.io.totals import drop_totals, labelled_totals, unlabelled_total

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    b"%PDF-": "a PDF document",
    b"\x1f\x8b": "a compressed archive",
    b"$FL2": "an SPSS file",
    b"<stata_dta>": "a Stata file",
    b"PAR1\x15": "a Parquet file",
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
    header: int | None = None,
    names: Iterable[str] | None = None,
    skip: int | Iterable[int] = (),
    missing: str | float | Iterable[str | float] = (),
    text: bool | str | Iterable[str] = (),
    numeric: str | Iterable[str] = (),
    totals: Literal["raise", "drop", "keep"] = "raise",
    short_rows: Literal["raise", "pad"] = "raise",
) -> pd.DataFrame:
    """Read a CSV, TSV or Excel file of up to 500 MB into a DataFrame, a row per observation.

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
        The row that holds the names, or 0 if there is none.
    names
        A name for every column, in place of the file's.
    skip
        Rows to leave out.
    missing
        Further spellings of a missing value, such as ``["-999", "refused"]``.
    text
        Columns to keep as written, or True for all.
    numeric
        Columns that must be numbers, even with leading zeros.
    totals
        What to do with a row that looks like a total or an average.
    short_rows
        Whether a row with too few cells is refused or padded with missing values.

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
    skipped = _listed(skip)
    for row in skipped:
        check_count("Each row in skip", row)
    if header is not None:
        check_count("header", header, least=0)
    own_names = None if names is None else [str(name) for name in _listed(names)]
    if own_names and len(set(own_names)) < len(own_names):
        raise RegressionError("names= must give each column a different name.")

    grid = _read_grid(path, sheet, encoding, _delimiter(delimiter))
    cells, labels = find_table(
        grid, header=header, names=own_names, skip=skipped, pad=short_rows == "pad"
    )
    stored = [label for j, label in zip(cells, labels, strict=True) if j in grid.stored]
    cells = cells.set_axis(labels, axis=1)
    numbers = _columns("numeric", numeric, labels)
    if isinstance(text, bool):
        text = [label for label in labels if text and label not in numbers]
    words = _columns("text", text, labels)
    if both := words & numbers:
        raise RegressionError(f"Column {min(both)!r} cannot be in both text= and numeric=.")
    if totals != "keep":
        cells = drop_totals(cells, labelled_totals(cells), totals)
    table = convert(
        cells,
        notation=notation,
        missing=[str(spelling).strip() for spelling in _listed(missing)],
        text=words,
        numeric=numbers,
        stored=stored,
        delimiter=grid.delimiter,
    )
    if totals != "keep":
        table = drop_totals(table, unlabelled_total(table), totals)
    return table.reset_index(drop=True)


def _listed(value: object) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _columns(option: str, chosen: str | Iterable[str], labels: list[str]) -> set[str]:
    names = [str(name) for name in _listed(chosen)]
    for name in names:
        if name not in labels:
            raise DataError(f"{option}= names no column: {name!r}. {suggestion(name, labels)}")
    return set(names)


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


def _read_grid(
    path: str | os.PathLike[str],
    sheet: str | int | None,
    encoding: str | None,
    delimiter: str | None,
) -> Grid:
    """The file's cells. Its content decides the format, since extensions are often wrong."""
    raw = _read_bytes(path)
    # The parsers are imported on first use, so that loading a bundled data set stays quick.
    if raw.startswith(_WORKBOOKS):
        from solutions.io.workbooks import read_sheet

        return read_sheet(raw, sheet)
    from solutions.io.delimited import split

    for start, kind in _OTHER_FORMATS.items():
        if raw.startswith(start):
            raise DataError(f"This is {kind}. Save the table as CSV or .xlsx.")
    if sheet is not None:
        raise DataError("This is a text file, which has no sheets. Leave out sheet=.")
    content = decode(raw, encoding if encoding is None else str(encoding))
    del raw
    if not content.lstrip(PADDING):
        raise DataError("The file holds no data.")
    if _MARKUP.match(content):
        raise DataError("This is HTML, XML or JSON. Save the table as CSV or .xlsx.")
    return split(content, delimiter)
