"""Box and Cox's choice of a power of the response.

The model is that ``(y^power - 1) / power``, or ``log(y)`` at power 0, follows the linear model.
Dividing it by ``g^(power - 1)``, for the geometric mean g, puts every power in the units of y. The
profile log-likelihood is then ``-(n/2) (log(2 pi RSS / n) + 1)``, which at power 1 is the fit's.
"""

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from solutions.common.display import Printable, number, p_value
from solutions.common.distributions import chi2_pvalue
from solutions.common.errors import DataError, RegressionError, check_alpha, warn
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.fit import Fit, check_fit, refuse_clusters
from solutions.design.columns import row_name
from solutions.remedies.profile_likelihood import maximise
from solutions.remedies.starting_fit import check_residuals

# The powers that have names, in order of preference.
_LADDER = {
    1.0: "no transformation",
    0.0: "the logarithm",
    0.5: "the square root",
    -1.0: "the reciprocal",
    -0.5: "the reciprocal root",
    2.0: "the square",
    -2.0: "the reciprocal square",
}


@dataclass(frozen=True, repr=False, eq=False)
class BoxCox(Printable):
    """The most likely ``power``, its log-likelihood ``llf``, and its 1 - ``alpha`` interval.

    ``lower`` or ``upper`` is NaN if it lies beyond the ``bounds`` that were searched. If the peak
    itself does, ``power`` is the nearer bound and there is no interval or test. ``cutoff`` is the
    log-likelihood at the two limits.
    """

    power: float
    lower: float
    upper: float
    llf: float
    cutoff: float
    alpha: float
    bounds: tuple[float, float]
    notes: tuple[str, ...]
    _fit: Fit
    _shift: float

    @property
    def suggested(self) -> float | None:
        """The first of 1, 0, 1/2, -1, -1/2, 2 and -2 in the interval; ``None`` if none is."""
        if self.power in self.bounds:
            return None
        low, high = np.fmax(self.lower, self.bounds[0]), np.fmin(self.upper, self.bounds[1])
        return next((power for power in _LADDER if low <= power <= high), None)

    @property
    def profile(self) -> pd.Series:
        """The profile log-likelihood, by power: across the bounds, and finer near the peak."""
        return self._profile.copy()

    def test(self, power: float) -> HypothesisTest:
        """The likelihood-ratio test that ``power`` is the right one."""
        _check_number("power", power)
        if not self.bounds[0] <= power <= self.bounds[1]:
            raise RegressionError(f"power {power:g} is outside the bounds {self.bounds} searched.")
        statistic = max(2 * (self.llf - _log_likelihood(self._fit, self._shift)(power)), 0.0)
        if self.power in self.bounds:
            statistic = np.nan
        null, pvalue = f"the power is {power:g}", chi2_pvalue(statistic, 1)
        return HypothesisTest(
            "Box-Cox test", null, "likelihood ratio", statistic, pvalue, 1, "χ²", self.notes
        )

    @cached_property
    def _profile(self) -> pd.Series:
        reach = 3 * np.fmax(np.fmax(self.upper - self.power, self.power - self.lower), 0.0)
        near = (self.power + reach * np.linspace(-1, 1, 21)).clip(*self.bounds)
        powers = np.union1d(np.linspace(*self.bounds, 41).round(12), near)
        heights = map(_log_likelihood(self._fit, self._shift), powers)
        return pd.Series(list(heights), pd.Index(powers, name="power"), name="llf")

    def _blocks(self) -> list[str | pd.DataFrame]:
        named = "none" if self.suggested is None else _LADDER[self.suggested]
        return [
            f"Box-Cox transformation: {self._fit.formula}",
            f"Power {number(self.power)}, {100 * (1 - self.alpha):g}% interval "
            f"{number(self.lower)} to {number(self.upper)}",
            *(
                f"Test of power {power:g} ({_LADDER[power]}): "
                f"p-value {p_value(self.test(power).pvalue)}"
                for power in (1.0, 0.0)
                if self.bounds[0] <= power <= self.bounds[1] and self.power not in self.bounds
            ),
            f"Simplest power in the interval: {named}",
            *(f"Note: {note}" for note in self.notes),
        ]


