"""Plots of group means, intervals, confidence regions and the reach of the data."""

import warnings
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from solutions.common.arrays import Array
from solutions.common.errors import (
    ExtrapolationWarning,
    RegressionError,
    check_choice,
    listing,
    suggestion,
)
from solutions.core.fit import Fit, check_fit
from solutions.design import columns
from solutions.design.encoding import FormulaEncoder
from solutions.inference.confidence_regions import confidence_ellipsoid
from solutions.inference.hidden_extrapolation import extrapolation
from solutions.inference.simultaneous import simultaneous_intervals, working_hotelling
from solutions.plots.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALETTE,
    RED,
    SKY,
    axes,
    finish,
    label_points,
    legend,
    plain,
)
from solutions.plots.scatter import MOST_POINTS, check_plot, cloud, mark_axis, positions

__all__ = ["cell_means", "confidence_band", "confidence_ellipse", "data_region", "intervals"]

_MARKERS = "os^Dv"
_BOXES = {
    "marginal": ("marginal", ORANGE, "-"),
    "bonferroni": ("Bonferroni", GREEN, "--"),
    "scheffe": ("Scheffé", INK, ":"),
}


def cell_means(
    data: Any, response: str, across: str, lines: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """The mean response at each level of ``across``, with a line for each level of ``lines``.

    Parallel lines mean no interaction, and a break is an empty cell. The rows are drawn behind the
    means, unless there are thousands.
    """
    names = [response, across, *([] if lines is None else [lines])]
    if len(set(names)) < len(names):
        raise RegressionError(f"Name {len(names)} different columns, not {listing(names)}.")
    table = columns.pick(columns.as_table(data), names).dropna()
    if table.empty:
        raise RegressionError(f"No row has a value for each of {listing(names)}.")
    y = columns.as_numbers(table[response], "The response")
    x, levels = _levels(table[across])
    group, labels = (0 * x, [""]) if lines is None else _levels(table[lines])
    ax, handles = axes(ax), []
    for g, colour, marker in zip(range(len(labels)), cycle(PALETTE), cycle(_MARKERS)):
        own, shift = group == g, 0.25 * (g - (len(labels) - 1) / 2) / len(labels)
        if len(y) <= MOST_POINTS:
            ax.scatter(x[own] + shift, y[own], s=14, color=colour, marker=marker, alpha=0.35)
        means = pd.Series(y[own]).groupby(x[own]).mean().reindex(range(len(levels)))
        handles += ax.plot(means.index + shift, means, color=colour, marker=marker, markersize=8)
    mark_axis(ax, table[across], levels)
    if lines is not None:
        legend(ax, handles, labels, title=plain(lines), loc="upper left", bbox_to_anchor=(1, 1))
    return finish(ax, across, response)


def _levels(column: pd.Series) -> tuple[Array, list[str]]:
    levels = pd.Categorical(column).remove_unused_categories()
    return levels.codes.astype(np.float64), [plain(level) for level in levels.categories]


def intervals(tables: pd.DataFrame | Mapping[str, pd.DataFrame], *, ax: Axes | None = None) -> Axes:
    """A bar from ``lower`` to ``upper`` for each row of a table, or of several labelled tables."""
    named = dict(tables) if isinstance(tables, Mapping) else {"": tables}
    every = list(named.values())
    if not every or not all(
        isinstance(table, pd.DataFrame)
        and {"lower", "upper"} <= set(table.columns)
        and table.index.equals(every[0].index)
        for table in every
    ):
        raise RegressionError(
            "plots.intervals needs a table with the columns 'lower' and 'upper', or a dict of such "
            "tables with the same rows."
        )
    ax, rows, handles = axes(ax), np.arange(len(every[0])), []
    ax.axvline(0, color=GREY, linewidth=1)
    for i, (table, colour, marker) in enumerate(zip(every, cycle(PALETTE), cycle(_MARKERS))):
        height = rows + 0.6 * (i - (len(every) - 1) / 2) / len(every)
        middle = table.get("estimate", (table["lower"] + table["upper"]) / 2)
        ax.hlines(height, table["lower"], table["upper"], color=colour, linewidth=2)
        handles += ax.plot(middle, height, marker, color=colour)
    ax.set_yticks(rows, map(plain, every[0].index))
    ax.set_ylim(len(rows) - 0.5, -0.5)
    if len(named) > 1:
        legend(ax, handles, map(plain, named))
    return finish(ax, "Estimate and interval")


def confidence_ellipse(
    fit: Fit,
    pair: Any = None,
    *,
    alpha: float = 0.05,
    boxes: Sequence[str] = ("marginal",),
    ax: Axes | None = None,
) -> Axes:
    """The joint region of two coefficients or contrasts, beside boxes made of their intervals.

    ``pair`` may be left out if the fit has two slopes, or two coefficients in all. ``boxes`` are
    methods of ``simultaneous_intervals``.
    """
    check_fit(fit, "plots.confidence_ellipse")
    boxes = [boxes] if isinstance(boxes, str) else boxes
    for box in boxes:
        check_choice("boxes", box, _BOXES)
    if pair is None and fit.df_model == 2:
        pair = pd.DataFrame(np.eye(2), columns=list(fit.model.columns))
    region = confidence_ellipsoid(fit, pair, alpha=alpha)
    path, ax = region.boundary().to_numpy(), axes(ax)
    label = f"{100 * (1 - alpha):g}% joint region"
    ax.fill(*path.T, facecolor=(SKY, 0.35), edgecolor=BLUE, linewidth=1.5, label=label)
    ax.plot(*region.center, "o", color=BLUE)
    for box in boxes:
        limits = simultaneous_intervals(fit, pair, method=box, alpha=alpha)
        (left, bottom), (width, height) = limits["lower"], limits["upper"] - limits["lower"]
        name, colour, dashes = _BOXES[box]
        style: dict[str, Any] = {"edgecolor": colour, "linestyle": dashes, "linewidth": 1.4}
        ax.add_patch(Rectangle((left, bottom), width, height, fill=False, label=name, **style))
    ax.autoscale_view()
    ax.legend()
    return finish(ax, *region.center.index)


def confidence_band(fit: Fit, *, alpha: float = 0.05, ax: Axes | None = None) -> Axes:
    """The pointwise and Working-Hotelling bands of a line or curve in one numeric variable."""
    check_plot(fit, "confidence_band")
    design, encoder = fit.design, fit.model.encoder
    if design.table is not None and isinstance(encoder, FormulaEncoder):
        table = design.table[list(encoder.parsed.variables(encoder.parsed.right).values())]
    else:
        table = pd.DataFrame(design.X, columns=list(fit.model.columns))
    kinds = [dtype.kind for dtype in table.dtypes]
    if len(kinds) != 1 or kinds[0] not in "fiuM" or any(term.factors for term in fit.model.terms):
        raise RegressionError(
            "plots.confidence_band needs a model in one numeric variable. For any other, "
            "working_hotelling gives the band at the rows that you choose."
        )
    x = positions(table.iloc[:, 0])[0]
    span = table.iloc[:, 0].min(), table.iloc[:, 0].max()
    steps = (
        pd.date_range(*span, 200)
        if columns.is_date(table.iloc[:, 0])
        else np.linspace(x.min(), x.max(), 200)
    )
    grid = pd.DataFrame({table.columns[0]: steps})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ExtrapolationWarning)  # the plot shows any gap in the data
        whole, each = (
            working_hotelling(fit, grid, alpha=alpha),
            fit.predict(grid, "confidence", alpha),
        )
    at, level = positions(grid.iloc[:, 0])[0], f"{100 * (1 - alpha):g}%"
    ax = cloud(ax, x, design.y)
    for band, colour, label in ((whole, SKY, "Working-Hotelling"), (each, ORANGE, "pointwise")):
        style: dict[str, Any] = {"color": colour, "alpha": 0.45, "linewidth": 0, "zorder": 0.9}
        ax.fill_between(at, band["lower"], band["upper"], label=f"{level} {label}", **style)
    ax.plot(at, each["fit"], color=RED)
    mark_axis(ax, table.iloc[:, 0], None)
    ax.legend()
    return finish(ax, table.columns[0], fit.model.responses[0])


