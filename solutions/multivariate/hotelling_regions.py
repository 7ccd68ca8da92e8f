"""Hotelling's T² regions, and intervals that cover all the responses together.

Each estimate here is an m-vector with covariance ``c Sigma`` for a known number c: h0 for a mean
response, ``h0 + 1/w`` for a new observation, and ``a' inv(X'WX) a`` for ``a'B``. Sigma is estimated
by S = E / v, where v = n - p, and an interval is ``estimate +- multiplier * sqrt(c S[j, j])``:

==========  ====================================================  ================================
marginal    t(v, 1 - alpha/2)                                     covers one response
bonferroni  t(v, 1 - alpha/(2m))                                  covers all m
hotelling   sqrt(m v / (v - m + 1) F(m, v - m + 1, 1 - alpha))    covers every combination of them
==========  ====================================================  ================================
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array, lengths
from solutions.common.display import Printable, number
from solutions.common.errors import (
    DataError,
    RegressionError,
    check_alpha,
    check_choice,
    check_count,
    listing,
    suggestion,
)
from solutions.core.prediction import error_variance
from solutions.inference.linear_combinations import read_combinations
from solutions.multivariate.error_matrix import ErrorMatrix
from solutions.multivariate.fit import MultivariateFit, check_multivariate, encode, means
from solutions.multivariate.response_contrasts import read_responses, read_value

_TARGETS = {"confidence": "the mean response", "prediction": "a new observation"}


@dataclass(frozen=True, repr=False, eq=False)
class ResponseRegion(Printable):
    """The points t with ``(t - center)' inv(covariance) (t - center) <= radius^2``."""

    kind: str
    """``"confidence"`` or ``"prediction"``."""
    target: str
    alpha: float
    _center: Array
    _factor: float
    _error: ErrorMatrix

    def __post_init__(self) -> None:
        self._error.require_inverse()

    @property
    def center(self) -> pd.Series:
        """The m estimates."""
        return pd.Series(self._center, list(self._error.labels), name="estimate", copy=True)

    @property
    def covariance(self) -> pd.DataFrame:
        """The estimated covariance of their misses, c S."""
        root = self._root()
        return self._error.frame(root.T @ root)

    @property
    def radius(self) -> float:
        """The square root of the critical value of T²."""
        return self._error.multiplier("hotelling", self.alpha)

    def t_squared(self, point: Any) -> float:
        """Hotelling's T² at ``point``: m numbers in order, or labelled by response."""
        miss = read_point(point, self._error.labels) - self._center
        return float(np.sum(self._error.whiten(miss) ** 2) * self._error.df / self._factor)

    def contains(self, point: Any) -> bool:
        """Whether ``point`` lies in the region."""
        return self.t_squared(point) <= self.radius**2

    def intervals(self, method: str = "hotelling") -> pd.DataFrame:
        """``estimate``, ``se``, ``lower`` and ``upper``; by default the region's shadows."""
        middle, se = self.center, lengths(self._root())
        half = self._error.multiplier(method, self.alpha) * se
        return middle.to_frame().assign(se=se, lower=middle - half, upper=middle + half)

    def boundary(self, pair: Sequence[str] | None = None, points: int = 200) -> pd.DataFrame:
        """A closed path round the region, or round its shadow on a ``pair`` of the responses."""
        at = read_pair(pair, self._error.labels)
        path = self._center[at] + self.radius * ellipse(self._root()[:, at], points)
        return pd.DataFrame(path, columns=[self._error.labels[j] for j in at])

    def _root(self) -> Array:
        root: Array = self._error.root * np.sqrt(self._factor / self._error.df)
        return root

    def _blocks(self) -> list[str | pd.DataFrame]:
        return [
            f"{100 * (1 - self.alpha):g}% {self.kind} region for {self.target}",
            self.intervals(),
            f"The region is T² ≤ {number(self.radius**2)}. The limits are its projections, "
            f"{number(self.radius)} standard errors to each side.",
        ]


def ellipse(root: Array, points: int = 200) -> Array:
    """A closed path round ``u' inv(root' root) u = 1``, which may be flat, in two dimensions."""
    check_count("points", points, least=4)
    turn = np.exp(np.linspace(0, 2j * np.pi, points))
    shape = np.linalg.qr(np.vstack([root, np.zeros((1, 2))]), mode="r")
    path: Array = np.column_stack([turn.real, turn.imag]) @ shape
    return path


def read_pair(pair: Any, labels: tuple[str, ...]) -> list[int]:
    """The positions of two responses, which need no naming if there are only two."""
    names = list(labels) if pair is None else list(pair) if np.ndim(pair) == 1 else []
    if len(names) != 2 or names[0] == names[1]:
        raise RegressionError(f"An ellipse needs a pair of the responses {listing(labels)}.")
    for name in names:
        if name not in labels:
            raise RegressionError(f"There is no response {name!r}. {suggestion(name, labels)}")
    return [labels.index(name) for name in names]


def read_point(point: Any, labels: tuple[str, ...]) -> Array:
    """A value for each response. A row of a table may hold other columns too."""
    try:
        if isinstance(point, dict | pd.Series):
            point = [point[label] for label in labels]
        elif isinstance(point, pd.DataFrame):
            point = point[list(labels)].to_numpy()
        return read_value(np.reshape(point, len(labels)), ("",), labels)[0, :]
    except (KeyError, TypeError, ValueError):
        needed = f"The point needs a finite number for each of {listing(labels)}."
        raise RegressionError(needed) from None


