"""Forward, backward and stepwise selection: one term in or out at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solutions.common.errors import (
    DataError,
    RegressionError,
    check_choice,
    check_count,
    counted,
    warn,
)
from solutions.selection.candidates import Candidates, Subset
from solutions.selection.partial_f_rule import FRule, partial_f
from solutions.selection.progress import Display, Progress
from solutions.selection.result import Selection, conclude, prepare, read_criterion, score_table
from solutions.selection.subset_loss import TITLES, Judge, Scored

_DIRECTIONS = {"both": "Stepwise", "forward": "Forward", "backward": "Backward"}


class Step(NamedTuple):
    """A model on the way, and the neighbours that were weighed against it."""

    model: Scored
    options: list[Scored]


@dataclass(frozen=True)
class Walk:
    """The rules of a greedy search, apart from any rows."""

    direction: str
    criterion: str
    start: Subset
    max_terms: int
    full_path: bool = False
    f_rule: FRule | None = None

    def steps(self, judge: Judge) -> Iterator[Step]:
        """Move to the best neighbour until none is better than the model in hand."""
        candidates, current, seen = judge.candidates, judge.score(self.start), {self.start}
        while True:
            may_add = self.direction != "backward" and len(current.subset) < self.max_terms
            terms = candidates.addable(current.subset) if may_add else []
            terms += candidates.droppable(current.subset) if self.direction != "forward" else []
            options = judge.neighbours(current.subset, terms)
            yield Step(current, options)
            useful = [
                o
                for o in options
                if o.loss < np.inf and (o.p > current.p or o.subset < current.subset)
            ]
            go_on = self.full_path or len(current.subset) > self.max_terms
            if self.f_rule:
                move = self.f_rule.choose(current, useful, judge.n, go_on)
            else:
                move = judge.best(useful if go_on and useful else [current, *useful])
            if move.subset in seen:
                if move.subset != current.subset:
                    warn("The search came back to an earlier model, so it stopped there.")
                return
            seen.add(move.subset)
            current = judge.score(move.subset)

    def chosen(self, judge: Judge, steps: Sequence[Step]) -> Scored:
        """The last model; of a full path, the best."""
        allowed = [step.model for step in steps if len(step.model.subset) <= self.max_terms]
        return judge.best(allowed) if self.full_path and allowed else steps[-1].model

    def __call__(self, candidates: Candidates) -> Subset:
        judge = Judge(candidates, self.criterion)
        return self.chosen(judge, list(self.steps(judge))).subset


@dataclass(frozen=True, repr=False, eq=False)
class Stepwise(Selection):
    """A ``Selection`` whose ``table`` has a row per step, the start being step 0.

    The columns are the ``action`` (add or drop) and its ``term``; the new model's ``size`` in
    terms, ``p``, ``rss`` and criteria; the move's partial ``F`` and nominal ``pvalue``; and
    ``chosen``. ``candidates`` has the same for every move that was weighed.
    """

    direction: str
    _steps: tuple[Step, ...]

    @property
    def candidates(self) -> pd.DataFrame:
        """Every move weighed, by (step, term), best first; ``chosen`` marks those made."""
        return self._candidates.copy()

    @cached_property
    def _candidates(self) -> pd.DataFrame:
        weighed = [
            (number, model, option)
            for number, (model, options) in enumerate(self._steps, start=1)
            for option in self._judge.ranked(options)
        ]
        table = self._moves([(model, option) for _, model, option in weighed])
        made = {(number, step.model.subset) for number, step in enumerate(self._steps)}
        table["step"] = [number for number, _, _ in weighed]
        table["chosen"] = np.array([(k, option.subset) in made for k, _, option in weighed], bool)
        if self.criterion == "F":
            table = table.sort_values(["step", "pvalue"], kind="stable")
        return table.set_index(["step", "term"])

    def _tabulate(self) -> pd.DataFrame:
        path = [step.model for step in self._steps]
        table = self._moves(list(zip([path[0], *path], path, strict=False)))
        table["chosen"] = [self._judge.candidates.names(m.subset) == self.terms for m in path]
        return table.rename_axis("step")

    def _moves(self, moves: Sequence[tuple[Scored, Scored]]) -> pd.DataFrame:
        judge, actions = self._judge, {0: "start", 1: "add", -1: "drop"}
        what = {
            "action": [actions[len(new.subset) - len(old.subset)] for old, new in moves],
            "term": ["".join(judge.candidates.names(a.subset ^ b.subset)) for a, b in moves],
            "size": [len(new.subset) for _, new in moves],
        }
        tests = pd.DataFrame([partial_f(*move, judge.n) for move in moves], columns=["F", "pvalue"])
        scores = score_table(judge, [new for _, new in moves])
        return pd.concat([pd.DataFrame(what), scores, tests], axis="columns")

    def _blocks(self) -> Sequence[str | pd.DataFrame]:
        by = TITLES.get(self.criterion, "partial F")
        return self._shown(f"{_DIRECTIONS[self.direction]} selection by {by}", ["action", "term"])


def stepwise(
    formula: str,
    data: Any,
    *,
    direction: str = "both",
    criterion: str = "aic",
    keep: Any = (),
    start: Any = None,
    max_terms: int | None = None,
    full_path: bool = False,
    alpha_enter: float | None = None,
    alpha_remove: float | None = None,
    f_enter: float | None = None,
    f_remove: float | None = None,
    weights: Any = None,
    missing: str = "drop",
    folds: Any = None,
    seed: Any = 0,
    progress: Display = True,
) -> Stepwise:
    """Add or drop one term at a time while that improves a criterion. The end is a local optimum.

    A factor moves whole, an interaction never stands without those of its main effects that the
    formula has, and every model uses the same rows. Ties go to the smaller model, then to the
    terms written first. Only a backward search needs more rows than candidate columns.

    Args:
        formula: the largest model, as in ``ols``.
        data: a DataFrame or a dict of columns.
        direction: ``"both"`` and ``"forward"`` start from ``keep``, ``"backward"`` from all terms.
        criterion: ``"aic"``, ``"aicc"``, ``"bic"``, ``"cp"``, ``"rsquared_adj"`` or ``"press"``
            (see ``criteria``); ``"cv"`` for k-fold error; ``"F"`` for partial F tests.
        keep: the names of terms that every model holds.
        start: the terms to start from instead.
        max_terms: the most terms that the chosen model may have, ``keep`` included.
        full_path: go forward or backward to the very end, and choose the best model on the way.
        alpha_enter: for ``"F"``, the p-value under which a term enters: 0.05 by default.
        alpha_remove: the p-value over which it leaves: 0.10, and never below ``alpha_enter``.
        f_enter: a threshold on F itself, instead of ``alpha_enter``.
        f_remove: likewise, and never above ``f_enter``.
        weights: as in ``ols``.
        missing: as in ``ols``.
        folds: for ``"cv"``, their number (10), or a label per row as a column name or values.
        seed: for dealing rows into folds.
        progress: whether to show progress after two seconds, or a function to take each line.
            Interrupting a search that has run so long returns the model reached.

    >>> from solutions import datasets
    >>> stepwise("y ~ x1 + x2 + x3 + x4", datasets.load("hald_cement"), criterion="bic").terms
    ('x1', 'x2')
    """
    check_choice("direction", direction, _DIRECTIONS)
    check_choice("full_path", full_path, (True, False))
    criterion = read_criterion(criterion, "F")
    levels = {"alpha_enter": alpha_enter, "alpha_remove": alpha_remove}
    levels |= {"f_enter": f_enter, "f_remove": f_remove}
    if criterion != "F" and any(level is not None for level in levels.values()):
        raise RegressionError("Levels to enter and remove have no effect without criterion='F'.")
    if full_path and (direction == "both" or criterion == "F"):
        raise RegressionError(
            "full_path needs direction='forward' or 'backward', and a criterion other than 'F'."
        )
    f_rule = FRule.of(**levels) if criterion == "F" else None
    candidates = prepare(
        formula, data, criterion, keep, folds=folds, seed=seed, weights=weights, missing=missing
    )
    first = candidates.everything if direction == "backward" else candidates.forced
    if start is not None:
        first = candidates.forced | candidates.named(start, "start")
    judge = Judge(candidates, criterion)
    if judge.fit(first).p >= judge.n:
        raise DataError(
            f"The starting model has {counted(len(candidates.columns_of(first)), 'column')} and "
            f"leaves no residual in {counted(judge.n, 'row')}. Use direction='forward' or 'both'."
        )
    limit = read_max_terms(max_terms, candidates)
    if direction == "forward" and len(first) > limit:
        raise RegressionError(f"start has more than max_terms={limit} terms, and none can leave.")

    walk, steps = Walk(direction, criterion, first, limit, full_path, f_rule), []
    with Progress(progress) as monitor:
        for step in walk.steps(judge):
            steps.append(step)
            monitor.report(f"Step {len(steps)}: {counted(len(step.model.subset), 'term')}")
    outcome = conclude(judge, walk.chosen(judge, steps), monitor.interrupted)
    return Stepwise(
        **outcome, criterion=criterion, _repeat=walk, direction=direction, _steps=tuple(steps)
    )


def read_max_terms(max_terms: int | None, candidates: Candidates) -> int:
    """The most terms that a model may have."""
    if max_terms is None:
        return len(candidates.columns)
    check_count("max_terms", max_terms, least=len(candidates.forced))
    return int(max_terms)
