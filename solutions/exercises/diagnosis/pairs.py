"""Which two edits to try together, of the very many pairs that there are."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from solutions.common.arrays import Array
from solutions.exercises.diagnosis.edits import Edit

Pair = tuple[Edit, Edit]

_MOST_EDITS = 300
_MOST_PAIRS = 150
_DEAREST = 5.0
_EXACT = 1e-9


def cheapest(edits: Sequence[Edit]) -> list[Pair]:
    """The pairs that can be made together, the likeliest first."""
    pairs = [(a, b) for a, b in itertools.combinations(edits, 2) if _apart(a, b)]
    return sorted(pairs, key=lambda pair: pair[0].cost + pair[1].cost)


def nearest(effects: Mapping[Edit, Array | None], start: Array | None, aim: Array) -> list[Pair]:
    """The pairs whose separate effects, added or multiplied, lead from ``start`` to ``aim``."""
    if start is None or start.size != aim.size:
        return []
    known = {e: v for e, v in effects.items() if v is not None and v.size == aim.size}
    edits = sorted(known, key=lambda edit: edit.cost)[:_MOST_EDITS]
    if len(edits) < 2:
        return []
    # A few of the numbers that are furthest off are enough.
    chosen = np.argsort(-np.abs(start / aim - 1))[:4]
    start, aim = start[chosen], aim[chosen]
    values = np.array([known[edit][chosen] for edit in edits])
    costs = np.array([edit.cost for edit in edits])
    i, j = np.triu_indices(len(edits), 1)
    guesses = values[i] + values[j] - start, values[i] * values[j] / start
    miss = np.fmin(*(np.abs(guess / aim - 1).max(axis=1) for guess in guesses))
    total = costs[i] + costs[j]
    rank = np.where(total <= _DEAREST, np.log(np.maximum(miss, _EXACT)) + total, np.nan)
    best = (k for k in np.argsort(rank)[:_MOST_PAIRS] if np.isfinite(rank[k]))
    return [(edits[i[k]], edits[j[k]]) for k in best if _apart(edits[i[k]], edits[j[k]])]


def _apart(one: Edit, other: Edit) -> bool:
    return one.swaps.keys().isdisjoint(other.swaps)
