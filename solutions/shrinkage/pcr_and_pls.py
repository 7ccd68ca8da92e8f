"""Regression on a few combinations of the predictors: principal components and PLS.

Both build scores ``T = Z @ directions`` with orthogonal columns, and regress y on the first few.
They differ in the directions: principal components look at ``Z`` alone, and PLS at y as well.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import EPS, Array, lengths
from solutions.common.errors import RegressionError, check_count, counted, warn
from solutions.shrinkage.results import ShrinkageFit, ShrinkagePath
from solutions.shrinkage.scaling import Scaled, prepare
from solutions.shrinkage.singular_values import Spectrum, decompose
from solutions.shrinkage.tuning import Tuning, split, tune, without_labels

_PCR, _PLS = "Principal components regression", "Partial least squares"
_USUAL_MOST = 30


@dataclass(frozen=True, repr=False, eq=False)
class ComponentFit(ShrinkageFit):
    """A fit by principal components regression or by partial least squares."""

    n_components: int
    _directions: Array
    _explained: Array

    @property
    def directions(self) -> pd.DataFrame:
        """The unit-length combination of scaled predictor columns that makes each component."""
        return pd.DataFrame(self._directions, list(self.model.columns), self._labels, copy=True)

    @property
    def scores(self) -> pd.DataFrame:
        """Each row's value of each component: the centred, scaled row times ``directions``."""
        design = self._scaled.design
        values = self._scaled.centred_predictions(design.X, self._directions.T)
        return pd.DataFrame(values, design.index, self._labels)

    @property
    def explained(self) -> pd.DataFrame:
        """The share of variance that each component explains: ``predictors`` and ``response``."""
        return pd.DataFrame(self._explained, self._labels, ["predictors", "response"], copy=True)

    @property
    def _labels(self) -> pd.Index:
        return pd.RangeIndex(1, self._directions.shape[1] + 1, name="component")

    def _blocks(self) -> list[str | pd.DataFrame]:
        count, share = counted(self.n_components, "component"), self._explained[:, 0].sum()
        return self._described(f"{count}, with {share:.1%} of the predictors' variance")


def pcr(
    formula: str,
    data: Any,
    n_components: int,
    *,
    scale: str = "variance",
    weights: Any = None,
    missing: str = "drop",
) -> ComponentFit:
    """Regress y on the first M principal components: ``b = sum(v_j u_j'y / d_j)`` over j <= M.

    Here ``Z = U D V'`` holds the centred, scaled predictor columns (n x k, and k may exceed n).
    ``params`` are in the data's own units. 0 components fit the mean, and all give least squares.

    Args:
        formula, data, weights, missing: as for ``ols``. Without an intercept nothing is centred.
        scale: ``"variance"`` and ``"correlation"`` both standardise, and give the same fit.
            ``"none"`` only centres, as R's pls package does by default.

    >>> data = {"a": [1, 2, 3, 4], "b": [1, 3, 2, 4], "y": [2, 4, 6, 8]}
    >>> pcr("y ~ a + b", data, n_components=1).params.round(3).to_dict()
    {'Intercept': 0.0, 'a': 1.0, 'b': 1.0}
    """
    check_count("n_components", n_components, least=0)
    scaled = prepare(formula, data, scale, weights, missing)
    return _fit(_PCR, scaled, decompose(scaled), n_components)


def pls(
    formula: str,
    data: Any,
    n_components: int,
    *,
    scale: str = "variance",
    weights: Any = None,
    missing: str = "drop",
) -> ComponentFit:
    """Partial least squares: least squares within the span of ``Z'y, (Z'Z) Z'y, ...`` (M vectors).

    Each component follows the covariances of the predictors with the residual so far. With one
    response, the NIPALS, SIMPLS and kernel algorithms all give this fit. The arguments are
    ``pcr``'s. Once the fit is least squares, further components add nothing and are not listed.

    >>> data = {"a": [1, 2, 3, 4], "b": [1, 3, 2, 4], "y": [2, 4, 6, 8]}
    >>> pls("y ~ a + b", data, n_components=1).params.round(3).to_dict()
    {'Intercept': -0.055, 'a': 1.123, 'b': 0.899}
    """
    check_count("n_components", n_components, least=0)
    scaled = prepare(formula, data, scale, weights, missing)
    return _fit(_PLS, scaled, decompose(scaled), n_components)


def pcr_cv(
    formula: str,
    data: Any,
    max_components: int | None = None,
    *,
    folds: Any = 10,
    seed: Any = 0,
    rule: str = "min",
    scale: str = "variance",
    weights: Any = None,
    missing: str = "drop",
) -> Tuning[ComponentFit, ShrinkagePath]:
    """Choose from 0 to ``max_components`` (by default all, up to 30) by cross-validation.

    Each fold learns its own scaling and components, and uses all that it has if asked for more.
    ``folds``, ``seed`` and ``rule`` are as for ``ridge_cv``; ``"one_se"`` prefers fewer components.

    >>> data = {"a": [1, 2, 3, 4, 5, 6], "b": [1, 3, 2, 4, 6, 5], "y": [2, 4, 6, 8, 10, 12]}
    >>> pcr_cv("y ~ a + b", data, folds=6).minimum
    2
    """
    table = without_labels(formula, data, folds, weights)
    scaled = prepare(formula, table, scale, weights, missing)
    return _tuned(_PCR, scaled, max_components, split(scaled, folds, seed, rule, data), rule)


