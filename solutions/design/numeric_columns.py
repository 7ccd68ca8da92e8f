"""Models in which each term is a numeric column, which need no formula to be evaluated."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import DataError
from solutions.design import columns
from solutions.design.formula import quote
from solutions.design.model import INTERCEPT, Model, NewRows, Term
from solutions.design.new_rows import as_new_table, in_order, warn_of_missing_rows


@dataclass(frozen=True)
class ColumnEncoder:
    """Takes new rows by column name or, if they have no names, in the order of the fit."""

    names: tuple[str, ...]
    named: bool = True

    def __call__(self, new: Any, wanted: Sequence[int]) -> NewRows:
        table = as_new_table(new, self.names, by_position=True)
        if not self.named and not set(table.columns) & set(self.names):
            table = in_order(table, self.names)
        X = columns.as_matrix(columns.pick(table, [self.names[j] for j in wanted]))
        if (gaps := np.isnan(X).any(axis=1)).any():
            warn_of_missing_rows(table.index[np.flatnonzero(gaps)])
        return NewRows(X, table.index)


def column_model(
    names: Sequence[str], response: str, *, intercept: bool = True, named: bool = True
) -> Model:
    """The model in which each named column is a term."""
    if intercept and INTERCEPT in names:
        raise DataError(f"A column is named {INTERCEPT!r}. Rename it, or fit no intercept.")
    terms = tuple(Term(name, (quote(name),), (), (j,)) for j, name in enumerate(names))
    encoder, positions = ColumnEncoder(tuple(names), named), tuple(range(len(names)))
    return Model((response,), quote(response), tuple(names), terms, intercept, encoder, positions)


def is_plain(table: pd.DataFrame) -> bool:
    """Whether every column has a numeric type."""
    return all(dtype.kind in "fiub" for dtype in set(table.dtypes))
