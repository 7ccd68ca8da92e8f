"""A file's cells as text, addressed as a spreadsheet would show them, and the size limits."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from solutions.common.errors import DataError
from solutions.io.cells import Mask, Rows, offsets

MAX_BYTES = 500_000_000
MAX_CELLS = 50_000_000
MAX_COLUMNS = 10_000

PADDING = " \t\r\n\f\v\u00a0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
TOO_LARGE = (
    "Keep only the rows and columns that you need, or fit with ols_chunks, which takes a table "
    "in pieces."
)


@dataclass(frozen=True, eq=False)
class Grid:
    """Arrow arrays of trimmed cells, with "" for an empty one. Rows and columns count from 1.

    ``fields`` counts the cells written in each row. ``delimiter`` is None for a workbook, and
    ``stored`` lists the columns in which it holds fractions as numbers rather than as text.
    ``in_quotes`` holds the cells near the top that stood in quotation marks.
    """

    columns: list[Any]
    fields: Rows
    delimiter: str | None = None
    stored: frozenset[int] = frozenset()
    in_quotes: frozenset[str] = frozenset()

    @cached_property
    def filled(self) -> Mask:
        """Which cells are not empty, by column and then by row, counting from 0."""
        return np.array([ends[1:] > ends[:-1] for ends in map(offsets, self.columns)])

    def take(self, column: int, rows: Rows) -> Any:
        """The cells of a column in some rows, which are in order."""
        array = self.columns[column - 1]
        if rows[-1] - rows[0] + 1 == len(rows):
            return array.slice(rows[0] - 1, len(rows))
        return array.take(rows - 1)

    def block(self, rows: Rows) -> pd.DataFrame:
        """A few rows, labelled by their row and column numbers."""
        columns = range(1, len(self.columns) + 1)
        flat = pa.concat_arrays([self.take(j, rows) for j in columns])
        texts = flat.to_numpy(zero_copy_only=False).reshape(len(columns), len(rows))
        return pd.DataFrame(texts.T, rows, columns, dtype=object)


def trimmed(array: Any) -> Any:
    """Strings without the spaces round them."""
    ends = offsets(array)
    if ends[0] == ends[-1]:
        return array
    # Padding is at most a space or, as a signed byte, negative.
    used = np.frombuffer(array.buffers()[2], np.int8)[ends[0] : ends[-1]]
    return pc.utf8_trim(array, PADDING) if used.min() <= ord(" ") else array


def check_size(rows: int, columns: int) -> None:
    """Refuse a table beyond the limits, before memory is taken for it."""
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise DataError(
            f"The cells reach row {rows:,} and column {columns:,}; the limit is {MAX_CELLS:,} "
            f"cells in at most {MAX_COLUMNS:,} columns. {TOO_LARGE}"
        )