def pls_cv(
    formula: str,
    data: Any,
    max_components: int | None = None,
    *,
    folds: Any = 10,
    seed: Any = 0,
    rule: str = "min",
    scale: str = "variance",
    weights: Any = None,
    missing: str = "drop",
) -> Tuning[ComponentFit, ShrinkagePath]:
    """``pcr_cv`` for partial least squares.

    >>> data = {"a": [1, 2, 3, 4, 5, 6], "b": [1, 3, 2, 4, 6, 5], "y": [2, 4, 6, 8, 10, 12]}
    >>> pls_cv("y ~ a + b", data, folds=6).minimum
    2
    """
    table = without_labels(formula, data, folds, weights)
    scaled = prepare(formula, table, scale, weights, missing)
    return _tuned(_PLS, scaled, max_components, split(scaled, folds, seed, rule, data), rule)


def _principal(spectrum: Spectrum, count: int) -> Array:
    """The first singular vectors, in the basis ``V``, each with its largest entry positive."""
    V = spectrum.V[:, :count]
    largest = np.abs(V).round(9).argmax(axis=0) if V.size else []
    signs = np.sign(V[largest, np.arange(V.shape[1])])
    result: Array = np.eye(len(spectrum.d), V.shape[1]) * signs
    return result


def _partial(spectrum: Spectrum, count: int) -> Array:
    """The PLS directions in the basis ``V``, where ``Z`` is the diagonal matrix of ``d``."""
    d, residual = spectrum.d / spectrum.d.max(initial=0.0), spectrum.effects
    noise = 100 * EPS * np.hypot(lengths(residual), lengths(spectrum.resid))
    scores = np.zeros((len(d), 0))
    while scores.shape[1] < min(count, len(d)) and lengths(residual) > noise:
        score = d * (d * residual / lengths(d * residual))  # Z times the covariances Z'residual
        for _ in range(2):  # the second pass removes what rounding left of the first
            score = score - scores @ (scores.T @ score)
        scores = np.column_stack([scores, score / lengths(score)])
        for _ in range(2):
            residual = residual - scores @ (scores.T @ residual)
    directions = scores / d[:, None]
    result: Array = directions / lengths(directions)
    return result


_DIRECTIONS: dict[str, Callable[[Spectrum, int], Array]] = {_PCR: _principal, _PLS: _partial}


def _components(method: str, spectrum: Spectrum, count: int) -> tuple[Array, Array, Array]:
    """Directions (k x M), coefficients for 0 to ``count`` of them, and shares explained (M x 2)."""
    directions = _DIRECTIONS[method](spectrum, count)
    scores = spectrum.d[:, None] * directions
    size = lengths(scores)
    scores = scores / size
    effects = scores.T @ spectrum.effects
    directions = spectrum.V @ directions
    steps = np.zeros((count + 1, len(directions)))
    steps[1 : len(size) + 1] = (directions * (effects / size)).T
    total = float(np.hypot(lengths(spectrum.effects), lengths(spectrum.resid))) or np.nan
    of_predictors = lengths(spectrum.d[:, None] * scores) / lengths(spectrum.d)
    return directions, steps.cumsum(axis=0), np.column_stack([of_predictors, effects / total]) ** 2


def _fit(method: str, scaled: Scaled, spectrum: Spectrum, count: int) -> ComponentFit:
    _check_rank("n_components", count, scaled, spectrum)
    d, notes = spectrum.d, []
    if method == _PCR and 0 < count < len(d) and d[count] > d[count - 1] * (1 - 1e-9):
        notes.append(
            f"Components {count} and {count + 1} have the same variance, so the choice between "
            "them is arbitrary. Use another number of components, or ridge or pls."
        )
        warn(notes[0])
    directions, B, explained = _components(method, spectrum, count)
    return ComponentFit(method, scaled, B[-1:], tuple(notes), int(count), directions, explained)


def _tuned(
    method: str, scaled: Scaled, most: int | None, fold: np.ndarray, rule: str
) -> Tuning[ComponentFit, ShrinkagePath]:
    spectrum = decompose(scaled)
    count = min(len(spectrum.d), _USUAL_MOST) if most is None else most
    check_count("max_components", count, least=0)
    _check_rank("max_components", count, scaled, spectrum)

    def solve(train: Scaled) -> Array:
        return _components(method, decompose(train), count)[1]

    B = _components(method, spectrum, count)[1]
    path = ShrinkagePath(method, scaled, B, (), pd.Index(np.arange(count + 1), name="n_components"))
    return tune(
        path, solve, lambda m: _fit(method, scaled, spectrum, m), fold, rule, (0, len(spectrum.d))
    )


def _check_rank(name: str, count: int, scaled: Scaled, spectrum: Spectrum) -> None:
    (n, k), rank = scaled.Z.shape, len(spectrum.d)
    if count > rank:
        raise RegressionError(
            f"{name} is {count}, but {counted(k, 'predictor column')} in {counted(n, 'row')} have "
            f"only {counted(rank, 'component')} here. Use {rank}{' or fewer' * bool(rank)}."
        )
