"""The effect plot: what a model says about one variable, with the others held fixed."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from solutions.common.errors import RegressionError, check_alpha, check_choice, suggestion
from solutions.core.fit import Fit
from solutions.design import columns
from solutions.inference.reference_grid import (
    averaged_rows,
    levels,
    mean_table,
    predictors,
    variables,
)
from solutions.plots.canvas import GREY, PALETTE, axes, finish, legend, plain
from solutions.plots.scatter import check_plot, mark_axis, positions

__all__ = ["effect"]

_STEPS, _MOST_TICKS = 200, 500
_DASHES, _MARKERS = ("-", "--", "-.", ":"), "os^Dv"


def effect(
    fit: Fit,
    variable: str,
    by: str | None = None,
    *,
    alpha: float = 0.05,
    rug: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """The fitted mean against one variable, with pointwise 1 - alpha confidence limits.

    Every term that uses the variable moves with it, so a polynomial or spline is one curve. The
    other variables are held as in ``marginal_means``. A factor gets its adjusted means with bars.

    Args:
        fit: a least-squares fit with rows.
        variable: a variable of the formula, such as ``"x"`` in ``y ~ log(x) + g``.
        by: a second variable, to show an interaction: a curve for each of its levels, or for each
            of its quartiles if it is numeric.
        alpha: 0.05 gives 95% limits.
        rug: mark the observed values of a numeric variable along the axis.
    """
    check_plot(fit, "effect")
    check_alpha(alpha)
    check_choice("rug", rug, (True, False))
    table = predictors(fit)
    column = _variable(fit, table, variable)
    found = levels(fit, column)
    steps = _span(column) if found is None else found
    groups: list[dict[str, Any]] = [{}]
    if by is not None:
        second = _variable(fit, table, by)
        if second.name == column.name:
            raise RegressionError(f"by must be another variable than {column.name!r}.")
        groups = [{str(second.name): value} for value in _few_values(fit, second)]
    grid = pd.concat([steps.to_frame().assign(**group) for group in groups], ignore_index=True)
    means = mean_table(fit, averaged_rows(fit, grid), pd.Index(grid.iloc[:, 0]), alpha)

    ax, handles = axes(ax), []
    x = positions(steps)[0] if found is None else np.arange(len(steps), dtype=np.float64)
    styles = zip(range(len(groups)), cycle(PALETTE), cycle(_DASHES), cycle(_MARKERS))
    for i, colour, dashes, marker in styles:
        own = means.iloc[i * len(steps) : (i + 1) * len(steps)]
        if found is None:
            ax.fill_between(x, own["lower"], own["upper"], color=colour, alpha=0.2, linewidth=0)
            handles += ax.plot(x, own["estimate"], dashes, color=colour)
        else:
            at = x + 0.4 * (i - (len(groups) - 1) / 2) / len(groups)
            ax.vlines(at, own["lower"], own["upper"], color=colour, linewidth=2)
            handles += ax.plot(at, own["estimate"], marker, color=colour)
    if rug and found is None:
        seen = np.sort(positions(_continuous(column))[0])
        seen = seen[np.linspace(0, len(seen) - 1, min(len(seen), _MOST_TICKS)).astype(np.intp)]
        ax.vlines(seen, 0, 0.025, color=GREY, linewidth=0.6, transform=ax.get_xaxis_transform())
    mark_axis(ax, steps, None if found is None else [_label(level) for level in found])
    if by is not None:
        labels = [_label(value) for group in groups for value in group.values()]
        legend(ax, handles, labels, title=plain(second.name))
    return finish(ax, column.name, f"Fitted mean of {fit.model.responses[0]}")


def _variable(fit: Fit, table: pd.DataFrame, name: str) -> pd.Series:
    """A variable by its own name, or by that of a term which uses no other."""
    name = str(name)
    if name in table:
        return table[name]
    for term in fit.model.terms:
        if name in (term.name, *term.parts) and len(used := variables(fit, term.parts)) == 1:
            return table[used[0]]
    raise RegressionError(f"The model has no variable {name!r}. {suggestion(name, table.columns)}")


def _continuous(column: pd.Series) -> pd.Series:
    """Dates as pandas holds them, and anything else as floats."""
    if columns.is_date(column):
        return pd.to_datetime(column)
    return pd.Series(columns.as_numbers(column), name=column.name)


def _span(column: pd.Series) -> pd.Series:
    values = _continuous(column)
    if columns.is_date(values):
        return pd.Series(pd.date_range(values.min(), values.max(), _STEPS), name=column.name)
    return pd.Series(np.linspace(values.min(), values.max(), _STEPS), name=column.name)


def _few_values(fit: Fit, column: pd.Series) -> pd.Series:
    found = levels(fit, column)
    return (
        _continuous(column).quantile([0.25, 0.5, 0.75]).drop_duplicates()
        if found is None
        else found
    )


def _label(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else plain(value)
