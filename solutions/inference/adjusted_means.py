"""Adjusted means, also called estimated marginal means or least-squares means."""

from collections.abc import Sequence

import pandas as pd

from solutions.common.arrays import Array
from solutions.common.errors import FormulaError, RegressionError, check_alpha, listing, warn
from solutions.core.fit import Fit, check_fit
from solutions.design.model import Term
from solutions.inference.reference_grid import (
    averaged_rows,
    levels,
    mean_table,
    predictors,
    variables,
)


def marginal_means(fit: Fit, factor: str | Sequence[str], *, alpha: float = 0.05) -> pd.DataFrame:
    """The adjusted mean of each level: ``estimate``, ``se``, ``lower`` and ``upper``.

    As in R's emmeans, it is the model's prediction with each numeric variable at its unweighted
    mean, averaged with equal weights over the levels of the other factors. A variable with only two
    values counts as a factor. The means are on the scale of the formula's left side, and each
    interval covers with probability 1 - alpha on its own. A mean that needs an empty cell is NaN.

    Args:
        fit: a least-squares fit with rows.
        factor: a factor's name; or a list of names, or ``"a:b"``, for a mean in each cell.
        alpha: 0.05 gives 95% intervals.

    >>> from solutions import ols
    >>> data = {"g": list("aaabbb"), "x": [1, 2, 3, 3, 4, 5], "y": [1, 3, 2, 6, 5, 7]}
    >>> marginal_means(ols("y ~ g + x", data), "g")["estimate"].round(2).to_dict()
    {'a': 2.5, 'b': 5.5}
    """
    check_fit(fit, "marginal_means")
    check_alpha(alpha)
    index, rows = level_rows(fit, factor)
    return mean_table(fit, rows, index, alpha)


def factor_term(fit: Fit, name: str) -> Term:
    """The term called ``name``, or else the factor that ``C(...)`` makes of that variable."""
    try:
        return fit.model.term(name)
    except FormulaError:
        for term in fit.model.terms:
            if term.factors and fit.has_rows and variables(fit, term.parts) == [name]:
                return term
        raise


def level_rows(fit: Fit, factor: str | Sequence[str]) -> tuple[pd.Index, Array]:
    """The levels of one or more factors, and the ``averaged_rows`` at them."""
    table = predictors(fit)
    names: list[str] = []
    for given in factor if isinstance(factor, list | tuple) else [factor]:
        name = str(given)
        names += [name] if name in table else variables(fit, fit.model.term(name).parts)
    if not names or len(set(names)) < len(names):
        raise RegressionError("Name one factor, or several different ones.")
    found = []
    for name in names:
        if (own := levels(fit, table[name])) is None:
            raise RegressionError(
                f"{name!r} is numeric, not a factor. Make it one with C(...) or in a column of its "
                "own, or draw its effect with plots.effect."
            )
        found.append(own)
    cells = pd.MultiIndex.from_product(found, names=names)
    _warn_of_interactions(fit, names)
    index = cells if len(names) > 1 else pd.Index(found[0].tolist(), name=names[0])
    return index, averaged_rows(fit, cells.to_frame(index=False))


def _warn_of_interactions(fit: Fit, names: list[str]) -> None:
    used = {term.name: set(variables(fit, term.parts)) for term in fit.model.terms}
    if above := [term for term, own in used.items() if own & set(names) and own - set(names)]:
        warn(
            f"The model has {listing(above)}, so the differences between levels of "
            f"{listing(names)} vary. These are averages over the other factors, with numeric "
            "variables at their means."
        )
