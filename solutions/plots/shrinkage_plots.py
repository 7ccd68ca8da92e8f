"""Coefficient paths and cross-validation curves of ridge, the lasso, PCR and PLS."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from solutions.common.display import number
from solutions.common.errors import RegressionError, check_count
from solutions.plots.canvas import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALETTE,
    RED,
    axes,
    finish,
    legend,
    plain,
)
from solutions.shrinkage.results import ShrinkagePath
from solutions.shrinkage.ridge_results import RidgePath
from solutions.shrinkage.tuning import Tuning

__all__ = ["coefficient_path", "tuning_curve"]


def coefficient_path(
    path: ShrinkagePath | Tuning[Any, Any],
    *,
    standardized: bool = True,
    labels: int = 7,
    ax: Axes | None = None,
) -> Axes:
    """Each slope against the penalty or the number of components: for ridge, the ridge trace.

    The ``labels`` slopes that grow largest are coloured and named, and the rest are grey.
    ``standardized=False`` shows the data's own units, in which slopes need not be comparable.
    """
    path = path.path if isinstance(path, Tuning) else path
    if not isinstance(path, ShrinkagePath):
        raise RegressionError(
            "coefficient_path needs a path, such as ridge_path or lasso_path returns, "
            f"not a {type(path).__name__}."
        )
    check_count("labels", labels, least=0)
    ax = axes(ax)
    slopes = path.standardized_params if standardized else path.params[list(path.model.columns)]
    slopes = slopes.sort_index()
    named = slopes.abs().max().nlargest(labels).loc[lambda size: size > 0].index
    rest = slopes.drop(columns=named)
    if rest.shape[1]:  # one line with gaps, which is quick however many columns there are
        x = np.tile([*rest.index, np.nan], rest.shape[1])
        y = np.vstack([rest.to_numpy(), np.full(rest.shape[1], np.nan)]).ravel(order="F")
        ax.plot(x, y, color="0.75", linewidth=0.8)
    marker = "o" if len(slopes) < 15 else None
    lines = []
    for j, name in enumerate(named):
        style = ("-", "--", ":")[j // len(PALETTE) % 3]
        lines += ax.plot(slopes[name], color=PALETTE[j % len(PALETTE)], ls=style, marker=marker)
    if lines:
        legend(ax, lines, map(plain, named), loc="center left", bbox_to_anchor=(1, 0.5))
    ax.axhline(0, color=GREY, linewidth=0.8, zorder=1)
    ylabel = "Standardised coefficient" if standardized else "Coefficient"
    return finish(ax, _tuning_axis(ax, slopes.index), ylabel)


def tuning_curve(result: Tuning[Any, Any] | RidgePath, *, ax: Axes | None = None) -> Axes:
    """Cross-validated error against the penalty or the number of components.

    For the result of ``lasso_cv`` and its like: a band of one standard error, and both rules'
    choices. For a ``ridge_path``: the leave-one-out and generalised cross-validation errors.
    """
    if not isinstance(result, Tuning | RidgePath):
        raise RegressionError(
            "tuning_curve needs the result of ridge_path, or of lasso_cv or another _cv function, "
            f"not a {type(result).__name__}."
        )
    ax, table = axes(ax), result.table.sort_index()
    marker = "o" if len(table) < 35 else None
    if isinstance(result, RidgePath):
        ax.plot(table["loo"], color=BLUE, marker=marker, label="leave-one-out")
        ax.plot(table["gcv"], color=ORANGE, linestyle="--", label="GCV")
        response = result.model.responses[0]
    else:
        mse, se = table["mse"], table["se"]
        band = "± one standard error"
        ax.fill_between(table.index, mse - se, mse + se, color=BLUE, alpha=0.2, lw=0, label=band)
        ax.plot(mse, color=BLUE, marker=marker, label="cross-validated error")
        least, simple = (
            f"{float(number(value, 3)):g}" for value in (result.minimum, result.one_se)
        )
        ax.axvline(result.minimum, color=RED, linestyle="--", label=f"minimum: {least}")
        ax.axvline(result.one_se, color=INK, linestyle=":", label=f"one-SE rule: {simple}")
        response = result.fit.model.responses[0]
    ax.legend(frameon=True, framealpha=0.9, edgecolor="none")
    return finish(ax, _tuning_axis(ax, table.index), f"Mean squared error in {response}")


def _tuning_axis(ax: Axes, grid: pd.Index) -> str:
    """Set the horizontal scale, on which a penalty of 0 still has a place, and give its label."""
    if grid.name != "penalty":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        return "Number of components"
    positive = grid[grid > 0]
    if len(positive) == len(grid):
        ax.set_xscale("log")
    elif len(positive) and positive.max() > 200 * positive.min():
        ax.set_xscale("symlog", linthresh=10 ** np.ceil(np.log10(positive.min())))
        ax.set_xlim(0, positive.max())
    return "Penalty λ"
