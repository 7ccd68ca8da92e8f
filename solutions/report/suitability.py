"""The findings on the table itself, which no test of the residuals would name."""

import numpy as np
import pandas as pd

from solutions.common.display import number
from solutions.common.errors import counted
from solutions.core.fit import Fit
from solutions.report.finding import Finding
from solutions.report.script import Script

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
        f"That is {count / fit.nobs:.1%} of the rows fitted. Each equals an earlier row in every "
        "column, although some column has no other repeats.",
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
