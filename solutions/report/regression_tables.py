"""Several models side by side, as a journal sets them."""

import math
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from solutions.common import terminal
from solutions.common.errors import (
    RegressionError,
    check_alpha,
    check_choice,
    check_count,
    suggestion,
)
from solutions.io import writing
from solutions.report import latex, word
from solutions.report.model_columns import ModelColumn, model_columns

_BELOW = {
    "se": "Standard errors in parentheses.",
    "t": "t statistics in parentheses.",
    "pvalue": "p-values in parentheses.",
    "interval": "95% confidence intervals in brackets.",
}
Row = tuple[str, ...]


@dataclass(frozen=True, repr=False, eq=False)
class RegressionTable:
    """What ``regression_table`` returns. It prints as text, and shows in a notebook as HTML."""

    title: str | None
    notes: tuple[str, ...]
    _head: tuple[Row, ...]
    _estimates: tuple[Row, ...]
    _foot: tuple[Row, ...]

    def to_frame(self) -> pd.DataFrame:
        """The cells as text, with a column for each model."""
        (_, *names), *rows = self._rows
        return pd.DataFrame([row[1:] for row in rows], [row[0] for row in rows], names)

    def to_text(self, encoding: str = "utf-8") -> str:
        """Aligned text, in characters that the encoding has."""
        from rich.cells import cell_len

        rows = [
            [terminal.legible(" ".join(cell.splitlines()), encoding) for cell in row]
            for row in self._rows
        ]
        for row in rows:  # Stars and brackets hang to the right, so that the digits line up.
            row[1:] = [c + " " * (3 - len(c) + len(c.rstrip("*)]"))) for c in row[1:]]
        first, *widths = (max(map(cell_len, column)) for column in zip(*rows, strict=True))
        length = first + sum(widths) + 2 * len(widths)
        lines = ["=" * length]
        for i, (name, *cells) in enumerate(rows):
            if i in self._rules:
                lines.append("-" * length)
            right = (" " * (2 + w - cell_len(c)) + c for c, w in zip(cells, widths, strict=True))
            lines.append((name + " " * (first - cell_len(name)) + "".join(right)).rstrip())
        above = [terminal.legible(self.title, encoding)] if self.title else []
        return "\n".join([*above, *lines, "=" * length, *self.notes])

    def to_html(self) -> str:
        """A table to put into a page."""
        return self._html(whole=False)

    def to_latex(self) -> str:
        r"""A table to ``\input``, which needs no package. With a title it floats."""
        rows = [[latex.escaped(cell) for cell in row] for row in self._head]
        rows += [[latex.escaped(r[0]), *map(latex.numbers, r[1:])] for r in self._estimates]
        rows += [[latex.escaped(cell) for cell in row] for row in self._foot]
        return latex.table(rows, self._rules, self.notes, self.title)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table as ``.txt``, ``.html``, ``.tex`` or, for Word, ``.docx``."""
        forms = {".txt": self.to_text, ".tex": self.to_latex}
        target = writing.checked(path, (*forms, ".html", ".htm", word.SUFFIX), ())
        if (suffix := Path(path).suffix.lower()) == word.SUFFIX:
            document = word.Document(self.title or "Regression table")
            if self.title:
                document.text(self.title, bold=True)
            document.table(self._rows, self._rules)
            document.text(" ".join(self.notes), "Table Note")
            writing.write(target, document.content())
        else:
            text = forms[suffix]() if suffix in forms else self._html(whole=True)
            writing.write(target, f"{text.rstrip()}\n".encode(errors="replace"))

    @property
    def _rows(self) -> tuple[Row, ...]:
        return self._head + self._estimates + self._foot

    @property
    def _rules(self) -> tuple[int, int]:
        return len(self._head), len(self._head) + len(self._estimates)

    def _html(self, *, whole: bool) -> str:
        from solutions.report.templating import filled

        parts = {"title": self.title, "rows": self._rows, "rules": self._rules, "notes": self.notes}
        return filled("regression_table.html", whole=whole, **parts)

    def __repr__(self) -> str:
        return self.to_text()

    def __str__(self) -> str:
        return self.to_text(terminal.encoding())

    def _repr_html_(self) -> str:
        return self.to_html()


def regression_table(
    fits: Any,
    *,
    below: str = "se",
    stars: Sequence[float] | None = (0.05, 0.01, 0.001),
    digits: int = 3,
    labels: Mapping[str, str] | None = None,
    omit: str | Iterable[str] = (),
    title: str | None = None,
) -> RegressionTable:
    """Set models side by side: a column for each, and a row for each coefficient.

    Args:
        fits: a list of fits, or a dict of them by heading. Each keeps its own standard errors.
        below: what stands under an estimate: ``"se"``, ``"t"``, ``"pvalue"`` or ``"interval"``.
        stars: an estimate gets a star for each of these levels that its p-value is below.
        digits: decimal places. A small number gets more, so that it does not show as 0.
        labels: what to call coefficients, responses and omitted terms, by their own names.
        omit: terms, such as a factor of provinces, to show as one row of Yes and No.
        title: a caption.

    >>> from solutions import datasets, ols
    >>> jobs = datasets.load("duncan")
    >>> fits = [ols("prestige ~ income", jobs), ols("prestige ~ income + type", jobs)]
    >>> regression_table(fits, omit="type").to_frame().loc[["income", "type"]]
                 (1)       (2)
    income  1.080***  0.676***
    type          No       Yes
    """
    check_choice("below", below, _BELOW)
    check_count("digits", digits, least=0)
    given = [stars] if isinstance(stars, numbers.Real) else list(stars or ())
    for level in given:
        check_alpha(level, "Each level in stars")
    levels = sorted({float(level) for level in given}, reverse=True)
    models = model_columns(fits)
    hidden = _terms([omit] if isinstance(omit, str) else list(omit), models)
    dropped = {name for model in models for term in hidden for name in model.terms.get(term, ())}
    every = list(dict.fromkeys(name for model in models for name in model.coefficients.index))
    names = sorted((n for n in every if n not in dropped), key=lambda name: name == "Intercept")
    called = _labels(labels, [*every, *hidden, *(model.response for model in models)])

    head = [("", *(model.heading for model in models))]
    head.append(("", *(called[model.response] for model in models)))
    estimates: list[Row] = []
    for name in names:
        cells = [_cells(model.coefficients, name, below, levels, digits) for model in models]
        upper, lower = zip(*cells, strict=True)
        estimates.append((called[name], *upper))
        if any(lower):
            estimates.append(("", *lower))
    foot = [(called[t], *("Yes" if t in m.terms else "No" for m in models)) for t in hidden]
    notes = []
    if any("se" in model.coefficients for model in models):
        notes.append(_BELOW[below])
        if levels:
            notes.append(", ".join(f"{'*' * k} p < {p:g}" for k, p in enumerate(levels, 1)) + ".")
    if any("se" not in model.coefficients for model in models):
        notes.append("A shrinkage fit has no standard errors or tests.")
    if any(model.selected for model in models):
        notes.append("After a search for terms, p-values are too small.")
    foot += _facts(models, digits)
    caption = None if title is None else str(title)
    return RegressionTable(caption, tuple(notes), tuple(head), tuple(estimates), tuple(foot))


def _terms(names: list[str], models: Sequence[ModelColumn]) -> list[str]:
    """The terms that these names mean: ``year`` also means ``C(year)``."""
    known = list(dict.fromkeys(term for model in models for term in model.terms))
    found = []
    for name in names:
        meant = [term for term in known if term in (name, f"C({name})", f"C(`{name}`)")]
        if not meant:
            raise RegressionError(f"No model has a term {name!r}. {suggestion(name, known)}")
        found += meant[:1] if name not in meant else [name]
    return list(dict.fromkeys(found))


def _labels(labels: Mapping[str, str] | None, known: list[str]) -> dict[str, str]:
    if not isinstance(labels, Mapping | None):
        raise RegressionError("labels must be a dict, such as {'edu': 'Years of schooling'}.")
    for name in labels or {}:
        if name not in known:
            raise RegressionError(f"The table has no {name!r} to label. {suggestion(name, known)}")
    return {name: str((labels or {}).get(name, name)) for name in known}


def _cells(
    table: pd.DataFrame, name: str, below: str, levels: Sequence[float], digits: int
) -> tuple[str, str]:
    """An estimate with its stars, and what stands under it."""
    if name not in table.index:
        return "", ""
    row = dict(zip(table.columns, table.to_numpy()[table.index.get_loc(name)], strict=True))
    scale = row["se"] if row.get("se", 0) > 0 else row["estimate"]
    estimate = _number(row["estimate"], digits, scale)
    if "se" not in row:
        return estimate, ""
    estimate += "*" * sum(row["pvalue"] < level for level in levels)
    if row["se"] == 0:
        return estimate, "(fixed)"
    if math.isnan(row["se"]):
        return estimate, "(undefined)"
    under = {
        "se": f"({_number(row['se'], digits, scale)})",
        "t": f"({row['t']:z.2f})",
        "pvalue": f"({_number(max(row['pvalue'], 1e-300), 3, row['pvalue'] or 1e-300)})",
        "interval": "[{}, {}]".format(
            *(_number(row[k], digits, scale) for k in ("lower", "upper"))
        ),
    }
    return estimate, under[below]


def _number(value: float, digits: int, scale: float) -> str:
    """A number to ``digits`` places, or to as many as show two digits of ``scale``.

    >>> _number(1.23456, 3, 0.5), _number(0.0012345, 3, 0.0004), _number(2.5e-9, 3, 1e-9)
    ('1.235', '0.00123', '2.50e-09')
    """
    places = digits
    if scale and abs(scale) < 10.0**-digits * 5:
        places = max(digits, 1 - math.floor(math.log10(abs(scale))))
    if value and (abs(value) >= 1e10 or (places > max(digits, 6) and abs(value) < 1e-4)):
        return f"{value:.2e}"
    return f"{value:z.{min(places, max(digits, 8))}f}"


def _facts(models: Sequence[ModelColumn], digits: int) -> list[Row]:
    """A row for each fact that some model has, unless every model has the usual value."""
    usual = {"Method": "OLS", "Standard errors": "classical"}
    order = ["Observations", "R²", "Adjusted R²", "Uncentred R²", "Residual s", *usual]
    rows = []
    for name in [*order, "Clustered by", "Clusters"]:
        values = [model.facts.get(name, "") for model in models]
        cells = [_fact(value, digits, name) for value in values]
        if any(cells) and set(cells) != {usual.get(name)}:
            rows.append((name, *cells))
    return rows


def _fact(value: str | float, digits: int, name: str) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, int):
        return f"{value:,}"
    if math.isnan(value):
        return ""
    return f"{value:z.3f}" if "R²" in name else _number(value, digits, value)
