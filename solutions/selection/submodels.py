"""Fitting any subset of the columns from one QR factor, without going back to the rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solutions.common.arrays import EPS, Array, row_blocks
from solutions.core.qr_factor import Factor, triangle, upper_factor
from solutions.core.rank import first_aliased
from solutions.core.solve import check_response_length, solve
from solutions.design.design_matrix import Design


@dataclass(frozen=True, eq=False)
class Submodel:
    """A fit to the independent ``columns`` of a subset; ``rss`` is 0 if it is perfect."""

    columns: list[int]
    factor: Factor
    rss: float

    @property
    def p(self) -> int:
        """The number of coefficients, with the intercept."""
        return len(self.columns) + self.factor.intercept

    def residuals(self, X: Array, y: Array) -> Array:
        """The errors of prediction for rows of all the columns."""
        factor = self.factor
        centred: Array = (y - factor.shift[-1]) - factor.offset[-1]
        return centred - factor.centre(X[:, self.columns]) @ factor.slopes()[:, 0]


class Submodels:
    """``A`` has the cross-products of the centred, unit-length ``[X | y]`` in few rows."""

    def __init__(self, X: Array, design: Design, used: Sequence[int]) -> None:
        self.X, self.design, self.used = X, design, list(used)
        self.n, k = X.shape
        self.whole = whole = Factor.of(
            triangle(X, design.Y, design.weights), k, design.model.intercept
        )
        check_response_length(whole.scale[-1])
        self.tss = float(whole.scale[-1] ** 2)
        self._varies = varies = whole.scale > 4 * EPS * whole.raw_scale
        scale = np.where(varies, whole.scale, np.inf)
        self.A: Array = whole.R * varies
        if k >= self.n:
            centred = (np.column_stack([X, design.y]) - whole.shift) - whole.offset
            self.A = centred * design.root_weights[:, None] / scale
        # The rounding error in each unit-length column: a large offset uses up digits.
        self.noise: Array = 2 * EPS * np.maximum(whole.raw_scale / scale, 1.0)

    def fit(self, columns: Sequence[int]) -> Submodel:
        """Least squares on these columns, less any that ``ols`` would call aliased."""
        return self._fit(columns, check=not self.independent)

    def _fit(self, columns: Sequence[int], *, check: bool) -> Submodel:
        whole = self.whole
        kept = [j for j in columns if self._varies[j]]
        room = self.n - whole.intercept
        while True:
            at = [*kept[:room], whole.k]
            parts = {name: getattr(whole, name)[at] for name in ("shift", "offset", "scale")}
            factor = replace(whole, R=upper_factor(self.A[:, at]), k=len(at) - 1, **parts)
            if not check or (aliased := first_aliased(factor)) is None:
                return Submodel(at[:-1], factor, solve(factor).ss_resid)
            del kept[aliased]

    @cached_property
    def full(self) -> Submodel:
        """The fit to every column."""
        return self._fit(self.used, check=True)

    @property
    def independent(self) -> bool:
        """Whether no column is aliased in the full model, and so in any."""
        return len(self.used) <= self.n and len(self.full.columns) == len(self.used)

    def press(self, model: Submodel) -> float:
        """The sum of w (e / (1 - h))^2; NaN if a row has leverage 1."""
        total, y, root = 0.0, self.design.y, self.design.root_weights
        for rows in row_blocks(*self.X.shape):
            Q = model.factor.coordinates(self.X[rows][:, model.columns]) * root[rows, None]
            room = 1 - np.einsum("ij,ij->i", Q, Q)
            if room.min() < model.factor.leverage_noise:
                return np.nan
            errors = root[rows] * model.residuals(self.X[rows], y[rows]) / room
            total += float(errors @ errors)
        return total if model.rss else 0.0

    def after_adding(self, model: Submodel, columns: Sequence[int]) -> Array:
        """The RSS with each of these columns added in turn; NaN where only a refit can tell.

        By Frisch-Waugh-Lovell, regress the residuals on what is new in the column.
        """
        Q, R = np.linalg.qr(self.A[:, model.columns])
        at = [*columns, -1]
        inside = Q.T @ self.A[:, at]
        new = self.A[:, at] - Q @ inside
        noise = self.noise + 1e-12
        blur = 100 * (noise[at] + noise[model.columns] @ np.abs(np.linalg.solve(R, inside)))
        new, resid, length = new[:, :-1], new[:, -1:], np.linalg.norm(new[:, :-1], axis=0)
        length[length <= blur[:-1]] = np.nan
        slope = resid[:, 0] @ new / length**2
        left = np.linalg.norm(resid - new * slope, axis=0)
        clear = left > blur[-1] + np.abs(slope) * blur[:-1]
        return np.where(clear, left**2 * self.tss, np.nan)

    def after_dropping(self, model: Submodel) -> Array:
        """The RSS with each of a model's columns left out: RSS + b_j^2 / inv(X'X)_jj."""
        inverse = model.factor.inverse
        slopes = inverse @ model.factor.R[:-1, -1]
        result: Array = model.rss + self.tss * slopes**2 / np.sum(inverse**2, axis=1)
        return result
