"""The findings on rows: those that are missing, those that stand out, and those to predict."""

import numpy as np
import pandas as pd

from solutions.common.display import number
from solutions.common.errors import counted, listing
from solutions.core.fit import Fit
from solutions.report.evidence import INFLUENTIAL, Evidence
from solutions.report.finding import Finding, p_is, percent
from solutions.report.script import Script, literal
from solutions.report.variables import looks_back

MISSING_SHARE, OUTLIER_SHARE, GROSS_SHARE, NOTABLE = 0.1, 0.05, 1 / 3, 0.5
_MOST_LISTED = 20


def missing(fit: Fit, script: Script, table: pd.DataFrame) -> Finding | None:
    """Rows lost to missing values, which may differ from those that remain."""
    lost, design = fit.design.n_missing, fit.design
    if not lost or design.table is None:
        return None
    names = [*design.table.columns, *filter(None, [design.weight_column])]
    if design.cluster is not None and design.cluster.name in table.columns:
        names.append(str(design.cluster.name))
    gaps = (
        table[list(dict.fromkeys(names))].isna().sum().sort_values(ascending=False, kind="stable")
    )
    gaps = gaps[gaps > 0].head(5)
    if gaps.empty and looks_back(fit):
        return None  # A lag or a difference has no value at the start of a series.
    where = (
        ", ".join(f"{count:,} in {name!r}" for name, count in gaps.items())
        or "outside the formula's columns"
    )
    absent = f"{script.table}[{literal(gaps.index)}].isna().any(axis=1).to_numpy()"
    return Finding(
        "missing",
        "warning" if lost >= MISSING_SHARE * len(table) else "note",
        f"The fit leaves out {lost:,} of {counted(len(table), 'row')} for missing values.",
        f"That is {percent(lost / len(table))} of the table. Missing cells: {where}.",
        14,
        "Find out why they are missing, and compare those rows with the rest. If the reason has "
        "to do with the response itself, the estimates can be biased.",
        script.code(
            f"lost = {absent}", f"print({script.table}.groupby(lost).mean(numeric_only=True).T)"
        )
        if len(gaps)
        else "",
    )


def leverage(seen: Evidence, script: Script) -> Finding | None:
    """Rows through which the fit must pass."""
    if not len(seen.pinned) or not seen.fit.df_resid:
        return None
    return Finding(
        "leverage",
        "warning",
        f"Part of the model rests on {counted(len(seen.pinned), 'row')} that nothing can check.",
        f"Leverage is 1 for {seen.listed(seen.pinned)}: the fit passes through such a row "
        "whatever its response, so no residual can reveal a mistake in it.",
        7,
        "The usual cause is a level of a factor with one row. Merge rare levels or get more data.",
        script.code("print(fit.leverage[fit.leverage == 1])"),
    )


def outlier_share(seen: Evidence) -> float:
    """The share of the RSS that the outliers account for."""
    rows = seen.outliers
    return float(np.sum(seen.deleted.standardized[rows] ** 2) / seen.fit.df_resid)


def is_gross(seen: Evidence, fault: str) -> bool:
    """Whether a few rows stand out so far that this other fault does not excuse them."""
    share = outlier_share(seen) * (len(seen.outliers) <= 3)
    if fault == "mean":  # A curve is furthest from its line at the ends, where leverage is high.
        return share >= 2 * GROSS_SHARE
    return share >= GROSS_SHARE or bool(np.nanmax(seen.deleted.cooks_d) >= INFLUENTIAL)


