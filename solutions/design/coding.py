"""From the values of a formula's expressions to the columns of its terms.

formulaic says which factors of a term lose a level, and gives the contrasts. Neither depends on the
rows, so it is asked once for each shape of formula.
"""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.errors import DataError, FormulaError, SlowFitWarning, counted, listing, warn
from solutions.design import columns
from solutions.design.values import Value, levels_in

MOST_COLUMNS = 20_000
MOST_CELLS = 500_000_000
"""Of a design that factors or interactions have widened: 4 GB."""
MANY_LEVELS = 1_000
_MOST_FACTORS, _MOST_MARGINS = 8, 10_000

Product: TypeAlias = tuple[tuple[str, bool], ...]
"""Expressions whose columns are multiplied, each with whether it loses its baseline."""


@dataclass(frozen=True, eq=False)
class Coding:
    """How one expression becomes columns: by its ``levels``, or else as ``fields`` of numbers."""

    label: str
    spans_intercept: bool
    levels: list[Any] | None = None
    contrasts: Any = None
    fields: list[Any] | None = None

    @classmethod
    def of(cls, label: str, value: Value, nobs: int) -> "Coding":
        """The coding for a value in the rows in use, which stand for ``nobs`` rows."""
        if not value.is_factor:
            fields = list(pd.DataFrame(value.data).columns) if np.ndim(value.data) == 2 else None
            return cls(label, value.spans_intercept, fields=fields)
        options, (_, levels) = value.coding or {}, levels_in(value.data)
        _check_levels(label if value.column is None else value.column.name, levels, nobs)
        if options.get("levels") is not None:
            levels = list(options["levels"])
        contrasts = _contrasts(label, options.get("contrasts"), levels)
        return cls(label, options.get("spans_intercept", True), levels, contrasts)

    def names(self, reduced: bool) -> list[str]:
        """The names of its columns."""
        if self.levels is not None:
            form = self.contrasts.get_factor_format(self.levels, reduced)
            fields = self.contrasts.get_coding_column_names(self.levels, reduced)
            return [form.format(name=self.label, field=field) for field in fields]
        if self.fields is None:
            return [self.label]
        return [f"{self.label}[{field}]" for field in self.fields[reduced:]]

    def columns(self, value: Value, reduced: bool, index: pd.Index) -> Array:
        """Its columns, in rows with these labels."""
        if self.levels is None:
            return np.asarray(value.data, dtype=np.float64).reshape(len(index), -1)[:, reduced:]
        codes, found = levels_in(value.data)
        place = {level: j for j, level in enumerate(self.levels)}
        at = np.array([place.get(level, -1) for level in found])[codes]
        if (unknown := at < 0).any():
            raise DataError(
                f"{self.label!r} has the level {listing([found[codes[unknown.argmax()]]])} in "
                f"{columns.row_name(index, unknown.argmax())}, for which the model has no "
                f"coefficient. Its levels are {listing(self.levels, most=12)}."
            )
        matrix = self.contrasts.get_coding_matrix(self.levels, reduced)
        coded: Array = np.asarray(matrix, dtype=np.float64)[at]
        return coded


def _check_levels(name: object, levels: list[Any], n: int) -> None:
    if len(levels) == 1:
        raise DataError(
            f"The factor {name!r} has 1 level ({listing(levels)}) in the {counted(n, 'row')} used, "
            "and a comparison needs 2. Leave it out of the formula."
        )
    if len(levels) == n > 2 or len(levels) > MOST_COLUMNS:
        raise DataError(
            f"The factor {name!r} has {counted(len(levels), 'level')} in {counted(n, 'row')}, too "
            "many to give each a coefficient. If it names the rows, make it the index "
            "(set_index) or leave it out of the formula."
        )


def _contrasts(label: str, given: Any, levels: list[Any]) -> Any:
    from formulaic.transforms.contrasts import Contrasts, CustomContrasts, TreatmentContrasts

    if given is None:
        return TreatmentContrasts()
    try:
        contrasts = given() if isinstance(given, type) else given
        if not isinstance(contrasts, Contrasts):
            contrasts = CustomContrasts(contrasts)
        contrasts.get_coding_matrix(levels)
    except (ValueError, TypeError, IndexError) as error:
        raise FormulaError(
            f"Cannot evaluate {label}: its coding does not fit the levels {listing(levels, 12)}. "
            f"Write Treatment({levels[-1]!r}) to choose a baseline, or Sum, Helmert, Diff or Poly."
        ) from error
    return contrasts


