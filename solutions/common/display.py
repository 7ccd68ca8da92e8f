"""Showing a result as text and as HTML from one description."""

import html
import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd

from solutions.common import terminal

_P_VALUE_COLUMNS = ("pvalue", "p")


def number(value: object, digits: int = 4) -> str:
    """A number to ``digits`` significant digits, never rounding its whole part.

    >>> [number(x) for x in (0.376136, 12345.678, 2.9e-78, 25, float("nan"))]
    ['0.3761', '12346', '2.900e-78', '25', 'NaN']
    """
    if not isinstance(value, float | np.floating):
        return str(value)
    value = float(value)
    if not np.isfinite(value) or value == 0:
        return "NaN" if np.isnan(value) else f"{value + 0.0:g}"
    if 10 ** (digits - 1) <= abs(value) < 1e10:
        return f"{value:.0f}"
    return f"{value:#.{digits}g}".rstrip(".")


def p_value(value: float) -> str:
    """A p-value to three digits; one too small for a float is not shown as 0."""
    return "<1e-300" if value < 1e-300 else number(float(value), 3)


def _cells(table: pd.DataFrame) -> pd.DataFrame:
    shown = table.astype(object)
    for j, name in enumerate(table.columns):
        show = p_value if name in _P_VALUE_COLUMNS else number
        shown.iloc[:, j] = [v if isinstance(v, str) else show(v) for v in shown.iloc[:, j]]
    return shown


class Printable:
    """A result that prints from ``_blocks``: a title, then sentences and tables."""

    def _blocks(self) -> Sequence[str | pd.DataFrame]:
        raise NotImplementedError

    def __repr__(self) -> str:
        text = ""
        with pd.option_context(
            "display.unicode.east_asian_width", True, "display.max_colwidth", None
        ):
            for block in self._blocks():
                if isinstance(block, str):
                    text += textwrap.fill(block, 96, subsequent_indent="  ") + "\n"
                else:
                    text = f"{text.rstrip()}\n\n{_cells(block).to_string()}\n\n"
        return text.strip("\n")

    def __str__(self) -> str:
        return terminal.legible(repr(self), terminal.encoding())

    def _repr_html_(self) -> str:
        parts = []
        for position, block in enumerate(self._blocks()):
            if isinstance(block, str):
                text = html.escape(block)
                parts.append(f"<p>{text if position else f'<strong>{text}</strong>'}</p>")
            else:
                with pd.option_context("display.max_colwidth", None):
                    parts.append(_cells(block).to_html(border=0))
        # The classes keep MathJax from reading a column's name as a formula.
        return f'<div class="regbook-result tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
