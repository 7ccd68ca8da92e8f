"""Feasible weighted least squares: estimate the variances, then weight by their inverses."""

import re
import warnings
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.errors import (
    DataError,
    FormulaError,
    RegressionError,
    RegressionWarning,
    listing,
)
from solutions.core.fit import Fit, check_fit
from solutions.core.least_squares import fit_design
from solutions.core.prediction import mean_response
from solutions.core.robust_covariance import COV_TYPES
from solutions.design import columns
from solutions.design.design_matrix import Design, build_design
from solutions.design.formula import parse
from solutions.remedies.starting_fit import check_residuals

_RESPONSE = "log_squared_residual"


@dataclass(frozen=True, repr=False, eq=False)
class FeasibleFit(Fit):
    """A weighted fit that also holds ``variance_fit``, the regression behind its weights."""

    variance_fit: Fit = field(kw_only=True)
    _reweighted: bool = field(kw_only=True)

    @property
    def weights(self) -> pd.Series:
        """The weight of each row."""
        return self._by_row(self.design.root_weights**2, "weight")

    def predict(
        self,
        new: Any = None,
        interval: str | None = None,
        alpha: float = 0.05,
        *,
        weights: Any = None,
        warn_extrapolation: bool = True,
    ) -> pd.DataFrame:
        """As ``Fit.predict``; a new row's weight comes from the variance model by default."""
        if interval == "prediction" and new is not None and weights is None:
            if self._reweighted:
                raise RegressionError(
                    "The fit had weights before fgls, so a prediction interval needs weights=."
                )
            estimated = _weights(self.variance_fit, self.variance_fit.model.encode(new)[0])
            result = super().predict(
                new,
                interval,
                alpha,
                weights=np.nan_to_num(estimated, nan=1.0),
                warn_extrapolation=warn_extrapolation,
            )
            result.loc[np.isnan(estimated), ["lower", "upper"]] = np.nan
            return result
        return super().predict(
            new, interval, alpha, weights=weights, warn_extrapolation=warn_extrapolation
        )


def fgls(
    fit: Fit, variance: str | None = None, *, data: Any = None, cov_type: str | None = None
) -> FeasibleFit:
    """Refit with weights ``exp(-g)``, where g is the fitted value of a regression of ``log(e^2)``.

    The estimated weights have geometric mean 1, and multiply any that the fit already had. Standard
    errors, tests and the bootstrap treat them as known.

    Args:
        fit: the first-stage fit, whose residuals are e.
        variance: the right side of that regression, such as ``"log(income)"`` for a variance that
            is a power of income. By default it has the fit's own predictors.
        data: the table that was fitted; needed only if ``variance`` names other columns.
        cov_type: as in ``ols``, and by default the fit's own. ``"HC3"`` keeps the standard errors
            valid if the variance model is wrong.

    >>> from solutions import datasets, ols
    >>> fit = fgls(ols("foodexp ~ income", datasets.load("engel")), "log(income)")
    >>> fit.params.round(2).to_dict()["income"]
    0.57
    """
    check_fit(fit, "fgls")
    design = fit.design
    check_residuals(fit, "fgls")
    if cov_type is None and fit.cov_type not in COV_TYPES and fit.n_clusters is None:
        raise RegressionError(f"Call fgls first, and ask for {fit.cov_type} errors on its result.")
    if variance is None:
        model = replace(design.model, intercept=True, left=_RESPONSE, aliases=())
        auxiliary = replace(design, model=model, table=None, weights=None, weight_column=None)
    else:
        auxiliary = replace(_variance_design(design, variance, data), cluster=design.cluster)

    # A residual that is zero but for rounding would enter as a wild outlier, log(1e-32).
    size = np.abs(fit.weighted_resid.to_numpy())
    usable = (size > 1e-9 * fit.sigma) & (fit.leverage.to_numpy() < 1)
    rows = auxiliary.take(usable).with_response(2 * np.log(size[usable]), _RESPONSE)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RegressionWarning)
        kind = "classical" if fit.n_clusters is None else fit.cov_type
        variance_fit = fit_design(replace(rows, notes=()), cov_type=kind, aliased="drop")
    kept = [auxiliary.model.positions.index(j) for j in variance_fit.model.positions]
    weights = _weights(variance_fit, auxiliary.X[:, kept]) * design.root_weights**2

    notes = [f"The weights are estimated from {variance_fit.formula}, and treated as known."]
    if not usable.all():
        notes.append(
            f"That regression leaves out row {listing(design.index[~usable])}, whose residual is 0."
        )
    weighted = replace(design, weights=weights, weight_column=None, notes=(*design.notes, *notes))
    result = fit_design(weighted, cov_type=fit.cov_type if cov_type is None else cov_type)
    parts = {part.name: getattr(result, part.name) for part in fields(result)}
    return FeasibleFit(**parts, variance_fit=variance_fit, _reweighted=fit.weighted)


def _weights(variance_fit: Fit, X: Array) -> Array:
    weights: Array = np.exp(variance_fit.factor.mean[-1] - mean_response(variance_fit, X)[0])
    return weights


def _variance_design(design: Design, variance: str, data: Any) -> Design:
    """The design of the variance regression, on the rows of the fit."""
    if not isinstance(variance, str) or "~" in variance.lstrip("~ "):
        raise FormulaError("variance must be the right side of a formula, such as 'log(x)'.")
    table = design.table
    if data is not None:
        whole = columns.as_table(data)
        if len(whole) <= design.rows.max() or not whole.index[design.rows].equals(design.index):
            raise DataError("data must be the table that was fitted, with its rows in that order.")
        table = whole.iloc[design.rows]
    if table is None:
        table = pd.DataFrame(design.X, design.index, list(design.model.columns))
    if design.table is not None:
        parsed = parse(design.model.formula(), list(design.table.columns))
        left, right = (set(parsed.variables(side).values()) for side in (parsed.left, parsed.right))
        table = table.drop(columns=list(left - right), errors="ignore")
    formula = f"{_RESPONSE} ~ {variance.lstrip('~ ')}"
    try:
        auxiliary = build_design(formula, table.assign(**{_RESPONSE: 0.0}), missing="raise")
    except FormulaError as error:
        cause = re.sub(rf"The choices are '{_RESPONSE}'\.|, '{_RESPONSE}'", "", str(error)).strip()
        raise FormulaError(
            f"{cause} The variance model cannot use the response, and needs data= for a column "
            "that is not in the fit's formula."
        ) from None
    if not auxiliary.model.intercept:
        raise FormulaError("The variance model needs its intercept, which absorbs the units.")
    return auxiliary
