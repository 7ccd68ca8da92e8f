"""Least squares in rational arithmetic, as the witness for accuracy."""

from fractions import Fraction
from typing import Any

import numpy as np

from solutions import datasets
from solutions.common.arrays import Array

NIST = [name for name in datasets.names() if name.startswith("nist/")]


def nist_problem(name: str) -> tuple[Array, Array, Any]:
    """The predictors (with their powers), the response and the certified values."""
    data, certified = datasets.load(name), datasets.certified(name)
    X = data.drop(columns="y").to_numpy(dtype=float)
    if certified.degree:
        X = X ** np.arange(1, certified.degree + 1)
    return X, data["y"].to_numpy(dtype=float), certified


def exact_coefficients(
    X: Array, y: Array, intercept: bool = True, weights: Array | None = None
) -> Array:
    """Solve the normal equations of these very floats without rounding."""
    columns = np.column_stack([np.ones((len(y), int(intercept))), X, y])
    A = np.array([[Fraction(value) for value in row] for row in columns])
    w = np.array([Fraction(v) for v in (np.ones(len(y)) if weights is None else weights)])
    system = (A[:, :-1].T * w) @ A
    for i in range(len(system)):
        system[i] = system[i] / system[i, i]
        for j in range(len(system)):
            if j != i:
                system[j] = system[j] - system[j, i] * system[i]
    return np.asarray(system[:, -1], dtype=float)


def digits(values: Any, truth: Any) -> float:
    """The right significant digits of the worst value, up to the 15 that NIST certifies."""
    error = np.max(np.abs(np.asarray(values, dtype=float) / np.asarray(truth, dtype=float) - 1))
    return max(0.0, float(-np.log10(max(error, 1e-15))))
