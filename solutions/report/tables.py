"""The report's tables, gathered from the library's results."""

import numpy as np
import pandas as pd

from solutions.core.fit import Fit
from solutions.diagnostics.collinearity import vif
from solutions.diagnostics.outliers import influence_cutoffs
from solutions.inference.hidden_extrapolation import extrapolation
from solutions.report.evidence import Evidence
from solutions.selection.information_criteria import criteria

_MEASURES = ("leverage", "standardized", "studentized", "cooks_d")
_SHOWN = {"cooks_d": 10, "studentized": 5, "leverage": 5}


def coefficients(fit: Fit, alpha: float) -> pd.DataFrame:
    """``fit.coef_table`` with each slope's ``vif`` and ``tolerance``."""
    inflation = vif(fit) if fit.df_model else np.nan
    table = fit.coef_table(alpha).assign(vif=inflation)
    return table.assign(tolerance=1 / table["vif"])


def statistics(seen: Evidence) -> pd.Series:
    """The measures of fit. RMSE divides the RSS by n, where s divides it by n - p."""
    fit, scores = seen.reported, criteria(seen.fit)
    values = {
        "r": np.sqrt(fit.rsquared),
        "rsquared": fit.rsquared,
        "rsquared_adj": fit.rsquared_adj,
        "sigma": fit.sigma,
        "rmse": np.sqrt(fit.ss_resid / fit.nobs),
        "aic": scores.aic,
        "bic": scores.bic,
        "press": scores.press,
        "durbin_watson": seen.dependence.durbin_watson.statistic,
        "fvalue": fit.fvalue,
        "f_pvalue": fit.f_pvalue,
    }
    return pd.Series(values, dtype=float)


def unusual(seen: Evidence) -> tuple[pd.DataFrame, pd.DataFrame]:
    """How many rows pass each rule of thumb, and the most extreme of them by Cook's distance.

    The last column holds each row's position among the fitted ones.
    """
    fit, counts, chosen = seen.fit, [], np.zeros(seen.fit.nobs, dtype=bool)
    beyond = {}
    for rules in ("sensitive", "conservative"):
        for measure, cutoff in influence_cutoffs(fit, rules).items():
            if measure in _MEASURES:
                size = np.nan_to_num(np.abs(getattr(seen.deleted, str(measure))))
                over = (size > cutoff * (1 + 1e-12)) | (size == 1) * (measure == "leverage")
                counts.append((rules, measure, cutoff, int(over.sum())))
                if rules == "sensitive":
                    beyond[str(measure)], rows = over, np.flatnonzero(over)
                    chosen[rows[np.argsort(-size[rows], kind="stable")[: _SHOWN[str(measure)]]]] = 1
    rows = np.flatnonzero(chosen)
    distance = np.nan_to_num(seen.deleted.cooks_d[rows], nan=np.inf)
    rows = rows[np.argsort(-distance, kind="stable")]
    values = {"actual": fit.design.y[rows], "fitted": fit.fittedvalues.to_numpy()[rows]}
    values |= {measure: getattr(seen.deleted, measure)[rows] for measure in (*_MEASURES, "dffits")}
    words = {"leverage": "leverage", "studentized": "residual", "cooks_d": "influence"}
    flags = [", ".join(word for key, word in words.items() if beyond[key][i]) for i in rows]
    table = pd.DataFrame(values, seen.labels(rows)).assign(flags=flags, at=rows)
    return pd.DataFrame(counts, columns=["rules", "measure", "cutoff", "rows"]), table


def predictions(fit: Fit, new: pd.DataFrame, alpha: float, weights: float | None) -> pd.DataFrame:
    """The prediction with both intervals, and whether it is an ``extrapolation``."""
    mean = fit.predict(new, "confidence", alpha, warn_extrapolation=False)
    table = fit.predict(new, "prediction", alpha, weights=weights, warn_extrapolation=False)
    table.insert(1, "mean_lower", mean["lower"].to_numpy())
    table.insert(2, "mean_upper", mean["upper"].to_numpy())
    reach = extrapolation(fit, new)[["outside", "hidden"]].fillna(False).to_numpy(dtype=bool)
    kinds = [table["fit"].isna().to_numpy(), *reach.T]
    return table.assign(extrapolation=np.select(kinds, ["", "outside", "hidden"], "no"))


def by_row(seen: Evidence, length: int) -> pd.DataFrame:
    """What the fit says of each of the table's rows, by position; NaN where one was left out."""
    fit = seen.fit
    values = {"fitted": fit.fittedvalues.to_numpy(), "residual": fit.resid.to_numpy()}
    values |= {measure: getattr(seen.deleted, measure) for measure in _MEASURES}
    return pd.DataFrame(values, fit.design.rows).reindex(range(length))
