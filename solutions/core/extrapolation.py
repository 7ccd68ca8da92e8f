"""Whether new rows lie in the region that the data cover."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array, by_blocks, squared_lengths
from solutions.common.errors import (
    ExtrapolationWarning,
    counted,
    listing,
    warn,
)
from solutions.core.qr_factor import Factor


@dataclass(frozen=True, eq=False)
class Coverage:
    """The region that the data cover: each column's range, and the largest ``x' inv(X'WX) x``."""

    factor: Factor
    lowest: Array
    highest: Array
    largest: float
    curved: Sequence[int] = ()
    """Columns that are judged by their variable's range, which ``beyond`` reports."""

    @classmethod
    def of(cls, factor: Factor, X: Array, curved: Sequence[int] = ()) -> "Coverage":
        """The region that the rows ``X`` of a fit cover."""
        largest = float(_leverage(factor, X).max())
        return cls(factor, X.min(axis=0), X.max(axis=0), largest, curved)

    def judge(self, X: Array, index: pd.Index, beyond: Any = False) -> pd.DataFrame:
        """For each new row: its ``leverage``, and whether it is ``outside`` a range or ``hidden``.

        Hidden extrapolation is inside every column's range, yet outside the ellipsoid of the data.
        """
        leverage = _leverage(self.factor, X)
        slack = 1e-9 * (self.highest - self.lowest)
        past = (self.lowest - slack > X) | (self.highest + slack < X)
        outside = np.delete(past, list(self.curved), axis=1).any(axis=1) | beyond
        hidden = ~outside & (leverage > self.largest * (1 + 1e-6))
        return pd.DataFrame({"leverage": leverage, "outside": outside, "hidden": hidden}, index)

    def warn(self, X: Array, index: pd.Index, beyond: Any = False) -> None:
        """Warn of the new rows that the data do not cover."""
        verdict = self.judge(X, index, beyond)
        for kind, where in {
            "outside": "outside the range of a predictor",
            "hidden": "inside each predictor's range but far from every combination in the data "
            "(hidden extrapolation)",
        }.items():
            if len(rows := index[verdict[kind].to_numpy()]):
                warn(
                    f"Extrapolation in {counted(len(rows), 'new row')} ({listing(rows)}): {where}. "
                    "The data cannot check the model there.",
                    ExtrapolationWarning,
                )


def _leverage(factor: Factor, X: Array) -> Array:
    """``x' inv(X'WX) x`` for each row of predictors."""
    return by_blocks(lambda rows: squared_lengths(factor.coordinates(rows)), X)