def data_region(
    fit: Fit,
    new: Any = None,
    pair: Sequence[str] | None = None,
    *,
    labels: int = 10,
    ax: Axes | None = None,
) -> Axes:
    """Two predictor columns: their ranges, the ellipse that bounds the data, and ``new`` rows.

    With more than two columns the ellipse is the shadow of an ellipsoid, so a flagged row may seem
    to lie inside it. The ``labels`` new rows of greatest leverage are named.
    """
    check_plot(fit, "data_region", labels)
    names, factor = list(fit.model.columns), fit.factor
    pair = names if pair is None else [pair] if isinstance(pair, str) else list(pair)
    if len(pair) != 2 or pair[0] == pair[1]:
        raise RegressionError(f"pair must name two of the predictor columns {listing(names)}.")
    for name in pair:
        if name not in names:
            raise RegressionError(f"The model has no column {name!r}. {suggestion(name, names)}")
    at = [names.index(name) for name in pair]
    verdict = None if new is None else extrapolation(fit, new)

    radius = np.sqrt(fit.coverage.largest - factor.intercept / factor.total_weight)
    turn = np.exp(np.linspace(0, 2j * np.pi, 200))
    shape = np.linalg.qr(factor.R[:, at], mode="r") * factor.scale[at]
    path = factor.mean[at] + radius * np.column_stack([turn.real, turn.imag]) @ shape
    ax = cloud(ax, *fit.design.X[:, at].T)
    ax.plot(*path.T, color=BLUE, linewidth=1.2, label="largest leverage in the data")
    corner, size = fit.coverage.lowest[at], (fit.coverage.highest - fit.coverage.lowest)[at]
    ax.add_patch(Rectangle(tuple(corner), *size, fill=False, ec=GREY, ls="--", label="ranges"))
    if verdict is not None:
        points = fit.model.encode(new)[0][:, at]
        flagged = (verdict["outside"] | verdict["hidden"]).fillna(False).to_numpy(dtype=bool)
        kinds = (~flagged, "s", GREEN, "new, covered"), (flagged, "X", RED, "new, extrapolated")
        for rows, marker, colour, label in kinds:
            if rows.any():
                ax.plot(*points[rows].T, marker, color=colour, markersize=8, label=label)
        far = verdict["leverage"].reset_index(drop=True).dropna().nlargest(labels).index
        label_points(ax, points[far, 0], points[far, 1], verdict.index[far])
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return finish(ax, *pair)
