"""The findings on the table itself, which no test of the residuals would name."""

import numpy as np
import pandas as pd

from solutions.common.display import number
from solutions.common.errors import counted
from solutions.core.fit import Fit
from solutions.design.columns import is_factor
from solutions.design.formula import quote
from solutions.io.dates import as_dates
from solutions.report.finding import Finding, percent
from solutions.report.script import Script, literal
from solutions.report.structure import Structure
from solutions.report.variables import looks_back

COPIED_SHARE, FEWEST_DISTINCT = 0.1, 20


def copies(fit: Fit, script: Script, table: pd.DataFrame) -> Finding | None:
    """Rows that repeat others in every column, where the values are too varied for chance."""
    # A copy repeats any mixture of its numbers, which is far quicker to look for than whole rows.
    mixture = fit.design.y + sum(np.pi / j * x for j, x in enumerate(fit.design.X.T[:4], start=1))
    alike = pd.Series(mixture).duplicated(keep=False).to_numpy()
    if not alike.any():
        return None
    try:
        repeated = np.zeros(fit.nobs, dtype=bool)
        repeated[alike] = table.iloc[fit.design.rows[alike]].duplicated().to_numpy()
        count = int(repeated.sum())
        if not count or fit.nobs - count < FEWEST_DISTINCT:
            return None
        distinct = table.iloc[fit.design.rows[~repeated]]
        if not any(column.is_unique for _, column in distinct.items()):
            return None
    except TypeError:  # Cells such as lists cannot be compared in this way.
        return None
    return Finding(
        "copies",
        "warning" if count >= COPIED_SHARE * fit.nobs else "note",
        f"The table holds {counted(count, 'row')} that may have been entered twice.",
        f"That is {percent(count / fit.nobs)} of the rows fitted. Each equals an earlier row in "
        "every column, although some column has no other repeats.",
        14,
        "Check the source. A copy adds no information, but it narrows every interval.",
        script.code(f"print({script.table}[{script.table}.duplicated(keep=False)])"),
    )


def response(fit: Fit) -> Finding | None:
    """A response with two values, for which A2 and A4 cannot be expected to hold."""
    y, fitted = fit.design.y, fit.fittedvalues.to_numpy()
    low, high = y.min(), y.max()
    if not fit.ss_resid or fit.nobs < 10 or ((y != low) & (y != high)).any():
        return None
    slack = 1e-9 * (high - low)
    outside = int(np.sum((fitted < low - slack) | (fitted > high + slack)))
    return Finding(
        "response",
        "warning",
        "The response takes only two values, so the errors cannot be normal.",
        f"Its values are {number(low)} and {number(high)}. The fit lies outside that range for "
        f"{counted(outside, 'row')}.",
        14,
        "The fit describes the chance of the higher value, and the variance changes with that "
        "chance. Use HC3 standard errors and no prediction intervals, or turn to logistic "
        "regression, which this book does not cover.",
    )


def dates(fit: Fit, script: Script, rows: Structure) -> Finding | None:
    """Dates that are written as text, and so became a factor without being asked to."""
    table = fit.design.table
    for term in fit.model.terms:
        if table is None or not term.factors or term.name not in table:
            continue
        if not is_factor(column := table[term.name]) or as_dates(column) is None:
            continue
        name, count = literal(term.name), column.nunique()
        return Finding(
            "dates",
            "note" if count <= 2 or rows.unit else "warning",  # A panel may well want this.
            f"The dates in {term.name!r} were taken as a factor, not as a trend.",
            f"They are text, so each of the {count:,} dates has a mean of its own.",
            14,
            f"For a trend per day, read the file with dates=[{name}] (--dates on the command line) "
            "or convert them as below, and check that the day and the month come out the right way "
            f"round. To keep the factor, write C({quote(term.name)}).",
            script.code(
                f"dated = {script.table}.copy()",
                f"dated[{name}] = as_dates(dated[{name}])",
                f"print(dated[{name}].drop_duplicates().head())",
                f"print({script.ols(table='dated')})",
            ),
        )
    return None


def lags(fit: Fit, script: Script, rows: Structure) -> Finding | None:
    """A lag or a difference that does not reach the same unit's earlier period."""
    if not looks_back(fit):
        return None
    if rows.unit and ".groupby(" not in fit.formula:
        statement = (
            f"A lag or difference in the formula crosses from one {rows.unit.name!r} to another."
        )
        advice = f"Take it within each unit, as in I(x.groupby({quote(rows.unit.name)}).diff())."
        code = ""
    elif (series := script.in_order(rows)) is not script:
        statement = "The formula has a lag or difference, but the rows are not in order of time."
        advice, code = "Sort the rows, the earliest first.", series.code("print(fit)")
    else:
        return None
    evidence = "It takes the row above in the table, whichever that is."
    return Finding("lags", "warning", statement, evidence, 18, advice, code)
