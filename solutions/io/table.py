"""A table that has been found in a file, before its columns have types."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from numpy.typing import NDArray

from solutions.io.cells import Cells, Mask
from solutions.io.numerals import Numerals


@dataclass(frozen=True)
class Table:
    """The named columns, and what the file shows about them.

    ``delimiter``, ``stored`` and ``in_quotes`` are as in a ``Grid``. ``about_row`` says what else
    a row with a word among numbers may be. A column in ``numbers`` was converted as it was
    parsed, and has no cells.
    """

    columns: Sequence[Cells]
    delimiter: str | None = None
    stored: Collection[str] = ()
    in_quotes: frozenset[str] = frozenset()
    about_row: Callable[[int], str] = lambda row: ""
    numbers: Mapping[str, Numerals] = field(default_factory=dict)

    @property
    def parsed(self) -> dict[str, NDArray[Any]]:
        """The values of the columns in ``numbers``."""
        return {name: c.values for name, c in self.numbers.items() if c.values is not None}

    def keeping(self, kept: Mask) -> "Table":
        """The table with only some of its rows."""
        numbers = {n: replace(self.numbers[n], values=v[kept]) for n, v in self.parsed.items()}
        return replace(self, columns=[c.closed_up(kept) for c in self.columns], numbers=numbers)
