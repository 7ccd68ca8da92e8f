"""The lasso and the elastic net: penalties that set some slopes to exactly zero."""

from dataclasses import replace
from typing import Any

import numpy as np

from solutions.shrinkage.arguments import as_penalties, as_penalty
from solutions.shrinkage.lasso_results import Net, SparseFit, SparsePath
from solutions.shrinkage.scaling import prepare
from solutions.shrinkage.tuning import Tuning, split, tune, without_labels


def lasso(
    formula: str,
    data: Any,
    penalty: float,
    *,
    scale: str = "variance",
    weights: Any = None,
    missing: str = "drop",
    max_iter: int = 1000,
) -> SparseFit:
    """Minimise ``RSS / (2n) + penalty * sum(abs(b))``.

    ``b`` holds the slopes of the k centred, scaled predictor columns; k may exceed n. The intercept
    is not penalised, and ``params`` are in the data's own units. Each dummy of a factor is a column
    like any other, so the fit depends on the baseline level. A formula without an intercept centres
    nothing and penalises every column. Of columns that repeat each other, the first gets the whole
    coefficient, with a warning.

    Args:
        formula, data, weights, missing: as for ``ols``. With weights, n is their sum.
        penalty: 0 or more, in the response's units. It is glmnet's ``lambda``, and scikit-learn's
            ``alpha`` after a ``StandardScaler``. 0 is least squares.
        scale: ``"variance"`` (unit variance, divisor n), ``"correlation"`` (unit length) or
            ``"none"``.
        max_iter: the most moves of the active-set method at one penalty. If they do not reach the
            optimum, there is a ``ConvergenceWarning`` and ``converged`` is false.

    >>> data = {"a": [-1, -1, 1, 1], "b": [-1, 1, -1, 1], "y": [6, 8, 12, 14]}
    >>> lasso("y ~ a + b", data, penalty=2).params.round(3).to_dict()
    {'Intercept': 10.0, 'a': 1.0, 'b': 0.0}
    """
    penalty = as_penalty(penalty, "lasso")
    return Net(1.0, max_iter).fit(prepare(formula, data, scale, weights, missing), penalty)


def elastic_net(
    formula: str,
    data: Any,
    penalty: float,
    l1_ratio: float,
    *,
    scale: str = "variance",
    weights: Any = None,
    missing: str = "drop",
    max_iter: int = 1000,
) -> SparseFit:
    """Minimise ``RSS / (2n) + penalty * (l1_ratio sum(abs(b)) + (1 - l1_ratio) sum(b ** 2) / 2)``.

    ``l1_ratio=1`` is ``lasso``, whose other arguments it shares, and 0 is ``ridge`` with the same
    penalty and each function's default scale. scikit-learn's ``ElasticNet`` agrees after a
    ``StandardScaler``. glmnet agrees only if the response has unit variance, because it divides
    the squared part of the penalty by the response's standard deviation.

    >>> data = {"a": [-1, -1, 1, 1], "b": [-1, 1, -1, 1], "y": [6, 8, 12, 14]}
    >>> elastic_net("y ~ a + b", data, penalty=2, l1_ratio=0.5).params.round(3).to_dict()
    {'Intercept': 10.0, 'a': 1.0, 'b': 0.0}
    """
    penalty = as_penalty(penalty, "elastic_net")
    return Net(l1_ratio, max_iter).fit(prepare(formula, data, scale, weights, missing), penalty)


def lasso_path(
    formula: str,
    data: Any,
    penalties: Any = None,
    *,
    scale: str = "variance",
    weights: Any = None,
    missing: str = "drop",
    max_iter: int = 1000,
) -> SparsePath:
    """``lasso`` for each of ``penalties``.

    By default 100 penalties fall geometrically from the smallest at which every slope is zero,
    ``max(abs(Z'y)) / n``, to a thousandth of it.

    >>> data = {"a": [-1, -1, 1, 1], "b": [-1, 1, -1, 1], "y": [6, 8, 12, 14]}
    >>> lasso_path("y ~ a + b", data, [3, 2, 0.5]).n_nonzero.tolist()
    [0, 1, 2]
    """
    return elastic_net_path(
        formula,
        data,
        penalties,
        l1_ratio=1.0,
        scale=scale,
        weights=weights,
        missing=missing,
        max_iter=max_iter,
    )


