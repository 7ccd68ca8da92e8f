"""The report's content as headed sections of sentences and tables, for every form to show."""

import re
from pathlib import Path

import pandas as pd

from solutions.common.display import number, p_value
from solutions.common.errors import counted
from solutions.report.contents import Contents
from solutions.report.finding import percent

Blocks = list[str | pd.DataFrame]

FOOTNOTE = (
    "A dash marks what is undefined. s² = RSS/(n − p) and RMSE² = RSS/n. AIC = n log(RSS/n) + 2p "
    "and BIC = n log(RSS/n) + p log n, where p counts the intercept and the logarithm is natural. "
    "No check can see how the data were collected, a variable that was never measured, or the "
    "models tried before this one."
)
_MOST_PREDICTIONS, _MOST_LEVELS, _LONGEST_LINE = 25, 12, 600
_HEADINGS = {
    "pvalue": "p-value",
    "standardized": "standardised",
    "studentized": "studentised",
    "vif": "VIF",
    "sum_sq": "sum of squares",
    "mean_sq": "mean square",
    "cooks_d": "Cook's D",
    "dffits": "DFFITS",
    "mean_lower": "mean: lower",
    "mean_upper": "mean: upper",
    "cutoff": "cut-off",
}
# Each test's name, and what it checks.
_TESTS = {
    "reset": ("RESET", "mean"),
    "breusch_pagan": ("Breusch-Pagan", "variance"),
    "breusch_pagan_fitted": ("Breusch-Pagan, on the fit", "variance"),
    "white": ("White", "variance"),
    "durbin_watson": ("Durbin-Watson, one-sided", "independence"),
    "breusch_godfrey": ("Breusch-Godfrey", "independence"),
    "shapiro_wilk": ("Shapiro-Wilk", "normality"),
    "omnibus": ("Omnibus", "normality"),
    "jarque_bera": ("Jarque-Bera", "normality"),
    "outlier": ("Bonferroni outlier", "worst row"),
}


def shortened(text: str) -> str:
    """A formula or an equation, cut after a term if it would fill the page."""
    if len(text) <= _LONGEST_LINE:
        return text
    head = text[:_LONGEST_LINE]
    end = max(head.rfind(" + "), head.rfind(" - "))
    return f"{head[:end] if end > 0 else head} + …"


def title(report: Contents) -> str:
    """The report's title."""
    return f"Regression report: {shortened(report.fit.formula)}"


def description(report: Contents) -> str:
    """The data and the method, in a line."""
    fit, source = report.fit, report._source
    rows = counted(len(source.table), "row")
    parts = [Path(source.path).name] if source.path else []
    parts.append(rows if fit.nobs == len(source.table) else f"{fit.nobs:,} of {rows}")
    parts.append(f"{'weighted' if fit.weighted else 'ordinary'} least squares")
    parts.append(f"{fit.cov_type} standard errors")
    if fit.n_clusters and (cluster := fit.design.cluster) is not None:
        parts.append(f"{fit.n_clusters:,} clusters in {cluster.name!r}")
    return " · ".join(parts)


def measures(report: Contents) -> dict[str, str]:
    """The measures of fit under their usual names."""
    r2 = "R²" if report.fit.model.intercept else "uncentred R²"
    names = {"r": "R", "rsquared": r2, "rsquared_adj": "adjusted R²", "sigma": "s", "rmse": "RMSE"}
    names |= {"aic": "AIC", "bic": "BIC", "durbin_watson": "Durbin-Watson"}
    return {name: _cell(report.statistics[key]) for key, name in names.items()}


def sections(report: Contents) -> dict[str, Blocks]:
    """The tables, already formatted, each with the sentences needed to read it."""
    fit, level = report.fit, f"{100 * (1 - report.alpha):g}%"
    shown = [f"{name} = {value}" for name, value in measures(report).items()]
    every: dict[str, Blocks] = {
        "Descriptive statistics": _descriptives(report),
        "Model": [shortened(report.equation), ", ".join(shown[:5]), ", ".join(shown[5:])],
        "Coefficients": [
            _cells(report.coefficients),
            f"Each {level} interval, from lower to upper, holds for one coefficient at a time. A "
            "slope compares rows that agree on the other terms; it need not be an effect.",
            *_baselines(report),
        ],
        "Analysis of variance": [_cells(report.anova)],
        "Tests of the assumptions": _tests(report),
        "Unusual rows": _unusual(report),
    }
    if fit.df_model > len(fit.terms) or any(len(term.parts) > 1 for term in fit.model.terms):
        caption = "Each term, given the others that do not contain it (type II):"
        every["Analysis of variance"] += [caption, _cells(report.terms)]
    if fit.cov_type != "classical":
        every["Analysis of variance"].append(f"F is Wald's, with the {fit.cov_type} covariance.")
    if (predictions := report.predictions) is not None:
        every["Predictions"] = [
            _cells(predictions.head(_MOST_PREDICTIONS)),
            f"The first {level} interval is for the mean of {fit.model.responses[0]} at such a "
            "row. The second, from lower to upper, is for one new observation.",
        ]
        if re.match(r"(np\.)?log\w*\(", fit.model.left):
            every["Predictions"].append(
                "These are logarithms. Undo the logarithm to return to the data's units: the "
                "prediction interval keeps its coverage, but the mean becomes a median."
            )
        if len(predictions) > _MOST_PREDICTIONS:
            every["Predictions"].append(
                f"These are the first {_MOST_PREDICTIONS} of {len(predictions):,} rows. Save the "
                "predictions to see them all."
            )
    return every | ({"Notes": list(report.notes)} if report.notes else {})


