"""Plots that check a fit's assumptions.

Each labels its ``labels`` most extreme rows with the data's index. A weighted fit shows its
residuals times the root weights. The red curve, where there is one, is a local mean.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import special

from solutions.common.arrays import Array
from solutions.common.errors import check_alpha, check_count
from solutions.core.fit import Fit
from solutions.design.formula import parse
from solutions.diagnostics.influence_measures import leave_one_out
from solutions.diagnostics.linearity import partial_residuals
from solutions.diagnostics.row_values import order_of, sorting
from solutions.plots import scatter
from solutions.plots.canvas import BLUE, GREY, INK, RED, SKY, axes, finish
from solutions.plots.scatter import check_plot, cloud, label_largest, trend

__all__ = [
    "actual_vs_fitted",
    "partial_residual",
    "qq",
    "residual_histogram",
    "residual_order",
    "residuals",
    "scale_location",
]

_SIMULATED_ROWS, _SIMULATIONS = 1000, 999


def residuals(fit: Fit, against: Any = None, *, labels: int = 3, ax: Axes | None = None) -> Axes:
    """Residuals against the fitted values, or ``against`` a column of the model or other values.

    A right model gives a level band of even width.
    """
    check_plot(fit, "residuals", labels)
    values = fit.fittedvalues.rename(_fitted(fit)) if against is None else order_of(fit, against)
    (x, levels), e = scatter.positions(values), fit.weighted_resid.to_numpy()
    ax = cloud(ax, x, e)
    ax.axhline(0, color=GREY, linewidth=0.8)
    if levels is None:
        trend(ax, x, e)
    scatter.mark_axis(ax, values, levels)
    label_largest(ax, x, e, fit.design.index, np.abs(e), labels)
    name = "given values" if values.name is None else values.name
    title = f"Residuals against {'fitted values' if against is None else name}"
    return finish(ax, name, _residual(fit), title)


def scale_location(fit: Fit, *, labels: int = 3, ax: Axes | None = None) -> Axes:
    """The root of each absolute standardised residual against its fitted value.

    Under constant variance the trend is level, at about 0.82 for normal errors.
    """
    check_plot(fit, "scale_location", labels)
    x, y = fit.fittedvalues.to_numpy(), np.sqrt(np.abs(leave_one_out(fit).standardized))
    ax = cloud(ax, x, y)
    trend(ax, x, y)
    ax.set_ylim(bottom=0)
    label_largest(ax, x, y, fit.design.index, y, labels)
    return finish(ax, _fitted(fit), "√|standardised residual|", "Scale-location")


def qq(
    fit: Fit,
    *,
    envelope: bool = True,
    alpha: float = 0.05,
    seed: int = 0,
    labels: int = 3,
    ax: Axes | None = None,
) -> Axes:
    """The sorted standardised residuals against the normal quantiles at (i - 1/2) / n.

    With normal errors each point has chance 1 - alpha of lying in the envelope, so a few stray
    outside it. Up to 1,000 rows it is simulated for this design; beyond, it is that of a normal
    sample, which is somewhat wider. A clustered fit gets none, since its errors are dependent.
    """
    check_plot(fit, "qq", labels)
    check_alpha(alpha)
    check_count("seed", seed, least=0)
    r, ax = leave_one_out(fit).standardized, axes(ax)
    order = np.argsort(r, kind="stable")[: np.isfinite(r).sum()]
    n = len(order)
    if n:
        x, y, shown = special.ndtri((np.arange(n) + 0.5) / n), r[order], _ranks_to_show(n)
        if envelope and fit.n_clusters is not None:
            scatter.remark(ax, "no envelope: the errors are clustered")
        elif envelope:
            low, high = _envelope(fit, shown + 1, n, alpha, seed)
            ax.fill_between(x[shown], low, high, color=SKY, alpha=0.25, linewidth=0)
            scatter.remark(ax, f"pointwise {100 * (1 - alpha):g}% envelope")
        ax.plot(x[[0, -1]], x[[0, -1]], color=GREY, linewidth=0.8)
        cloud(ax, x[shown], y[shown])
        ax.collections[-1].set_alpha(0.9)  # the few points in the tails are the ones to read
        label_largest(ax, x, y, fit.design.index[order], np.abs(y), labels)
    else:
        scatter.say_undefined(ax)
    return finish(ax, "Normal quantile", "Standardised residual", "Normal Q-Q")


def _ranks_to_show(n: int) -> Any:
    """All ranks; or of very many, every one in the tails and a selection between."""
    if n <= scatter.MOST_POINTS:
        return np.arange(n)
    lower = np.geomspace(1, n / 2, 2000).astype(np.intp) - 1
    return np.unique(np.concatenate([lower, n - 1 - lower]))


def _envelope(fit: Fit, ranks: Any, n: int, alpha: float, seed: int) -> Array:
    """The 2 x len(ranks) limits of those order statistics of n standardised residuals."""
    tails = np.array([alpha / 2, 1 - alpha / 2])
    if fit.nobs > _SIMULATED_ROWS:
        return np.asarray(special.ndtri(special.betaincinv(ranks, n + 1 - ranks, tails[:, None])))
    Q, h = fit.basis(), fit.leverage.to_numpy()
    z = np.random.default_rng(seed).standard_normal((_SIMULATIONS, fit.nobs))
    e = z - z @ Q @ Q.T
    s = np.sqrt((e * e).sum(axis=1, keepdims=True) / fit.df_resid)
    r = np.sort(e[:, h < 1] / s / np.sqrt(1 - h[h < 1]), axis=1)
    return np.asarray(np.quantile(r, tails, axis=0, method="weibull"))


def residual_histogram(fit: Fit, *, bins: int | None = None, ax: Axes | None = None) -> Axes:
    """A histogram of the residuals, with the normal density of the same mean and variance."""
    check_plot(fit, "residual_histogram")
    if bins is None:
        bins = int(np.clip(2 * fit.nobs ** (1 / 3), 5, 80))
    check_count("bins", bins)
    e, ax = fit.weighted_resid.to_numpy(), axes(ax)
    if (sd := e.std()) > 1e-12 * np.abs(e).max():
        ax.hist(e, bins, density=True, color=SKY, edgecolor="white", linewidth=0.4)
        z = np.linspace(-3.5, 3.5, 141)
        ax.plot(e.mean() + sd * z, np.exp(-z * z / 2) / (sd * np.sqrt(2 * np.pi)), color=RED)
    else:
        scatter.say_undefined(ax)
    return finish(ax, _residual(fit), "Density", "Distribution of the residuals")


def residual_order(
    fit: Fit, order_by: Any = None, *, labels: int = 3, ax: Axes | None = None
) -> Axes:
    """Residuals in the order of the data, or of the times ``order_by``. Runs show dependence."""
    check_plot(fit, "residual_order", labels)
    index = fit.design.index
    if order_by is not None:
        values = order_of(fit, order_by)
    elif isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) and index.is_monotonic_increasing:
        values = pd.Series(index, name=index.name or "Date")
    else:
        values = pd.Series(fit.design.rows, name="Position in the data")
    order, (x, levels), e = (
        sorting(values),
        scatter.positions(values),
        fit.weighted_resid.to_numpy(),
    )
    ax = cloud(ax, x, e)
    ax.axhline(0, color=GREY, linewidth=0.8)
    if fit.nobs <= 500:
        ax.plot(x[order], e[order], color=BLUE, linewidth=0.7, alpha=0.6)
    scatter.mark_axis(ax, values, levels)
    label_largest(ax, x, e, index, np.abs(e), labels)
    name = "Order" if values.name is None else values.name
    return finish(ax, name, _residual(fit), "Residuals in order")


def partial_residual(fit: Fit, term: str, *, labels: int = 3, ax: Axes | None = None) -> Axes:
    """A term's component plus the residuals, against the term. The dashes are the component.

    A factor is shown by level, and a polynomial or spline against its variable.
    """
    check_plot(fit, "partial_residual", labels)
    component, y = partial_residuals(fit, term).to_numpy().T
    values = _term_values(fit, term, component)
    x, levels = scatter.positions(values)
    ax = cloud(ax, x, y)
    first = np.unique(x, return_index=True)[1]
    if levels is None:
        first = first[np.unique(np.linspace(0, len(first) - 1, 1000).astype(np.intp))]
        ax.plot(x[first], component[first], color=INK, linewidth=1, linestyle="--")
        trend(ax, x, y)
    else:
        ax.hlines(component[first], x[first] - 0.3, x[first] + 0.3, color=INK, linestyle="--")
    scatter.mark_axis(ax, values, levels)
    label_largest(ax, x, y, fit.design.index, np.abs(fit.weighted_resid.to_numpy()), labels)
    title = f"Partial residuals for {fit.model.term(term).name}"
    return finish(ax, values.name, "Component + residual", title)


def _term_values(fit: Fit, name: str, component: Array) -> pd.Series:
    """What to put on the horizontal axis for a term."""
    term, table = fit.model.term(name), fit.design.table
    if len(term.columns) == 1 and not term.factors:
        return pd.Series(fit.design.X[:, term.columns[0]], name=term.name)
    if table is not None:
        used = parse(fit.model.formula([term]), list(table.columns))
        if len(variables := list(used.variables(used.right).values())) == 1:
            values = table[variables[0]]
            return values.astype("category") if term.factors else values
    return pd.Series(component, name=f"Component of {term.name}")


def actual_vs_fitted(fit: Fit, *, labels: int = 3, ax: Axes | None = None) -> Axes:
    """The response against the fitted values, with the line on which they are equal."""
    check_plot(fit, "actual_vs_fitted", labels)
    x, y = fit.fittedvalues.to_numpy(), fit.design.y
    ax = cloud(ax, x, y)
    ax.plot([x.min(), x.max()], [x.min(), x.max()], color=INK, linewidth=1, linestyle="--")
    label_largest(ax, x, y, fit.design.index, np.abs(fit.weighted_resid.to_numpy()), labels)
    return finish(ax, _fitted(fit), fit.model.responses[0], "Actual against fitted")


def _fitted(fit: Fit) -> str:
    return f"Fitted {fit.model.responses[0]}"


def _residual(fit: Fit) -> str:
    return "Weighted residual" if fit.weighted else "Residual"
