"""Checks of the mean's form: Ramsey's RESET, partial residuals and added variables."""

from dataclasses import replace

import numpy as np
import pandas as pd

from solutions.common.arrays import Array, by_blocks, lengths, row_blocks
from solutions.common.distributions import f_pvalue
from solutions.common.errors import FormulaError, check_count, suggestion
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.cluster_covariance import CLUSTER_TYPES
from solutions.core.fit import Fit, check_fit
from solutions.core.least_squares import auxiliary_fit
from solutions.core.robust_covariance import COV_TYPES
from solutions.diagnostics.row_values import centred_fitted
from solutions.diagnostics.undefined_tests import NAN, obstacle


def reset(fit: Fit, degree: int = 3) -> HypothesisTest:
    """The F test for adding the powers 2 to ``degree`` of the fitted values to the model.

    The larger model keeps the fit's weights. Under HC0 to HC3, CR1 or CR3 the test is Wald's, with
    that covariance. A power that the model already spans is not counted in the degrees of freedom.

    >>> from solutions import datasets, ols
    >>> test = reset(ols("foodexp ~ income", datasets.load("engel")))
    >>> test.df, test.pvalue < 1e-10
    ((2, 231), True)
    """
    reason = obstacle(fit, "reset", allows_clusters=True)
    check_count("degree", degree, least=2)
    cov_type = fit.cov_type if fit.cov_type in COV_TYPES + CLUSTER_TYPES else "classical"
    powers = "the square" if degree == 2 else f"powers 2 to {degree}"
    variant = f"{powers} of the fitted values, {cov_type} covariance"
    null = "the model's form for the mean is right"
    test = HypothesisTest("Ramsey's RESET", null, variant, NAN, NAN, None, "F")
    if reason:
        return replace(test, notes=(reason,))

    U, e = _new_directions(fit, degree), fit.weighted_resid.to_numpy() / fit.sigma
    q, effects = U.shape[1], e @ U
    df, rest = fit.df_resid - q, e - U @ effects
    if q == 0:
        reason = "Undefined: the model already spans the powers of its fitted values."
    elif df < 1:
        reason = "Undefined: the powers use up the residual degrees of freedom. Lower the degree."
    if reason:
        return replace(test, notes=(reason,))
    if rest @ rest < 1e-24 * (e @ e):
        statistic = np.inf
    elif cov_type == "classical":
        statistic = float(effects @ effects / q / (rest @ rest / df))
    else:
        larger = auxiliary_fit(fit, np.hstack([fit.basis(), U]), e)
        V, df = larger.cov_params().to_numpy()[-q:, -q:], larger.df_inference
        unknown = np.isnan(V).any() or not larger.can_test(larger.factor.inverse_root()[-q:])
        if unknown or np.linalg.matrix_rank(V, hermitian=True, rtol=1e-12) < q:
            reason = f"Undefined: the {cov_type} covariance of the added powers has no inverse."
            return replace(test, notes=(reason,))
        statistic = float(effects @ np.linalg.solve(V, effects) / q)
    notes = (f"This test does not use the fit's {fit.cov_type} covariance.",)
    test = replace(test, notes=notes * (cov_type != fit.cov_type))
    return replace(test, statistic=statistic, pvalue=f_pvalue(statistic, q, df), df=(q, df))


def _new_directions(fit: Fit, degree: int) -> Array:
    """An orthonormal basis of what the powers of the fitted values add to the weighted design."""
    # With an intercept, centring the fitted values leaves the larger model's span as it is.
    fitted = centred_fitted(fit)
    if not fitted.any():
        return np.empty((fit.nobs, 0))
    Z = np.vander(fitted / np.abs(fitted).max(), degree + 1, increasing=True)[:, 2:]
    Z = Z * fit.design.root_weights[:, None]
    Z /= lengths(Z)
    blocks = list(row_blocks(*fit.design.X.shape))
    shares = sum(fit.basis(rows).T @ Z[rows] for rows in blocks)
    for rows in blocks:
        Z[rows] -= fit.basis(rows) @ shares
    U, sizes, _ = np.linalg.svd(Z, full_matrices=False)
    return np.asarray(U[:, sizes > 1e-10 + 1e-14 * fit.factor.condition])


def partial_residuals(fit: Fit, term: str) -> pd.DataFrame:
    """A term's ``component`` of the fitted values, and ``partial``, which adds the residuals to it.

    For one column the component is ``b_j (x_j - mean(x_j))``, as in R; without an intercept it is
    not centred. ``partial`` against ``x_j`` has slope ``b_j``, and shows any curve that is missed.

    >>> from solutions import ols
    >>> fit = ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]})
    >>> partial_residuals(fit, "x")["component"].round(1).tolist()[3:]
    [0.6, 1.2]
    """
    check_fit(fit, "partial_residuals")
    chosen = fit.model.term(term)
    for other in fit.model.terms:
        if other.contains(chosen):
            raise FormulaError(
                f"{chosen.name!r} has no effect of its own, since it is part of {other.name!r}. "
                "Use an added-variable plot, or fit without the interaction."
            )
    at = list(chosen.columns)
    X = fit.design.X[:, at] - fit.factor.shift[at]
    component = X @ fit.params.to_numpy()[int(fit.model.intercept) :][at]
    component -= component.mean() * fit.model.intercept
    partial = component + fit.resid.to_numpy()
    return pd.DataFrame({"component": component, "partial": partial}, fit.design.index)


def added_variable(fit: Fit, coefficient: str) -> pd.DataFrame:
    """The residuals of one column (``x``) and of the response (``y``) on all the other columns.

    The least-squares line of ``y`` on ``x`` through the origin, with the fit's weights, has that
    column's coefficient as its slope and the fit's residuals as its own.

    >>> from solutions import datasets, ols
    >>> fit = ols("prestige ~ income + education", datasets.load("duncan"))
    >>> x, y = added_variable(fit, "income").to_numpy().T
    >>> round(float(x @ y / (x @ x)), 4)
    0.5987
    """
    check_fit(fit, "added_variable")
    j = position(fit, coefficient)
    # Row j of inv(X'WX) X' is the residual of column j over its weighted sum of squares.
    row, X = fit.factor.inverse_root()[j], fit.design.X
    direction = row / lengths(row) / lengths(row)
    x = by_blocks(lambda rows: fit.factor.coordinates(rows) @ direction, X)
    y = fit.params.iloc[j] * x + fit.resid.to_numpy()
    return pd.DataFrame({"x": x, "y": y}, fit.design.index)


def position(fit: Fit, coefficient: str) -> int:
    """Where a coefficient, or the only one of a term, stands in ``fit.params``."""
    names = fit.model.names
    if coefficient in names:
        return names.index(coefficient)
    try:
        columns = fit.model.term(coefficient).columns
    except FormulaError:
        advice = suggestion(coefficient, names)
        raise FormulaError(f"The model has no coefficient {coefficient!r}. {advice}") from None
    if len(columns) > 1:
        advice = suggestion("", [fit.model.columns[j] for j in columns])
        raise FormulaError(f"{coefficient!r} has several coefficients: name one. {advice}")
    return columns[0] + fit.model.intercept
