"""The findings on the predictors: whether they explain anything, and whether they overlap."""

import numpy as np
import pandas as pd

from solutions.common.display import number
from solutions.common.errors import counted, listing
from solutions.core.fit import Fit
from solutions.diagnostics.collinearity import gvif
from solutions.report.finding import Finding, p_is
from solutions.report.script import Script
from solutions.report.variables import looks_back, term_variables

ROWS_PER_COEFFICIENT, FEW_DF, LITTLE_EXPLAINED, MUCH_EXPLAINED = 5, 20, 0.02, 0.2
HIGH_VIF, RAISED_VIF, SLIGHT_VIF, PRECISE_T = 10.0, 5.0, 2.0, 10.0


def size(fit: Fit) -> Finding | None:
    """A fit that is perfect, or has too few rows for its checks to see much."""
    p = len(fit.model.names)
    counts = f"{counted(fit.nobs, 'row')} for {counted(p, 'coefficient')}"
    if not fit.ss_resid:
        advice = "See whether the response was computed from the predictors."
        if not fit.df_resid:
            advice = "So many coefficients fit any data. Use fewer terms, or get more rows."
        elif not fit.ss_total:
            advice = "The response is the same in every row. See whether it is the right column."
        statement = "The fit is perfect, so there are no residuals with which to test anything."
        return Finding("size", "warning", statement, f"RSS is 0, with {counts}.", 14, advice)
    if fit.nobs >= ROWS_PER_COEFFICIENT * p and fit.df_resid >= FEW_DF:
        return None
    return Finding(
        "size",
        "warning" if fit.df_resid < max(p, 5) else "note",
        "There are few rows for a model of this size.",
        f"With {counts}, the residual degrees of freedom are {fit.df_resid:,}.",
        10,
        "The checks can miss even large faults, and R² flatters the fit. Go by adjusted R² and "
        "by what you know of the subject.",
    )


def signal(fit: Fit, script: Script, alpha: float) -> Finding | None:
    """The overall F test, with the share explained."""
    if not np.isfinite(fit.f_pvalue):
        return None
    evidence = (
        f"F = {number(fit.fvalue, 3)} on {fit.df_model} and {fit.df_inference:,} df, "
        f"{p_is(fit.f_pvalue)}; {'' if fit.model.intercept else 'uncentred '}R² = "
        f"{number(fit.rsquared, 3)}, adjusted {number(fit.rsquared_adj, 3)}."
    )
    if fit.f_pvalue >= alpha:
        if fit.rsquared_adj >= MUCH_EXPLAINED:
            evidence += " With so little independent information, chance could give such an R²."
        return Finding(
            "signal",
            "warning",
            "The data do not show that the predictors explain anything.",
            evidence,
            4,
            "That does not show that they explain nothing: the intervals say how large an effect "
            "could be hiding. Do not pick out the smallest p-value, or search for a subset.",
            script.code(f"print(fit.conf_int({alpha:g}))"),
        )
    if fit.rsquared < LITTLE_EXPLAINED:
        statement = "The predictors are related to the response, but explain very little of it."
        advice = "Judge each coefficient by its size in the data's units, not by its p-value."
        return Finding("signal", "note", statement, evidence, 4, advice)
    statement = "The predictors explain more than chance would."
    return Finding("signal", "clear", statement, evidence, 4)


def uncertain(fit: Fit, script: Script, tests: pd.DataFrame, alpha: float) -> Finding | None:
    """Terms that add nothing detectable to the others, and are no part of an interaction."""
    every = fit.model.terms
    weak = [
        term
        for term, pvalue in zip(every, tests["pvalue"], strict=False)
        if pvalue >= alpha and not any(other.contains(term) for other in every)
    ]
    if not weak or not fit.f_pvalue < alpha or len(every) < 2:
        return None
    kept = [term for term in every if term not in weak]
    lines = ["print(anova(fit, type=2))"]
    if kept or fit.model.intercept:
        smaller = script.ols(fit.model.formula(kept), f"{script.table}.iloc[fit.design.rows]")
        if not looks_back(fit):  # A lag would lose the first of those rows.
            lines = [f"smaller = {smaller}  # on the same rows", "print(compare(smaller, fit))"]
    return Finding(
        "terms",
        "note",
        f"Given the other terms, the data leave open whether {listing(t.name for t in weak)} "
        f"{'matters' if len(weak) == 1 else 'matter'}.",
        f"The type II p-value is {alpha:g} or more for {len(weak)} of {len(every)} terms.",
        10,
        "That is no reason to drop a term that the question calls for, and p-values after "
        "dropping are too small. If you need a shorter model, test the terms together.",
        script.code(*lines),
    )


def collinearity(fit: Fit, script: Script) -> Finding | None:
    """Terms whose overlap widens their intervals, by the generalised VIF per dimension."""
    if len(fit.terms) < 2:
        return None
    inflation = gvif(fit)["se_factor"] ** 2
    worst = int(inflation.round(9).to_numpy().argmax())
    most, kind = inflation.iloc[worst], "VIF"
    if len(fit.model.terms[worst].columns) > 1:
        kind = "generalised VIF per dimension"
    evidence = (
        f"The largest {kind} is {number(most, 3)}, for {fit.terms[worst]!r}: overlap multiplies "
        f"its standard error by {number(np.sqrt(most), 3)}."
    )
    if fit.df_model > len(fit.terms):
        evidence += " A term's columns are judged together here, so their own VIFs may be larger."
    if most < RAISED_VIF:
        amount = "little" if most < SLIGHT_VIF else "moderately"
        return Finding("collinearity", "clear", f"The predictors overlap {amount}.", evidence, 9)
    at = np.flatnonzero(inflation >= (HIGH_VIF if most >= HIGH_VIF else RAISED_VIF))
    terms, t = [fit.model.terms[j] for j in at], fit.tvalues.iloc[int(fit.model.intercept) :].abs()
    statement = f"The other predictors largely determine {listing(term.name for term in terms)}."
    level, advice = "note", "This widens their intervals, but biases nothing."
    if not fit.model.intercept:
        advice = "Without an intercept VIFs are uncentred, so large means alone can raise them."
    elif _share_variables(fit, at.tolist()):
        advice = "Terms built from one variable always overlap. Centring it changes no prediction."
    elif all(t.iloc[list(term.columns)].max() >= PRECISE_T for term in terms):
        advice = "Their coefficients are precisely estimated all the same."
    elif most >= HIGH_VIF:
        level = "warning"
        advice = (
            "The data can hardly tell their effects apart, though predictions for rows like "
            "these do not suffer. Test them together, combine them, or use ridge regression."
        )
    code = script.code("print(gvif(fit))", "print(condition_indices(fit))")
    return Finding("collinearity", level, statement, evidence, 9, advice, code)


def _share_variables(fit: Fit, chosen: list[int]) -> bool:
    """Whether each chosen term uses a variable that another term uses too."""
    uses = term_variables(fit)
    return all(any(uses[j] & other for other in uses[:j] + uses[j + 1 :]) for j in chosen)
