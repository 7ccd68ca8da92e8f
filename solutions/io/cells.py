"""The cells of one column as text, each of which knows its place in the file."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = NDArray[np.intp]

# Arrow compiles a pattern at each call, so Python is quicker on this many cells or fewer.
_FEW = 100


@dataclass(frozen=True, eq=False)
class Cells:
    """Some or all of a column, in an Arrow array of large strings.

    ``at`` holds each cell's position in the table, and ``rows`` the file's number for every
    position. In a file that has its variables in rows (``across``), those number its columns.

    >>> cells = Cells.of(["12", "l2", "12"], "age")
    >>> cells[~cells.matches("[0-9]+")].first_cell()
    "Row 2 of column 'age' holds 'l2'"
    """

    array: Any
    name: str
    at: Rows
    rows: Rows
    across: bool = False

    @classmethod
    def of(cls, texts: Any, name: str = "") -> "Cells":
        """Strings as a column whose rows count from 1."""
        at = np.arange(len(texts))
        return cls(pa.array(texts, pa.large_string()), name, at, at + 1)

    def __len__(self) -> int:
        return len(self.at)

    def __getitem__(self, chosen: Mask | slice) -> "Cells":
        if isinstance(chosen, slice):
            array = self.array[chosen]
        elif chosen.all():
            return self
        else:
            array = self.array.filter(chosen)
        return Cells(array, self.name, self.at[chosen], self.rows, self.across)

    @cached_property
    def texts(self) -> list[str]:
        """Every cell."""
        return list(self.array.to_pylist())

    @property
    def first(self) -> str:
        """The first cell."""
        return str(self.array[0].as_py())

    @property
    def lengths(self) -> Rows:
        """The size of each cell in bytes."""
        return np.diff(offsets(self.array))

    @cached_property
    def _bytes(self) -> bytes:
        return content(self.array)

    def first_cell(self) -> str:
        """The place and content of the first cell, for a message."""
        line, variable = ("Column", "row") if self.across else ("Row", "column")
        place = f"{line} {self.rows[self.at[0]]} of {variable} {self.name!r}"
        return f"{place} holds {quoted(self.first)}"

    def holds(self, characters: str) -> bool:
        """Whether any of the characters occurs in any cell."""
        return any(character.encode() in self._bytes for character in characters)

    def only(self, characters: str) -> bool:
        """Whether the cells consist of these ASCII characters alone."""
        return not self._bytes.translate(None, characters.encode())

    def is_ascii(self) -> bool:
        """Whether every character is in ASCII."""
        return self._bytes.isascii()

    def find(self, character: str) -> Rows:
        """Where a character first occurs in each cell, or -1."""
        return np.asarray(pc.find_substring(self.array, character))

    def starts_with(self, start: str) -> Mask:
        """Which cells begin in this way."""
        return np.array(pc.starts_with(self.array, start), dtype=bool)

    def contains(self, pattern: str) -> Mask:
        """Which cells hold a match of a regular expression."""
        if len(self) <= _FEW:
            return np.array(list(map(re.compile(pattern).search, self.texts)), dtype=bool)
        return np.array(pc.match_substring_regex(self.array, pattern), dtype=bool)

    def matches(self, pattern: str) -> Mask:
        """Which cells match a regular expression from end to end."""
        if len(self) <= _FEW:
            return np.array(list(map(re.compile(pattern).fullmatch, self.texts)), dtype=bool)
        return self.contains(f"^(?:{pattern})$")

    def all_match(self, pattern: str) -> bool:
        """Whether every cell matches. The first few usually settle it."""
        return bool(self[:_FEW].matches(pattern).all() and self.matches(pattern).all())

    def isin(self, spellings: Collection[str]) -> Mask:
        """Which cells equal one of the spellings."""
        if len(self) <= _FEW:
            return np.array([text in spellings for text in self.texts], dtype=bool)
        # Only a cell that ends in the right byte needs looking up, and few numbers do.
        ends, empty = offsets(self.array), self.lengths == 0
        found: Mask = empty & ("" in spellings)
        endings = np.zeros(256, dtype=bool)
        endings[[spelling.encode()[-1] for spelling in spellings if spelling]] = True
        if endings.any() and not empty.all():
            last = np.frombuffer(self.array.buffers()[2], np.uint8).take(ends[1:] - 1)
            if (likely := endings.take(last) & ~empty).any():
                known = pa.array(list(spellings), pa.large_string())
                found[likely] = np.array(pc.is_in(self.array.filter(likely), known))
        return found

    def distinct(self) -> "Cells":
        """The first cell with each text."""
        # Codes are given out in order of appearance, so a new text raises their maximum.
        codes = self.array.dictionary_encode().indices.to_numpy()
        return self[np.diff(np.maximum.accumulate(codes), prepend=-1) > 0]

    def closed_up(self, kept: Mask) -> "Cells":
        """A whole column in a table that has lost some rows."""
        rows = self.rows[kept]
        return Cells(self.array.filter(kept), self.name, np.arange(len(rows)), rows, self.across)

    def rewritten(self, array: Any) -> "Cells":
        """Other texts in the same places."""
        return Cells(array, self.name, self.at, self.rows, self.across)

    def replace(self, pattern: str, replacement: str) -> "Cells":
        """The cells with each match of a regular expression replaced."""
        if len(self) <= _FEW:
            texts = [re.sub(pattern, replacement, text) for text in self.texts]
            return self.rewritten(pa.array(texts, pa.large_string()))
        return self.rewritten(pc.replace_substring_regex(self.array, pattern, replacement))

    def swap(self, old: str, new: str) -> "Cells":
        """The cells with one character replaced."""
        if not self.holds(old):
            return self
        return self.rewritten(pc.replace_substring(self.array, old, new))

    def cast(self, dtype: str) -> NDArray[Any]:
        """The cells as numbers, or a ``ValueError``."""
        return np.asarray(self.array.cast(dtype))

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """A number for each cell as a whole column, with NaN where there is no cell."""
        if len(self) == len(self.rows):
            return values
        column = np.full(len(self.rows), np.nan)
        column[self.at] = values
        return column

    def as_text(self) -> Any:
        """A whole column of text, in the type that the installed pandas gives text."""
        array = self.array
        if len(self) < len(self.rows):
            source = np.full(len(self.rows), -1)
            source[self.at] = np.arange(len(self))
            array = array.take(pa.array(source, mask=source < 0))
        if np.dtype(object) != _TEXT:
            return pd.array(array, dtype=_TEXT)
        return np.where(array.is_null(), np.nan, array.to_numpy(zero_copy_only=False))


_TEXT: Any = pd.Series([""]).dtype


def offsets(array: Any) -> Rows:
    """Where each string of an Arrow array starts in its buffer, and where the last one ends."""
    if not len(array):
        return np.zeros(1, dtype=np.intp)
    return np.frombuffer(array.buffers()[1], np.int64, len(array) + 1, 8 * array.offset)


def content(array: Any) -> bytes:
    """The strings of an Arrow array, run together."""
    ends = offsets(array)
    return bytes(array.buffers()[2][ends[0] : ends[-1]]) if ends[-1] > ends[0] else b""


def quoted(cell: str) -> str:
    """A cell for a one-line message, shortened if it is long.

    >>> quoted("12..5")
    "'12..5'"
    """
    return repr(cell if len(cell) <= 50 else cell[:47] + "...")
