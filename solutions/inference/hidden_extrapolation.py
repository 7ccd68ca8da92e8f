"""Whether the data reach as far as the rows to be predicted."""

from typing import Any

import numpy as np
import pandas as pd

from solutions.core.fit import Fit, check_fit


def extrapolation(fit: Fit, new: Any) -> pd.DataFrame:
    """For each new row, how far it is from the data: the table behind the warning of ``predict``.

    ============  =========================================================================
    ``leverage``  ``x' inv(X'WX) x``, the variance of the fitted mean in units of sigma^2
    ``limit``     the largest such value among the fitted rows
    ``outside``   some column of the design is beyond its range in the data
    ``hidden``    every column is within its range, yet ``leverage`` exceeds ``limit``
    ============  =========================================================================

    The limit draws an ellipsoid round the data, which has room to spare: a row that is not flagged
    may still lie in a gap. A row with a missing value gets no verdict (``<NA>``).

    >>> from solutions import ols
    >>> data = {"a": [1, 2, 3, 4, 5], "b": [1, 3, 2, 5, 5], "y": [2, 4, 5, 4, 7]}
    >>> extrapolation(ols("y ~ a + b", data), {"a": [3, 1, 9], "b": [3, 5, 9]}).round(2)
       leverage  limit  outside  hidden
    0      0.21   0.71    False   False
    1      5.76   0.71    False    True
    2      3.81   0.71     True   False
    """
    check_fit(fit, "extrapolation")
    table = fit.coverage.judge(*fit.model.new_rows(new))
    table.insert(1, "limit", fit.coverage.largest)
    table = table.astype({"outside": "boolean", "hidden": "boolean"})
    table.loc[np.isnan(table["leverage"].to_numpy()), ["outside", "hidden"]] = pd.NA
    return table