def box_cox(
    fit: Fit, alpha: float = 0.05, *, bounds: tuple[float, float] = (-3.0, 3.0), shift: float = 0.0
) -> BoxCox:
    """Estimate the power of ``y + shift`` that best suits the fit's predictors and weights.

    The interval holds the powers within ``chi2(1, 1 - alpha) / 2`` of the highest log-likelihood.
    It assumes independent normal errors after transformation, whatever the fit's ``cov_type``.

    >>> from solutions import datasets, ols
    >>> found = box_cox(ols("foodexp ~ log(income)", datasets.load("engel")))
    >>> round(found.power, 3), found.suggested
    (0.025, 0.0)
    """
    from scipy.optimize import brentq

    check_fit(fit, "box_cox")
    refuse_clusters(fit, "box_cox")
    check_alpha(alpha)
    _check_number("shift", shift)
    if np.shape(bounds) != (2,):
        raise RegressionError(f"bounds must be the lowest and highest power, not {bounds!r}.")
    for bound in bounds:
        _check_number("Each of bounds", bound)
    low, high = map(float, bounds)
    if low >= high:
        raise RegressionError(f"bounds must rise from the lowest power to the highest: {bounds!r}.")
    design = fit.design
    if (bad := design.y + shift <= 0).any():
        raise DataError(
            f"Box-Cox needs a positive response, but {design.model.responses[0]!r} is "
            f"{design.y[bad.argmax()]:g} in {row_name(design.index, bad.argmax())}. "
            f"Pass a shift= above {abs(design.y.min()):g}, on which the power will depend."
        )
    check_residuals(fit, "box_cox")
    if len(np.unique(design.y)) < 3:
        raise DataError("The response has only two values, so every power gives the same model.")

    height = _log_likelihood(fit, shift)
    power = maximise(height, np.linspace(low, high, 13))
    llf = height(power)
    cutoff = llf - float(special.chdtri(1, alpha)) / 2
    lower, upper = (
        float(brentq(lambda at: height(at) - cutoff, power, edge, xtol=1e-9))
        if low < power < high and height(edge) < cutoff
        else np.nan
        for edge in (low, high)
    )
    notes = []
    if power in (low, high):
        notes.append(f"The likelihood is still rising at power {power:g}. Widen bounds=.")
    if not _spans_constant(fit):
        notes.append("Without an intercept, the power depends on the units of the response.")
    for note in notes:
        warn(note)
    if low < power < high and np.isnan([lower, upper]).any():
        notes.append(f"The interval reaches beyond the powers searched, {low:g} to {high:g}.")
    if shift:
        notes.append(f"The power applies to the response plus {shift:g}.")
    return BoxCox(power, lower, upper, llf, cutoff, alpha, (low, high), tuple(notes), fit, shift)


def _log_likelihood(fit: Fit, shift: float) -> Callable[[float], float]:
    """The profile log-likelihood, as a function of the power."""
    design, n, Q = fit.design, fit.nobs, fit.basis()
    y, root = design.y + shift, design.root_weights
    # An intercept absorbs a change of units, so work with y / g, whose powers cannot overflow.
    unit = float(np.exp(np.log(y).mean())) if _spans_constant(fit) else 1.0
    with np.errstate(divide="ignore"):
        logs = np.where(y > unit / 2, np.log1p((y - unit) / unit), np.log(y / unit))
    constant = fit.factor.log_weights / 2 - n * (np.log(2 * np.pi / n) + 1) / 2 - n * np.log(unit)
    log_sum = logs.sum()

    def height(power: float) -> float:
        with np.errstate(all="ignore"):
            z = root * (np.expm1(power * logs) / power if power else logs)
            z -= Q @ (Q.T @ z)
            rss = np.nan_to_num(z @ z, nan=np.inf).clip(1e-300, 1e300)
        return float(constant - n * np.log(rss) / 2 + (power - 1) * log_sum)

    return height


def _spans_constant(fit: Fit) -> bool:
    if fit.model.intercept:
        return True
    Q, ones = fit.basis(), fit.design.root_weights
    return bool(np.linalg.norm(ones - Q @ (Q.T @ ones)) < 1e-10 * np.linalg.norm(ones))


def _check_number(name: str, value: object) -> None:
    if not isinstance(value, numbers.Real) or not np.isfinite(float(value)):
        raise RegressionError(f"{name} must be a finite number, not {value!r}.")