def _descriptives(report: Contents) -> Blocks:
    table, levels, rows = report.descriptives, report.levels, len(report._source.table)
    caption = f"Each variable as it stands in the table, over all {counted(rows, 'row')}"
    if report.fit.nobs < rows:
        caption += f", of which the fit uses {report.fit.nobs:,}"
    blocks: Blocks = [_cells(table.dropna(axis="columns", how="all").map(_whole)), f"{caption}."]
    cells, labels = [], []
    for name, counts in levels.groupby("variable", sort=False):
        every = list(zip(counts["level"], counts["count"], counts["share"], strict=True))
        if len(every) > _MOST_LEVELS:
            rest = counts.iloc[_MOST_LEVELS - 1 :]
            others = (f"{len(rest):,} more levels", rest["count"].sum(), rest["share"].sum())
            every[_MOST_LEVELS - 1 :] = [others]
        cells += [(level, f"{count:,}", percent(share)) for level, count, share in every]
        labels += [str(name)] + [""] * (len(every) - 1)
    if cells:
        blocks.append(pd.DataFrame(cells, labels, ["level", "count", "share"], dtype=object))
    return blocks


def _whole(value: object) -> object:
    """A whole number as text, so that a code such as -3 or a year looks like one."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e10:
        return str(int(value))
    return _cell(value)


def _baselines(report: Contents) -> list[str]:
    """Name the level that each factor's coefficients are measured from, since it has no row."""
    fit, table, found = report.fit, report.fit.design.table, []
    for term in fit.model.terms:
        name = re.sub(r"^C\(`?(.*?)`?\)$", r"\1", term.name)
        if table is None or len(term.parts) > 1 or not term.factors or name not in table:
            continue
        columns = {fit.model.columns[j] for j in term.columns}
        absent = [x for x in table[name].dropna().unique() if f"{term.name}[T.{x}]" not in columns]
        if len(absent) == 1 and any("[T." in column for column in columns):
            found.append(f"{str(absent[0])!r} for {name!r}")
    text = f"[T.x] is the difference of level x from the baseline, which is {', '.join(found)}."
    return [text] * bool(found)


def _tests(report: Contents) -> Blocks:
    tests = report.tests
    table = pd.DataFrame(
        {
            "checks": [_TESTS[key][1] for key in tests],
            "statistic": [test.statistic for test in tests.values()],
            "df": [str(test.df or "–").strip("()") for test in tests.values()],
            "pvalue": [test.pvalue for test in tests.values()],
        },
        [_TESTS[key][0] for key in tests],
    )
    reasons: dict[str, list[str]] = {}
    for key, test in tests.items():
        if pd.isna(test.pvalue):
            reasons.setdefault(" ".join(test.notes[:1]), []).append(_TESTS[key][0])
    caption = (
        "These p-values are each test's own. A large one does not prove an assumption, and a small "
        "one does not say that the departure is large."
    )
    if "fitted" in tests["white"].variant:
        caption += " White's test here uses the fitted values and their squares."
    if report._evidence.structure.unit:
        caption += " Durbin-Watson runs down the table and across its units, so no finding uses it."
    if report.fit.n_clusters:
        caption += " Only RESET allows for the clusters."
    undefined = (f"{'; '.join(names)}. {reason}" for reason, names in reasons.items())
    return [_cells(table), caption, *undefined]


def _unusual(report: Contents) -> Blocks:
    source, rules, table = report._source, report.cutoffs, report.unusual
    rules.index = pd.Index([_HEADINGS.get(name, name) for name in rules.pop("measure")])
    blocks: Blocks = [
        "Rules of thumb flag some rows of any data: about 1 in 20 has a residual beyond 2.",
        _cells(rules.rename(columns={"rows": "rows beyond it"})),
    ]
    if len(table):
        numbered = " Rows count from 1, below the header." * bool(source.path and not source.labels)
        caption = f"The most extreme of the flagged rows, by Cook's distance.{numbered}"
        table.index = pd.Index(report._evidence.names(report._tables["unusual"]["at"].to_numpy()))
        blocks += [caption, _cells(table.drop(columns="dffits"))]
    return blocks


def _cell(value: object) -> str:
    text = f"{value:,}" if isinstance(value, int) else number(value)
    return "–" if text == "NaN" and not isinstance(value, str) else text


def _cells(table: pd.DataFrame) -> pd.DataFrame:
    shown = {
        _HEADINGS.get(str(name), name): [
            p_value(value) if name == "pvalue" and pd.notna(value) else _cell(value)
            for value in column.tolist()
        ]
        for name, column in table.items()
    }
    return pd.DataFrame(shown, [str(label) for label in table.index], dtype=object)
