"""Fits and paths of the lasso and the elastic net."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.display import number
from solutions.common.errors import (
    ConvergenceWarning,
    DataError,
    RegressionError,
    check_count,
    warn,
)
from solutions.shrinkage.active_set import Gram, follow_path
from solutions.shrinkage.arguments import as_penalty, is_number
from solutions.shrinkage.results import ShrinkageFit, ShrinkagePath
from solutions.shrinkage.scaling import Scaled
from solutions.shrinkage.singular_values import decompose
from solutions.shrinkage.tuning import Solver, fold_errors


@dataclass(frozen=True, repr=False, eq=False)
class SparseFit(ShrinkageFit):
    """A lasso or elastic-net fit."""

    penalty: float
    l1_ratio: float
    converged: bool

    @property
    def selected(self) -> tuple[str, ...]:
        """The predictor columns whose slopes are not zero."""
        return tuple(self.model.columns[j] for j in np.flatnonzero(self._B[0]))

    def _blocks(self) -> list[str | pd.DataFrame]:
        ratio = "" if self.l1_ratio == 1 else f", l1_ratio = {self.l1_ratio:g}"
        count = f"{len(self.selected):,} of {len(self.model.columns):,}"
        setting = f"penalty = {number(self.penalty)}{ratio}; nonzero slopes: {count}"
        return self._described(setting, zeros=False)


@dataclass(frozen=True, repr=False, eq=False)
class SparsePath(ShrinkagePath):
    """Lasso or elastic-net fits for many penalties; ``converged`` is true if all of them did."""

    _net: "Net"
    converged: bool

    @property
    def l1_ratio(self) -> float:
        """The share of the penalty that falls on absolute values: 1 for the lasso."""
        return self._net.l1_ratio

    @property
    def penalties(self) -> Array:
        """The penalties, in the order given."""
        return self._grid.to_numpy(copy=True)

    @property
    def n_nonzero(self) -> pd.Series:
        """The number of nonzero slopes at each penalty."""
        return self._series(np.count_nonzero(self._B, axis=1), "n_nonzero")

    @property
    def table(self) -> pd.DataFrame:
        """``n_nonzero`` and ``ss_resid`` at each penalty."""
        return self.n_nonzero.to_frame().assign(ss_resid=self.ss_resid.to_numpy())

    @property
    def loo(self) -> pd.Series:
        """The mean squared leave-one-out error at each penalty.

        No closed form exists, so the first use refits the path n times, scaling included. With
        thousands of rows, use ``lasso_cv`` or ``elastic_net_cv`` instead.
        """
        return self._series(self._loo, "loo")

    def at(self, penalty: float) -> SparseFit:
        """The exact fit at any penalty, on the path or not."""
        name = "lasso" if self.l1_ratio == 1 else "elastic_net"
        return self._net.fit(self._scaled, as_penalty(penalty, name))

    @cached_property
    def _loo(self) -> Array:
        if self.nobs < 2:
            raise DataError("Leaving one row out needs 2 rows or more, and there is 1.")
        if self.nobs > 2000:
            warn(f"loo refits the path {self.nobs:,} times. lasso_cv and elastic_net_cv need 10.")
        with self._refitting() as (solve, _):
            return fold_errors(self._scaled, solve, np.arange(self.nobs))[0]

    @contextmanager
    def _refitting(self) -> Iterator[tuple[Solver, list[str]]]:
        """A solver for training sets, and notes; then one warning if any did not converge."""
        stopped: list[bool] = []
        notes: list[str] = []

        def solve(train: Scaled) -> Array:
            B, endings = self._net.solve(train, self.penalties)
            stopped.append(bool((endings == "stopped").any()))
            return B

        yield solve, notes
        if any(stopped):
            notes.append(self._net.stopped_note(f"in {sum(stopped)} of {len(stopped)} folds"))
            warn(notes[0], ConvergenceWarning)


@dataclass(frozen=True)
class Net:
    """The settings of an elastic net, which is the lasso when ``l1_ratio`` is 1."""

    l1_ratio: float
    max_iter: int

    def __post_init__(self) -> None:
        check_count("max_iter", self.max_iter)
        if not is_number(self.l1_ratio) or not 0 <= self.l1_ratio <= 1:
            raise RegressionError(
                f"l1_ratio must be a number from 0 (ridge) to 1 (the lasso), not {self.l1_ratio!r}."
            )

    def solve(self, scaled: Scaled, penalties: Array) -> tuple[Array, np.ndarray]:
        """The coefficients of ``Z`` (L x k), and how the search ended at each penalty."""
        B = np.zeros((len(penalties), scaled.Z.shape[1]))
        endings = np.full(len(penalties), "solved", dtype=object)
        smooth = penalties * self.l1_ratio == 0  # least squares or ridge: no search is needed
        if smooth.any():
            spectrum = decompose(scaled)
            B[smooth] = spectrum.coefficients(scaled.total_weight * penalties[smooth])
            endings[(penalties == 0) & spectrum.deficient] = "undetermined"
        if not smooth.all():
            gram = Gram(scaled.Z, scaled.y, scaled.total_weight)
            found = follow_path(gram, penalties[~smooth], self.l1_ratio, self.max_iter)
            B[~smooth], endings[~smooth] = found
        return B, endings

    def path(self, scaled: Scaled, penalties: Array) -> SparsePath:
        """The path for these penalties, with a warning of any that is not simply solved."""
        B, endings = self.solve(scaled, penalties)
        notes = []
        if len(stopped := penalties[endings == "stopped"]):
            notes.append(self.stopped_note(_where(stopped)))
            warn(notes[-1], ConvergenceWarning)
        if len(undetermined := penalties[endings == "undetermined"]):
            notes.append(
                f"The coefficients are not determined {_where(undetermined)}: some columns repeat "
                "a combination of others, exactly or very nearly, and could take their place. "
                "Remove them, raise the penalty, or use elastic_net, which shares the effect out."
            )
            warn(notes[-1])
        method = "Lasso" if self.l1_ratio == 1 else "Elastic net"
        grid = pd.Index(penalties, name="penalty")
        return SparsePath(method, scaled, B, tuple(notes), grid, self, not len(stopped))

    def fit(self, scaled: Scaled, penalty: float) -> SparseFit:
        """The fit for one penalty."""
        path = self.path(scaled, np.array([penalty]))
        ratio = float(self.l1_ratio)
        return SparseFit(
            path.method, scaled, path._B, path._remarks, penalty, ratio, path.converged
        )

    def stopped_note(self, where: str) -> str:
        """What to say of a search that ended short of the optimum."""
        return (
            f"The fit did not converge {where} (max_iter={self.max_iter}), so it is not the "
            "optimum. Raise max_iter or the penalty, or remove columns that nearly repeat others."
        )


def _where(penalties: Array) -> str:
    largest = number(float(penalties.max()))
    many = f"at {len(penalties)} penalties, up to {largest}"
    return f"at penalty {largest}" if len(penalties) == 1 else many
