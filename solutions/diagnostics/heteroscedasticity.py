"""Tests of constant variance: regress the squared residuals on what might drive the variance.

In a weighted fit the squares are ``w e^2`` and the second regression is unweighted, as in R's
``car::ncvTest``, so the question is whether the weights have removed the unequal variance.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from solutions.common.arrays import EPS, Array
from solutions.common.distributions import chi2_pvalue
from solutions.common.errors import check_choice, counted
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.fit import Fit
from solutions.core.qr_factor import Factor, Triangle, triangle
from solutions.diagnostics.row_values import aligned, centred_fitted
from solutions.diagnostics.undefined_tests import NAN, obstacle, weighting_notes

_NULL = "the errors have constant variance"
_ROWS_AT_ONCE = 16_384


def breusch_pagan(fit: Fit, variant: str = "koenker", *, against: Any = None) -> HypothesisTest:
    """Regress the squared residuals on an intercept and q variables; chi-squared on q df.

    Args:
        variant: ``"koenker"`` is n R^2 of that regression. ``"original"`` is half the regression
            sum of squares of ``e^2 / mean(e^2)``, and is valid only for normal errors.
        against: the variables; by default the predictor columns. Also ``"fitted"``, the name of a
            term or a list of names, or numbers with a row for each row of the data.

    A weighted fit is tested on ``w e^2``, as by R's ``car::ncvTest`` and unlike ``lmtest::bptest``.

    >>> from solutions import datasets, ols
    >>> fit = ols("foodexp ~ income", datasets.load("engel"))
    >>> round(breusch_pagan(fit).statistic, 1), round(breusch_pagan(fit, "original").statistic, 1)
    (109.3, 636.0)
    """
    reason = obstacle(fit, "breusch_pagan")
    check_choice("variant", variant, ("koenker", "original"))
    Z, what = _variables(fit, against)
    form = "Koenker's n R²" if variant == "koenker" else "original form for normal errors"
    test = HypothesisTest("Breusch-Pagan test", _NULL, f"{form}, on {what}", NAN, NAN, None, "LM")
    if reason:
        return replace(test, notes=(reason,))
    return _auxiliary_test(test, fit, Z, lambda block: block, koenker=variant == "koenker")


def white(fit: Fit, variant: str = "full") -> HypothesisTest:
    """n R^2 of the squared residuals on the predictors, their squares and their products.

    The degrees of freedom are the rank of those columns, so a dummy's square counts for nothing.
    With k predictors there are up to k (k + 3) / 2 of them and the time grows as n k^4.
    ``variant="fitted"`` uses only the fitted values and their squares.

    >>> from solutions import datasets, ols
    >>> test = white(ols("prestige ~ income + type", datasets.load("duncan")))
    >>> test.df
    6
    """
    reason = obstacle(fit, "white")
    check_choice("variant", variant, ("full", "fitted"))
    Z, what = _variables(fit, None if variant == "full" else "fitted")
    what += ", their squares and products" if variant == "full" else " and their squares"
    test = HypothesisTest("White's test", _NULL, f"n R², on {what}", NAN, NAN, None, "LM")
    if reason:
        return replace(test, notes=(reason,))
    return _auxiliary_test(test, fit, Z, _with_products, koenker=True)


def _with_products(Z: Array) -> Array:
    i, j = np.triu_indices(Z.shape[1])
    return np.hstack([Z, Z[:, i] * Z[:, j]])


def _auxiliary_test(
    test: HypothesisTest, fit: Fit, Z: Array, expand: Callable[[Array], Array], koenker: bool
) -> HypothesisTest:
    """Complete a test from the regression of the squared residuals on ``expand(Z)``."""
    n = fit.nobs
    u = fit.weighted_resid.to_numpy()[:, None] ** 2 / (fit.ss_resid / n)
    whiten, noise = _whitening(Z, u)
    blocks = (slice(start, start + _ROWS_AT_ONCE) for start in range(0, n, _ROWS_AT_ONCE))
    R = reduce(Triangle.merge, (triangle(expand(whiten(Z[b])), u[b]) for b in blocks)).R[1:, 1:]
    directions, sizes, _ = np.linalg.svd(R[:-1, :-1])
    effects = R[:-1, -1] @ directions[:, sizes > noise * sizes.max(initial=0.0)]
    df, explained, total = len(effects), float(effects @ effects), float(R[:, -1] @ R[:, -1])

    if df == 0:
        reason = "Undefined: there is no variable on which the variance could depend."
    elif df >= n - 1:
        reason = (
            f"Undefined: {counted(df, 'variable')} fit the {n} squared residuals perfectly "
            "whatever the data. Test against the fitted values instead."
        )
    elif koenker and total < 1e-20 * n:
        reason = "Undefined: the squared residuals are all equal."
    else:
        statistic = n * explained / total if koenker else explained / 2
        pvalue, notes = chi2_pvalue(statistic, df), weighting_notes(fit)
        return replace(test, statistic=statistic, pvalue=pvalue, df=df, notes=notes)
    return replace(test, notes=(reason,))


def _whitening(Z: Array, u: Array) -> tuple[Callable[[Array], Array], float]:
    """A map from rows of ``Z`` to uncorrelated columns of variance 1, and their rounding error.

    The new columns and their products span what the old ones and theirs do. But a product is now
    either plainly new or redundant to within rounding, whatever the units and the collinearity.
    """
    k = Z.shape[1]
    factor = Factor.of(triangle(Z, u), k, intercept=True)
    scale, raw = factor.scale[:k], factor.raw_scale[:k]
    varies = scale > 4 * EPS * raw
    _, sizes, turn = np.linalg.svd(factor.R[:k, :k][:, varies], full_matrices=False)
    error = np.abs(turn) @ (2 * EPS * raw[varies] / scale[varies] + 16 * EPS)
    kept = sizes > 4 * error
    T = np.zeros((k, kept.sum()))
    T[varies] = np.sqrt(len(Z)) * turn[kept].T / sizes[kept] / scale[varies, None]
    noise = min(1e-11 + 4 * float((error[kept] / sizes[kept]).max(initial=0.0)), 1e-3)
    return lambda rows: factor.centre(rows) @ T, noise


def _variables(fit: Fit, against: Any) -> tuple[Array, str]:
    """The n x q variables that ``against`` means, and their description."""
    if against is None:
        return fit.design.X, "the predictors"
    if isinstance(against, str) and against == "fitted":
        return centred_fitted(fit)[:, None], "the fitted values"
    names = [against] if isinstance(against, str) else against
    if isinstance(names, list | tuple) and names and all(isinstance(name, str) for name in names):
        return np.hstack([_named(fit, name) for name in names]), ", ".join(names)
    return aligned(fit, against), "the given variables"


def _named(fit: Fit, name: str) -> Array:
    if name in fit.model.columns:
        return fit.design.X[:, [fit.model.columns.index(name)]]
    return fit.design.X[:, list(fit.model.term(name).columns)]
