"""Column spaces inside a fit's own, as p-vectors in its orthonormal basis Q."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from solutions.common.arrays import EPS, Array, lengths
from solutions.core.fit import Fit
from solutions.core.qr_factor import Factor, triangle
from solutions.core.rank import first_aliased
from solutions.design.design_matrix import Design
from solutions.design.model import Term


def own_columns(fit: Fit, columns: Sequence[int], *, intercept: bool) -> Array:
    """The coordinates of some of the fit's predictor columns, after the ones if asked for."""
    return _coordinates(fit.factor, list(columns), intercept)


def locate(fit: Fit, other: Design) -> tuple[Array, NDArray[np.bool_]]:
    """The coordinates of another design's columns, and which of them leave the fit's space.

    The two designs share their rows and weights. The column of ones comes first, if there is one.
    """
    Z, k, weights = other.X, fit.factor.k, fit.design.weights
    if other.model.intercept and not fit.model.intercept:
        Z = np.column_stack([np.ones(len(Z)), Z - Z.mean(axis=0)])
    joint = Factor.of(triangle(fit.design.X, Z, weights), k, fit.model.intercept)
    # A QR factor is unique only up to the signs of its rows.
    R = joint.R.copy()
    R[:k] *= np.sign(R.diagonal()[:k] * fit.factor.R.diagonal()[:k])[:, None]

    # What is left of a column is rounding if the columns that make it carry as much.
    offsets = np.divide(joint.raw_scale, joint.scale, out=np.ones(len(R)), where=joint.scale > 0)
    noise = 1e-11 + 4 * EPS * offsets
    allowed = noise[k:] + noise[:k] @ np.abs(fit.factor.inverse @ R[:k, k:])
    outside = lengths(R[k:, k:]) > allowed
    if other.model.intercept and fit.model.intercept:
        outside = np.append(False, outside)
    return _coordinates(replace(joint, R=R), list(range(k, len(R))), other.model.intercept), outside


def _coordinates(factor: Factor, columns: list[int], intercept: bool) -> Array:
    centred = factor.R[: factor.k, columns]
    if not factor.intercept:
        return centred
    if intercept:
        both = np.zeros((factor.k + 1, len(columns) + 1))
        both[0, 0], both[1:, 1:] = 1.0, centred
        return both
    level = np.sqrt(factor.total_weight) * factor.mean[columns]
    raw: Array = np.vstack([level, centred * factor.scale[columns]]) / factor.raw_scale[columns]
    return raw


def without_aliases(design: Design) -> Design:
    """The design without the columns that are combinations of earlier ones."""
    kept = list(range(design.X.shape[1]))
    rows = triangle(design.X, design.Y, design.weights)
    factor = Factor.of(rows, len(kept), design.model.intercept)
    while (j := first_aliased(factor)) is not None:
        factor = factor.keep_columns([i for i in range(factor.k) if i != j])
        del kept[j]
    return design.keep_columns(kept)


def beyond(smaller: Array, larger: Array | None = None) -> Array:
    """Orthonormal directions in the span of ``larger`` (everything) at right angles to ``smaller``.

    Each has independent columns, and the span of ``larger`` contains that of ``smaller``.
    """
    basis = np.eye(len(smaller)) if larger is None else np.linalg.qr(larger).Q
    directions: Array = basis @ np.linalg.qr(basis.T @ smaller, "complete").Q[:, smaller.shape[1] :]
    return directions


def without_level(directions: Array) -> Array:
    """Directions known to be at right angles to the ones, made exactly so.

    The first effect holds the response's mean, and a large one would leak in through rounding.
    """
    return np.vstack([np.zeros_like(directions[:1]), directions[1:]])


def cells(fit: Fit, term: Term) -> tuple[Array, tuple[str, ...]]:
    """An indicator column for each combination of the levels of a term's factors, and its name."""
    bare = replace(fit.design, model=replace(fit.model, intercept=False))
    coded = bare.with_terms([replace(term, parts=term.factors)])
    return coded.X, coded.model.columns
