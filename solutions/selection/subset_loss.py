"""A criterion as a search uses it: one loss per subset, to be made small."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solutions.common.arrays import Array
from solutions.common.errors import DataError, RegressionError, counted
from solutions.selection.candidates import Candidates, Subset
from solutions.selection.folds import learns_from_rows
from solutions.selection.submodels import Submodel

TITLES = {
    "aic": "AIC",
    "aicc": "AICc",
    "bic": "BIC",
    "cp": "Cp",
    "rsquared_adj": "adjusted R²",
    "press": "PRESS",
    "cv": "cross-validation",
}

# Stands in for the RSS of a perfect fit, so that the smaller of two such fits wins.
_PERFECT = 1e-300


class Scored(NamedTuple):
    """A subset with its RSS, its number of coefficients and its loss (infinite if undefined)."""

    subset: Subset
    rss: float
    p: int
    loss: float

    @property
    def complexity(self) -> tuple[int, int, list[int]]:
        """What breaks a tie: fewer coefficients, fewer terms, then terms written earlier."""
        return self.p, len(self.subset), sorted(self.subset)


class Judge:
    """Scores the subsets of ``candidates``. Every loss is on about the scale of AIC."""

    def __init__(self, candidates: Candidates, criterion: str) -> None:
        self.candidates, self.criterion = candidates, criterion
        self.submodels = candidates.submodels
        self.n = self.submodels.n
        self.tolerance = 1e-11 * self.n
        self.needs_rows = criterion in ("press", "cv")
        self.unscored: set[Subset] = set()
        self._fits: dict[Subset, Submodel] = {}
        if criterion == "cp" and not self.submodels.full.rss:
            raise DataError(
                f"Cp needs s² from the full model, which fits the {counted(self.n, 'row')} "
                "perfectly. Use criterion='bic' or 'cv', or offer fewer terms."
            )

    def fit(self, subset: Subset) -> Submodel:
        """The least-squares fit of a subset; the latest ones are remembered."""
        if subset not in self._fits:
            if len(self._fits) > 256:
                self._fits.clear()
            self._fits[subset] = self.submodels.fit(self.candidates.columns_of(subset))
        return self._fits[subset]

    @cached_property
    def full_variance(self) -> float:
        """s² of the full model; NaN if that is perfect."""
        full = self.submodels.full
        return full.rss / (self.n - full.p) if full.rss else np.nan

    def bound(self, rss: Any, p: Any) -> Array:
        """The loss given RSS and p, which rises with both; for PRESS and CV, a lower bound."""
        n, name = self.n, self.criterion
        misfit = n * np.log(np.maximum(rss / self.submodels.tss, _PERFECT))
        if name == "cp":
            loss = rss / self.full_variance + 2 * p
        elif name == "rsquared_adj":
            loss = misfit - n * np.log(np.maximum(n - p, 1))
        elif name == "aicc":
            extra = 2 * (p + 1) * (p + 2) / np.maximum(n - p - 2, 1)
            loss = np.where(n > p + 2, misfit + 2 * p + extra, np.inf)
        elif self.needs_rows:
            # No held-out error is below RSS, unless each fold learns columns of its own.
            unbounded = name == "cv" and self._relearns
            loss = np.where(unbounded | (rss == 0), n * np.log(_PERFECT) + p, misfit)
        else:
            loss = misfit + (np.log(n) if name == "bic" else 2) * p
        return np.where((p > 0) & (p < n), loss, np.inf)

    def score(self, subset: Subset) -> Scored:
        """Fit a subset and work out its loss."""
        model = self.fit(subset)
        loss = float(self.bound(model.rss, model.p))
        if self.needs_rows and loss < np.inf:
            total = self.submodels.press(model) if self.criterion == "press" else self.cv(subset)
            if np.isnan(total):
                self.unscored.add(subset)
                loss = np.inf
            elif total:
                loss = self.n * float(np.log(total / self.submodels.tss))
        return Scored(subset, model.rss, model.p, loss)

    def neighbours(self, subset: Subset, terms: Sequence[int]) -> list[Scored]:
        """The scores with each of ``terms`` switched in or out, by formula where that is safe."""
        columns, model = self.candidates.columns, self.fit(subset)
        rss = dict.fromkeys(terms, np.nan)
        if not self.needs_rows and model.rss:
            single = [term for term in terms if len(columns[term]) == 1]
            if entering := [term for term in single if term not in subset]:
                after = self.submodels.after_adding(model, [columns[t][0] for t in entering])
                rss.update(zip(entering, after.tolist(), strict=True))
            if model.columns == self.candidates.columns_of(subset):
                without = dict(
                    zip(model.columns, self.submodels.after_dropping(model), strict=True)
                )
                rss.update({t: float(without[columns[t][0]]) for t in single if t in subset})
        p = [model.p + (-1 if term in subset else 1) for term in terms]
        losses = self.bound(np.array([*rss.values()]), np.array(p)).tolist()
        return [
            Scored(subset ^ {term}, value, size, loss) if value > 0 else self.score(subset ^ {term})
            for (term, value), size, loss in zip(rss.items(), p, losses, strict=True)
        ]

    def best(self, options: Sequence[Scored]) -> Scored:
        """The option with the least loss; of those that tie with it, the simplest."""
        limit = min(option.loss for option in options) + self.tolerance
        return min((o for o in options if o.loss <= limit), key=lambda o: o.complexity)

    def ranked(self, options: Sequence[Scored]) -> list[Scored]:
        """The options from best to worst, with ties settled as in ``best``."""
        keys, leader = {}, -np.inf
        for option in sorted(options, key=lambda option: option.loss):
            leader = option.loss if option.loss > leader + self.tolerance else leader
            keys[option.subset] = (leader, option.complexity)
        return sorted(options, key=lambda option: keys[option.subset])

    def cv(self, subset: Subset) -> float:
        """The sum of squared held-out errors; NaN if some fold's training rows cannot fit it."""
        total, whole = 0.0, self.fit(subset)
        for train, test in self._splits:
            model = train.submodels.fit(train.columns_of(subset))
            if model.p < whole.p:
                return np.nan
            errors = model.residuals(test.X, test.design.y) * test.design.root_weights
            total += float(errors @ errors)
        return total if whole.rss else 0.0

    @cached_property
    def _relearns(self) -> bool:
        return learns_from_rows(self.candidates.design)

    @cached_property
    def _splits(self) -> list[tuple[Candidates, Candidates]]:
        fold = self.candidates.fold
        if fold is None or len(numbers := np.unique(fold)) < 2:
            raise RegressionError("Cross-validation needs rows from at least 2 folds.")
        return [self.candidates.split(fold == number) for number in numbers]
