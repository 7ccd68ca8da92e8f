"""Rows of totals and averages, which would enter a regression as very influential observations."""

import numpy as np
import pandas as pd

from solutions.common.errors import DataError
from solutions.io.grid import quoted

_TOTAL = (
    r"(?i)(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|insgesamt|totale|totaal|итого"
    r"|[合总小共總] *[计計]|总和|汇总) ?(?:[:：]|\(.*\))?"
)
# These can also be the levels of a factor, so they count only once and at the foot of the table.
_STATISTIC = (
    r"(?i)(?:mean|average|avg|median|min|max|sd|std\.? ?dev\.?|count|total .*|mittelwert|moyenne"
    r"|平均[值数]?|均值|标准差)[:：]?"
)


def labelled_totals(table: pd.DataFrame) -> dict[int, str]:
    """The rows whose first filled cell calls them a summary, each with that cell.

    >>> labelled_totals(pd.DataFrame({"town": ["A", "B", "Total"], "n": ["1", "2", "3"]}))
    {2: 'Total'}
    """
    labels = table.iloc[:, 0]
    for j in range(1, min(table.shape[1], 3)):
        if (labels == "").any():
            labels = labels.where(labels != "", table.iloc[:, j])
    totals = labels[labels.str.fullmatch(_TOTAL)]
    found = dict(zip(totals.index.tolist(), totals, strict=True))
    foot = labels.iloc[:1:-1].iloc[:10]
    for row, is_statistic in zip(foot.index, foot.str.fullmatch(_STATISTIC), strict=True):
        if row in found:
            continue
        if not is_statistic or (labels == labels[row]).sum() > 1:
            break
        found[row] = labels[row]
    return dict(sorted(found.items()))


def unlabelled_total(table: pd.DataFrame) -> dict[int, str]:
    """The last row, if each of its numbers is the sum of those above and chance is unlikely.

    >>> unlabelled_total(pd.DataFrame({"x": [1, 2, 4, 7], "y": [5, 3, 1, 9]}))
    {3: ''}
    """
    if len(table) < 4:
        return {}
    numbers = table.select_dtypes("number")
    last = numbers.iloc[-1].dropna()
    above = numbers[last.index].iloc[:-1]
    enough = len(last) > 1 or (len(last) == 1 and table.iloc[-1].isna().any())
    if not enough or ((above.fillna(0) != 0).sum() < 3).any() or not np.isfinite(last).all():
        return {}
    with np.errstate(invalid="ignore", over="ignore"):
        equal = np.allclose(last, above.sum(), rtol=1e-6, atol=0)
    return {int(table.index[-1]): ""} if equal else {}


def drop_totals(table: pd.DataFrame, found: dict[int, str], totals: str) -> pd.DataFrame:
    """The table without the rows found, or an error if the caller has not asked for that."""
    if not found:
        return table
    if totals == "drop" and len(found) < len(table):
        return table.drop(index=list(found))
    row, label = next(iter(found.items()))
    sign = f"is labelled {quoted(label)}" if label else "is the sum of the rows above it"
    raise DataError(
        f"Row {row} {sign}, so it looks like a summary and not an observation. Pass "
        "totals='drop' to leave out such rows, or totals='keep' if they are observations."
    )
