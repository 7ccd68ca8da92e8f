"""The code that a finding suggests. Users' text enters it only as Python literals."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from solutions.core.fit import Fit
from solutions.report.formula_typos import has_dot
from solutions.report.source import Source, free_name
from solutions.report.structure import Structure, flat

_NAMES = (
    "anova bootstrap box_cox breusch_godfrey compare condition_indices fgls gls_ar1 gvif huber "
    "influence newey_west ols plots read_table regression_table"
)
_DEFAULTS = {"cov_type": "classical", "aliased": "raise"}


def literal(value: object) -> str:
    """A value as Python source, with text in double quotes where that needs no escapes.

    >>> print(literal(["a", 'say "b"', 3]))
    ["a", 'say "b"', 3]
    """
    if isinstance(value, list | tuple | set | range | np.ndarray | pd.Index):
        return f"[{', '.join(map(literal, value))}]"
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return f'"{text[1:-1]}"' if text.startswith("'") and '"' not in text else text


@dataclass(frozen=True, eq=False)
class Script:
    """How to get the analysed table and its fit again.

    ``table`` is the variable that holds ``data``. ``numbered`` says that its labels count a file's
    rows. ``spelt_out`` is the formula in a form that more columns would not change.
    """

    formula: str
    spelt_out: str
    table: str
    data: pd.DataFrame
    setup: tuple[str, ...]
    options: Mapping[str, Any]
    numbered: bool

    @classmethod
    def of(
        cls, formula: str, fit: Fit, source: Source, used: pd.DataFrame, options: Mapping[str, Any]
    ) -> "Script":
        """The script of a fit to ``used``, which is the source's table under its row labels."""
        changed = {
            name: value
            for name, value in options.items()
            if value is not None and not (isinstance(value, str) and value == _DEFAULTS.get(name))
        }
        steps, setup = "", ["# data is the table that was analysed."]
        if source.path is not None:
            setup = [f"data = read_table({literal(source.path)}{_keywords(source.options)})"]
            if source.labels is None:
                setup.append("data.index += 1  # count the rows from 1")
        elif source.conversion:
            setup.append(f"data = {source.conversion}")
        for option, column in (("weights", "weight"), ("cluster", "cluster")):
            if not isinstance(values := changed.get(option, ""), str):
                name = changed[option] = free_name(column, source.table.columns)
                setup.append(f"# {option} holds the values that were given.")
                steps, used = f"{steps}.assign({name}={option})", used.assign(**{name: values})
        if source.labels is not None:
            kept = ", drop=False" if source.labels in used.columns else ""
            steps += f".set_index({literal(source.labels)}{kept})"
        if steps:
            setup.append(f"table = data{steps}")
        table, numbered = "table" if steps else "data", bool(source.path and not source.labels)
        spelt_out = fit.formula if has_dot(formula) else formula
        return cls(formula, spelt_out, table, used, tuple(setup), changed, numbered)

    def with_columns(self, names: Sequence[str]) -> "Script":
        """The script in which these names, which may be row labels, are columns and only that."""
        script = replace(self, formula=self.spelt_out)
        if all(name in self.data.columns and name not in self.data.index.names for name in names):
            return script
        data, call = flat(self.data)
        if self.setup[-1].startswith("table = data.set_index("):
            return replace(script, table="data", data=data, setup=self.setup[:-1])
        setup = (*self.setup, f"table = {self.table}{call}")
        return replace(script, table="table", data=data, setup=setup)

    def in_order(self, rows: Structure) -> "Script":
        """The script whose rows run forward in time; this very one if they already do."""
        if (time := rows.time) is None:
            return self
        units = np.zeros(len(time.values)) if rows.unit is None else rows.unit.codes
        if not (pd.Series(time.values).groupby(units).diff() < 0).any():
            return self
        script = self.with_columns(time.names)
        data = script.data.iloc[np.argsort(time.values, kind="stable")]
        key = "" if data[time.names[0]].dropna().is_monotonic_increasing else ", key=as_dates"
        line = f"series = {script.table}.sort_values({literal(time.names)}{key})"
        return replace(script, table="series", data=data, setup=(*script.setup, line))

    def without_clusters(self, *, classical: bool = False) -> "Script":
        """The script of the fit without its clusters, and on request without any robust errors."""
        if "cluster" not in self.options and not classical:
            return self
        options = {k: v for k, v in self.options.items() if k not in ("cluster", "cov_type")}
        return replace(self, formula=self.spelt_out, options=options)

    @property
    def unclustered_fit(self) -> str:
        """The code for a fit that the functions which refuse clusters accept."""
        return self.without_clusters().ols() if "cluster" in self.options else "fit"

    def ols(self, formula: str | None = None, table: str | None = None, **changes: Any) -> str:
        """The call that fits the model, or a variant of it."""
        keywords = _keywords({**self.options, **changes})
        return f"ols({literal(formula or self.formula)}, {table or self.table}{keywords})"

    def without(self, positions: Sequence[int]) -> str:
        """The table less these rows: by label where a label picks out one row."""
        labels = self.data.index[list(positions)].tolist()
        if self.data.index.is_unique and all(type(label) in (int, str) for label in labels):
            return f"{self.table}.drop(index={literal(labels)})"
        return f"{self.table}.iloc[np.delete(np.arange(len({self.table})), {literal(positions)})]"

    def code(self, *lines: str) -> str:
        """A whole program: imports, the table, the fit if the lines need it, and the lines."""
        fit = [f"fit = {self.ols()}"] * ("fit" in _words(lines))
        body = [*self.setup, *fit, *lines]
        words = _words(body)
        modules = {"plt": "matplotlib.pyplot", "np": "numpy", "pd": "pandas"}
        imports = [f"import {name} as {short}" for short, name in modules.items() if short in words]
        if names := [name for name in _NAMES.split() if name in words]:
            imports.append(f"from solutions import {', '.join(names)}")
        if "as_dates" in words:
            imports.append("from solutions.io.dates import as_dates")
        return "\n".join([*imports, "", *body]).strip()


def _keywords(options: Mapping[str, Any]) -> str:
    return "".join(f", {name}={literal(value)}" for name, value in options.items())


def _words(lines: Sequence[str]) -> set[str]:
    """The names that some code uses, outside its strings and comments."""
    skipped = r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|#.*|\.\w+"""
    return set(re.findall(r"\w+", re.sub(skipped, " ", "\n".join(lines))))