def elastic_net_path(
    formula: str,
    data: Any,
    penalties: Any = None,
    *,
    l1_ratio: float = 0.5,
    scale: str = "variance",
    weights: Any = None,
    missing: str = "drop",
    max_iter: int = 1000,
) -> SparsePath:
    """``elastic_net`` for each of ``penalties``.

    By default 100 penalties fall geometrically from ``max(abs(Z'y)) / (n l1_ratio)``, where every
    slope is zero, to the end of ``lasso_path``'s grid. A ratio below 0.001 starts where that does.

    >>> data = {"a": [-1, -1, 1, 1], "b": [-1, 1, -1, 1], "y": [6, 8, 12, 14]}
    >>> float(elastic_net_path("y ~ a + b", data, l1_ratio=0.5).penalties[0])
    6.0
    """
    net, grid = Net(l1_ratio, max_iter), None if penalties is None else as_penalties(penalties)
    scaled = prepare(formula, data, scale, weights, missing)
    if grid is None:
        top = np.abs(scaled.Z.T @ scaled.y).max(initial=0.0) / scaled.total_weight or 1.0
        grid = np.geomspace(top / max(l1_ratio, 1e-3), top / 1000, 100)
    return net.path(scaled, grid)


def lasso_cv(
    formula: str,
    data: Any,
    penalties: Any = None,
    *,
    folds: Any = 10,
    seed: Any = 0,
    rule: str = "min",
    scale: str = "variance",
    weights: Any = None,
    missing: str = "drop",
    max_iter: int = 1000,
) -> Tuning[SparseFit, SparsePath]:
    """Choose the lasso's penalty by cross-validation, learning the scaling inside each fold.

    ``folds``, ``seed`` and ``rule`` are as for ``ridge_cv``. All folds try the same penalties.

    >>> data = {"x": [1, 2, 3, 4, 5, 6], "y": [3, 5, 7, 9, 11, 13]}
    >>> lasso_cv("y ~ x", data, [1, 0.1, 0], folds=3).minimum
    0.0
    """
    return elastic_net_cv(
        formula,
        data,
        penalties,
        l1_ratio=1.0,
        folds=folds,
        seed=seed,
        rule=rule,
        scale=scale,
        weights=weights,
        missing=missing,
        max_iter=max_iter,
    )


def elastic_net_cv(
    formula: str,
    data: Any,
    penalties: Any = None,
    *,
    l1_ratio: float = 0.5,
    folds: Any = 10,
    seed: Any = 0,
    rule: str = "min",
    scale: str = "variance",
    weights: Any = None,
    missing: str = "drop",
    max_iter: int = 1000,
) -> Tuning[SparseFit, SparsePath]:
    """``lasso_cv`` for the elastic net. The same ``seed`` compares ratios on the same folds.

    >>> data = {"x": [1, 2, 3, 4, 5, 6], "y": [3, 5, 7, 9, 11, 13]}
    >>> elastic_net_cv("y ~ x", data, [1, 0.1, 0], l1_ratio=0.5, folds=3).minimum
    0.0
    """
    table = without_labels(formula, data, folds, weights)
    path = elastic_net_path(
        formula,
        table,
        penalties,
        l1_ratio=l1_ratio,
        scale=scale,
        weights=weights,
        missing=missing,
        max_iter=max_iter,
    )
    fold = split(path._scaled, folds, seed, rule, data)
    with path._refitting() as (solve, notes):
        tuning = tune(path, solve, path.at, fold, rule)
    return replace(tuning, notes=(*tuning.notes, *notes))
