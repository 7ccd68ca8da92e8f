"""A file's cells as text, addressed as a spreadsheet would show them, and the size limits."""

from dataclasses import dataclass
from typing import Any, TypeAlias, cast

import numpy as np
import pandas as pd

from solutions.common.errors import DataError

MAX_BYTES = 500_000_000
MAX_CELLS = 50_000_000
MAX_COLUMNS = 10_000

try:
    TEXT = pd.StringDtype("pyarrow", na_value=np.nan)
except TypeError:  # The same type has another name in pandas 2.2.
    TEXT = pd.StringDtype(cast(Any, "pyarrow_numpy"))
PADDING = " \t\r\n\f\v\u00a0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
TOO_LARGE = (
    "Keep only the rows and columns that you need, or fit with ols_chunks, which takes a table "
    "in pieces."
)

Cells: TypeAlias = "pd.Series[str]"
Mask: TypeAlias = "pd.Series[bool]"


@dataclass(frozen=True)
class Grid:
    """Trimmed cells, with "" for an empty one; rows and columns are numbered from 1.

    ``fields`` counts the cells written in each row. ``delimiter`` is None for a workbook, and
    ``stored`` lists the columns in which it holds fractions as numbers rather than as text.
    """

    cells: pd.DataFrame
    fields: "pd.Series[int]"
    delimiter: str | None = None
    stored: frozenset[int] = frozenset()


def numbered(cells: pd.DataFrame) -> pd.DataFrame:
    """Trim every cell, and number the rows and columns from 1."""
    columns = {j: cells[key].str.strip(PADDING) for j, key in enumerate(cells, start=1)}
    return pd.DataFrame(columns).set_axis(pd.RangeIndex(1, len(cells) + 1))


def check_size(rows: int, columns: int) -> None:
    """Refuse a table beyond the limits, before memory is taken for it."""
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise DataError(
            f"The cells reach row {rows:,} and column {columns:,}; the limit is {MAX_CELLS:,} "
            f"cells in at most {MAX_COLUMNS:,} columns. {TOO_LARGE}"
        )


def quoted(cell: str) -> str:
    """A cell for a one-line message, shortened if it is long.

    >>> quoted("12..5")
    "'12..5'"
    """
    return repr(cell if len(cell) <= 50 else cell[:47] + "...")


def first_cell(cells: Cells) -> str:
    """The place and content of the first of some cells of a column.

    >>> first_cell(pd.Series(["l2"], index=[7], name="age"))
    "Row 7 of column 'age' holds 'l2'"
    """
    return f"Row {cells.index[0]} of column {cells.name!r} holds {quoted(cells.iloc[0])}"
