"""Where a table came from, and how its rows are labelled."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from solutions.common.errors import RegressionError, suggestion
from solutions.design.columns import as_table, is_factor, pick
from solutions.io.reading import read_table

Used = Callable[[list[str]], list[str]]

# How cells are written is likely to be the same in a second file. Where the table stands is not.
_SHARED = ("encoding", "delimiter", "decimal", "thousands", "missing", "totals", "short_rows")


@dataclass(frozen=True, eq=False)
class Source:
    """A table as it was given. ``file`` stays right if the working folder changes."""

    table: pd.DataFrame
    labels: str | None
    options: Mapping[str, Any]
    path: str | None = None
    file: Path | None = None
    conversion: str = ""
    """The code that makes the user's ``data`` such a table, if it is not one."""

    def labelled(self, *, keep: bool) -> pd.DataFrame:
        """The table under its row labels, with or without the column that they came from."""
        if self.labels is None:
            return self.table
        return self.table.set_index(self.labels, drop=not keep)

    def with_label_as_column(self, name: str) -> "Source":
        """The source in which a level of the index with this name, if any, is a column too."""
        if name not in self.table.index.names:
            return self
        table = self.table.assign(**{name: self.table.index.get_level_values(name)})
        code = f"data.assign(**{{{name!r}: data.index.get_level_values({name!r})}})"
        return replace(self, table=table, conversion=code)

    def place(self, position: int) -> str:
        """Where a row stands, for when its label names others too."""
        if self.table.index.is_unique:
            return f"row {self.table.index[position]}"
        return f"position {position}"


def is_path(data: object) -> bool:
    """Whether the data are to be read from a file."""
    return isinstance(data, str | os.PathLike)


def load(
    data: Any, labels: str | None, options: Mapping[str, Any] | None, used: Used | None = None
) -> Source:
    """Read a file, whose rows then count from 1, or take a table with its own index.

    ``used`` picks from a file's names the columns that matter. A bad cell elsewhere stops nothing.
    """
    options = _checked(options)
    if is_path(data):
        reading: dict[str, Any] = {"used": used} | options
        table = read_table(data, **reading)
        if used and len(needed := used(table.columns.tolist())) < table.shape[1]:
            options = {"used": needed} | options
        table.index += 1
        path = os.fspath(data)
        source = Source(table, labels, options, path, Path(path).expanduser().absolute())
    elif options:
        raise RegressionError("Reading options need a file, but a table was given. Leave them out.")
    else:
        table = as_table(data)
        same = isinstance(data, pd.DataFrame) and list(data.columns) == list(table.columns)
        source = Source(table, labels, {}, conversion="" if same else _conversion(data))
    if labels is not None:
        if not isinstance(labels, str):
            raise RegressionError("labels must be the name of a column. Or set the table's index.")
        pick(source.table, [labels])
    return source


def _conversion(data: Any) -> str:
    if hasattr(data, "to_pandas"):  # polars or pyarrow
        return "data.to_pandas()"
    return "pd.DataFrame(data).rename(columns=str)"


def load_new(
    new: Any, options: Mapping[str, Any] | None, like: Source, used: Iterable[str]
) -> Source:
    """Load the rows to predict, reading a file's cells as those of ``like`` were read."""
    used = list(used)
    if is_path(new):
        given = _checked(options)
        options = {name: like.options[name] for name in _SHARED if name in like.options} | given
        # Levels such as 1, 2 and 2b must stay text where only 1 and 2 occur.
        kinds = {"text": [name for name in used if is_factor(like.table[name])], "numeric": []}
        for kind, names in kinds.items():
            chosen = like.options.get(kind, [])
            names += [chosen] if isinstance(chosen, str) else chosen if chosen is not True else []
        dates = like.options.get("dates", [])
        dates = [d for d in ([dates] if isinstance(dates, str) else dates) if _column(d) in used]
        if any(kinds.values()) or dates:
            present = _names(new, options)
            found = {k: [n for n in dict.fromkeys(v) if n in present] for k, v in kinds.items()}
            options = found | {"dates": [d for d in dates if _column(d) in present]} | options
    source = load(new, None, options, lambda names: [name for name in names if name in used])
    labels = like.labels if list(source.table.columns).count(like.labels or "") == 1 else None
    return Source(source.table, labels, source.options, source.path, source.file)


def _column(entry: str) -> str:
    """The column in an entry of ``dates``, which may go on to give a format."""
    return entry.partition("=%")[0]


def _names(path: Any, options: Mapping[str, Any]) -> list[str]:
    as_text: dict[str, Any] = {**options, "text": True, "numeric": (), "dates": ()}
    return list(read_table(path, **as_text).columns)


def _checked(options: Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(options, Mapping | None):
        raise RegressionError("Reading options go in a dict, such as {'sheet': 2}.")
    known = list(inspect.signature(read_table).parameters)[1:]
    for name in options or {}:
        if name not in known:
            raise RegressionError(f"read_table has no option {name!r}. {suggestion(name, known)}")
    return {
        name: list(value) if isinstance(value, Iterable) and not isinstance(value, str) else value
        for name, value in (options or {}).items()
    }


def free_name(name: str, taken: Iterable[object]) -> str:
    """``name``, or else ``name_2``, ``name_3``, ...: the first that no column has in any case.

    >>> free_name("fitted", ["Fitted", "fitted_2"])
    'fitted_3'
    """
    known, free, count = {str(other).casefold() for other in taken}, name, 1
    while free.casefold() in known:
        count += 1
        free = f"{name}_{count}"
    return free
