"""Lining a user's values up with rows: by label if they have labels, and else by position."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from solutions.common.arrays import Array
from solutions.common.errors import DataError, counted, listing
from solutions.design.column_types import standard, with_standard_columns
from solutions.design.columns import as_array, as_numbers, as_table, pick, row_name
from solutions.design.containers import as_pandas


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows with these labels, at these ``positions`` in a table of ``total`` rows."""

    index: pd.Index
    positions: NDArray[np.intp]
    total: int

    @classmethod
    def of(cls, index: pd.Index) -> "Rows":
        """All the rows of a table."""
        return cls(index, np.arange(len(index)), len(index))

    def among(self, labels: pd.Index | int, name: str) -> NDArray[np.intp]:
        """Where each row stands among values that have these labels, or that are this many.

        Values without labels are for these rows alone, or for every row of the table.
        """
        n = len(self.index)
        if labels == n if isinstance(labels, int) else labels.equals(self.index):
            return np.arange(n)
        if isinstance(labels, int):
            if labels == self.total:
                return self.positions
            either = "" if n == self.total else f" in use, or of the {self.total:,} in the data"
            raise DataError(
                f"{name} must have one value for each of the {counted(n, 'row')}{either}, "
                f"but it has {counted(labels, 'row')}."
            )
        if len(labels) == self.total and labels[self.positions].equals(self.index):
            return self.positions
        lacking = self.index[~self.index.isin(labels)]
        if len(lacking) or not (labels.is_unique and self.index.is_unique):
            cause = f"it lacks {listing(lacking)}" if len(lacking) else "some are repeated"
            raise DataError(
                f"The row labels of {name} do not match those of the data: {cause}. "
                "Pass it with .to_numpy() to match by position."
            )
        return labels.get_indexer(self.index)

    def table(self, values: Any, name: str, *, complete: bool = True) -> pd.DataFrame:
        """One or more columns of values in these rows; if ``complete``, none may be missing."""
        labelled = isinstance(values, pd.Series | pd.DataFrame)
        values = as_pandas(values)
        if not isinstance(values, pd.Series | pd.DataFrame | pd.Index | dict | ExtensionArray):
            values = as_array(values, name)
            if values.ndim not in (1, 2):
                raise DataError(
                    f"{name} must have a value for each row, but its shape is {values.shape}."
                )
        table = as_table(values, name) if isinstance(values, dict) else pd.DataFrame(values)
        table = with_standard_columns(table)
        at = self.among(table.index if labelled else len(table), name)
        table = table.iloc[at].set_axis(self.index)
        if complete and (gaps := table.isna().to_numpy(dtype=bool).any(axis=1)).any():
            raise DataError(
                f"{name} has no value for {row_name(self.index, gaps.argmax())}: it is missing, "
                "and the fit uses that row. Fill it in, or fit without the row."
            )
        return table

    def column(self, values: Any, name: str, *, complete: bool = True) -> pd.Series:
        """One value for each of these rows."""
        table = self.table(values, name, complete=complete)
        if table.shape[1] != 1:
            raise DataError(f"{name} must be one column of values, but its shape is {table.shape}.")
        return table.iloc[:, 0].rename(name)


def as_weights(weights: Any, table: pd.DataFrame) -> Array:
    """Weights from a column name, Series or array; NaN where missing, and never negative."""
    if isinstance(weights, str):
        column = pick(table, [weights])[weights]
    else:
        column = Rows.of(table.index).column(weights, "weights", complete=False)
    values = as_numbers(column, "The weight")
    if (negative := values < 0).any():
        at = negative.argmax()
        raise DataError(
            f"The weight of {row_name(table.index, at)} is negative ({values[at]:g}). "
            "A weight is an inverse variance, so it must be zero or more."
        )
    with np.errstate(over="ignore"):
        if np.isinf(np.nansum(values)):
            raise DataError(
                "The weights' sum is out of a float's range. Divide them by a constant."
            )
    return values


def as_clusters(cluster: Any, table: pd.DataFrame) -> pd.Series:
    """Each row's cluster, from a column name, Series or array; some may be missing."""
    if isinstance(cluster, str):
        return standard(pick(table, [cluster])[cluster])
    return Rows.of(table.index).column(cluster, "cluster", complete=False)