def products(
    terms: Sequence[tuple[str, ...]], codings: Mapping[str, Coding]
) -> list[list[Product]]:
    """For each term, the products that make its columns. The empty term is the intercept."""
    spanning = frozenset(part for part, coding in codings.items() if coding.spans_intercept)
    complete: set[frozenset[str]] = set()
    for term in map(frozenset, terms):
        if all(term - {part} in complete for part in term & spanning):
            complete.add(term)
    # With all its margins before it, each factor of a term loses its baseline. Otherwise the coding
    # depends on the terms that have the same numeric parts, and formulaic works it out.
    numeric = {frozenset(term) - spanning for term in terms if frozenset(term) not in complete}
    asked = tuple(term for term in terms if frozenset(term) - spanning in numeric)
    if sum(2 ** len(spanning.intersection(term)) for term in asked) > _MOST_MARGINS or any(
        len(spanning.intersection(term)) > _MOST_FACTORS for term in asked
    ):
        raise FormulaError(
            "The formula has too many interactions of factors whose lower-order terms are absent. "
            "Cross the factors with *, or join them into one column before fitting."
        )
    found = dict(zip(asked, _full_rank_products(asked, spanning), strict=True)) if asked else {}
    return [found[t] if t in found else [tuple((p, p in spanning) for p in t)] for t in terms]


@functools.lru_cache(maxsize=256)
def _full_rank_products(
    terms: tuple[tuple[str, ...], ...], spanning: frozenset[str]
) -> list[list[Product]]:
    """What formulaic does with these terms on a stand-in table of two rows."""
    import formulaic
    from formulaic.parser.types import Factor, Term

    parts = list(dict.fromkeys(part for term in terms for part in term))
    names = {part: f"v{j}" for j, part in enumerate(parts)}
    one = [Factor("1", eval_method="literal")]
    stand_ins = [Term([Factor(names[p], eval_method="lookup") for p in t] or one) for t in terms]
    table = {names[p]: pd.Categorical([0, 1]) if p in spanning else [0.0, 1.0] for p in parts}
    formula = formulaic.SimpleFormula(stand_ins, _ordering="none")
    spec = formulaic.model_matrix(formula, pd.DataFrame(table), context={}).model_spec
    return [
        [
            tuple((parts[int(each.factor.expr[1:])], each.reduced) for each in scoped.factors)
            for scoped in structure.scoped_terms
        ]
        for structure in spec.structure
    ]


def check_size(width: int, n: int) -> None:
    """Refuse a design that would not fit in memory, before it is made."""
    if width > MOST_COLUMNS or width * n > MOST_CELLS:
        raise DataError(
            f"The formula needs {width:,} columns, which is too many: the limits are "
            f"{MOST_COLUMNS:,} columns and {MOST_CELLS:,} numbers in all. Leave out interactions, "
            "merge levels, or leave out a factor that names the rows."
        )


def warn_of_many_levels(name: str, width: int, n: int) -> None:
    """The time of a fit grows with n p^2, so say so before it starts."""
    if width >= MANY_LEVELS:
        warn(
            f"The term {name!r} makes {counted(width, 'column')} of dummies for "
            f"{counted(n, 'row')}, so the fit may take minutes. If it only identifies the rows or "
            "units, leave it out of the formula.",
            SlowFitWarning,
        )


def multiply(blocks: Sequence[Array]) -> Array:
    """Every product of one column from each block; the first block's column changes fastest."""
    return functools.reduce(
        lambda a, b: (b[:, :, None] * a[:, None, :]).reshape(len(a), -1), blocks
    )


def product_names(names: Sequence[list[str]]) -> list[str]:
    """The names of those products."""
    return functools.reduce(lambda a, b: [f"{x}:{y}" for y in b for x in a], names)
