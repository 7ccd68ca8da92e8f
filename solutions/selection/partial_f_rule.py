"""Entering and removing terms by the partial F test."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solutions.common.distributions import f_pvalue
from solutions.common.errors import RegressionError, check_alpha
from solutions.selection.subset_loss import Scored


def partial_f(one: Scored, other: Scored, n: int) -> tuple[float, float]:
    """F and its p-value for two nested models, with s² from the larger; NaN if there is no test."""
    small, large = sorted((one, other), key=lambda model: len(model.subset))
    q, df = large.p - small.p, n - large.p
    if q <= 0 or df <= 0 or not small.rss:
        return np.nan, np.nan
    F = max(small.rss - large.rss, 0.0) / q / (large.rss / df) if large.rss else np.inf
    return F, f_pvalue(F, q, df)


@dataclass(frozen=True)
class FRule:
    """The levels to ``enter`` and to ``remove``: p-values, or values of F itself."""

    enter: float
    remove: float
    on_pvalue: bool

    @classmethod
    def of(cls, **given: float | None) -> "FRule":
        """The rule from whichever of the four arguments of ``stepwise`` the user gave."""
        levels = {name: value for name, value in given.items() if value is not None}
        on_pvalue = not any(name.startswith("f_") for name in levels)
        for name, value in levels.items():
            if name.startswith("alpha") and not on_pvalue:
                raise RegressionError("Give alpha_enter and alpha_remove, or f_enter and f_remove.")
            if on_pvalue:
                check_alpha(value, name)
            elif not isinstance(value, numbers.Real) or not 0 <= value < np.inf:
                raise RegressionError(f"{name} must be a number, 0 or more, not {value!r}.")
        if on_pvalue:
            enter = levels.get("alpha_enter", min(0.05, levels.get("alpha_remove", 1)))
            remove = levels.get("alpha_remove", max(0.10, enter))
        else:
            enter = levels["f_enter"] if "f_enter" in levels else levels["f_remove"]
            remove = levels.get("f_remove", enter)
        if enter > remove if on_pvalue else enter < remove:
            order = "alpha_enter <= alpha_remove" if on_pvalue else "f_enter >= f_remove"
            raise RegressionError(
                f"With levels {enter:g} to enter and {remove:g} to remove, a term between the two "
                f"would enter and leave in an endless cycle. Choose {order}."
            )
        return cls(enter, remove, on_pvalue)

    def choose(self, current: Scored, options: Sequence[Scored], n: int, go_on: bool) -> Scored:
        """Remove the weakest term if it fails; else enter the strongest if it passes; else stay.

        With ``go_on`` the move is made whether or not it meets its level.
        """
        for entering in (False, True):
            side = [o for o in options if (o.subset > current.subset) == entering]
            evidence = {o.subset: self._evidence(current, o, n) for o in side}
            if side:
                extreme = (max if entering else min)(evidence.values())
                tied = [o for o in side if np.isclose(evidence[o.subset], extreme, 1e-9, 1e-12)]
                level = self.enter if entering else self.remove
                passes = extreme > (-np.log(level) if self.on_pvalue else level)
                if go_on or passes == entering:
                    return min(tied, key=lambda option: option.complexity)
        return current

    def _evidence(self, one: Scored, other: Scored, n: int) -> float:
        """F, or minus the logarithm of the p-value: larger speaks more strongly for the term."""
        F, pvalue = partial_f(one, other, n)
        if np.isnan(F):
            return -1.0
        if not self.on_pvalue or np.isinf(F):
            return F
        if pvalue > 1e-300:
            return -float(np.log(pvalue))
        # The p-value has underflowed, so use the leading term of its logarithm.
        return 700 + (n - max(one.p, other.p)) / 2 * abs(float(np.log(one.rss / other.rss)))
