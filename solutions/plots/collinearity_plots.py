"""A plot of the variance inflation factors."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

from solutions.common.display import number
from solutions.common.errors import RegressionError, check_count
from solutions.core.fit import Fit, check_fit
from solutions.diagnostics.collinearity import vif
from solutions.plots.canvas import BLUE, GREY, axes, finish, plain

__all__ = ["vif_bars"]


def vif_bars(fit: Fit, *, most: int = 20, ax: Axes | None = None) -> Axes:
    """The ``most`` largest VIFs on a log scale from 1, with the customary marks at 5 and 10.

    >>> from solutions import datasets, ols
    >>> ax = vif_bars(ols("y ~ .", datasets.load("hald_cement")))
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['x4', 'x2', 'x3', 'x1']
    """
    check_fit(fit, "vif_bars")
    check_count("most", most)
    if not fit.df_model:
        raise RegressionError("The model has no predictors, so there are no VIFs to plot.")
    shown = vif(fit).nlargest(most)
    ax, places = axes(ax), np.arange(len(shown))
    bars = ax.barh(places, shown - 1, left=1, height=0.6, color=BLUE)
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
    ax.bar_label(bars, [number(v, 3) for v in shown], padding=4, fontsize="small", bbox=backing)
    for mark, style in ((5, ":"), (10, "--")):
        ax.axvline(mark, color=GREY, linestyle=style, linewidth=1, zorder=0.9)
    top = max(shown.max(), 10) ** 1.15
    ax.set(xscale="log", xlim=(1, top))
    if top < 1e5:
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if top < 1e3 else (1,)))
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set_yticks(places, [plain(name) for name in shown.index])
    ax.set_ylim(len(shown) - 0.5, -0.5)
    ax.grid(visible=False, axis="y")
    title = f"The {most} largest of {fit.df_model}" if most < fit.df_model else None
    return finish(
        ax, "Variance inflation factor (log scale; lines at 5 and 10)", "Predictor", title
    )
