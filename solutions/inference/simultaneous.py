"""Intervals that cover a whole family of quantities at once.

Each is ``estimate +- multiplier * se``. For m intervals on v residual degrees of freedom:

==========  ========================  ================================================
marginal    t(v, 1 - alpha/2)         each interval covers with probability 1 - alpha
bonferroni  t(v, 1 - alpha/(2m))      all m cover with at least that probability
scheffe     sqrt(d F(d, v, 1-alpha))  so does every combination in d dimensions
tukey       q(g, v, 1-alpha)/sqrt(2)  so do all the differences between g means
==========  ========================  ================================================

Under a robust ``cov_type`` the standard errors are robust and the coverage is approximate. With G
clusters v is G - 1, and so is the largest d.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from solutions.common.arrays import Array
from solutions.common.distributions import f_critical, t_critical, t_pvalues
from solutions.common.errors import RegressionError, check_alpha, check_choice, check_count
from solutions.core.fit import Fit, check_fit
from solutions.design.model import Term
from solutions.inference.adjusted_means import factor_term, level_rows
from solutions.inference.column_spaces import cells
from solutions.inference.linear_combinations import Combinations, read_combinations
from solutions.inference.reference_grid import estimable
from solutions.inference.studentised_range import range_critical, range_pvalue

_METHODS = ("bonferroni", "scheffe", "marginal")


def multiplier(method: str, alpha: float, df: int, size: int) -> float:
    """Standard errors to each side; ``size`` is Bonferroni's m, Scheffé's d or Tukey's g.

    >>> [round(multiplier(method, 0.05, 20, 3), 3) for method in _METHODS]
    [2.613, 3.049, 2.086]
    """
    if method == "tukey":
        return range_critical(alpha, size, df) / float(np.sqrt(2))
    if method == "scheffe":
        return float(np.sqrt(size * f_critical(alpha, size, df)))
    return t_critical(alpha / size if method == "bonferroni" else alpha, df)


def simultaneous_intervals(
    fit: Fit,
    combinations: Any = None,
    *,
    method: str = "bonferroni",
    alpha: float = 0.05,
    dimension: int | None = None,
) -> pd.DataFrame:
    """``estimate``, ``se``, ``lower``, ``upper`` and the adjusted ``pvalue`` of each combination.

    Args:
        fit: a least-squares fit.
        combinations: every coefficient by default. Otherwise texts such as ``["x1", "x1 - x2"]``,
            a dict of labels and texts, a term's name, or a matrix, as for ``linear_hypothesis``.
        method: ``"bonferroni"``, ``"scheffe"``, or ``"marginal"`` for no adjustment.
        alpha: the chance that any interval of the family misses.
        dimension: Scheffé's d; by default the rank of the combinations. If the data suggested
            them, give the dimension of the space that you searched: p covers every combination.

    ``pvalue`` is the alpha at which the interval would just reach 0.

    >>> from solutions import ols
    >>> fit = ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]})
    >>> simultaneous_intervals(fit, method="scheffe")[["lower", "upper"]].round(2)
               lower  upper
    Intercept  -1.90   6.30
    x          -0.64   1.84
    """
    check_fit(fit, "simultaneous_intervals")
    _check(method, alpha)
    family = family_of(fit, combinations)
    size = len(family.reduce().L) if method == "scheffe" else len(family.L)
    if dimension is not None:
        if method != "scheffe":
            raise RegressionError("dimension belongs to method='scheffe'. Leave it out.")
        check_count("dimension", dimension, least=size)
        if dimension > (p := len(fit.model.names)):
            raise RegressionError(f"dimension cannot exceed the number of coefficients, {p}.")
        size = dimension
    return _intervals(family, method, alpha, size)


def _intervals(family: Combinations, method: str, alpha: float, size: int) -> pd.DataFrame:
    fit, table = family.fit, family.table()
    if method == "scheffe":
        _check_dimension(fit, size)
    half = multiplier(method, alpha, fit.df_inference, size) * table["se"]
    t = (table["estimate"] / table["se"].replace(0.0, np.nan)).to_numpy()
    if method == "scheffe":
        pvalue = special.fdtrc(size, fit.df_inference, t**2 / size)
    elif method == "tukey":
        pvalue = np.array([range_pvalue(np.sqrt(2) * abs(x), size, fit.df_inference) for x in t])
    else:
        pvalue = np.minimum(
            t_pvalues(t, fit.df_inference) * (size if method == "bonferroni" else 1), 1
        )
    return table.assign(
        lower=table["estimate"] - half, upper=table["estimate"] + half, pvalue=pvalue
    )


def _check_dimension(fit: Fit, dimension: int) -> None:
    if fit.n_clusters is not None and dimension >= fit.n_clusters:
        raise RegressionError(
            f"Scheffé's method needs a covariance of rank {dimension} here, and {fit.n_clusters} "
            f"clusters give rank {fit.df_inference} at most. Use method='bonferroni'."
        )


def family_of(fit: Fit, combinations: Any) -> Combinations:
    """The stated combinations, or else every coefficient."""
    if combinations is not None:
        return read_combinations(fit, combinations)
    p = len(fit.model.names)
    return Combinations(fit, np.eye(p), np.zeros(p), tuple(fit.model.names))


def pairwise(
    fit: Fit, factor: str, *, method: str = "bonferroni", alpha: float = 0.05
) -> pd.DataFrame:
    """``simultaneous_intervals`` for the difference between each two levels of a factor.

    These are the differences between ``marginal_means``, so the other terms are held fixed and the
    factor's coding does not matter. If the factor is in an interaction they are averages over it,
    and there is a warning. For g levels, Bonferroni's m is g(g - 1)/2 and Scheffé's d is g - 1.

    ``method="tukey"`` uses the studentised range of g means. It is exact for a balanced design; for
    any other it is the Tukey-Kramer method, with each difference's own standard error.

    >>> from solutions import ols
    >>> fit = ols("y ~ g", {"y": [1, 2, 3, 5, 6, 9], "g": list("aabbcc")})
    >>> pairwise(fit, "g")["estimate"].round(3).to_dict()
    {'b - a': 2.5, 'c - a': 6.0, 'c - b': 3.5}
    """
    check_fit(fit, "pairwise")
    check_choice("method", method, (*_METHODS, "tukey"))
    check_alpha(alpha)
    term = factor_term(fit, factor)
    if len(term.parts) != 1 or not term.factors:
        raise RegressionError(f"{factor!r} is not a single factor. Make one with C(...).")
    interacts = any(other.contains(term) for other in fit.model.terms)
    levels, rows = (_averaged_rows if interacts else _own_rows)(fit, term)
    first, second = np.triu_indices(len(levels), 1)
    labels = tuple(f"{levels[b]} - {levels[a]}" for a, b in zip(first, second, strict=True))
    L = np.pad(rows[second] - rows[first], [(0, 0), (int(fit.model.intercept), 0)])
    size = {"tukey": len(levels), "scheffe": len(levels) - 1}.get(method, len(L))
    return _intervals(Combinations(fit, L, np.zeros(len(L)), labels), method, alpha, size)


def _own_rows(fit: Fit, term: Term) -> tuple[list[str], Array]:
    """The levels of a factor that is in no interaction, and a row of its own columns for each."""
    indicators, names = cells(fit, term)
    seen, at = np.flatnonzero(indicators.any(axis=0)), list(term.columns)
    own = {fit.model.positions[j] for j in at}
    if len(at) < len(seen) - 1 or any(own & set(alias.weights) for alias in fit.model.aliases):
        raise RegressionError(
            f"{term.name!r} is confounded with other terms, so its differences depend on which "
            "aliased column was dropped. Leave those terms out."
        )
    rows = np.zeros((len(seen), fit.df_model))
    rows[:, at] = fit.design.X[np.ix_(indicators.argmax(axis=0)[seen], at)]
    return [names[j][len(term.name) + 1 : -1] for j in seen], rows


def _averaged_rows(fit: Fit, term: Term) -> tuple[list[str], Array]:
    """The levels of a factor that is in an interaction, and the row behind each marginal mean."""
    levels, rows = level_rows(fit, term.name)
    if not estimable(fit, rows[1:] - rows[0], constant=0.0).all():
        raise RegressionError(
            f"The differences between levels of {term.name!r} average over a cell that is empty or "
            "confounded. Make one factor of the cells, or leave the interaction out."
        )
    return [str(level) for level in levels], rows[:, : fit.df_model]


def simultaneous_predictions(
    fit: Fit,
    new: Any,
    interval: str = "confidence",
    *,
    method: str = "bonferroni",
    alpha: float = 0.05,
    weights: Any = None,
) -> pd.DataFrame:
    """``fit``, ``lower`` and ``upper`` for m new rows, all covered with probability 1 - alpha.

    ``interval`` and ``weights`` are those of ``Fit.predict``. Scheffé's d is p for mean responses,
    which gives the Working-Hotelling band, and m for new observations, since each brings an error
    of its own. A row with a missing value gets NaN and is not counted.

    >>> from solutions import ols
    >>> fit = ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]})
    >>> simultaneous_predictions(fit, {"x": [2, 4]}, "prediction").round(2)
       fit  lower  upper
    0  3.4  -0.86   7.66
    1  4.6   0.34   8.86
    """
    check_fit(fit, "simultaneous_predictions")
    check_choice("interval", interval, ("confidence", "prediction"))
    _check(method, alpha)
    table = fit.predict(new, interval, alpha, weights=weights)
    size = max(int(table["fit"].count()), 1)
    if method == "scheffe" and interval == "confidence":
        size = len(fit.model.names)
        _check_dimension(fit, size)
    stretch = multiplier(method, alpha, fit.df_inference, size) / t_critical(
        alpha, fit.df_inference
    )
    half = stretch * (table["upper"] - table["lower"]) / 2
    return table.assign(lower=table["fit"] - half, upper=table["fit"] + half)


def working_hotelling(fit: Fit, new: Any = None, *, alpha: float = 0.05) -> pd.DataFrame:
    """The band ``x'b +- sqrt(p F(p, n - p, 1 - alpha)) se(x'b)`` at new rows, or the fitted ones.

    It covers the whole true surface with probability 1 - alpha: exactly for a line or plane with
    an intercept, and at least that for curves, factors or a limited range of the predictors.

    >>> from solutions import ols
    >>> fit = ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]})
    >>> working_hotelling(fit, {"x": [3]}).round(2)
       fit  lower  upper
    0  4.0   2.25   5.75
    """
    check_fit(fit, "working_hotelling")
    return simultaneous_predictions(fit, new, method="scheffe", alpha=alpha)


def _check(method: str, alpha: float) -> None:
    check_choice("method", method, _METHODS)
    check_alpha(alpha)
