"""Plots for several responses: T² regions, H against E, and the residuals' distances."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from scipy import special

from solutions.common.errors import RegressionError, check_choice, check_count
from solutions.multivariate.diagnostics import residual_distances
from solutions.multivariate.eigenvalue_tests import MultivariateTest
from solutions.multivariate.fit import MultivariateFit, check_multivariate
from solutions.multivariate.hotelling_regions import ResponseRegion, ellipse, read_pair
from solutions.plots.canvas import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY, axes, finish
from solutions.plots.scatter import cloud, label_largest

__all__ = ["distance_qq", "hypothesis_error", "response_ellipse"]

_BOXES: dict[str, dict[str, Any]] = {
    "marginal": {"label": "marginal", "edgecolor": RED, "linestyle": "-"},
    "bonferroni": {"label": "Bonferroni", "edgecolor": GREEN, "linestyle": "--"},
    "hotelling": {"label": "T² intervals", "edgecolor": INK, "linestyle": ":"},
}
_MOST_QUANTILES = 4000


def response_ellipse(
    region: ResponseRegion,
    pair: Sequence[str] | None = None,
    *,
    boxes: Sequence[str] = ("bonferroni",),
    ax: Axes | None = None,
) -> Axes:
    """A region from ``response_region`` or ``coefficient_region``, with boxes of its intervals.

    With more than two responses, name a ``pair``: the ellipse is the region's shadow on those two.
    ``boxes`` are methods of ``response_intervals``.
    """
    if not isinstance(region, ResponseRegion):
        raise RegressionError(
            "plots.response_ellipse needs the result of response_region or coefficient_region, "
            f"not a {type(region).__name__}."
        )
    boxes = [boxes] if isinstance(boxes, str) else boxes
    for box in boxes:
        check_choice("boxes", box, _BOXES)
    at = read_pair(pair, region._error.labels)
    path, ax = region.boundary(pair), axes(ax)
    is_new = region.kind == "prediction"
    ax.fill(
        *path.to_numpy().T,
        facecolor=(ORANGE, 0.15) if is_new else (SKY, 0.5),
        edgecolor=ORANGE if is_new else BLUE,
        linewidth=1.5,
        label=f"{100 * (1 - region.alpha):g}% {region.kind} region",
    )
    ax.plot(*region.center.iloc[at], "o", color=BLUE)
    for box in boxes:
        lower, upper = region.intervals(box)[["lower", "upper"]].to_numpy()[at].T
        ax.add_patch(Rectangle(tuple(lower), *(upper - lower), fill=False, lw=1.3, **_BOXES[box]))
    ax.autoscale_view()
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return finish(ax, *path.columns)


def hypothesis_error(
    test: MultivariateTest, pair: Sequence[str] | None = None, *, ax: Axes | None = None
) -> Axes:
    """The mean squares H/q and E/(n - p) of a test, as ellipses in the plane of two responses.

    Under the null hypothesis both estimate Sigma. Along any direction, the ratio of their shadows
    is the square root of the F statistic of that combination. One restriction makes H a segment.
    """
    if not isinstance(test, MultivariateTest):
        raise RegressionError(
            "plots.hypothesis_error needs the result of multivariate_hypothesis or "
            f"multivariate_compare, not a {type(test).__name__}."
        )
    (q, df), error = test.df, test._error
    at, ax = read_pair(pair, error.labels), axes(ax)
    noise, signal = ellipse(error.root[:, at]) / df**0.5, ellipse(test._gap[:, at]) / q**0.5
    ax.fill(*noise.T, facecolor=(SKY, 0.5), edgecolor=BLUE, label=f"error, E/{df}")
    ax.plot(*signal.T, color=RED, linewidth=1.8, label=f"hypothesis, H/{q}")
    ax.legend()
    return finish(ax, *(error.labels[j] for j in at))


def distance_qq(fit: MultivariateFit, *, labels: int = 3, ax: Axes | None = None) -> Axes:
    """The rows' squared ``residual_distances`` against their quantiles under normal errors.

    The quantiles are those of the exact scaled beta distribution, which tends to chi-squared on m
    degrees of freedom. The ``labels`` most distant rows are named.
    """
    check_multivariate(fit, "plots.distance_qq")
    check_count("labels", labels, least=0)
    m, df = len(fit.responses), fit.df_resid
    if df == m:
        raise RegressionError("Every row has the same distance when n - p = m. Use more rows.")
    distances = residual_distances(fit)["distance_sq"].dropna().sort_values(kind="stable")
    n = len(distances)
    ranks = np.arange(n)
    if n > _MOST_QUANTILES:
        # Keep every row of the upper tail, where the plot is read, and thin the crowded rest.
        from_top = np.geomspace(1, n, _MOST_QUANTILES).round().astype(np.intp)
        ranks = np.union1d(n - from_top, ranks[n - min(labels, n) :])
    expected = df * special.betaincinv(m / 2, (df - m) / 2, (ranks + 0.5) / n)
    observed = distances.to_numpy()[ranks]
    ax = cloud(ax, expected, observed)
    ax.axline((0, 0), slope=1, color=GREY, linewidth=1)
    label_largest(ax, expected, observed, distances.index[ranks], observed, labels)
    return finish(ax, "Quantile under normal errors", "Squared distance of the residuals")
