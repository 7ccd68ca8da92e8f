"""The best subsets found so far, and the loss that a newcomer must beat."""

import numpy as np

from solutions.selection.candidates import Subset
from solutions.selection.subset_loss import Judge, Scored


class Leaderboard:
    """Keeps ``places`` subsets of at most ``max_terms`` terms: in all, or of each size."""

    def __init__(self, judge: Judge, places: int, by_size: bool, max_terms: int) -> None:
        self.judge, self.places, self.by_size = judge, places, by_size
        sizes = np.arange(len(judge.candidates.columns) + 1)
        self.cutoff = np.where(sizes <= max_terms, np.inf, -np.inf)
        """By number of terms, the loss that a subset must be under to be worth refitting."""
        self._groups: dict[int, list[Scored]] = {}
        fold, cells = judge.candidates.fold, judge.submodels.X.size
        fits = 1 if fold is None else 1 + len(np.unique(fold))
        self.refit_cost = 3e-4 * fits + 2e-8 * cells * judge.needs_rows
        """The nominal seconds that ``consider`` takes."""

    @property
    def leaders(self) -> list[Scored]:
        """The subsets kept, best first; size by size if they are kept that way."""
        return [leader for _, group in sorted(self._groups.items()) for leader in group]

    def consider(self, subset: Subset) -> None:
        """Refit a subset, and keep it if it earns a place."""
        size = len(subset)
        group = self._groups.setdefault(size if self.by_size else 0, [])
        if any(leader.subset == subset for leader in group):
            return
        scored = self.judge.score(subset)
        if not scored.loss < self.cutoff[size] or self._redundant(scored):
            return
        group[:] = self.judge.ranked([*group, scored])[: self.places]
        if len(group) == self.places:
            sizes = slice(size, size + 1) if self.by_size else slice(None)
            limit = group[-1].loss + self.judge.tolerance
            self.cutoff[sizes] = np.minimum(self.cutoff[sizes], limit)

    def _redundant(self, scored: Scored) -> bool:
        """Whether one of its terms is aliased with the rest, and so adds nothing."""
        candidates, subset = self.judge.candidates, scored.subset
        if scored.p == len(candidates.columns_of(subset)) + candidates.design.model.intercept:
            return False
        return any(self.judge.fit(subset - {t}).p == scored.p for t in candidates.droppable(subset))
