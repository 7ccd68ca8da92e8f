"""The report's content as headed sections of sentences and tables, and as terminal text."""

import re
import textwrap
from pathlib import Path

import pandas as pd

from solutions.common.display import number, p_value
from solutions.common.errors import counted
from solutions.report.contents import Contents

Blocks = list[str | pd.DataFrame]

_MOST_PREDICTIONS, _LONGEST_LINE = 25, 600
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
_TESTS = {
    "reset": "RESET",
    "breusch_pagan": "Breusch-Pagan",
    "breusch_pagan_fitted": "Breusch-Pagan, on the fit",
    "white": "White",
    "durbin_watson": "Durbin-Watson, one-sided",
    "shapiro_wilk": "Shapiro-Wilk",
    "omnibus": "Omnibus",
    "jarque_bera": "Jarque-Bera",
    "outlier": "Bonferroni outlier",
}
_TARGETS = ["mean", *["variance"] * 3, "independence", *["normality"] * 3, "worst row"]


def shortened(text: str) -> str:
    """A formula or an equation, cut after a term if it would fill the page."""
    if len(text) <= _LONGEST_LINE:
        return text
    head = text[:_LONGEST_LINE]
    end = max(head.rfind(" + "), head.rfind(" - "))
    return f"{head[:end] if end > 0 else head} + …"


def description(report: Contents) -> str:
    """The data and the method, in a line."""
    fit, source = report.fit, report._source
    rows = counted(len(source.table), "row")
    parts = [Path(source.path).name] if source.path else []
    parts.append(rows if fit.nobs == len(source.table) else f"{fit.nobs:,} of {rows}")
    parts.append(f"{'weighted' if fit.weighted else 'ordinary'} least squares")
    return " · ".join([*parts, f"{fit.cov_type} standard errors"])


def measures(report: Contents) -> dict[str, str]:
    """The measures of fit under their usual names."""
    r2 = "R²" if report.fit.model.intercept else "uncentred R²"
    names = {"r": "R", "rsquared": r2, "rsquared_adj": "adjusted R²", "sigma": "s", "rmse": "RMSE"}
    names |= {"aic": "AIC", "bic": "BIC", "durbin_watson": "Durbin-Watson"}
    return {name: _cell(report.statistics[key]) for key, name in names.items()}


def sections(report: Contents) -> dict[str, Blocks]:
    """The tables, already formatted, each with the sentences needed to read it."""
    fit, level = report.fit, f"{100 * (1 - report.alpha):g}%"
    every: dict[str, Blocks] = {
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
            "checks": _TARGETS,
            "statistic": [test.statistic for test in tests.values()],
            "df": [str(test.df or "–").strip("()") for test in tests.values()],
            "pvalue": [test.pvalue for test in tests.values()],
        },
        [_TESTS[key] for key in tests],
    )
    reasons: dict[str, list[str]] = {}
    for key, test in tests.items():
        if pd.isna(test.pvalue):
            reasons.setdefault(" ".join(test.notes[:1]), []).append(_TESTS[key])
    short = "fitted" in tests["white"].variant
    return [
        _cells(table),
        "These p-values are each test's own. A large one does not prove an assumption, and a small "
        "one does not say that the departure is large."
        + " White's test here uses the fitted values and their squares."
        * short,
        *(f"{'; '.join(names)}. {reason}" for reason, names in reasons.items()),
    ]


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


def as_text(report: Contents) -> str:
    """The whole report but its figure. Control characters in the data cannot reach the terminal."""
    shown = [f"{name} = {value}" for name, value in measures(report).items()]
    model: Blocks = [shortened(report.equation), ", ".join(shown[:5]), ", ".join(shown[5:])]
    parts = {"Model": model, **sections(report)}
    lines = [_wrapped(f"Regression report: {shortened(report.fit.formula)}"), description(report)]
    with pd.option_context("display.unicode.east_asian_width", True, "display.max_colwidth", None):
        for title, blocks in parts.items():
            lines += ["", title, "-" * len(title)]
            for block in blocks:
                lines += [_wrapped(block)] if isinstance(block, str) else [block.to_string(), ""]
    # The findings come last here, where the terminal leaves them in view.
    lines += ["", "Findings", "--------", report.headline]
    lines += [f"\n{finding!r}" for finding in report.findings]
    return printable(re.sub(r"\n{3,}", "\n\n", "\n".join(lines)))


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 96, break_on_hyphens=False)


def printable(text: str) -> str:
    r"""Text with its control characters spelt out.

    >>> print(printable("a\x1b[2J"))
    a\x1b[2J
    """
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], text)
