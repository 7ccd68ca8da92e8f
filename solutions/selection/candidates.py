"""What a search chooses from: the terms of a formula, their columns, and the rules between them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solutions.common.arrays import Array
from solutions.common.errors import RegressionError
from solutions.design.design_matrix import Design
from solutions.design.model import INTERCEPT, Model, Term
from solutions.selection.folds import split_design
from solutions.selection.submodels import Submodels

Subset: TypeAlias = frozenset[int]
"""Positions among the formula's terms."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """One set of rows, and for each term its ``columns`` of ``X`` and the terms that it ``needs``.

    ``blocks`` are the formula's design and then those of any terms that had to be coded alone.
    """

    blocks: tuple[Design, ...]
    columns: tuple[tuple[int, ...], ...]
    needs: tuple[Subset, ...]
    forced: Subset = frozenset()
    fold: NDArray[np.intp] | None = None

    @classmethod
    def of(cls, design: Design, keep: Any = ()) -> "Candidates":
        """The terms of a design, with those named in ``keep`` forced into every model."""
        model, blocks, columns, width = design.model, [design], [], design.X.shape[1]
        for term in model.terms:
            if _coding_depends_on_others(term, model):
                alone = replace(model, intercept=False).formula([term])
                blocks.append(replace(design, **_coded(alone, design)))
                columns.append(tuple(range(width, width := width + blocks[-1].X.shape[1])))
            else:
                columns.append(term.columns)
        needs = tuple(
            frozenset(i for i, other in enumerate(model.terms) if term.contains(other))
            if len(term.parts) > 1
            else frozenset()
            for term in model.terms
        )
        free = cls(tuple(blocks), tuple(columns), needs)
        return replace(free, forced=free.named(keep, "keep"))

    @property
    def design(self) -> Design:
        """The design of the whole formula."""
        return self.blocks[0]

    @property
    def everything(self) -> Subset:
        """The full model."""
        return frozenset(range(len(self.columns)))

    @cached_property
    def X(self) -> Array:
        """The columns of all the blocks."""
        return np.hstack([b.X for b in self.blocks]) if self.blocks[1:] else self.design.X

    @cached_property
    def submodels(self) -> Submodels:
        """The means of fitting any of the columns."""
        return Submodels(self.X, self.design, self.columns_of(self.everything))

    def named(self, names: Any, argument: str) -> Subset:
        """The terms with these names, and the main effects of any interaction among them."""
        names = [names] if isinstance(names, str) else () if names is None else names
        if not isinstance(names, Iterable):
            raise RegressionError(f"{argument} must be a list of term names, not {names!r}.")
        model = self.design.model
        wanted = [name for name in names if not (model.intercept and name in (INTERCEPT, "1"))]
        found = {model.terms.index(model.term(name)) for name in wanted}
        return frozenset(found.union(*(self.needs[term] for term in found)))

    def names(self, subset: Subset) -> tuple[str, ...]:
        """The names of a subset's terms, in the formula's order."""
        return tuple(self.design.model.terms[term].name for term in sorted(subset))

    def label(self, subset: Subset) -> str:
        """A subset as the right side of a formula."""
        return " + ".join(self.names(subset)) or str(int(self.design.model.intercept))

    def columns_of(self, subset: Subset) -> list[int]:
        """The columns of a subset's terms."""
        return [j for term in sorted(subset) for j in self.columns[term]]

    def addable(self, subset: Subset) -> list[int]:
        """The terms that may enter: an interaction waits for its main effects."""
        return [t for t, needs in enumerate(self.needs) if t not in subset and needs <= subset]

    def droppable(self, subset: Subset) -> list[int]:
        """The terms that may leave: not forced ones, nor those that an interaction needs."""
        return sorted(subset.difference(self.forced, *(self.needs[term] for term in subset)))

    def take(self, rows: NDArray[np.intp]) -> "Candidates":
        """The same terms in other rows, under the same coding."""
        blocks = tuple(block.take(rows) for block in self.blocks)
        return replace(self, blocks=blocks, fold=None if self.fold is None else self.fold[rows])

    def split(self, held_out: NDArray[np.bool_]) -> tuple["Candidates", "Candidates"]:
        """The training and held-out rows, with transforms learnt from the former."""
        train, test = zip(*(split_design(block, held_out) for block in self.blocks), strict=True)
        fold = None if self.fold is None else self.fold[~held_out]
        return replace(self, blocks=train, fold=fold), replace(self, blocks=test, fold=None)


def _coding_depends_on_others(term: Term, model: Model) -> bool:
    """Whether a factor's baseline is supplied by some other candidate, as in ``0 + a + b``.

    There ``b`` has no column for its first level, and would need one as soon as ``a`` left.
    """
    if not term.factors:
        return False
    present = [set(other.parts) for other in model.terms] + [set()] * model.intercept
    return any(set(term.parts) - {factor} not in present for factor in term.factors)


def _coded(formula: str, design: Design) -> dict[str, Any]:
    fresh = design.under(formula)
    return {"model": fresh.model, "X": fresh.X}
