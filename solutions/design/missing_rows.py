"""Which rows a fit leaves out, and what it says about them."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array
from solutions.common.errors import DataError, check_choice, counted, listing, warn
from solutions.design import columns

Gaps = Mapping[str, NDArray[np.bool_]]
"""The rows in which each named column or expression is missing."""


@dataclass(frozen=True)
class Omissions:
    """Of ``total`` rows, ``lost`` lack a value of the ``culprits``, and ``idle`` have weight 0."""

    total: int = 0
    lost: int = 0
    idle: int = 0
    culprits: tuple[str, ...] = ()

    def merge(self, other: "Omissions") -> "Omissions":
        """The omissions from both sets of rows."""
        return Omissions(
            self.total + other.total,
            self.lost + other.lost,
            self.idle + other.idle,
            tuple(dict.fromkeys(self.culprits + other.culprits)),
        )

    def announce(self) -> tuple[str, ...]:
        """The notes for the fit, after warning of lost rows; an error if no row is left."""
        notes = []
        if self.lost:
            notes.append(
                f"Dropped {self.lost:,} of {counted(self.total, 'row')} "
                f"for missing values in {listing(self.culprits)}."
            )
        if self.idle:
            notes.append(f"Left out {counted(self.idle, 'row')} with zero weight.")
        if self.lost + self.idle == self.total:
            raise DataError(" ".join(["There are 0 rows to fit.", *notes]))
        if self.lost:
            warn(notes[0])
        return tuple(notes)


def sift(
    gaps: Gaps, index: pd.Index, weights: Array | None, missing: str, weights_name: str = "weights"
) -> tuple[NDArray[np.intp], Omissions]:
    """The positions of the rows that have no ``gaps`` and a positive weight, and the omissions."""
    check_choice("missing", missing, ("drop", "raise"))
    culprits = [name for name, absent in gaps.items() if absent.any()]
    idle = np.zeros(len(index), dtype=bool)
    lost = functools.reduce(np.logical_or, (gaps[name] for name in culprits), idle)
    if weights is not None:
        lost = lost | np.isnan(weights)
        if np.isnan(weights).any() and weights_name not in culprits:
            culprits.append(weights_name)
        idle = (weights == 0) & ~lost
    if lost.any() and missing == "raise":
        raise DataError(
            f"Values of {listing(culprits)} are missing in {counted(lost.sum(), 'row')}, first in "
            f"{columns.row_name(index, lost.argmax())}. missing='drop' leaves them out."
        )
    omissions = Omissions(len(index), int(lost.sum()), int(idle.sum()), tuple(culprits))
    return np.flatnonzero(~lost & ~idle), omissions


def usable_rows(
    gaps: Gaps,
    index: pd.Index,
    weights: Array | None,
    missing: str,
    cluster: pd.Series | None = None,
) -> tuple[NDArray[np.intp], int, tuple[str, ...]]:
    """For a whole table: the rows to fit, the number lost to ``gaps``, and notes on the rest."""
    if cluster is not None:
        absent = cluster.isna().to_numpy() | gaps.get(str(cluster.name), False)
        gaps = {**gaps, str(cluster.name): absent}
    rows, omissions = sift(gaps, index, weights, missing)
    return rows, omissions.lost, omissions.announce()
