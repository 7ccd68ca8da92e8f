"""Centring and scaling the predictors, and taking coefficients back to the data's units.

Centring removes the intercept from the problem, which is how it escapes the penalty.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solutions.common.arrays import EPS, Array, lengths
from solutions.common.errors import DataError, check_choice, listing, warn
from solutions.core.solve import check_response_length
from solutions.design.design_matrix import Design, build_design


@dataclass(frozen=True, eq=False)
class Centre:
    """Column means in two parts, ``shift + offset``, so that centring a timestamp loses nothing."""

    shift: Array
    offset: Array

    @property
    def mean(self) -> Array:
        """The means themselves."""
        return self.shift + self.offset

    def remove(self, A: Array) -> Array:
        """Rows less the means."""
        return (A - self.shift) - self.offset


@dataclass(frozen=True, eq=False)
class Scaled:
    """A design as the methods see it: ``Z = sqrt(w) (X - mean) / scale`` and a centred ``y``.

    Without an intercept nothing is centred. A constant column is zero in ``Z`` and in ``length``.
    """

    design: Design
    kind: str
    """The ``scale`` argument: ``"correlation"``, ``"variance"`` or ``"none"``."""
    Z: Array
    y: Array
    x_centre: Centre
    y_centre: Centre
    length: Array
    """The length of each centred column before scaling."""
    scale: Array
    total_weight: float

    @property
    def notes(self) -> tuple[str, ...]:
        """What to say about columns that cannot enter the fit."""
        idle = [self.design.model.columns[j] for j in np.flatnonzero(self.length == 0)]
        return (f"Constant in every row, so given coefficient 0: {listing(idle)}.",) * bool(idle)

    def params(self, B: Array) -> Array:
        """Coefficients of ``Z`` (L x k) as coefficients of ``X``, intercept first (L x p)."""
        slopes = B / self.scale
        if not self.design.model.intercept:
            return slopes
        return np.column_stack([self.y_centre.mean - slopes @ self.x_centre.mean, slopes])

    def standardized(self, B: Array) -> Array:
        """Each slope times sd(x) / sd(y); NaN if the response is constant."""
        return B * (self.length / self.scale) / (float(lengths(self.y)) or np.nan)

    def centred_predictions(self, X: Array, B: Array) -> Array:
        """Predictions less the mean response at rows ``X``, a column for each row of ``B``."""
        return self.x_centre.remove(X) @ (B / self.scale).T

    def errors(self, rows: Design, B: Array) -> Array:
        """The errors of prediction in these rows, a column for each row of ``B``."""
        return self.y_centre.remove(rows.Y) - self.centred_predictions(rows.X, B)


def prepare(formula: str, data: Any, scale: str, weights: Any, missing: str) -> Scaled:
    """Validate a user's table and scale it."""
    check_choice("scale", scale, ("correlation", "variance", "none"))
    design = build_design(formula, data, weights=weights, missing=missing)
    if not design.model.names:
        raise DataError("The model has 0 coefficients: it needs an intercept or a predictor.")
    scaled = standardize(design, scale)
    for note in scaled.notes:
        warn(note)
    return scaled


def standardize(design: Design, kind: str) -> Scaled:
    """Centre the columns, and scale them to unit length, to unit variance or not at all."""
    total = float(len(design.X) if design.weights is None else design.weights.sum())
    Z, x_centre, length = _centred(design.X, design, total)
    Y, y_centre, y_length = _centred(design.Y, design, total)
    check_response_length(y_length[0])
    wanted = {"correlation": length, "variance": length / np.sqrt(total), "none": 1.0}[kind]
    scale = np.where(length > 0, wanted, 1.0)
    Z /= scale
    return Scaled(design, kind, Z, Y[:, 0], x_centre, y_centre, length, scale, total)


def _centred(A: Array, design: Design, total: float) -> tuple[Array, Centre, Array]:
    """A weighted, centred copy of ``A``, its means and its columns' lengths."""
    share = design.root_weights**2 / total * design.model.intercept
    shift = share @ A
    centred = A - shift
    offset = share @ centred
    centred -= offset
    if design.weights is not None:
        centred *= design.root_weights[:, None]
    with np.errstate(over="ignore", under="ignore"):
        length = np.sqrt(np.einsum("ij,ij->j", centred, centred))
    extreme = (length < 1e-140) | (length > 1e140)
    length[extreme] = lengths(centred[:, extreme])
    # Scaling would blow the rounding error of a constant column up into a predictor.
    constant = length <= 2 * EPS * np.sqrt(total) * np.abs(shift)
    centred[:, constant], length[constant] = 0.0, 0.0
    return centred, Centre(shift, offset), length
