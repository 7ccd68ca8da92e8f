"""A question's data as HTML tables, with every number in full."""

import html
import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

# A longer table is set in blocks, side by side.
_ROWS = 10


def count_numbers(data: Any) -> int:
    """How many entries the data have."""
    if isinstance(data, dict):
        data = list(data.values())
    if isinstance(data, list | tuple):
        return sum(map(count_numbers, data))
    return int(np.size(data))


def _cell(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, int | float):
        return f"{value:.15g}".replace("-", "−")
    return html.escape(str(value))


def _aligned(column: tuple[Any, ...]) -> list[str]:
    """The numbers of a column with equally many decimals."""
    cells = list(map(_cell, column))
    if not all(isinstance(value, float) for value in column) or re.search("[a-z]", "".join(cells)):
        return cells
    decimals = max(len(cell.partition(".")[2]) for cell in cells)
    return [
        cell and f"{v:.{decimals}f}".replace("-", "−")
        for cell, v in zip(cells, column, strict=True)
    ]


def _cells(rows: Iterable[Iterable[Any]]) -> list[tuple[str, ...]]:
    return list(zip(*map(_aligned, zip(*rows, strict=True)), strict=True))


def _table(headings: list[Any], rows: list[tuple[str, ...]]) -> str:
    head = "".join(f"<th>{_cell(heading)}</th>" for heading in headings)
    body = "".join(f"<tr>{''.join(f'<td>{c}</td>' for c in row)}</tr>" for row in rows)
    return f'<table class="data table table-sm w-auto">{head and f"<tr>{head}</tr>"}{body}</table>'


def as_tables(name: str, data: Any) -> Markup:
    """The data under the name by which the statement knows them."""
    label = f"<code>{html.escape(name)}</code>"
    if isinstance(data, dict):
        return Markup("").join(as_tables(str(key), item) for key, item in data.items())
    if isinstance(data, list | tuple) and any(np.ndim(item) for item in data):
        return Markup("").join(as_tables(f"{name}[{i}]", item) for i, item in enumerate(data))
    if isinstance(data, str) and "\n" in data:
        return Markup(f"<pre>{html.escape(data)}</pre>")
    if isinstance(data, pd.Series) and not pd.api.types.is_integer_dtype(data.index):
        return Markup(f"<p>{label}</p>{_table(list(data.index), _cells([data.tolist()]))}")
    if isinstance(data, pd.DataFrame):
        named = not pd.api.types.is_integer_dtype(data.index)
        headings = [data.index.name or "", *data.columns] if named else list(data.columns)
        rows = _cells(data.itertuples(index=named))
        step = math.ceil(len(rows) / math.ceil(len(rows) / _ROWS)) if 0 < len(rows) <= 40 else 10**6
        blocks = "".join(_table(headings, rows[i : i + step]) for i in range(0, len(rows), step))
        return Markup(f'<p>{label}</p><div class="blocks">{blocks}</div>')
    if np.ndim(data) == 2:
        return Markup(f"<p>{label}</p>{_table([], _cells(np.asarray(data).tolist()))}")
    values = np.asarray(data, dtype=object).ravel().tolist()
    return Markup(f"<p>{label} = {', '.join(map(_cell, values))}</p>")
