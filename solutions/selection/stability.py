"""How much of a selection would survive another sample."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.display import Printable
from solutions.common.errors import DataError, RegressionError, check_count, counted, warn
from solutions.selection.candidates import Subset
from solutions.selection.folds import generator
from solutions.selection.progress import Display, Progress
from solutions.selection.result import Selection


@dataclass(frozen=True, repr=False, eq=False)
class Stability(Printable):
    """What a search chose in each resample. ``terms`` is its choice on the data themselves."""

    terms: tuple[str, ...]
    complete: bool
    notes: tuple[str, ...]
    _included: pd.DataFrame
    _labels: tuple[str, ...]

    @property
    def included(self) -> pd.DataFrame:
        """A row per resample, True under the terms chosen."""
        return self._included.copy()

    @property
    def frequencies(self) -> pd.Series:
        """The share of the resamples in which each term was chosen."""
        return self._included.mean().rename("frequency")

    @property
    def models(self) -> pd.Series:
        """The share in which each whole model was chosen, commonest first."""
        shares = pd.Series(self._labels, name="terms").value_counts(normalize=True, sort=False)
        return shares.sort_values(ascending=False, kind="stable").rename("frequency")

    @property
    def table(self) -> pd.DataFrame:
        """By term: its ``frequency``, the Monte Carlo ``se`` of that, and if it was ``chosen``."""
        share = self.frequencies
        se = np.sqrt(share * (1 - share) / len(self._labels))
        table = pd.DataFrame({"frequency": share, "se": se, "chosen": share.index.isin(self.terms)})
        return table.sort_values("frequency", ascending=False, kind="stable")

    def _blocks(self) -> Sequence[str | pd.DataFrame]:
        same = (self._included == self._included.columns.isin(self.terms)).all(axis="columns")
        return [
            f"Inclusion frequencies in {counted(len(self._labels), 'bootstrap resample')}",
            self.table,
            f"The search chose {counted(len(self.models), 'different model')}, and its original "
            f"choice in {same.mean():.1%} of the resamples.",
            *self.notes,
        ]


def bootstrap_selection(
    selection: Selection, n_boot: int = 200, *, seed: Any = 0, progress: Display = True
) -> Stability:
    """Repeat a search on ``n_boot`` resamples of its rows, and count how often each term is chosen.

    A frequency measures stability; it is not the probability that a term matters. Resamples favour
    larger models than the data do, above all under PRESS, where a row left out may have a twin
    left in. A factor that loses a level in a resample competes with its remaining ones.

    Args:
        selection: the result of ``stepwise`` or ``best_subsets``, whose settings are reused.
        n_boot: the number of resamples, each of n rows drawn with replacement.
        seed: for drawing them.
        progress: as in ``stepwise``. Interrupting keeps the resamples done so far.

    >>> from solutions import datasets, stepwise
    >>> search = stepwise("foodexp ~ income", datasets.load("engel"))
    >>> bootstrap_selection(search, 20).frequencies.to_dict()
    {'income': 1.0}
    """
    if not isinstance(selection, Selection):
        raise RegressionError(
            "bootstrap_selection needs the result of stepwise or best_subsets, "
            f"not a {type(selection).__name__}."
        )
    check_count("n_boot", n_boot)
    candidates, n, rng = selection._judge.candidates, selection.fit.nobs, generator(seed)
    subsets: list[Subset] = []
    failures = 0
    with Progress(progress) as monitor:
        for done in range(1, n_boot + 1):
            resample = candidates.take(rng.integers(n, size=n))
            try:
                subsets.append(selection._repeat(resample))
            except DataError:
                failures += 1
            monitor.report(f"Resample {done:,} of {n_boot:,}")
    if not subsets:
        raise DataError("No resample could be searched: each had too few distinct rows.")
    notes = [f"Interrupted after {counted(len(subsets), 'resample')}."] * monitor.interrupted
    if failures:
        notes.append(f"Left out {counted(failures, 'resample')} with too few distinct rows.")
    for note in notes:
        warn(note)
    every = sorted(candidates.everything)
    included = pd.DataFrame(
        [[term in subset for term in every] for subset in subsets],
        columns=list(candidates.names(candidates.everything)),
    )
    labels = tuple(candidates.label(subset) for subset in subsets)
    return Stability(selection.terms, not monitor.interrupted, tuple(notes), included, labels)
