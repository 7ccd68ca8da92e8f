"""What a search returns, and the checks that every search makes on its way in and out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from solutions.common.display import Printable
from solutions.common.errors import DataError, RegressionError, check_choice, counted, warn
from solutions.core.fit import Fit
from solutions.core.least_squares import fit_design
from solutions.design.design_matrix import build_design
from solutions.design.encoding import FormulaEncoder
from solutions.selection.candidates import Candidates, Subset
from solutions.selection.folds import assign_folds
from solutions.selection.subset_loss import TITLES, Judge, Scored

_AFTER_SELECTION = (
    "The terms were chosen from these same rows, so the p-values are too small, the intervals too "
    "narrow and R² too high."
)
_SPELLINGS = {"f": "F", **dict.fromkeys(["adj_r2", "adjr2", "r2_adj"], "rsquared_adj")}


@dataclass(frozen=True, repr=False, eq=False)
class Selection(Printable):
    """The outcome of a search: the chosen ``terms``, their ``fit`` and the search's ``table``.

    ``fit`` uses the rows that were complete for every candidate, and predicts from the chosen
    terms' columns alone. ``complete`` is False if the search was interrupted.
    """

    terms: tuple[str, ...]
    fit: Fit
    criterion: str
    complete: bool
    notes: tuple[str, ...]
    _judge: Judge
    _repeat: Callable[[Candidates], Subset]
    """Makes the same search on other rows."""

    @property
    def table(self) -> pd.DataFrame:
        """The models of the search with their scores, as a fresh copy."""
        return self._table.copy()

    @cached_property
    def _table(self) -> pd.DataFrame:
        return self._tabulate()

    def _tabulate(self) -> pd.DataFrame:
        raise NotImplementedError

    def _shown(self, title: str, columns: Sequence[str]) -> Sequence[str | pd.DataFrame]:
        scores = ["F", "pvalue"] if self.criterion == "F" else [self.criterion]
        table = self.table[[*columns, "p", "rss", *scores]].astype({"p": str})
        rows = f"on {counted(self.fit.nobs, 'row')}"
        return [f"{title}, {rows}", table, f"Chosen: {self.fit.formula}", *self.notes]


class Outcome(TypedDict):
    """The fields of a ``Selection`` that do not depend on the kind of search."""

    terms: tuple[str, ...]
    fit: Fit
    complete: bool
    notes: tuple[str, ...]
    _judge: Judge


def read_criterion(criterion: Any, *others: str) -> str:
    """A criterion's own name, whatever its case."""
    if isinstance(criterion, str):
        criterion = _SPELLINGS.get(criterion.lower(), criterion.lower())
    check_choice("criterion", criterion, (*TITLES, *others))
    return str(criterion)


def prepare(
    formula: str, data: Any, criterion: str, keep: Any, *, folds: Any, seed: Any, **rows: Any
) -> Candidates:
    """The candidates of a formula, on the rows that are complete for all of them."""
    candidates = Candidates.of(build_design(formula, data, **rows), keep)
    if criterion == "cv":
        fold = assign_folds(candidates.design, 10 if folds is None else folds, seed, data)
        candidates = replace(candidates, fold=fold)
    elif folds is not None:
        raise RegressionError("folds has no effect without criterion='cv'. Add that, or omit it.")
    submodels = candidates.submodels
    if not submodels.A[:, -1].any():
        raise DataError("The response is constant, so there is nothing for a term to explain.")
    smallest = submodels.fit(candidates.columns_of(candidates.forced))
    if smallest.p >= submodels.n:
        raise DataError(
            f"The terms in keep take {counted(smallest.p, 'coefficient')}, which leaves no "
            f"residual in {counted(submodels.n, 'row')}. Force fewer terms."
        )
    return candidates


def conclude(judge: Judge, chosen: Scored | None, interrupted: bool) -> Outcome:
    """Fit the chosen subset under its own formula, and say what its user should know."""
    candidates, submodels = judge.candidates, judge.submodels
    if chosen is not None and not chosen.p:
        raise DataError("No term entered, and without an intercept that leaves nothing to fit.")
    if chosen is None or chosen.loss == np.inf:
        raise DataError(
            f"The search found no model that it can score on these {counted(judge.n, 'row')}. A "
            "model needs a coefficient and a residual; AICc needs n > p + 2; PRESS and 'cv' need "
            "every row to be predictable from the others. Add an intercept or change the criterion."
        )
    design = candidates.design
    if isinstance(design.model.encoder, FormulaEncoder):
        own = design.with_terms(design.model.terms[term] for term in sorted(chosen.subset))
    else:
        own = design.keep_columns(candidates.columns_of(chosen.subset))  # nothing to recode
    fit = fit_design(own, aliased="drop")

    cautions = []
    if interrupted:
        cautions.append(
            "Interrupted: this is the best model found so far, and may not be the best."
        )
    if abs(fit.ss_resid - chosen.rss) > 1e-4 * chosen.rss + 1e-20 * submodels.tss:
        cautions.append(
            "The columns are so nearly collinear that rounding changed the chosen model's RSS, "
            "and perhaps the choice. Centre the predictors, or write powers with poly()."
        )
    if submodels.full.p >= judge.n and chosen.p > judge.n / 2:
        cautions.append(
            f"The candidates can fit any {judge.n} values exactly, and the search went on to "
            f"{chosen.p} coefficients, so it is probably fitting noise. Set max_terms or use lasso."
        )
    if judge.unscored:
        example = candidates.label(min(judge.unscored, key=lambda s: (len(s), sorted(s))))
        cautions.append(
            f"Passed over models such as {example!r}, in which a held-out row cannot be predicted "
            "from the others. Merge a factor's rare levels, or use criterion='aic'."
        )
    for caution in cautions:
        warn(caution)
    notes = [*design.notes, *cautions]
    if not submodels.independent and submodels.full.p < judge.n and len(candidates.blocks) == 1:
        notes.append("Some candidates are combinations of others; p counts independent columns.")
    if not chosen.rss:
        notes.append("The chosen model fits perfectly, so its AIC and BIC are undefined (NaN).")
    if candidates.forced != candidates.everything:
        fit = replace(fit, notes=(*fit.notes, _AFTER_SELECTION))
    names = candidates.names(chosen.subset)
    return Outcome(terms=names, fit=fit, complete=not interrupted, notes=(*notes,), _judge=judge)


def score_table(judge: Judge, models: Sequence[Scored]) -> pd.DataFrame:
    """Every criterion for each model, as ``criteria`` defines them."""
    n, submodels = judge.n, judge.submodels
    p, rss = np.array([m.p for m in models], dtype=int), np.array([m.rss for m in models])
    misfit, df = n * np.log(np.where(rss > 0, rss, np.nan) / n), np.where(n > p, n - p, np.nan)
    scores = {
        "p": p,
        "rss": rss,
        "rsquared": 1 - rss / submodels.tss,
        "rsquared_adj": 1 - rss / df / (submodels.tss / (n - submodels.whole.intercept)),
        "cp": rss / judge.full_variance + 2 * p - n,
        "aic": misfit + 2 * p,
        "bic": misfit + np.log(n) * p,
        "press": [submodels.press(judge.fit(m.subset)) for m in models],
    }
    if judge.criterion == "aicc":
        scores["aicc"] = misfit + 2 * p + 2 * (p + 1) * (p + 2) / np.where(df > 2, df - 2, np.nan)
    if judge.criterion == "cv":
        scores["cv"] = [judge.cv(m.subset) / n for m in models]
    return pd.DataFrame(scores)
