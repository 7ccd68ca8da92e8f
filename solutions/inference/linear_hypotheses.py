"""The general linear hypothesis ``L b = c``."""

from typing import Any

from solutions.common.errors import RegressionError, counted, listing
from solutions.core.fit import Fit, check_fit
from solutions.inference.f_test import FTest, f_test
from solutions.inference.linear_combinations import Combinations, Reduced, read_combinations


def linear_hypothesis(fit: Fit, hypothesis: Any, value: Any = None) -> FTest:
    """Test ``L b = c`` with ``F = (Lb - c)' inv(L V L') (Lb - c) / q`` on q and n - p df.

    V is the fit's covariance, classical or robust, and q the rank of L: a restriction that follows
    from the others is not counted, and restrictions that contradict each other are refused.
    With G clusters the df are q and G - 1, and F is NaN if q exceeds G - 1.

    Args:
        fit: a least-squares fit.
        hypothesis: text such as ``"x1 = x2"``, ``"x1 = x2 = 0"`` or ``"2*x1 + x2 = 1, x3 = 0"``,
            or a list of texts. Names are spelt as in ``fit.params`` and may go in backticks. Text
            without ``=`` is set to 0, and ``"group = 0"`` sets every coefficient of that term to
            0. Or the q x p matrix L, or a Series or DataFrame of weights labelled by coefficient.
        value: c, for a matrix; 0 by default.

    The result's ``table`` estimates each restriction's left side minus its right side.

    >>> from solutions import ols
    >>> fit = ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]})
    >>> round(linear_hypothesis(fit, "x = 1").statistic, 3)
    2.0
    >>> round(linear_hypothesis(fit, [[0, 1]], [1]).statistic, 3)
    2.0
    """
    check_fit(fit, "linear_hypothesis")
    stated = read_combinations(fit, hypothesis, value)
    return restriction_test(stated, consistent(stated))


def consistent(stated: Combinations) -> Reduced:
    """The independent restrictions among those stated, unless they contradict each other."""
    reduced = stated.reduce()
    if reduced.clashes:
        raise RegressionError(
            f"No coefficients satisfy all the restrictions: {listing(reduced.clashes)} contradicts "
            "the others. Correct or remove one."
        )
    return reduced


def restriction_test(stated: Combinations, reduced: Reduced) -> FTest:
    """The F test of consistent restrictions."""
    notes = []
    if len(reduced.L) < len(stated.L):
        notes.append(
            f"Some of the {len(stated.L)} restrictions follow from the others, so the test counts "
            f"{counted(len(reduced.L), 'restriction')}."
        )
    equations = (
        label if "=" in label or c else f"{label} = 0"
        for label, c in zip(stated.labels, stated.c, strict=True)
    )
    table = stated.table().rename(columns={"estimate": "difference"})
    return f_test(
        stated.fit,
        *reduced.gap(),
        name="Linear hypothesis",
        null=", ".join(equations),
        table=table,
        notes=notes,
    )
