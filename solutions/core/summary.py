"""The summary of a fit."""

from dataclasses import dataclass

import pandas as pd

from solutions.common.display import Printable, number, p_value
from solutions.common.errors import check_alpha
from solutions.core.estimates import Estimates


@dataclass(frozen=True, repr=False, eq=False)
class Summary(Printable):
    """The coefficient table, the measures of fit and every note, as text or as HTML."""

    fit: Estimates
    alpha: float

    def __post_init__(self) -> None:
        check_alpha(self.alpha)

    def _blocks(self) -> list[str | pd.DataFrame]:
        fit, level = self.fit, f"{100 * (1 - self.alpha):g}%"
        table = fit.coef_table(self.alpha)
        standardized = table.pop("standardized")
        if fit.model.intercept and fit.df_model:
            table["standardized"] = ["", *map(number, standardized.iloc[1:])]
        table = table.rename(columns={"lower": f"lower {level}", "upper": f"upper {level}"})
        r2 = "R²" if fit.model.intercept else "Uncentred R² (no intercept)"
        blocks: list[str | pd.DataFrame] = [
            f"{'Weighted least' if fit.weighted else 'Least'} squares: {fit.formula}",
            sample_line(fit),
            table,
            f"s = {number(fit.sigma)} on {fit.df_resid:,} df",
            f"{r2} = {number(fit.rsquared)}, adjusted {number(fit.rsquared_adj)}",
        ]
        if fit.df_model:
            blocks.append(
                f"{'F' if fit.cov_type == 'classical' else 'Wald F'} = {number(fit.fvalue)} on "
                f"{fit.df_model} and {fit.df_inference:,} df, p-value {p_value(fit.f_pvalue)}"
            )
        return [*blocks, *(f"Note: {note}" for note in fit.notes)]


def sample_line(fit: Estimates) -> str:
    """The line above a coefficient table: the sample and the kind of standard error."""
    if fit.n_clusters is None:
        return f"n = {fit.nobs:,}, {fit.cov_type} standard errors"
    return (
        f"n = {fit.nobs:,} in {fit.n_clusters:,} clusters, {fit.cov_type} standard errors, "
        f"t on {fit.df_inference:,} df"
    )
