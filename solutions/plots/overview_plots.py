"""The nine panels that sum up a fit."""

import warnings

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation

from solutions.common.display import number
from solutions.common.errors import RegressionWarning, check_alpha
from solutions.core.fit import Fit
from solutions.plots import influence_plots, residual_plots
from solutions.plots.canvas import GREY, finish
from solutions.plots.collinearity_plots import vif_bars
from solutions.plots.inference_plots import intervals
from solutions.plots.scatter import check_plot

__all__ = ["overview"]

PANELS = {
    "residuals": "Residuals against fitted values. A right mean gives a level band.",
    "qq": "Normal Q-Q plot. Normal errors follow the line.",
    "scale_location": "Scale-location plot. A constant variance gives a level trend.",
    "residual_histogram": "Histogram of the residuals, with a normal curve.",
    "cooks_distance": "Cook's distances. Look for rows that stand far above the rest.",
    "leverage": "Residuals against leverage. Influential rows lie in the right-hand corners.",
    "vif": "Variance inflation factors. 1 means no overlap with the other predictors.",
    "coefficients": "Coefficients with their intervals.",
    "actual_vs_fitted": "Actual against fitted values. A good fit stays near the line.",
}
_MOST_BARS = 12
# In points. The layout is settled only on drawing, so labels allow for the least room.
_SMALLEST_PANEL, _LETTER, _LINE = (170, 160), 5.2, 10


def overview(fit: Fit, *, alpha: float = 0.05) -> Figure:
    """A new 3 x 3 figure: four plots of the residuals, two of influence, and three of the model.

    Of many predictors it shows the 12 largest VIFs and the 12 slopes with the largest ``|t|``.

    >>> from solutions import datasets, ols
    >>> len(overview(ols("Y ~ .", datasets.load("nineteen_rows"))).axes)
    9
    """
    check_plot(fit, "overview")
    check_alpha(alpha)
    figure, grid = plt.subplots(3, 3, figsize=(10.5, 9), layout="constrained")
    for name, ax in zip(PANELS, grid.flat, strict=True):
        draw_panel(name, fit, alpha, ax)
    return figure


def draw_panel(name: str, fit: Fit, alpha: float, ax: Axes) -> None:
    """Draw one of ``PANELS``, with names cut short enough to leave room for the data."""
    if name not in ("vif", "coefficients"):
        module = influence_plots if name in influence_plots.__all__ else residual_plots
        getattr(module, name)(fit, ax=ax)
        ax.locator_params(axis="x", nbins=5)
    elif not fit.df_model:
        ax.text(0.5, 0.5, "The model has no predictors", ha="center", color=GREY)
        ax.set(xticks=[], yticks=[], title="VIF" if name == "vif" else "Slopes")
    else:
        (_vifs if name == "vif" else _slopes)(fit, alpha, ax)
        ax.set_yticks(ax.get_yticks(), [_cut(t.get_text(), 20) for t in ax.get_yticklabels()])
        ax.tick_params(axis="y", labelsize="small")
    if name == "actual_vs_fitted" and np.isfinite(fit.rsquared) and fit.model.intercept:
        ax.set_title(f"Actual against fitted (R² = {fit.rsquared:.3f})")
    for text in (ax.xaxis.label, ax.yaxis.label):
        text.set_text(_cut(text.get_text(), 34))
    for text in ax.texts:
        text.set_text(_cut(text.get_text(), 20 if isinstance(text, Annotation) else 48))
        text.set_in_layout(False)
    if name not in ("vif", "coefficients"):
        _part_labels(ax)
    finish(ax)


def _part_labels(ax: Axes) -> None:
    """Move row labels up or down until none covers another, allowing for their lengths."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    width, height = _SMALLEST_PANEL
    placed: list[tuple[float, float, float]] = []
    for label in ax.texts:
        if not isinstance(label, Annotation) or label.anncoords != "offset points":
            continue
        x = width * (label.xy[0] - left) / (right - left)
        y = height * (label.xy[1] - bottom) / (top - bottom)
        length = 5 + _LETTER * _width(label.get_text())
        side = -1 if x + length > width and x > width / 2 else 1
        start, end = sorted((x, x + side * length))
        taken = [level for a, b, level in placed if start < b and a < end]
        step = _LINE / 2 * (1 if y < height / 2 else -1)
        shift = 0.0
        while any(abs(y + shift - level) < _LINE for level in taken):
            shift += step
        placed.append((start, end, y + shift))
        label.set(position=(5 * side, shift), horizontalalignment="left" if side > 0 else "right")


def _vifs(fit: Fit, alpha: float, ax: Axes) -> None:
    with warnings.catch_warnings(action="ignore", category=RegressionWarning):
        vif_bars(fit, most=_MOST_BARS, ax=ax)
    label = f"{'' if fit.model.intercept else 'Uncentred '}VIF (log scale)"
    finish(ax, label, "", ax.get_title() or "Variance inflation")


def _slopes(fit: Fit, alpha: float, ax: Axes) -> None:
    table = fit.coef_table(alpha).iloc[int(fit.model.intercept) :]
    shown, scale = table[["estimate", "lower", "upper"]], fit.factor.scale
    standardised = bool(table["standardized"].notna().all())
    if standardised:
        shown = shown.mul(scale[:-1] / scale[-1], axis="index")
    strongest = np.argsort(-table["t"].abs().fillna(0).to_numpy(), kind="stable")[:_MOST_BARS]
    intervals(shown.iloc[np.sort(strongest)], ax=ax)
    ax.locator_params(axis="x", nbins=4)
    title = f"{100 * (1 - alpha):g}% intervals"
    if len(table) > _MOST_BARS:
        title = f"{title}: {_MOST_BARS} of {number(len(table))}"
    finish(ax, "Standardised slope" if standardised else "Slope", None, title)


def _width(text: str) -> int:
    """The length of a text in letters; a Chinese character counts twice."""
    return len(text) + sum(c >= "\u2e80" for c in text)


def _cut(text: str, most: int) -> str:
    """Text with its middle left out if it is too wide."""
    most = int(most * len(text) / (_width(text) or 1))
    if len(text) <= most:
        return text
    head, tail = text[: most // 2].rstrip("\\"), text[1 - most // 2 :]
    return head + "…" + "\\" * tail.startswith("$") + tail
