"""The numbers by which models are compared: adjusted R², AIC, BIC, Cp and PRESS."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.display import Printable
from solutions.common.errors import RegressionError, check_choice
from solutions.core.fit import Fit, check_fit, refuse_clusters
from solutions.design.columns import row_name

_CONVENTIONS = {
    "rss": "AIC = n ln(RSS/n) + 2p",
    "log_rss": "AIC = n ln(RSS) + 2p",
    "likelihood": "AIC = -2 ln L + 2p",
    "likelihood_sigma": "AIC = -2 ln L + 2(p + 1)",
}


@dataclass(frozen=True, repr=False, eq=False)
class Criteria(Printable, Mapping[str, float]):
    """One model's scores, to be read as ``.aic`` or ``["aic"]``; ``notes`` explains any NaN."""

    n: int
    p: int
    rss: float
    rsquared: float
    rsquared_adj: float
    aic: float
    aicc: float
    bic: float
    cp: float
    press: float
    convention: str
    notes: tuple[str, ...]

    def __iter__(self) -> Iterator[str]:
        return (field.name for field in fields(self) if field.type in (int, float))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, name: str) -> float:
        if name not in list(self):
            raise KeyError(name)
        value: float = getattr(self, name)
        return value

    def _blocks(self) -> Sequence[str | pd.DataFrame]:
        table = pd.DataFrame([dict(self)], index=[""]).astype({"p": str})
        table = table.drop(columns="cp") if np.isnan(self.cp) else table
        return [f"Selection criteria, with {_CONVENTIONS[self.convention]}", table, *self.notes]


def criteria(fit: Fit, *, full: Fit | None = None, convention: str = "rss") -> Criteria:
    """The scores of a fit with p coefficients, the intercept among them. Smaller is better.

    - ``aic`` = n ln(RSS/n) + 2p and ``bic`` = n ln(RSS/n) + p ln n.
    - ``aicc`` = AIC + 2(p + 1)(p + 2)/(n - p - 2), for small samples.
    - ``cp`` = RSS/s² + 2p - n, with s² from the ``full`` model; NaN unless that is given.
    - ``press`` = sum of w (e / (1 - h))², the squared leave-one-out errors. It takes the columns
      as given, so the knots of a spline stay where all the rows put them.

    Args:
        fit: a fit from ``ols``. Sums of squares carry its weights; ``cov_type`` plays no part.
        full: the largest model under consideration, fitted to the same rows.
        convention: the constant in AIC and BIC, which changes no comparison. ``"rss"`` is that of
            R's ``extractAIC`` and ``step``, ``"likelihood"`` statsmodels', ``"likelihood_sigma"``
            that of R's ``AIC``, and ``"log_rss"`` has n ln(RSS).

    >>> from solutions import ols
    >>> scores = criteria(ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]}))
    >>> round(scores.aic, 3), round(scores["press"], 3)
    (0.33, 7.282)
    """
    check_fit(fit, "criteria")
    refuse_clusters(fit, "criteria", "Use cross_validate, which holds out whole clusters.")
    check_choice("convention", convention, _CONVENTIONS)
    n, p, rss = fit.nobs, fit.nobs - fit.df_resid, fit.ss_resid
    notes = [] if rss else ["The fit is perfect, so AIC and BIC are undefined (NaN)."]
    misfit = -2 * fit.llf
    if convention in ("rss", "log_rss"):
        misfit = n * float(np.log((rss or np.nan) / (n if convention == "rss" else 1)))
    counted = p + (convention == "likelihood_sigma")
    aic, bic = misfit + 2 * counted, misfit + counted * float(np.log(n))
    aicc = aic + 2 * (p + 1) * (p + 2) / (n - p - 2) if n > p + 2 else np.nan
    if n <= p + 2:
        notes.append("AICc needs n > p + 2, so it is undefined (NaN).")

    cp = np.nan
    if full is not None:
        check_fit(full, "full")
        check_same_rows({"fit": fit, "full": full})
        if full.df_resid > fit.df_resid:
            raise RegressionError("full has fewer coefficients than fit. Pass the larger as full.")
        if full.ss_resid:
            cp = rss / full.sigma**2 + 2 * p - n
        else:
            notes.append("The full model fits perfectly, so Cp is undefined (NaN).")

    press = np.nan
    if not fit.has_rows:
        notes.append("PRESS needs the rows, and this fit keeps none (NaN).")
    elif (leverage := fit.leverage.to_numpy()).max() == 1:
        row = row_name(fit.design.index, leverage.argmax())
        notes.append(f"PRESS is undefined (NaN): {row} has leverage 1, so no other predicts it.")
    else:
        press = float(np.sum((fit.weighted_resid.to_numpy() / (1 - leverage)) ** 2))
    scores = (rss, fit.rsquared, fit.rsquared_adj, aic, aicc, bic, cp, press)
    return Criteria(n, p, *scores, convention, tuple(notes))


def check_same_rows(fits: Mapping[Any, Fit]) -> None:
    """Refuse fits that differ in rows, response or weights, since their scores do not compare."""
    (first_name, first), *others = fits.items()
    for name, fit in others:
        if fit.nobs != first.nobs:
            fault = f"use different rows ({first.nobs:,} and {fit.nobs:,})"
        elif fit.has_rows and first.has_rows:
            fault = _difference_in_rows(first, fit)
        else:
            sizes = first.factor.raw_scale[-1], fit.factor.raw_scale[-1]
            fault = "" if np.isclose(*sizes, rtol=1e-9, atol=0) else "have different responses"
        if fault:
            raise RegressionError(
                f"The models {first_name!r} and {name!r} {fault}, so their scores cannot be "
                "compared. Fit one response to one table, from which incomplete rows are dropped."
            )


def _difference_in_rows(one: Fit, other: Fit) -> str:
    a, b = one.design, other.design
    if not np.array_equal(a.y, b.y):
        renamed = a.model.responses != b.model.responses
        return "have different responses" if renamed else "use different rows, or another order"
    return "" if np.array_equal(a.root_weights, b.root_weights) else "have different weights"
