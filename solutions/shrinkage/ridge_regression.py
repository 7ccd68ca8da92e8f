"""Ridge regression: least squares with a penalty on the sum of squared slopes."""

from typing import Any

import numpy as np

from solutions.common.arrays import Array
from solutions.shrinkage.arguments import as_penalties, as_penalty
from solutions.shrinkage.ridge_results import RidgeFit, RidgePath, ridge_fit, ridge_fits
from solutions.shrinkage.scaling import Scaled, prepare
from solutions.shrinkage.singular_values import decompose
from solutions.shrinkage.tuning import Tuning, split, tune, without_labels


def ridge(
    formula: str,
    data: Any,
    penalty: float,
    *,
    scale: str = "correlation",
    weights: Any = None,
    missing: str = "drop",
) -> RidgeFit:
    """Minimise ``RSS + penalty * sum(b ** 2)``, which gives ``b = inv(Z'Z + penalty I) Z'y``.

    ``Z`` (n x k, and k may exceed n) holds the centred, scaled predictor columns, dummies included.
    The intercept is not penalised, and ``params`` are in the data's own units. A formula without an
    intercept centres nothing and penalises every column.

    Args:
        formula, data, weights, missing: as for ``ols``. Means, scales and RSS are weighted.
        penalty: 0 or more. 0 is least squares, or its shortest solution if there are many.
        scale: ``"correlation"`` gives each column unit length, so that ``Z'Z`` is the correlation
            matrix. ``"variance"`` gives it unit variance (divisor n), as ``MASS::lm.ridge`` does:
            the same fit then needs n times the penalty. ``"none"`` only centres, as scikit-learn's
            ``Ridge`` does, so the fit depends on the units.

    >>> data = {"x": [1, 2, 3, 4], "y": [52, 54, 56, 58]}
    >>> ridge("y ~ x", data, penalty=1).params.round(3).to_dict()
    {'Intercept': 52.5, 'x': 1.0}
    """
    penalty = as_penalty(penalty, "ridge")
    scaled = prepare(formula, data, scale, weights, missing)
    return ridge_fit(scaled, decompose(scaled), penalty)


def ridge_path(
    formula: str,
    data: Any,
    penalties: Any = None,
    *,
    scale: str = "correlation",
    weights: Any = None,
    missing: str = "drop",
) -> RidgePath:
    """``ridge`` for each of ``penalties``, with exact leave-one-out errors, from one decomposition.

    By default 100 penalties rise geometrically from a thousandth of the smallest nonzero eigenvalue
    of ``Z'Z`` to a thousand times the largest: from nearly least squares to nearly the mean.

    >>> path = ridge_path("y ~ x", {"x": [1, 2, 3, 4], "y": [52, 54, 56, 58]}, [0, 1, 3])
    >>> path.params["x"].round(3).tolist(), path.df_model.round(3).tolist()
    ([2.0, 1.0, 0.5], [1.0, 0.5, 0.25])
    """
    grid = None if penalties is None else as_penalties(penalties)
    scaled = prepare(formula, data, scale, weights, missing)
    spectrum = decompose(scaled)
    if grid is None:
        grid = np.geomspace(*spectrum.useful_penalties, 100)
    return ridge_fits(scaled, spectrum, grid)


def ridge_cv(
    formula: str,
    data: Any,
    penalties: Any = None,
    *,
    folds: Any = 10,
    seed: Any = 0,
    rule: str = "min",
    scale: str = "correlation",
    weights: Any = None,
    missing: str = "drop",
) -> Tuning[RidgeFit, RidgePath]:
    """Choose among ``penalties`` by cross-validation, learning the scaling inside each fold.

    Args:
        folds: a number of random folds, dealt by ``seed``; or a label for each row (a column name,
            Series or array), so that rows with the same label are held out together. A ``.`` in
            the formula leaves that column out.
        rule: ``"min"`` for the smallest error, or ``"one_se"`` for the largest penalty whose error
            is within a standard error of it.

    >>> data = {"x": [1, 2, 3, 4, 5, 6], "y": [3, 5, 7, 9, 11, 13]}
    >>> ridge_cv("y ~ x", data, [0, 0.1, 1], folds=3).minimum
    0.0
    """
    table = without_labels(formula, data, folds, weights)
    path = ridge_path(formula, table, penalties, scale=scale, weights=weights, missing=missing)

    def solve(train: Scaled) -> Array:
        return decompose(train).coefficients(path.penalties)

    fold = split(path._scaled, folds, seed, rule, data)
    return tune(path, solve, path.at, fold, rule, path._spectrum.useful_penalties)
