"""The ways to fit by least squares: from a formula, from arrays and from moments."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.errors import RegressionError, RegressionWarning, check_choice, warn
from solutions.core.cluster_covariance import CLUSTER_TYPES, cluster_robust
from solutions.core.fit import Fit
from solutions.core.moments import triangle_from_moments
from solutions.core.qr_factor import Factor, Triangle, triangle
from solutions.core.rank import check_counts, dropped_note, full_rank
from solutions.core.robust_covariance import COV_TYPES, robust
from solutions.core.solve import solve
from solutions.design.design_matrix import Design, build_design
from solutions.design.from_arrays import design_from_arrays
from solutions.design.model import Model


def ols(
    formula: str,
    data: Any,
    *,
    weights: Any = None,
    cluster: Any = None,
    cov_type: str = "classical",
    missing: str = "drop",
    aliased: str = "raise",
) -> Fit:
    """Fit a formula by least squares: minimise ``sum(w * (y - X @ b) ** 2)``.

    Args:
        formula: such as ``"log(y) ~ x * group + I(x**2)"``. ``.`` is every other column, ``0 +``
            removes the intercept, and a name with spaces or punctuation goes in backticks.
        data: a DataFrame or a dict of columns. Text and categorical columns are factors.
        weights: inverse variances, as a column name, Series or array. Zero leaves a row out.
        cluster: each row's group, given like ``weights``, if errors are correlated within groups.
            Tests and intervals then have G - 1 degrees of freedom for G clusters, and fewer than
            30 clusters get a warning.
        cov_type: ``"classical"``, or ``"HC0"`` to ``"HC3"`` for unequal variances. With
            ``cluster`` the default stands for ``"CR1"``, and ``"CR3"`` is the jackknife.
        missing: ``"drop"`` rows with a missing value, with a warning, or ``"raise"``.
        aliased: ``"raise"`` if a column is a combination of earlier ones, or ``"drop"`` it.

    >>> fit = ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]})
    >>> fit.params.round(3).to_dict(), round(fit.rsquared, 3)
    ({'Intercept': 2.2, 'x': 0.6}, 0.6)
    """
    design = build_design(formula, data, weights=weights, cluster=cluster, missing=missing)
    return fit_design(design, cov_type=cov_type, aliased=aliased)


def ols_xy(
    X: Any,
    y: Any,
    *,
    intercept: bool = True,
    weights: Any = None,
    cov_type: str = "classical",
    missing: str = "drop",
    aliased: str = "raise",
) -> Fit:
    """Fit ``y`` (n) on the columns of ``X`` (n x k, without a column of ones), as ``ols`` does.

    Columns without names are called ``x1``, ``x2``, ... pandas objects are matched by row label.

    >>> ols_xy([1, 2, 3, 4, 5], [2, 4, 5, 4, 5]).params.round(3).to_dict()
    {'Intercept': 2.2, 'x1': 0.6}
    """
    check_choice("intercept", intercept, (True, False))
    design = design_from_arrays(X, y, intercept=bool(intercept), weights=weights, missing=missing)
    return fit_design(design, cov_type=cov_type, aliased=aliased)


def ols_moments(formula: str, mean: Any, covariance: Any, n: int, *, aliased: str = "raise") -> Fit:
    """Fit from the variables' means and covariances (divisor n - 1) alone.

    The slopes are ``inv(Sxx) @ Sxy``, and the plane passes through the means. ``mean`` is a Series
    or a dict, and the formula may only add its names. The fit has no residuals.

    >>> fit = ols_moments("y ~ x", {"x": 3, "y": 4}, [[2.5, 1.5], [1.5, 1.5]], n=5)
    >>> fit.params.round(3).to_dict()
    {'Intercept': 2.2, 'x': 0.6}
    """
    return fit_triangle(*triangle_from_moments(formula, mean, covariance, n), aliased=aliased)


def fit_design(design: Design, *, cov_type: str = "classical", aliased: str = "raise") -> Fit:
    """Fit a design that has one response."""
    cov_type = _covariance_name(cov_type, design.cluster is not None)
    check_counts(design.model, len(design.X))
    rows = triangle(design.X, design.Y, design.weights)
    weighted = design.weights is not None
    fit = fit_triangle(design.model, rows, design, weighted, design.notes, aliased=aliased)
    if design.cluster is not None:
        return cluster_robust(fit, design.cluster, cov_type)
    return fit if cov_type == "classical" else robust(fit, cov_type)


def _covariance_name(cov_type: str, clustered: bool) -> str:
    check_choice("cov_type", cov_type, COV_TYPES + CLUSTER_TYPES)
    if clustered and cov_type == "classical":
        return "CR1"
    if clustered and cov_type not in CLUSTER_TYPES:
        raise RegressionError(
            f"{cov_type} ignores clusters. With cluster=, cov_type is 'CR1' (the default) or 'CR3'."
        )
    if not clustered and cov_type in CLUSTER_TYPES:
        raise RegressionError(f"cov_type={cov_type!r} needs the clusters: pass cluster= to ols.")
    return cov_type


def auxiliary_fit(fit: Fit, Z: Array, e: Array) -> Fit:
    """Regress ``e`` on ``Z``, both already weighted, with a fit's kind of covariance."""
    design = design_from_arrays(Z, pd.Series(e, fit.design.index), intercept=False)
    with warnings.catch_warnings():
        if fit.n_clusters is not None:
            warnings.simplefilter("ignore", RegressionWarning)  # the fit has warned of its clusters
        return fit_design(replace(design, cluster=fit.design.cluster), cov_type=fit.cov_type)


def fit_triangle(
    model: Model,
    rows: Triangle,
    design: Design | None = None,
    weighted: bool = False,
    notes: tuple[str, ...] = (),
    *,
    aliased: str = "raise",
) -> Fit:
    """Fit from the rows' triangle, with or without the rows themselves."""
    whole = Factor.of(rows, len(model.columns), model.intercept)
    model, factor, kept = full_rank(model, whole, aliased)
    if design is not None and factor is not whole:
        design = replace(design.keep_columns(kept), model=model)
    solution = solve(factor, design)
    notes += tuple(dropped_note(alias) for alias in model.aliases)
    if not model.intercept and _spans_constant(rows, factor, kept):
        notes += ("The columns add up to a constant; with an intercept, R² would be centred.",)
    if not solution.ss_resid:
        if factor.nobs == len(solution.params):
            reason = (
                f"With as many coefficients as rows ({factor.nobs}) the fit is perfect whatever "
                "the data, so s, the standard errors and the tests are undefined (NaN)."
            )
        elif not solution.ss_total:
            reason = "The response is constant, so R² and the tests are undefined (NaN)."
        else:
            reason = "The fit is perfect to within rounding, so the tests are undefined (NaN)."
        warn(reason)
        notes += (reason,)
    return Fit(model, factor, solution, design, weighted, notes)


def _spans_constant(rows: Triangle, factor: Factor, kept: list[int]) -> bool:
    """Whether the predictors of a model without an intercept can make the column of ones."""
    root = rows.R[0, 0]
    mean = (rows.shift + rows.R[0, 1:] / root)[kept]
    projection = root * (mean / factor.scale[: factor.k]) @ factor.inverse
    return bool(np.isclose(projection @ projection, 1.0, rtol=1e-12, atol=0))
