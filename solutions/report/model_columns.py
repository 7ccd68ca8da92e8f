"""What a regression table shows of each kind of fit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from solutions.common.errors import RegressionError
from solutions.core.fit import Fit
from solutions.inference.restricted_least_squares import RestrictedFit
from solutions.multivariate.fit import MultivariateFit
from solutions.remedies.estimate import Estimate
from solutions.remedies.feasible_gls import FeasibleFit
from solutions.remedies.generalised_least_squares import GLSFit
from solutions.selection.result import Selection
from solutions.shrinkage.results import ShrinkageFit


@dataclass(frozen=True, eq=False)
class ModelColumn:
    """One model. ``coefficients`` is its ``coef_table``, or only the column ``estimate``."""

    heading: str
    response: str
    coefficients: pd.DataFrame
    terms: Mapping[str, list[str]]
    """The coefficients of each term."""
    facts: Mapping[str, str | float]
    selected: bool


def model_columns(fits: Any) -> list[ModelColumn]:
    """The columns of one fit, a list or a dict. A multivariate fit has one for each response."""
    if isinstance(fits, Mapping):
        named: list[tuple[str | None, Any]] = [(str(name), fit) for name, fit in fits.items()]
    elif isinstance(fits, Iterable) and not isinstance(fits, str | pd.DataFrame):
        named = [(None, fit) for fit in fits]
    else:
        named = [(None, fits)]
    if not named:
        raise RegressionError("regression_table needs at least one fit.")
    columns: list[ModelColumn] = []
    for name, result in named:
        for fit in result.fits.values() if isinstance(result, MultivariateFit) else [result]:
            columns.append(_column(f"({len(columns) + 1})" if name is None else name, fit))
    return columns


def _column(heading: str, result: Any) -> ModelColumn:
    fit = getattr(result, "fit", result)  # A report, a search and a cross-validation each hold one.
    facts: dict[str, str | float]
    if isinstance(fit, Fit):
        model, facts = fit.model, _least_squares(fit)
    elif isinstance(fit, RestrictedFit):
        model, facts = fit.unrestricted.model, _errors(fit.unrestricted)
        facts |= {"Residual s": fit.sigma, "Method": "restricted"}
    elif isinstance(fit, Estimate):
        model, facts = fit._start.model, {"Method": "Huber"}
        if isinstance(fit, GLSFit):
            facts = {"Residual s": fit.sigma, "Method": "GLS" if fit.rho is None else "GLS, AR(1)"}
    elif isinstance(fit, ShrinkageFit):
        model = fit.model
        facts = {"R²" if model.intercept else "Uncentred R²": fit.rsquared, "Method": fit.method}
    else:
        raise RegressionError(
            "regression_table needs fits, such as those of ols, gls_ar1, huber or ridge, "
            f"not a {type(result).__name__}."
        )
    return ModelColumn(
        heading,
        model.responses[0],
        fit.params.to_frame("estimate") if isinstance(fit, ShrinkageFit) else fit.coef_table(),
        {term.name: [model.columns[j] for j in term.columns] for term in model.terms},
        {"Observations": int(fit.nobs), **facts},
        isinstance(result, Selection),
    )


def _least_squares(fit: Fit) -> dict[str, str | float]:
    method = "FGLS" if isinstance(fit, FeasibleFit) else "WLS" if fit.weighted else "OLS"
    facts = _errors(fit)
    facts |= {"Residual s": fit.sigma, "Method": method}
    if fit.model.intercept:
        return facts | {"R²": fit.rsquared, "Adjusted R²": fit.rsquared_adj}
    return facts | {"Uncentred R²": fit.rsquared}


def _errors(fit: Fit) -> dict[str, str | float]:
    facts: dict[str, str | float] = {"Standard errors": fit.cov_type}
    if fit.n_clusters and (cluster := fit.design.cluster) is not None:
        facts |= {"Clustered by": str(cluster.name), "Clusters": fit.n_clusters}
    return facts
