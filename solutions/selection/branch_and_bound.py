"""The exact search: decide the terms one by one, and abandon each branch that cannot win.

A node has taken some terms, refused others, and holds the triangle R of the undecided columns and
y, with the taken ones projected out. The squared length of its last column is the RSS of the terms
taken. Its squared last element is the RSS with all the undecided terms too, which no model below
the node can beat. Taking a column deletes a row and a column of R; refusing it costs a few
rotations. The nodes of one level have one shape, so they are stacked and rotated together.

The tree only supplies lower bounds. Each subset that might win is refitted before it is believed.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solutions.common.arrays import Array
from solutions.selection.candidates import Subset
from solutions.selection.leaderboard import Leaderboard
from solutions.selection.subset_loss import Judge

_BATCH_NUMBERS = 2**20
# What the probe may spend on each level: numbers (but at least so many nodes), and time on refits.
_PROBE_NUMBERS, _PROBE_NODES, _PROBE_SECONDS = 2**16, 32, 0.02


class Nodes(NamedTuple):
    """A stack of nodes along the last axis: triangles, terms taken, and coefficients used."""

    R: Array
    taken: NDArray[np.bool_]
    p: NDArray[np.intp]

    def pick(self, which: NDArray[np.intp]) -> "Nodes":
        """The nodes at these positions, which must all differ."""
        if len(which) == len(self.p):
            return self
        return Nodes(self.R.take(which, axis=-1), self.taken[:, which], self.p[which])


def refuse_column(R: Array) -> Array:
    """Delete the first column of each triangle, and restore its shape by Givens rotations."""
    H = R[:, 1:].copy()
    for i in range(len(H) - 1):
        upper, lower = H[i, i:], H[i + 1, i:]
        length = np.hypot(upper[0], lower[0])
        idle = length == 0
        cos, sin = (upper[0] + idle) / (length + idle), lower[0] / (length + idle)
        turned = cos * upper + sin * lower
        lower *= cos
        lower -= sin * upper
        upper[...] = turned
    return H[: H.shape[1]]


def take_column(R: Array, aliased: NDArray[np.bool_]) -> Array:
    """Project the first column out of each triangle; an ``aliased`` one takes nothing with it."""
    rest = R[1:, 1:]
    if len(rest) < rest.shape[1]:
        rest = np.concatenate([rest, np.zeros_like(R[:1, 1:])])
    if aliased.any():
        rest = rest.copy()
        rest[..., aliased] = refuse_column(R[..., aliased])
    return rest


class Tree:
    """The subsets of the terms in ``order``, each with the forced terms, as a binary tree."""

    def __init__(self, judge: Judge, board: Leaderboard, order: list[int]) -> None:
        self.judge, self.board, self.order = judge, board, order
        candidates, submodels = judge.candidates, judge.submodels
        base = judge.fit(candidates.forced)
        columns = [j for term in order for j in candidates.columns[term]]
        R = np.asarray(np.linalg.qr(submodels.A[:, [*base.columns, *columns, -1]], mode="r"))
        taken = np.isin(np.arange(len(candidates.columns)), list(candidates.forced))
        start = len(base.columns)
        self.root = Nodes(R[start:, start:, None], taken[:, None], np.array([base.p]))
        self.margins = frozenset[int]().union(*candidates.needs)
        # Pivots up to `tiny` are surely rounding, and those above `clear` surely are not.
        self.tiny, self.clear = (-1.0, -1.0) if submodels.independent else (1e-13, 1e-3)
        self.cost_of_term = int(submodels.independent or not self.margins)
        rounding = 50 * submodels.full.factor.condition * submodels.noise[:-1].max(initial=0)
        self.slack = min(rounding, 1e-4) + 50 * submodels.noise[-1]

    def probe(self, limit: float) -> float | None:
        """Estimate the seconds of a full search, up to ``limit``; ``None`` if this was one.

        It follows a random sample of each level, and counts each node as many times as it stands
        for (Knuth's estimator).
        """
        rng, nodes, weight, seconds = np.random.default_rng(0), self.root, 1.0, 0.0
        affordable, whole = 1 + int(_PROBE_SECONDS / self.board.refit_cost), True
        for level in range(len(self.order)):
            room = max(_PROBE_NUMBERS // nodes.R[..., 0].size, _PROBE_NODES)
            if (count := len(nodes.p)) > room:
                nodes, weight = nodes.pick(rng.permutation(count)[:room]), weight * count / room
            children = self._children(nodes, level)
            refits = 0
            for refits, subset in enumerate(self._contenders(children[0]), start=1):
                if refits <= affordable:
                    self.board.consider(subset)
            whole &= weight == 1 and refits <= affordable
            seconds += weight * (self._cost(nodes, level) + refits * self.board.refit_cost)
            if seconds > limit:
                return seconds
            nodes = self._survivors(children, level)
            if not len(nodes.p):
                break
        return None if whole else seconds

    def search(self) -> Iterator[float]:
        """Visit every node that could hold a leader, yielding the nominal seconds of each task.

        It goes depth first, in batches, so that memory stays small.
        """
        stack = [(self.root, 0)]
        while stack:
            nodes, level = stack.pop()
            children = self._children(nodes, level)
            yield self._cost(nodes, level)
            for subset in self._contenders(children[0]):
                self.board.consider(subset)
                yield self.board.refit_cost
            nodes = self._survivors(children, level)
            if count := len(nodes.p):
                pieces = min(1 + nodes.R.size // _BATCH_NUMBERS, count)
                stack += [
                    (nodes.pick(i), level + 1) for i in np.array_split(np.arange(count), pieces)
                ]

    def _children(self, nodes: Nodes, level: int) -> tuple[Nodes, Nodes]:
        """The nodes with this level's term, where it may enter, and the nodes without it."""
        term, candidates = self.order[level], self.judge.candidates
        inside, outside, p = nodes.R, nodes.R, nodes.p
        useful = np.full(len(p), term in self.margins)
        for _ in candidates.columns[term]:
            pivot = np.abs(inside[0, 0])
            useful, p = useful | (pivot > self.tiny), p + (pivot > self.clear)
            inside, outside = take_column(inside, pivot <= self.tiny), refuse_column(outside)
        allowed = useful & nodes.taken[list(candidates.needs[term])].all(axis=0)
        with_term = Nodes(inside, nodes.taken.copy(), p)
        with_term.taken[term] = True
        return with_term.pick(np.flatnonzero(allowed)), nodes._replace(R=outside)

    def _contenders(self, nodes: Nodes) -> Iterator[Subset]:
        """The nodes' own subsets that might join the leaders, most hopeful first."""
        least = self._loss_at_least(np.linalg.norm(nodes.R[:, -1], axis=0), nodes.p)
        size = nodes.taken.sum(axis=0)
        hopeful = np.flatnonzero(least < self.board.cutoff[size])
        for i in hopeful[np.argsort(least[hopeful])]:
            if least[i] < self.board.cutoff[size[i]]:
                yield frozenset(np.flatnonzero(nodes.taken[:, i]).tolist())

    def _survivors(self, children: tuple[Nodes, Nodes], level: int) -> Nodes:
        """The nodes below which some model, with one or more further terms, might be a leader."""
        undecided, kept = len(self.order) - level - 1, []
        more = np.arange(1, 1 + (undecided if self.board.by_size else min(undecided, 1)))[:, None]
        for nodes in children:
            length = np.abs(nodes.R[-1, -1]) * (nodes.R.shape[0] == nodes.R.shape[1])
            least = self._loss_at_least(length, nodes.p + more * self.cost_of_term)
            alive = np.any(least < self.board.cutoff[nodes.taken.sum(axis=0) + more], axis=0)
            kept.append(nodes.pick(np.flatnonzero(alive)))
        return Nodes(*(np.concatenate(pair, axis=-1) for pair in zip(*kept, strict=True)))

    def _loss_at_least(self, length: Array, p: NDArray[np.intp]) -> Array:
        """The least loss given the residuals' scaled length, with an allowance for rounding."""
        rss = np.maximum(length - self.slack, 0) ** 2 * self.judge.submodels.tss
        return self.judge.bound(rss, np.maximum(p, 1))

    def _cost(self, nodes: Nodes, level: int) -> float:
        return 8e-9 * nodes.R.size * len(self.judge.candidates.columns[self.order[level]])