def influence(seen: Evidence, script: Script) -> Finding:
    """Outliers and influential rows, and what leaving them out would do."""
    fit, D, test = seen.fit, np.nan_to_num(seen.deleted.cooks_d), seen.outlier_test
    if not np.isfinite(test.pvalue):
        return Finding("influence", "unchecked", "Rows could not be compared.", test.notes[0], 7)
    top, share, rows = int(D.argmax()), outlier_share(seen), seen.suspects
    worst = int(np.nanargmax(np.abs(seen.deleted.studentized)))
    evidence = (
        f"The largest Cook's distance is {number(D[top], 3)}, for row "
        f"{seen.listed(np.array([top]))}. The largest studentised residual is "
        f"{number(test.statistic, 3)}, for row {seen.listed(np.array([worst]))} (Bonferroni "
        f"{p_is(test.pvalue)})."
    )
    if not len(rows) and D[top] < NOTABLE:
        return Finding("influence", "clear", "No sign that one row drives the fit.", evidence, 7)
    if D[top] < NOTABLE and share < OUTLIER_SHARE:
        statement = f"The model predicts {counted(len(rows), 'row')} badly, with little effect."
        evidence += f" The outliers hold {percent(share)} of the residual sum of squares."
        return Finding("influence", "note", statement, evidence, 7)

    serious = bool(D[top] >= INFLUENTIAL or share >= OUTLIER_SHARE)
    rows = rows if len(rows) else np.array([top])
    one = len(rows) == 1
    size = "large" if serious else "noticeable"
    if D[rows].min() >= NOTABLE:
        what = f"{'has' if one else 'have'} a {size} pull on the fit"
    elif D[rows].max() >= NOTABLE:
        what = f"stand out, and the first has a {size} pull on the fit"
    else:
        what = f"{'lies' if one else 'lie'} too far from the fit for normal errors"
    if others := seen.without_suspects:
        evidence += f" Without {'it' if one else 'them'}, {_change(fit, others.fit)}."
    lines = ['print(influence(fit).nlargest(5, "cooks_d").iloc[:, :5])']
    # Without a row, a lag would join two periods that are not neighbours.
    if min(len(rows), _MOST_LISTED) < fit.df_resid and not looks_back(fit):
        # Leaving rows out can leave a column with nothing to vary.
        rare = {} if others and not others.fit.model.aliases else {"aliased": "drop"}
        lines += [
            f"others = {script.without(fit.design.rows[rows[:_MOST_LISTED]].tolist())}",
            f"without = {script.without_clusters().ols(table='others', **rare)}",
            'print(pd.DataFrame({"all rows": fit.params, "without": without.params}))',
        ]
    advice = (
        "Check the values against their source. Correct what is wrong; if nothing is, keep the "
        "data whole and report the fit both ways."
    )
    if script.numbered:
        advice += " Row 1 is the first row of data, not the first line of the file."
    if share >= GROSS_SHARE:
        advice += " Such large residuals can hide other faults from the checks."
    return Finding(
        "influence",
        "warning" if serious else "note",
        f"{'Row' if one else 'Rows'} {seen.listed(rows)} {what}.",
        evidence,
        7,
        advice,
        script.code(*lines),
    )


def _change(fit: Fit, other: Fit) -> str:
    """The change in s, and in the slope that moves by most standard errors."""
    text = f"s goes from {number(fit.sigma, 3)} to {number(other.sigma, 3)}"
    moves = ((other.params - fit.params) / fit.bse).abs().reindex(fit.model.columns).dropna()
    if moves.empty:
        return text
    name = str(moves.idxmax())
    before, after = number(fit.params[name], 3), number(other.params[name], 3)
    return f"{text}, and the coefficient of {name!r} from {before} to {after}"


def extrapolation(predictions: pd.DataFrame | None) -> Finding | None:
    """New rows that the data do not cover."""
    if predictions is None:
        return None
    kinds = predictions["extrapolation"]
    outside, hidden = (predictions.index[kinds == kind] for kind in ("outside", "hidden"))
    if not len(outside) + len(hidden):
        return None
    evidence = [f"Outside the range of a predictor: {listing(outside)}."] * bool(len(outside))
    evidence += [f"Within each range, but in a new combination: {listing(hidden)}."] * bool(
        len(hidden)
    )
    return Finding(
        "extrapolation",
        "warning",
        f"The data do not cover {len(outside) + len(hidden):,} of the "
        f"{counted(len(predictions), 'row')} to predict.",
        " ".join(evidence),
        5,
        "Their intervals assume that the model holds where nothing has tested it. Check those "
        "rows' values, and say that these predictions are extrapolations.",
    )
