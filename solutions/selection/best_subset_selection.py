"""Best subsets: the models that trying every subset would find."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import RegressionError, check_count, counted
from solutions.selection.branch_and_bound import Tree
from solutions.selection.candidates import Candidates, Subset
from solutions.selection.leaderboard import Leaderboard
from solutions.selection.progress import Display, Progress
from solutions.selection.result import Selection, conclude, prepare, read_criterion, score_table
from solutions.selection.stepwise_selection import Walk, read_max_terms
from solutions.selection.subset_loss import TITLES, Judge, Scored

# A forward search is only the opening move, so it stops here however many terms there are.
_MOST_OPENING_STEPS = 60


@dataclass(frozen=True)
class ExactSearch:
    """The rules of a best-subset search, apart from any rows."""

    criterion: str
    places: int
    by_size: bool
    max_terms: int
    max_minutes: float

    def leaderboard(self, judge: Judge) -> Leaderboard:
        """An empty board, closed to sizes that only aliased terms could fill."""
        candidates = judge.candidates
        room = min(judge.submodels.full.p, judge.n - 1) - judge.fit(candidates.forced).p
        most = len(candidates.forced.union(*candidates.needs)) + room
        return Leaderboard(judge, self.places, self.by_size, min(self.max_terms, most))

    def run(self, judge: Judge, board: Leaderboard, progress: Progress) -> None:
        """Fill the board with the true leaders, or refuse if that would take too long."""
        tree = Tree(judge, board, self._opening(judge, board))
        estimate = tree.probe(60 * self.max_minutes)
        if estimate is None:
            return
        if estimate > 60 * self.max_minutes:
            easier = ", search by 'aic' or 'bic'" if judge.needs_rows else ""
            raise RegressionError(
                f"An exact search of {counted(len(tree.order), 'candidate term')} would take over "
                f"{self.max_minutes:g} minutes, and perhaps far longer. Use stepwise or lasso "
                f"instead; or set a small max_terms{easier}, or raise max_minutes."
            )
        for done in accumulate(tree.search()):
            progress.report(f"Best subsets: about {min(done / estimate, 0.99):.0%} searched")

    def _opening(self, judge: Judge, board: Leaderboard) -> list[int]:
        """Seed the board from a forward search, and order the terms from strongest to weakest.

        Good leaders and strong terms near the root are what let the tree be cut early.
        """
        candidates = judge.candidates
        board.consider(candidates.forced)
        quick = Judge(candidates, "aic") if judge.needs_rows else judge
        most = min(self.max_terms, len(candidates.forced) + _MOST_OPENING_STEPS)
        order: list[int] = []
        met: list[Scored] = []
        for model, options in Walk("forward", "", candidates.forced, most, True).steps(quick):
            order += model.subset.difference(order, candidates.forced)
            met += sorted(options, key=lambda option: option.loss)[: self.places]
        for option in sorted(met, key=lambda option: option.loss):
            if judge.bound(option.rss, option.p) < board.cutoff[len(option.subset)]:
                board.consider(option.subset)
        rest = candidates.everything.difference(order, candidates.forced)
        return order + sorted(rest, key=lambda term: (len(candidates.needs[term]), term))

    def __call__(self, candidates: Candidates) -> Subset:
        judge = Judge(candidates, self.criterion)
        self.run(judge, board := self.leaderboard(judge), Progress())
        return judge.best(board.leaders or [judge.score(candidates.forced)]).subset


@dataclass(frozen=True, repr=False, eq=False)
class BestSubsets(Selection):
    """A ``Selection`` whose ``table`` has a row per subset.

    The columns are its ``terms``, ``size`` in terms, ``p``, ``rss``, criteria, and ``chosen``.
    """

    _leaders: tuple[Scored, ...]

    @property
    def included(self) -> pd.DataFrame:
        """For each row of ``table``, True under the terms that it holds."""
        candidates = self._judge.candidates
        held = [[t in m.subset for t in sorted(candidates.everything)] for m in self._leaders]
        return pd.DataFrame(held, columns=list(candidates.names(candidates.everything)), dtype=bool)

    def _tabulate(self) -> pd.DataFrame:
        candidates, subsets = self._judge.candidates, [model.subset for model in self._leaders]
        what = {"terms": [candidates.label(s) for s in subsets], "size": [len(s) for s in subsets]}
        table = pd.DataFrame(what).join(score_table(self._judge, self._leaders))
        return table.assign(chosen=[candidates.names(s) == self.terms for s in subsets])

    def _blocks(self) -> Sequence[str | pd.DataFrame]:
        return self._shown(f"Best subsets by {TITLES[self.criterion]}", ["terms"])


def best_subsets(
    formula: str,
    data: Any,
    *,
    criterion: str = "aic",
    keep: Any = (),
    top: int | None = None,
    per_size: int | None = None,
    max_terms: int | None = None,
    max_minutes: float = 10,
    weights: Any = None,
    missing: str = "drop",
    folds: Any = None,
    seed: Any = 0,
    progress: Display = True,
) -> BestSubsets:
    """Find exactly the subset of a formula's terms with the best criterion, by branch and bound.

    Factors, interactions, rows, ties and the arguments not listed here are as in ``stepwise``.
    A subset with a term that adds nothing to the span of its others is not listed.

    Args:
        criterion: as in ``stepwise``, but not ``"F"``. ``"press"`` and ``"cv"`` allow little
            pruning, so they reach about 20 terms where the others reach 50 or more.
        top: how many of the best subsets the ``table`` lists: 5 by default.
        per_size: list instead this many for each number of terms, as R's ``regsubsets`` does.
        max_minutes: refuse at once a search expected to take longer. The estimate counts
            operations in a sample of the tree, so it is rough but the same on every machine.

    >>> from solutions import datasets
    >>> best = best_subsets("y ~ x1 + x2 + x3 + x4", datasets.load("hald_cement"), per_size=1)
    >>> best.terms, best.table["terms"].tolist()[:3]
    (('x1', 'x2', 'x4'), ['1', 'x4', 'x1 + x2'])
    """
    criterion = read_criterion(criterion)
    if top is not None and per_size is not None:
        raise RegressionError("Give top for the best overall or per_size for each size, not both.")
    places = per_size if per_size is not None else 5 if top is None else top
    check_count("top" if per_size is None else "per_size", places)
    if not isinstance(max_minutes, numbers.Real) or not 0 < max_minutes <= np.inf:
        raise RegressionError(f"max_minutes must be a positive number, not {max_minutes!r}.")
    candidates = prepare(
        formula, data, criterion, keep, folds=folds, seed=seed, weights=weights, missing=missing
    )
    limit = read_max_terms(max_terms, candidates)
    search = ExactSearch(criterion, places, per_size is not None, limit, max_minutes)
    judge = Judge(candidates, criterion)
    board = search.leaderboard(judge)
    with Progress(progress) as monitor:
        search.run(judge, board, monitor)
    leaders = tuple(board.leaders)
    outcome = conclude(judge, judge.best(leaders) if leaders else None, monitor.interrupted)
    repeat = replace(search, places=1, by_size=False)
    return BestSubsets(**outcome, criterion=criterion, _repeat=repeat, _leaders=leaders)
