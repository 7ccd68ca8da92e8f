"""Linear combinations ``L b - c`` of a fit's coefficients, however the user writes them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular

from solutions.common.arrays import Array, lengths
from solutions.common.errors import RegressionError, counted, listing, suggestion, warn
from solutions.core.cluster_covariance import lone_cluster_notes
from solutions.core.fit import Fit
from solutions.design.columns import as_array
from solutions.design.model import Model
from solutions.inference.equations import read_equations

# A number that elimination leaves this small, next to those that it came from, is rounding.
_CANCELLED = 1e-12


@dataclass(frozen=True, eq=False)
class Combinations:
    """The q labelled quantities ``L b - c`` of a fit; ``L`` is q x p."""

    fit: Fit
    L: Array
    c: Array
    labels: tuple[str, ...]

    def _centred(self) -> tuple[Array, Array]:
        """The weights on the mean response and on the slopes, so that no offset cancels later."""
        factor, k = self.fit.factor, self.fit.factor.k
        if not factor.intercept:
            return np.zeros((len(self.L), 1)), self.L
        level = self.L[:, :1]
        return level, (self.L[:, 1:] - level * factor.shift[:k]) - level * factor.offset[:k]

    def estimates(self) -> Array:
        """``L b - c`` at the least-squares estimate."""
        (level, weights), factor = self._centred(), self.fit.factor
        slopes = self.fit.params.to_numpy()[int(factor.intercept) :]
        values: Array = level[:, 0] * factor.mean[-1] - self.c + weights @ slopes
        return values

    def coordinates(self) -> Array:
        """The q x p matrix A with ``L b = A Q'y``, so that ``A A' = L inv(X'WX) L'``."""
        (level, weights), factor = self._centred(), self.fit.factor
        slopes = (weights / factor.scale[:-1]) @ factor.inverse
        return np.hstack([level[:, : int(factor.intercept)] / np.sqrt(factor.total_weight), slopes])

    def table(self) -> pd.DataFrame:
        """The ``estimate`` and ``se`` of each."""
        A = self.coordinates()
        for note in lone_cluster_notes(self.fit, A, self.labels):
            warn(note)
        se = lengths(self.fit.root_of(A), axis=1)
        return pd.DataFrame({"estimate": self.estimates(), "se": se}, list(self.labels))

    def gap(self) -> tuple[Array, Array]:
        """Orthonormal directions (p x q) for independent rows, and the data's gap along them."""
        directions, R = np.linalg.qr(self.coordinates().T)
        return directions, solve_triangular(R, self.estimates(), trans="T")

    def reduce(self) -> "Reduced":
        """The equations ``L b = c`` solved by Gauss-Jordan elimination.

        An entry is zero when it has cancelled, not when it is small, so units do not matter.
        """
        factor = self.fit.factor
        units = np.append([np.sqrt(factor.total_weight)] * factor.intercept, factor.scale[:-1])
        M = np.column_stack([self.L, self.c]) / np.abs(self.L / units).max(axis=1)[:, None]
        sizes, free = np.abs(M), np.ones(len(M), dtype=bool)
        pivots: dict[int, int] = {}
        while (candidates := np.abs(M[:, :-1] / units) * free[:, None]).any():
            if factor.intercept and candidates[:, 0].any():
                candidates = candidates[:, :1]
            i, j = map(int, np.unravel_index(candidates.argmax(), candidates.shape))
            others = np.flatnonzero((M[:, j] != 0) & (np.arange(len(M)) != i))
            multiples = M[others, j, None] / M[i, j]
            sizes[others] = np.maximum(sizes[others], np.abs(multiples) * sizes[i])
            rest = M[others] - multiples * M[i]
            M[others] = np.where(np.abs(rest) > _CANCELLED * sizes[others], rest, 0.0)
            pivots[i], free[i] = j, False
        rows, columns = list(pivots), list(pivots.values())
        solved = M[rows] / M[rows, columns][:, None]
        labels = tuple(self.labels[i] for i in rows)
        clashes = tuple(self.labels[i] for i in np.flatnonzero(free & (M[:, -1] != 0)))
        return Reduced(self.fit, solved[:, :-1], solved[:, -1], labels, tuple(columns), clashes)


@dataclass(frozen=True, eq=False)
class Reduced(Combinations):
    """Independent equations, each of which gives its ``pivot`` coefficient in terms of the rest."""

    pivots: tuple[int, ...]
    clashes: tuple[str, ...]
    """The labels of the equations that contradict the others."""


def read_combinations(fit: Fit, given: Any, value: Any = None) -> Combinations:
    """Read text, a list or dict of texts, a matrix, or a Series or DataFrame labelled by name."""
    return Combinations(fit, *read_rows(fit.model, given, value))


def read_rows(model: Model, given: Any, value: Any = None) -> tuple[Array, Array, tuple[str, ...]]:
    """L, c and the rows' labels, for the coefficients that a model names."""
    if isinstance(given, str):
        given = [given]
    if isinstance(given, pd.Index | np.ndarray) and given.dtype.kind in "OU":
        given = list(given)
    if isinstance(given, Mapping) or (
        isinstance(given, list | tuple) and all(isinstance(item, str) for item in given)
    ):
        if value is not None:
            raise RegressionError("value goes with a matrix. In text, write it after the '='.")
        L, c, labels = _from_text(model, given)
    else:
        L, labels = _from_matrix(model, given)
        c = _right_side(given, value, len(L))
        labels = labels or [_written(row, model.names, v) for row, v in zip(L, c, strict=True)]
    if not len(L):
        raise RegressionError("Give at least one combination of coefficients, such as 'x1 - x2'.")
    if not (np.isfinite(L).all() and np.isfinite(c).all()):
        raise RegressionError("The matrix and its value must hold finite numbers only.")
    if idle := [labels[i] for i in np.flatnonzero(~L.any(axis=1))]:
        raise RegressionError(f"No coefficient is left in {listing(idle)}. Correct or remove it.")
    return L, c, tuple(labels)


def _from_text(model: Model, given: Any) -> tuple[Array, Array, list[str]]:
    rows: list[tuple[str, Array]] = []
    for key, text in given.items() if isinstance(given, Mapping) else ((None, t) for t in given):
        if not isinstance(text, str):
            raise RegressionError(
                "A dict must map labels to text, as in {'gap': 'x1 - x2'}. For weights by "
                "coefficient, pass a Series."
            )
        found = list(read_equations(text, model))
        if key is not None:
            found = [(f"{key}: {own}" if len(found) > 1 else str(key), row) for own, row in found]
        rows += found
    M = np.reshape([row for _, row in rows], (len(rows), len(model.names) + 1))
    return M[:, :-1], -M[:, -1], [label for label, _ in rows]


def _from_matrix(model: Model, given: Any) -> tuple[Array, list[str]]:
    names: list[str] = model.names
    labels: list[str] = []
    if isinstance(given, pd.Series):
        given = pd.DataFrame([given.to_numpy()], columns=given.index)
    if isinstance(given, pd.DataFrame):
        if not isinstance(given.index, pd.RangeIndex):
            labels = list(map(str, given.index))
        given = given.rename(columns=str)
        if given.columns.has_duplicates:
            raise RegressionError("The matrix names a coefficient twice. Give each one column.")
        if unknown := list(given.columns.difference(names)):
            name = unknown[0]
            raise RegressionError(
                f"The model has no coefficient {name!r}. {suggestion(name, names)}"
            )
        given = given.reindex(columns=names, fill_value=0.0)
    L = np.atleast_2d(read_numbers(given, "the matrix"))
    if L.ndim != 2 or L.shape[1] != len(names):
        raise RegressionError(
            f"The matrix has shape {L.shape}, but needs a row for each combination and "
            f"{counted(len(names), 'column')}: {listing(names, most=12)}."
        )
    return L, labels


def _right_side(given: Any, value: Any, q: int) -> Array:
    if isinstance(value, pd.Series) and isinstance(given, pd.DataFrame):
        if not value.index.equals(given.index):
            if not value.index.is_unique or set(value.index) != set(given.index):
                raise RegressionError("value and the matrix must have the same row labels.")
            value = value.reindex(given.index)
        value = value.to_numpy()
    c = read_numbers(0.0 if value is None else value, "value")
    if c.ndim and c.shape not in ((q,), (q, 1)):
        raise RegressionError(f"value has shape {c.shape}, but the matrix has {counted(q, 'row')}.")
    return np.zeros(q) + c.ravel()


def read_numbers(given: Any, what: str) -> Array:
    try:
        return np.array(as_array(given, what), dtype=np.float64)
    except (TypeError, ValueError):
        raise RegressionError(f"Cannot read {what} as a rectangular array of numbers.") from None


def _written(row: Array, names: list[str], value: float) -> str:
    """A row of L as an expression."""
    text = ""
    for j in np.flatnonzero(row):
        size = "" if abs(row[j]) == 1 else f"{abs(row[j]):.10g}*"
        text += f" {'-' if row[j] < 0 else '+'} {size}{names[j]}"
    text = ("-" if text.startswith(" -") else "") + (text[3:] or "0")
    return f"{text} = {value:.10g}" if value else text
