"""The result of a hypothesis test."""

from dataclasses import dataclass

import pandas as pd

from solutions.common.display import Printable, number, p_value


@dataclass(frozen=True, repr=False)
class HypothesisTest(Printable):
    """A statistic and its p-value, with the null hypothesis and the variant of the test.

    ``df`` is one number for t and chi-squared, a pair for F, and ``None`` otherwise.
    """

    name: str
    null: str
    variant: str
    statistic: float
    pvalue: float
    df: int | tuple[int, int] | None = None
    symbol: str = "statistic"
    notes: tuple[str, ...] = ()

    def _blocks(self) -> list[str | pd.DataFrame]:
        df = " and ".join(map(str, self.df)) if isinstance(self.df, tuple) else self.df
        on = "" if df is None else f" on {df} df"
        return [
            f"{self.name} ({self.variant})" if self.variant else self.name,
            f"Null hypothesis: {self.null}",
            f"{self.symbol} = {number(self.statistic)}{on}, p-value {p_value(self.pvalue)}",
            *self.notes,
        ]