def response_region(
    fit: MultivariateFit,
    new: Any,
    interval: str = "confidence",
    *,
    alpha: float = 0.05,
    weights: Any = None,
    responses: Any = None,
) -> ResponseRegion:
    """The T² region at one new row: for its mean response, or for a ``"prediction"`` of it.

    Its coverage is exactly 1 - alpha for normal errors. ``weights`` is the new row's, as in
    ``Fit.predict``. ``responses`` picks some responses or combinations of them, as in
    ``multivariate_hypothesis``; their region is smaller than the shadow of the whole one.

    >>> from solutions import multivariate_ols
    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5], "z": [9, 6, 7, 2, 1]}
    >>> region = response_region(multivariate_ols("y + z ~ x", data), {"x": [3]})
    >>> region.contains([4, 5]), region.contains({"y": 8, "z": 0})
    (True, False)
    """
    check_multivariate(fit, "response_region")
    check_alpha(alpha)
    M, error = read_responses(fit, responses)
    centres, factors, index = _at_rows(fit, new, interval, weights)
    if len(index) != 1:
        raise RegressionError(
            f"A region is for one new row, not {len(index):,}. Pass one, or use response_intervals."
        )
    if not factors[0] > 0:
        raise DataError(
            "There is no region at this row: a predictor is missing, or all are 0 in a model "
            "without an intercept. Give other values."
        )
    target = _TARGETS[interval]
    return ResponseRegion(interval, target, alpha, centres[0] @ M, float(factors[0]), error)


def coefficient_region(
    fit: MultivariateFit, combination: Any, *, alpha: float = 0.05, responses: Any = None
) -> ResponseRegion:
    """The T² region for one row of B, such as ``"x1"``, or one combination, such as ``"x1 - x2"``.

    It holds the values that ``multivariate_hypothesis`` does not reject. For several rows of B at
    once, ask that function about a value.

    >>> from solutions import multivariate_ols
    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5], "z": [9, 6, 7, 2, 1]}
    >>> region = coefficient_region(multivariate_ols("y + z ~ x", data), "x", alpha=0.1)
    >>> region.center.round(3).to_dict(), region.contains([0, 0])
    ({'y': 0.6, 'z': -2.0}, False)
    """
    check_multivariate(fit, "coefficient_region")
    check_alpha(alpha)
    stated = read_combinations(fit._fits[0], combination)
    if len(stated.L) != 1:
        raise RegressionError(
            f"A region is for one coefficient or combination, not {listing(stated.labels)}. Name "
            "one, or test a value for them all with multivariate_hypothesis."
        )
    M, error = read_responses(fit, responses)
    bare = replace(stated, c=np.zeros(1))
    centre = np.concatenate([replace(bare, fit=own).estimates() for own in fit._fits]) @ M
    factor = float(np.sum(stated.coordinates() ** 2))
    return ResponseRegion("confidence", stated.labels[0], alpha, centre - stated.c, factor, error)


def response_intervals(
    fit: MultivariateFit,
    new: Any = None,
    interval: str = "confidence",
    *,
    method: str = "bonferroni",
    alpha: float = 0.05,
    weights: Any = None,
    responses: Any = None,
) -> pd.DataFrame:
    """``fit``, ``lower`` and ``upper``, indexed by (row, response), at new rows or the fitted ones.

    The intervals of *each row* cover together with probability at least 1 - alpha. To cover several
    rows at once, divide alpha by their number. ``method`` is ``"bonferroni"``, with alpha/(2m) in
    each tail; ``"hotelling"``, the shadows of the T² region; or ``"marginal"``, for no adjustment.
    The other arguments are those of ``response_region``; m counts the ``responses`` asked for.

    >>> from solutions import multivariate_ols
    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5], "z": [9, 6, 7, 2, 1]}
    >>> table = response_intervals(multivariate_ols("y + z ~ x", data), {"x": [3]})
    >>> table.loc[0, "y"].round(2).to_dict()
    {'fit': 4.0, 'lower': 2.33, 'upper': 5.67}
    """
    check_multivariate(fit, "response_intervals")
    check_alpha(alpha)
    M, error = read_responses(fit, responses)
    size = error.multiplier(method, alpha)
    centres, factors, index = _at_rows(fit, new, interval, weights)
    middle = (centres @ M).ravel()
    half = size * np.outer(np.sqrt(factors / (error.df or np.nan)), lengths(error.root)).ravel()
    rows = index.to_flat_index().repeat(M.shape[1])
    labels = np.tile(np.array(error.labels, dtype=object), len(index))
    both = pd.MultiIndex.from_arrays([rows, labels], names=[index.name, "response"])
    return pd.DataFrame({"fit": middle, "lower": middle - half, "upper": middle + half}, both)


def _at_rows(
    fit: MultivariateFit, new: Any, interval: str, weights: Any
) -> tuple[Array, Array, pd.Index]:
    """For each row: the m estimates, the multiple c of Sigma that they miss by, and its label."""
    check_choice("interval", interval, _TARGETS)
    X, index = encode(fit, new)
    own = max(fit._fits, key=lambda each: each.ss_resid)
    factors = lengths(own.factor.coordinates(X), axis=1) ** 2
    if interval == "prediction" and own.ss_resid:
        weights = own.design.weights if new is None and weights is None else weights
        factors = factors + error_variance(own, new, index, weights) / own.sigma**2
    return means(fit, X), factors, index
