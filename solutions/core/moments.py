"""The QR factor from means and covariances, which determine it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import EPS, Array
from solutions.common.errors import DataError, FormulaError, check_count, listing
from solutions.core.qr_factor import Triangle, upper_factor
from solutions.design import columns
from solutions.design.formula import parse
from solutions.design.model import Model
from solutions.design.numeric_columns import column_model


def triangle_from_moments(
    formula: str, mean: Any, covariance: Any, n: int
) -> tuple[Model, Triangle]:
    """The model of a formula, and a triangle with ``R'R = (n - 1) * covariance`` below the ones."""
    check_count("n", n, least=2)
    if not isinstance(mean, pd.Series | Mapping):
        raise DataError("mean must be a Series or a dict, so that the variables have names.")
    means = pd.Series(mean).rename(str)
    parsed = parse(formula, list(means.index))
    terms = [str(term) for term in [*parsed.right, *parsed.left] if str(term) != "1"]
    variables = parsed.variables([*parsed.right, *parsed.left])
    if len(parsed.left) != 1 or any(term not in variables for term in terms):
        raise FormulaError(
            f"Moments determine one response's fit on plain variables, but {formula!r} needs more: "
            "a transformation or an interaction has moments of its own."
        )
    names = [variables[term] for term in terms]
    centre = columns.as_numbers(columns.pick(means.to_frame().T, names).iloc[0].rename("mean"))
    S = _block(covariance, means.index, names)
    if not (np.isfinite(centre).all() and np.isfinite(S).all()):
        raise DataError(f"The moments of {listing(names)} must all be finite numbers.")
    R = np.zeros((len(names) + 1, len(names) + 1))
    R[0, 0], R[1:, 1:] = np.sqrt(n), np.sqrt(n - 1) * _root(S)
    model = column_model(names[:-1], names[-1], intercept=len(terms) == len(parsed.right))
    return model, Triangle(R, centre, int(n))


def _block(covariance: Any, labels: pd.Index, names: list[str]) -> Array:
    """The covariances of ``names``: by label from a DataFrame, else in the order of the means."""
    if not isinstance(covariance, pd.DataFrame):
        values = columns.as_array(covariance, "covariance")
        if values.shape != (len(labels), len(labels)):
            raise DataError(f"There are {len(labels)} means but covariance is {values.shape}.")
        covariance = pd.DataFrame(values, labels, labels)
    block = columns.pick(
        columns.as_table(columns.pick(columns.as_table(covariance), names).T), names
    )
    return np.column_stack([columns.as_numbers(block[name]) for name in names])


def _root(S: Array) -> Array:
    """An upper triangle with ``R'R = S``; Cholesky's would fail on exact collinearity."""
    sd = np.sqrt(np.abs(S.diagonal()))
    unit = np.where(sd > 0, sd, 1.0)
    correlation = S / np.outer(unit, unit)
    if not np.allclose(correlation, correlation.T, rtol=0, atol=1e-8):
        raise DataError("The covariance matrix is not symmetric.")
    values, vectors = np.linalg.eigh(correlation)
    noise = 100 * len(S) * EPS
    if values[0] < -noise:
        raise DataError(
            "No data have this covariance matrix: it gives some combination of the variables a "
            "negative variance. Check it for slips, or give it with more digits."
        )
    return upper_factor(np.sqrt(np.where(values > noise, values, 0))[:, None] * vectors.T) * sd
