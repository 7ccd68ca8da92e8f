"""Reading the M and the C of ``L B M = C``, however the user writes them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.errors import RegressionError, counted, listing
from solutions.inference.linear_combinations import read_numbers, read_rows
from solutions.multivariate.error_matrix import ErrorMatrix
from solutions.multivariate.fit import MultivariateFit


def read_responses(fit: MultivariateFit, given: Any) -> tuple[Array, ErrorMatrix]:
    """The m x r matrix M, which is the identity by default, and the error matrix of ``Y M``."""
    m = len(fit.responses)
    if given is None:
        return np.eye(m), fit._error
    if isinstance(given, pd.DataFrame):
        given = given.T
    elif not isinstance(given, str | Mapping | pd.Series) and not _is_text(given):
        given = read_numbers(given, "responses")
        if given.ndim not in (1, 2) or len(given) != m:
            raise RegressionError(
                f"responses has shape {given.shape}, but M needs a column for each combination "
                f"and {counted(m, 'row')}: {listing(fit.responses, most=12)}."
            )
        given = given.T
    names = replace(fit.model, columns=fit.responses, terms=(), intercept=False, aliases=())
    try:
        rows, constants, labels = read_rows(names, given)
    except RegressionError as error:
        message = re.sub(r"\b([Nn]o|the|of|a) coefficient", r"\1 response", str(error))
        raise RegressionError(message) from None
    if constants.any():
        raise RegressionError("responses takes no constants. Give the right side as value.")
    return rows.T, fit._error.combine(rows.T, labels)


def _is_text(given: Any) -> bool:
    is_list = isinstance(given, list | tuple | pd.Index) or getattr(given, "ndim", 0) == 1
    return is_list and all(isinstance(item, str) for item in given)


def read_value(value: Any, rows: tuple[str, ...], columns: tuple[str, ...]) -> Array:
    """The q x r matrix C. Labels, where it has them, must be those of the rows and columns."""
    q, r = len(rows), len(columns)
    if isinstance(value, Mapping):
        value = pd.Series(value)
    if isinstance(value, pd.Series):
        down = r == 1 and list(value.index) != list(columns)
        value = value.to_frame(0) if down else value.to_frame(0).T
    if isinstance(value, pd.DataFrame):
        value = _in_order(_in_order(value, rows, "rows").T, columns, "columns").T.to_numpy()
    C = read_numbers(value, "value")
    if C.ndim and C.shape != (q, r) and not (min(q, r) == 1 and C.shape == (q * r,)):
        raise RegressionError(
            f"value has shape {C.shape}, but needs {counted(q, 'row')}, one for each restriction, "
            f"and {counted(r, 'column')}: {listing(columns, most=12)}."
        )
    if not np.isfinite(C).all():
        raise RegressionError("value must hold finite numbers only.")
    return C.reshape(q, r) if C.ndim else np.full((q, r), C)


def _in_order(table: pd.DataFrame, labels: tuple[str, ...], side: str) -> pd.DataFrame:
    found = [str(label) for label in table.index]
    if len(set(found)) == len(found) and sorted(found) == sorted(labels):
        return table.iloc[[found.index(label) for label in labels]]
    if list(table.index) == list(range(len(table))):
        return table
    raise RegressionError(
        f"The {side} of value are labelled {listing(found)}, not {listing(labels)}. Use those "
        "labels, or pass a plain array."
    )
