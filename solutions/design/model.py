"""A model's structure: its terms and columns, apart from any rows of data."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array
from solutions.common.errors import FormulaError, suggestion, warn
from solutions.design.columns import row_name
from solutions.design.transforms import CURVES

INTERCEPT = "Intercept"


@dataclass(frozen=True)
class Term:
    """One term of a formula, such as ``x``, ``log(x)``, ``group`` or ``group:x``.

    ``parts`` are the expressions that it multiplies, spelt as in a formula, and ``factors`` those
    of them that are categorical. ``columns`` index the predictor columns, without the intercept.
    """

    name: str
    parts: tuple[str, ...]
    factors: tuple[str, ...]
    columns: tuple[int, ...]

    def contains(self, other: "Term") -> bool:
        """Whether this is an interaction that involves all of ``other``, and more."""
        return set(other.parts) < set(self.parts)


@dataclass(frozen=True, eq=False)
class Alias:
    """A dropped column that equals ``constant`` plus ``weights`` times the encoded columns."""

    name: str
    position: int
    constant: float
    weights: dict[int, float]
    relation: str


class NewRows(NamedTuple):
    """The predictor columns of new rows, with NaN where a value is missing, and their labels."""

    X: Array
    labels: pd.Index
    beyond: NDArray[np.bool_] | bool = False
    """Which lie outside the range of a spline or polynomial, though its columns may not show it."""


@dataclass(frozen=True, eq=False)
class Model:
    """What was fitted, and how to turn new rows into its predictor columns."""

    responses: tuple[str, ...]
    left: str
    """The left side, spelt as in a formula."""
    columns: tuple[str, ...]
    """The names of the predictor columns, without the intercept."""
    terms: tuple[Term, ...]
    intercept: bool
    encoder: Callable[[Any, Sequence[int]], NewRows]
    """Turns new data into the wanted ones among the columns that the model first had."""
    positions: tuple[int, ...]
    """Where each of ``columns`` stands among those."""
    aliases: tuple[Alias, ...] = ()

    @property
    def names(self) -> list[str]:
        """The names of the coefficients, intercept first."""
        return [INTERCEPT] * self.intercept + list(self.columns)

    @property
    def curved(self) -> list[int]:
        """The columns of splines and polynomials, whose ranges say nothing of their variable's."""
        starts = tuple(f"{name}(" for name in CURVES)
        curves = (t for t in self.terms if any(part.startswith(starts) for part in t.parts))
        return [j for term in curves for j in term.columns]

    def formula(self, terms: Iterable[Term] | None = None, *, sum_coded: bool = False) -> str:
        """The formula of these ``terms`` (all by default), with sum-to-zero factors on request."""
        coded = "C({}, contr.sum())" if sum_coded else "{}"  # Sum could be a column's name
        written = [
            ":".join(coded.format(p) if p in term.factors else p for p in term.parts)
            for term in (self.terms if terms is None else terms)
        ]
        return f"{self.left} ~ {' + '.join(['0'] * (not self.intercept) + written) or '1'}"

    def term(self, name: str) -> Term:
        """The term called ``name``, whatever its spacing, backticks or order of parts."""
        for term in self.terms:
            if term.name == name:
                return term
        alike = [term for term in self.terms if _spelling(term.name) == _spelling(str(name))]
        if len(alike) != 1:
            names = [term.name for term in self.terms]
            raise FormulaError(f"The model has no term {name!r}. {suggestion(name, names)}")
        return alike[0]

    def keep_columns(self, kept: Sequence[int]) -> "Model":
        """The model with only these predictor columns; a term left with none goes too."""
        place = {old: new for new, old in enumerate(kept)}
        terms = (
            replace(term, columns=tuple(place[j] for j in term.columns if j in place))
            for term in self.terms
        )
        return replace(
            self,
            columns=tuple(self.columns[j] for j in kept),
            terms=tuple(term for term in terms if term.columns),
            positions=tuple(self.positions[j] for j in kept),
        )

    def encode(self, new: Any) -> tuple[Array, pd.Index]:
        """The predictor columns of new rows (NaN where a value is missing), and their labels."""
        return self.new_rows(new)[:2]

    def new_rows(self, new: Any) -> NewRows:
        """The same, with the rows that lie beyond a spline or polynomial."""
        wanted = [*self.positions, *(alias.position for alias in self.aliases)]
        X, index, beyond = self.encoder(new, wanted)
        for alias in self.aliases:
            if set(alias.weights) <= set(wanted):
                parts = X[:, [wanted.index(j) for j in alias.weights]] * [*alias.weights.values()]
                gap = X[:, wanted.index(alias.position)] - alias.constant - parts.sum(axis=1)
                broken = np.abs(gap) > 1e-7 * (abs(alias.constant) + np.abs(parts).sum(axis=1))
                if broken.any():
                    warn(
                        f"The data had {alias.relation}, but new {row_name(index, broken.argmax())}"
                        " does not. Its prediction depends on which column was dropped."
                    )
        return NewRows(X[:, : len(self.positions)], index, beyond)


def _spelling(term: str) -> list[str]:
    return sorted(re.sub(r"[\s`]", "", term).replace('"', "'").split(":"))
