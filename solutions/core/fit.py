"""The fitted model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from solutions.common.errors import RegressionError
from solutions.core import prediction
from solutions.core.estimates import Estimates
from solutions.core.summary import Summary


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Estimates):
    """A least-squares fit, as ``ols`` returns it. Each Series that it gives is a fresh copy.

    With weights, sums of squares are weighted, while ``resid`` stays ``y - fittedvalues``. Without
    an intercept, ``ss_total`` and ``rsquared`` are uncentred. What is undefined is NaN, and
    ``notes`` says why.
    """

    def summary(self, alpha: float = 0.05) -> Summary:
        """The coefficient table and the measures of fit, for printing."""
        return Summary(self, alpha)

    def predict(
        self,
        new: Any = None,
        interval: str | None = None,
        alpha: float = 0.05,
        *,
        weights: Any = None,
        warn_extrapolation: bool = True,
    ) -> pd.DataFrame:
        """Predict at ``new`` rows, matched by column name; by default at the fitted rows.

        ``interval="confidence"`` adds ``lower`` and ``upper`` limits for the mean response, and
        ``"prediction"`` for one new observation, whose variance is ``s^2 / weights``.
        """
        return prediction.predict(self, new, interval, alpha, weights, warn_extrapolation)

    def _blocks(self) -> Sequence[str | pd.DataFrame]:
        return self.summary()._blocks()


def check_fit(fit: object, function: str) -> None:
    """Refuse anything but a least-squares fit as the argument of ``function``."""
    if not isinstance(fit, Fit):
        kind = type(fit).__name__
        advice = " For one response, pass fit['its name']." * (kind == "MultivariateFit")
        raise RegressionError(f"{function} needs a fit from ols, not a {kind}.{advice}")


def refuse_clusters(fit: Fit, function: str, instead: str = "") -> None:
    """Refuse a clustered fit as the argument of a ``function`` that cannot allow for clusters."""
    if fit.n_clusters is not None:
        raise RegressionError(
            f"{function} cannot allow for the {fit.n_clusters:,} clusters of this fit. "
            + (instead or "To ignore them, fit again without cluster=.")
        )
