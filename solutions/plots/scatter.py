"""Scatter plots of a fit's rows that stay readable however many there are."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm

from solutions.common.arrays import Array
from solutions.common.errors import check_count
from solutions.core.fit import Fit, check_fit
from solutions.plots.canvas import BLUE, GREY, INK, RED, SKY, axes, label_points, plain

MOST_POINTS = 5000
_CELLS = 160
_DENSITY = LinearSegmentedColormap.from_list("density", [SKY, BLUE, INK])


def check_plot(fit: Fit, function: str, labels: int = 0) -> None:
    """Refuse bad arguments before a figure is opened."""
    check_fit(fit, f"plots.{function}")
    check_count("labels", labels, least=0)
    _ = fit.design


def cloud(ax: Axes | None, x: Array, y: Array) -> Axes:
    """Draw the finite points. Of very many, draw one for each cell of a grid, darker if crowded."""
    ax = axes(ax)
    finite = np.isfinite(x) & np.isfinite(y)
    x, y = x[finite], y[finite]
    if not len(x):
        say_undefined(ax)
    elif len(x) <= MOST_POINTS:
        size, alpha = (18, 0.75) if len(x) <= 300 else (7, 0.45)
        ax.scatter(x, y, s=size, color=BLUE, alpha=alpha, linewidths=0)
    else:
        cells = _cell(x) * (_CELLS + 1) + _cell(y)
        _, first, counts = np.unique(cells, return_index=True, return_counts=True)
        order = np.argsort(counts, kind="stable")
        shown, norm = first[order], LogNorm(1, max(counts.max(), 10))
        colours = _DENSITY(norm(counts[order]))
        ax.scatter(x[shown], y[shown], s=8, c=colours, linewidths=0, rasterized=True)
        ax.margins(y=0.1)
        remark(ax, f"{len(x):,} rows; darker is denser")
    return ax


def _cell(values: Array) -> Any:
    return ((values - values.min()) / (np.ptp(values) or 1.0) * _CELLS).astype(np.intp)


def remark(ax: Axes, text: str) -> None:
    """Write a small note in the bottom right corner."""
    place: dict[str, Any] = {"ha": "right", "va": "bottom", "transform": ax.transAxes}
    place["bbox"] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
    ax.text(0.99, 0.01, plain(text), fontsize="x-small", color=GREY, **place)


def say_undefined(ax: Axes) -> None:
    """Explain an empty plot."""
    text = "Undefined: the fit is perfect"
    ax.text(0.5, 0.5, text, ha="center", va="center", color=GREY, transform=ax.transAxes)


def label_largest(ax: Axes, x: Array, y: Array, index: pd.Index, size: Array, count: int) -> None:
    """Label the ``count`` rows of greatest nonzero ``size``."""
    usable = np.flatnonzero(np.isfinite(x) & np.isfinite(y) & (size > 0))
    chosen = usable[np.argsort(-size[usable], kind="stable")[:count]]
    chosen = chosen[np.argsort(-y[chosen], kind="stable")]
    label_points(ax, x[chosen], y[chosen], index[chosen])


def trend(ax: Axes, x: Array, y: Array) -> None:
    """Draw a local mean: tricube-weighted lines, each through the nearest 30% to 70% of points."""
    finite = np.isfinite(x) & np.isfinite(y)
    if finite.sum() < 10 or not np.ptp(x[finite]):
        return
    x, y = x[finite], y[finite]
    low, span = x.min(), np.ptp(x)
    # Points that share an x are pooled, and so are neighbours when there are very many.
    places, group, counts = np.unique(
        np.round((x - low) / span, 9), return_inverse=True, return_counts=True
    )
    if len(places) > 1000:
        group = (np.cumsum(counts) - counts)[group] * 1000 // len(x)
        _, group, counts = np.unique(group, return_inverse=True, return_counts=True)
        places = np.bincount(group, (x - low) / span) / counts
    means = np.bincount(group, y) / counts
    if len(places) > 6:
        grid = np.linspace(places[0], places[-1], 60)
        places, means = grid, np.array([_local_line(places - at, means, counts) for at in grid])
    ax.plot(low + span * places, means, color=RED, linewidth=1.6, scaley=False)


def _local_line(offsets: Array, means: Array, counts: Any) -> float:
    order = np.argsort(np.abs(offsets))
    neighbours = np.clip(150, 0.3 * counts.sum(), 0.7 * counts.sum())
    last = max(int(np.searchsorted(np.cumsum(counts[order]), neighbours)), 4)
    weights = counts * (1 - np.abs(offsets / offsets[order[last]] / 1.001) ** 3).clip(min=0) ** 3
    root = np.sqrt(weights)
    return float(np.linalg.lstsq(np.column_stack([root, root * offsets]), root * means)[0][0])


def positions(values: pd.Series) -> tuple[Array, list[str] | None]:
    """Where values stand on an axis: numbers as they are, dates in days, levels by name."""
    from matplotlib.dates import date2num

    if isinstance(values.dtype, pd.PeriodDtype):
        values = values.dt.to_timestamp()
    if pd.api.types.is_datetime64_any_dtype(values):
        return np.asarray(date2num(values.dt.tz_localize(None).to_numpy())), None  # type: ignore[no-untyped-call]
    if pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values):
        return values.to_numpy(dtype=np.float64), None
    levels = pd.Categorical(values).remove_unused_categories()
    return levels.codes.astype(np.float64), [plain(level) for level in levels.categories]


def mark_axis(ax: Axes, values: pd.Series, levels: list[str] | None) -> None:
    """Put dates or the names of levels on the horizontal axis."""
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    if levels is not None:
        step = -(-len(levels) // 20)
        ax.set_xticks(range(0, len(levels), step), levels[::step], rotation=90 * (len(levels) > 6))
        ax.set_xlim(-0.5, len(levels) - 0.5)
    elif not pd.api.types.is_numeric_dtype(values):
        locator = AutoDateLocator()  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
