"""Pictures of a search: its path, its best subsets and its stability."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator

from solutions.common.errors import RegressionError, check_choice, check_count
from solutions.plots.canvas import BLUE, GREY, ORANGE, RED, axes, finish, plain
from solutions.selection.best_subset_selection import BestSubsets
from solutions.selection.result import Selection
from solutions.selection.stability import Stability
from solutions.selection.stepwise_selection import Stepwise
from solutions.selection.subset_loss import TITLES

__all__ = ["inclusion_frequencies", "selection_path", "subset_map", "subset_scores"]

_MOST_LABELS = 30


def selection_path(search: Stepwise, ax: Axes | None = None) -> Axes:
    """The criterion (AIC for a search by F) at each step of ``stepwise``, with rival moves."""
    _check(search, Stepwise, "selection_path", "stepwise")
    ax, score = axes(ax), _score(search, None)
    table, rivals = search.table, search.candidates
    rivals = rivals[~rivals["chosen"]]
    steps = rivals.index.get_level_values("step")
    ax.plot(steps, rivals[score], "_", color=GREY, markersize=9, label="moves not made")
    ax.plot(table.index, table[score], "o-", color=BLUE, label="path")
    _ring(ax, table.index[table["chosen"]][0], table.loc[table["chosen"], score].iloc[0])
    if len(table) <= _MOST_LABELS:
        signs = table["action"].map({"start": "start", "add": "+ ", "drop": "− "})
        labels = [plain(sign + term) for sign, term in zip(signs, table["term"], strict=True)]
        ax.set_xticks(table.index, labels, rotation=40, ha="right", rotation_mode="anchor")
    ax.legend()
    return finish(ax, "Step", _title(score))


def subset_scores(search: BestSubsets, score: str | None = None, ax: Axes | None = None) -> Axes:
    """A column of a ``best_subsets`` table against p; Cp comes with the line Cp = p.

    Search with ``per_size`` to see every size. The chosen subset is ringed.
    """
    _check(search, BestSubsets, "subset_scores", "best_subsets")
    score = _score(search, score)
    ax, table = axes(ax), search.table
    ranked = table.sort_values(score, ascending=not score.startswith("rsquared"))
    best = ranked.drop_duplicates("size").sort_values("p").set_index("p")[score]
    ax.plot(table["p"], table[score], "o", color=GREY, alpha=0.6, label="subsets listed")
    ax.plot(best.index, best, "o-", color=BLUE, label="best listed of each size")
    if score == "cp":
        ax.plot(best.index, best.index, "--", color=ORANGE, label="Cp = p")
    chosen = table[table["chosen"]].iloc[0]
    _ring(ax, chosen["p"], chosen[score])
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend()
    return finish(ax, "Coefficients, p", _title(score))


def subset_map(search: BestSubsets, ax: Axes | None = None) -> Axes:
    """A row for each of the 30 best listed subsets, best on top, filled under its terms."""
    _check(search, BestSubsets, "subset_map", "best_subsets")
    ax, score = axes(ax), search.criterion
    values = search.table[score].sort_values(
        ascending=score != "rsquared_adj", kind="stable", na_position="first"
    )[:_MOST_LABELS]
    held = search.included.loc[values.index]
    if held.shape[1] > _MOST_LABELS:
        held = held.loc[:, held.any()]
    if held.size:
        colours = ListedColormap(["#f0f0f0", BLUE])
        ax.pcolormesh(held.to_numpy(float), cmap=colours, vmin=0, vmax=1, edgecolors="w", lw=1)
    names = [plain(name) for name in held.columns]
    ax.set_xticks(np.arange(len(names)) + 0.5, names, rotation=40, ha="right")
    ax.set_yticks(np.arange(len(values)) + 0.5, [f"{value:#.4g}" for value in values])
    ax.set_ylim(len(values), 0)
    ax.grid(False)
    return finish(ax, "Term", _title(score))


def inclusion_frequencies(stability: Stability, ax: Axes | None = None, *, most: int = 30) -> Axes:
    """A bar for each of the ``most`` terms that ``bootstrap_selection`` chose most often."""
    _check(stability, Stability, "inclusion_frequencies", "bootstrap_selection")
    check_count("most", most)
    ax, table = axes(ax), stability.table.head(most)
    share, chosen, at = table["frequency"], table["chosen"].to_numpy(bool), np.arange(len(table))
    if chosen.any():
        ax.barh(at[chosen], share[chosen], color=BLUE, label="in the model chosen from the data")
    if not chosen.all():
        ax.barh(
            at[~chosen], share[~chosen], color="w", edgecolor=GREY, hatch="//", label="not in it"
        )
    ax.set_yticks(at, [plain(name) for name in table.index])
    ax.set(xlim=(0, 1), ylim=(len(table), -1))
    if len(table):
        ax.legend(loc="lower right")
    return finish(ax, "Share of resamples in which the term was chosen", "Term")


def _check(result: object, kind: type, function: str, source: str) -> None:
    if not isinstance(result, kind):
        found = type(result).__name__
        raise RegressionError(f"{function} needs the result of {source}, not a {found}.")


def _score(search: Selection, score: str | None) -> str:
    if score is None:
        return "aic" if search.criterion == "F" else search.criterion
    check_choice("score", score, [c for c in ("rss", "rsquared", *TITLES) if c in search.table])
    return score


def _title(score: str) -> str:
    special = {"rss": "RSS", "rsquared": "R²", "rsquared_adj": "Adjusted R²"}
    return {**TITLES, **special, "cv": "Cross-validated mean squared error"}[score]


def _ring(ax: Axes, x: float, y: float) -> None:
    ax.plot(x, y, "o", markersize=13, fillstyle="none", mew=1.5, color=RED, label="chosen")
