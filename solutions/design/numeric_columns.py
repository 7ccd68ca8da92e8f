"""Models in which each term is a numeric column, which need no formula to be evaluated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.errors import DataError, counted
from solutions.design import columns
from solutions.design.formula import quote
from solutions.design.model import INTERCEPT, Model, Term


@dataclass(frozen=True)
class ColumnEncoder:
    """Takes new rows by column name or, if they have no names, in the order of the fit."""

    names: tuple[str, ...]
    named: bool = True

    def __call__(self, new: Any, wanted: Sequence[int]) -> tuple[Array, pd.Index]:
        if isinstance(new, pd.Series) and self.names == (new.name,):
            new = new.to_frame()
        elif isinstance(new, pd.Series) and set(self.names) & set(map(str, new.index)):
            new = pd.DataFrame([new])
        elif isinstance(new, pd.Series) and self.named and new.name is not None:
            new = new.to_frame()
        if isinstance(new, pd.DataFrame | Mapping):
            table = columns.as_table(new, "new rows")
            if not self.named and not set(table.columns) & set(self.names):
                table = self._by_position(table)
        elif isinstance(new, pd.Series):
            table = self._by_position(new.to_frame())
        else:
            values = columns.as_array(new, "the new data")
            if values.ndim > 2:
                raise DataError(f"The new data must be a matrix, not of shape {values.shape}.")
            if values.ndim < 2:
                values = values.reshape((-1, 1) if len(self.names) == 1 else (1, -1))
            table = self._by_position(pd.DataFrame(values))
        X = columns.as_matrix(columns.pick(table, [self.names[j] for j in wanted]))
        if (gaps := np.isnan(X).any(axis=1)).any():
            columns.warn_of_missing_rows(table.index[np.flatnonzero(gaps)])
        return X, table.index

    def _by_position(self, table: pd.DataFrame) -> pd.DataFrame:
        if table.shape[1] != len(self.names):
            raise DataError(
                f"The new data have {counted(table.shape[1], 'column')}, "
                f"but the model was given {len(self.names)}."
            )
        return table.set_axis(list(self.names), axis="columns")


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
