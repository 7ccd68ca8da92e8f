"""Plots that find the rows on which a fit depends. Each labels ``labels`` rows by their index."""

import numpy as np
from matplotlib.axes import Axes

from solutions.common.display import number
from solutions.common.errors import listing
from solutions.core.fit import Fit
from solutions.diagnostics import linearity
from solutions.diagnostics.influence_measures import leave_one_out
from solutions.diagnostics.outliers import influence_cutoffs
from solutions.plots import scatter
from solutions.plots.canvas import BLUE, GREY, INK, RED, axes, finish, plain
from solutions.plots.scatter import check_plot, cloud, label_largest

__all__ = ["added_variable", "cooks_distance", "leverage"]

_MOST_STEMS = 1000


def cooks_distance(
    fit: Fit, *, rules: str = "sensitive", labels: int = 3, ax: Axes | None = None
) -> Axes:
    """Each row's Cook's distance, with the cut-off of ``influence_cutoffs(fit, rules)``.

    Of more than 1,000 rows, each stem is the tallest of a run of neighbours.
    """
    check_plot(fit, "cooks_distance", labels)
    cutoff = influence_cutoffs(fit, rules)["cooks_d"]
    D, x, ax = leave_one_out(fit).cooks_d, fit.design.rows.astype(np.float64), axes(ax)
    if defined := np.flatnonzero(np.isfinite(D)).tolist():
        runs = np.array_split(defined, min(len(defined), _MOST_STEMS))
        shown = [run[D[run].argmax()] for run in runs]
        ax.vlines(x[shown], 0, D[shown], color=BLUE, linewidth=1.5 if len(shown) < 150 else 0.6)
        ax.axhline(cutoff, color=RED, linewidth=1, linestyle="--")
        ax.set_ylim(0, 1.15 * max(D[shown].max(), cutoff))
        label_largest(ax, x, D, fit.design.index, D, labels)
        _name_pinned_rows(ax, fit)
    else:
        scatter.say_undefined(ax)
    title = f"Cook's distance (cut-off {number(cutoff, 2)})" if defined else "Cook's distance"
    return finish(ax, "Position in the data", "Cook's distance", title)


def leverage(
    fit: Fit, *, rules: str = "sensitive", labels: int = 3, ax: Axes | None = None
) -> Axes:
    """Standardised residuals against leverage, with contours of Cook's distance at 0.5 and 1.

    The dotted lines are the residuals -2 and 2 and the leverage of ``influence_cutoffs``. The
    labelled rows have the largest Cook's distances.
    """
    check_plot(fit, "leverage", labels)
    cutoff, deleted = influence_cutoffs(fit, rules)["leverage"], leave_one_out(fit)
    h, r = deleted.leverage, deleted.standardized
    ax = cloud(ax, h, r)
    if (defined := np.isfinite(r)).any():
        right = min(1.12 * max(h[defined].max(), cutoff), 1.03)
        top = 1.15 * max(np.abs(r[defined]).max(), 2)
        ax.set(xlim=(0, right), ylim=(-top, top))
        for level in (-2, 2):
            ax.axhline(level, color=GREY, linewidth=0.8, linestyle=":")
        ax.axvline(cutoff, color=GREY, linewidth=0.8, linestyle=":")
        grid = np.linspace(0, min(right, 1), 300)[1:]
        for distance in (0.5, 1.0):
            curve = np.sqrt(distance * len(fit.model.names) * (1 - grid) / grid)
            if curve[-1] < 0.95 * top:
                ax.plot(grid, curve, grid, -curve, color=RED, linewidth=0.9, linestyle="--")
                at = np.argmax(curve < 0.95 * top)
                text = f"D = {distance:g} "
                ax.text(grid[at], -curve[at], text, color=RED, fontsize="x-small", ha="right")
        ax.locator_params(axis="x", nbins=5)
        label_largest(ax, h, r, fit.design.index, deleted.cooks_d, labels)
        _name_pinned_rows(ax, fit)
    return finish(ax, "Leverage", "Standardised residual", "Residuals against leverage")


def added_variable(fit: Fit, coefficient: str, *, labels: int = 3, ax: Axes | None = None) -> Axes:
    """The response against one column, each less its fit on the other columns.

    The line's slope is the coefficient. The labelled rows are those whose removal changes it most.
    """
    check_plot(fit, "added_variable", labels)
    x, y = linearity.added_variable(fit, coefficient).to_numpy().T
    ax, slope = cloud(ax, x, y), fit.params.iloc[linearity.position(fit, coefficient)]
    ends = np.array([x.min(), x.max()])
    ax.plot(ends, slope * ends, color=INK, linewidth=1)
    pull = x * fit.design.root_weights * fit.weighted_resid.to_numpy() / leave_one_out(fit).room
    label_largest(ax, x, y, fit.design.index, np.nan_to_num(np.abs(pull), nan=np.inf), labels)
    xlabel, ylabel = (f"{n}, given the others" for n in (coefficient, fit.model.responses[0]))
    return finish(ax, xlabel, ylabel, f"Added variable: slope {number(slope)}")


def _name_pinned_rows(ax: Axes, fit: Fit) -> None:
    """Name the rows of leverage 1, which matter most and yet have no point to draw."""
    if len(pinned := fit.design.index[fit.leverage.to_numpy() == 1]):
        text = plain(f"Leverage 1, not drawn: {listing(pinned, most=3)}")
        ax.text(0.01, 0.99, text, va="top", fontsize="x-small", color=RED, transform=ax.transAxes)
