"""Plots of a Box-Cox profile, of Huber's weights and of a bootstrap distribution."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from solutions.common.display import number
from solutions.common.errors import RegressionError, check_count, suggestion
from solutions.plots.canvas import BLUE, GREY, INK, RED, SKY, axes, finish, label_points
from solutions.remedies.bootstrap_resampling import Bootstrap
from solutions.remedies.box_cox_transformation import BoxCox
from solutions.remedies.huber_regression import HuberFit

__all__ = ["bootstrap_histogram", "box_cox_profile", "huber_weights"]

_MOST_POINTS = 5000


def box_cox_profile(result: BoxCox, *, zoom: bool = True, ax: Axes | None = None) -> Axes:
    """The profile log-likelihood of ``box_cox(fit)``, with its peak and interval.

    ``zoom=False`` shows all the powers that were searched, and not only those near the peak.

    >>> from solutions import box_cox, datasets, ols
    >>> box_cox_profile(box_cox(ols("foodexp ~ income", datasets.load("engel")))).get_ylabel()
    'Profile log-likelihood'
    """
    _check(result, BoxCox, "box_cox_profile", "box_cox(fit)")
    profile, ax = result.profile, axes(ax)
    peaked = result.power not in result.bounds
    if zoom and peaked:
        profile = profile[profile >= result.llf - 12 * (result.llf - result.cutoff)]
    low, high = np.fmax(result.lower, result.bounds[0]), np.fmin(result.upper, result.bounds[1])
    ax.plot(profile.index, profile.to_numpy(), color=BLUE)
    level = f"{100 * (1 - result.alpha):g}% interval"
    if peaked:
        ax.axvspan(low, high, color=SKY, alpha=0.25, linewidth=0, label=level)
        ax.axhline(result.cutoff, color=GREY, linestyle="--", linewidth=1)
    ax.plot(result.power, result.llf, "o", color=RED, label=f"best: {number(result.power, 3)}")
    ax.ticklabel_format(useOffset=False)
    ax.legend(loc="lower center" if zoom else "best", frameon=True, framealpha=1, edgecolor="none")
    return finish(ax, "Box-Cox power", "Profile log-likelihood")


def huber_weights(result: HuberFit, *, labels: int = 3, ax: Axes | None = None) -> Axes:
    """Each row's weight in ``huber(fit)``, naming the ``labels`` lowest.

    Of more than 5,000 rows, the 2,500 lowest weights and 2,500 evenly spaced rows are drawn.

    >>> from solutions import datasets, huber, ols
    >>> ax = huber_weights(huber(ols("STACKLOSS ~ .", datasets.load("stackloss"))))
    >>> [text.get_text() for text in ax.texts]
    ['20', '3', '2']
    """
    _check(result, HuberFit, "huber_weights", "huber(fit)")
    check_count("labels", labels, least=0)
    weights, ax = result.weights, axes(ax)
    w, n = weights.to_numpy(), len(weights)
    lowest, shown, title = np.argsort(w, kind="stable"), np.arange(n), None
    if n > _MOST_POINTS:
        half = _MOST_POINTS // 2
        shown = np.union1d(lowest[:half], np.linspace(0, n - 1, half).astype(int))
        title = f"The {half:,} lowest weights, and {half:,} rows of all {n:,}"
    ax.scatter(shown, w[shown], s=20 if n < 500 else 4, color=BLUE)
    ax.set_ylim(0, 1.05)
    ax.xaxis.set_major_locator(MaxNLocator(nbins=5, integer=True))
    named = lowest[:labels][w[lowest[:labels]] < 1]
    label_points(ax, named, w[named], weights.index[named])
    return finish(ax, "Row, counted from 0", "Huber weight", title)


def bootstrap_histogram(
    result: Bootstrap,
    coefficient: str | None = None,
    *,
    alpha: float = 0.05,
    ax: Axes | None = None,
) -> Axes:
    """The resampled values of a ``coefficient`` (by default the last) and its percentile interval.

    >>> from solutions import bootstrap, datasets, ols
    >>> bootstrap_histogram(bootstrap(ols("foodexp ~ income", datasets.load("engel")))).get_xlabel()
    'Coefficient of income'
    """
    _check(result, Bootstrap, "bootstrap_histogram", "bootstrap(fit)")
    names = list(result.params.index)
    name = names[-1] if coefficient is None else coefficient
    if name not in names:
        raise RegressionError(f"The model has no coefficient {name!r}. {suggestion(name, names)}")
    lower, upper = result.conf_int(alpha).to_numpy()[names.index(name)]
    ax = axes(ax)
    ax.hist(result.draws[name], bins=40, color=SKY)
    ax.axvline(result.params[name], color=RED, label="estimate")
    for limit, label in ((lower, f"{100 * (1 - alpha):g}% interval"), (upper, None)):
        ax.axvline(limit, color=INK, linestyle="--", linewidth=1, label=label)
    ax.margins(y=0.25)
    ax.legend(loc="upper center", ncols=2, frameon=True, framealpha=1, edgecolor="none")
    return finish(
        ax, f"Coefficient of {name}", "Resamples", f"{result.method.capitalize()} bootstrap"
    )


def _check(result: object, kind: type, function: str, call: str) -> None:
    if not isinstance(result, kind):
        raise RegressionError(
            f"{function} needs the result of {call}, not a {type(result).__name__}."
        )
