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
MANY_LEVELS = 3000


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
            array = self.array.filter(chosen) if chosen.any() else self.array[:0]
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
    def filled(self) -> Mask:
        """Which cells are not empty."""
        ends = offsets(self.array)
        return ends[1:] > ends[:-1]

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
        codes = map(str.encode, characters)
        return any(code[:1] in self._bytes and code in self._bytes for code in codes)

    def only(self, characters: str) -> bool:
        """Whether the cells consist of these ASCII characters alone."""
        return not self._bytes.translate(None, characters.encode())

    def is_ascii(self) -> bool:
        """Whether every character is in ASCII."""
        return self._bytes.isascii()

    def find(self, character: str) -> Rows:
        """Where a character first occurs in each cell, or -1."""
        return np.asarray(pc.find_substring(self.array, character))

    def starts_with(self, characters: str) -> Mask:
        """Which cells begin with the first byte of one of the characters: a quick sieve."""
        wanted = np.zeros(256, dtype=bool)
        wanted[[character.encode()[0] for character in characters]] = True
        return wanted.take(self._first_bytes)

    @cached_property
    def _first_bytes(self) -> NDArray[np.uint8]:
        """Zero for an empty cell."""
        if not self.filled.any():
            return np.zeros(len(self), dtype=np.uint8)
        every = np.frombuffer(self.array.buffers()[2], np.uint8)
        return every.take(offsets(self.array)[:-1], mode="clip") * self.filled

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
        found = ~self.filled & ("" in spellings)
        starts = "".join({word[0] for word in spellings if word})
        if starts and (likely := self.starts_with(starts)).any():
            known = pa.array(list(spellings), pa.large_string())
            found[likely] = np.array(pc.is_in(self[likely].array, known))
        return found

    def distinct(self) -> "Cells":
        """The first cell with each text."""
        encoded = self.array.dictionary_encode()
        # Codes are given out in order of appearance, so a new text raises their maximum.
        highest = np.maximum.accumulate(encoded.indices.to_numpy())
        first = np.searchsorted(highest, np.arange(len(encoded.dictionary), dtype=highest.dtype))
        return Cells(encoded.dictionary, self.name, self.at[first], self.rows, self.across)

    @cached_property
    def levels(self) -> "Cells":
        """A cell with each text. Where there are thousands, as of ids, some may be repeats."""
        many = len(self) > 2 * MANY_LEVELS and len(self[: 2 * MANY_LEVELS].distinct()) > MANY_LEVELS
        return (
            Cells(self.array, self.name, self.at, self.rows, self.across)
            if many
            else self.distinct()
        )

    def closed_up(self, kept: Mask) -> "Cells":
        """A whole column in a table that has lost some rows."""
        rows = self.rows[kept]
        left = self[kept[self.at]]
        return Cells(left.array, self.name, np.arange(len(left)), rows, self.across)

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
            return _TEXT.__from_arrow__(array)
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
