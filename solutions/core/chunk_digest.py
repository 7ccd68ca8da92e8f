"""What is kept of a chunk of rows: a small triangle, in a form that any later level can join.

A factor's coding depends on all of its levels, and the last chunk may bring a new baseline. So a
digest codes nothing. It gives each term one column for each *cell*, a combination of the levels of
the term's factors, which holds the product of the term's numeric parts in that cell's rows and zero
elsewhere. Under any coding, the term's real columns are combinations of these.
"""

import re
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array
from solutions.common.errors import DataError, FormulaError
from solutions.core.qr_factor import Triangle, triangle, upper_factor
from solutions.design import columns
from solutions.design.column_types import kind_of, standard
from solutions.design.design_matrix import check_one_response
from solutions.design.encoding import Evaluated
from solutions.design.formula import ParsedFormula, terms_of
from solutions.design.model import Model
from solutions.design.values import levels_in

Cell: TypeAlias = tuple[int, tuple[Any, ...]]
"""A term's position in the formula, and a level of each of its factors."""

_MOST_CELLS = 2_000


@dataclass(frozen=True, eq=False)
class Digest:
    """The triangle of ``[1 | cells | y]``, and one example row from each cell.

    An example is a row where the cell's column is largest in size, and ``values`` holds that value.
    """

    cells: list[Cell]
    rows: Triangle
    examples: pd.DataFrame
    values: Array
    kinds: dict[str, str]
    responses: tuple[str, ...]

    @classmethod
    def of(
        cls, found: Evaluated, table: pd.DataFrame, rows: NDArray[np.intp], weights: Array | None
    ) -> "Digest":
        """Digest these complete rows of a table."""
        Y, responses = found.responses(rows)
        check_one_response(responses)
        table = table.iloc[rows]
        kinds = {str(name): _kind(column) for name, column in table.items() if column.notna().any()}
        if re.search(r"\.dt\b|['\"]", found.evaluator.parsed.text):  # Local time matters.
            zoned = table.select_dtypes("datetimetz").items()
            kinds |= {str(name): f"dates in {column.dt.tz}" for name, column in zoned}
        cells: list[Cell] = []
        blocks = [np.empty((0, len(table)))]
        best: list[int] = []
        for position, term in enumerate(filter(None, terms_of(found.evaluator.parsed.right))):
            levels, codes, product = _split(found, term, rows)
            members = codes == np.arange(len(levels))[:, None]
            cells += [(position, level) for level in levels]
            blocks.append(members * product)
            best += list(np.where(members, np.abs(product), -1.0).argmax(axis=1))
        X = np.concatenate(blocks).T
        values = X[best, np.arange(len(cells))]
        # The extra row keeps the examples from being empty in a model of the intercept alone.
        return cls(cells, triangle(X, Y, weights), table.iloc[[*best, 0]], values, kinds, responses)

    def merge(self, other: "Digest", join_categories: bool = False) -> "Digest":
        """The digest of both sets of rows; see ``_stacked`` for ``join_categories``."""
        for name, kind in self.kinds.items():
            if other.kinds.get(name, kind) != kind:
                raise DataError(
                    f"The column {name!r} holds {kind} in some chunks and {other.kinds[name]} in "
                    "others. Look for a stray value, or give its dtype when reading the chunks."
                )
        cells = list(dict.fromkeys([*self.cells, *other.cells]))
        if len(cells) > _MOST_CELLS:
            raise DataError(
                f"The formula needs more than {_MOST_CELLS:,} columns, which is the limit for "
                "chunks. Does a factor name the rows, or is a numeric column stored as text?"
            )
        values = np.concatenate([self.values, [0.0], other.values])
        candidates = [*self.cells, None, *other.cells]
        largest = {candidates[i]: i for i in np.argsort(np.abs(values), kind="stable")}
        best = [largest[cell] for cell in cells]
        examples = _stacked(self.examples, other.examples, join_categories).iloc[[*best, 0]]
        rows = self._widened(cells).merge(other._widened(cells))
        return Digest(cells, rows, examples, values[best], self.kinds | other.kinds, self.responses)

    def coded(self, parsed: ParsedFormula) -> tuple[Model, Triangle]:
        """The model, now that all levels are known, and the triangle of its real columns."""
        # Doubled, so that a factor with one example of each level is not taken for row names.
        examples = pd.concat([self.examples] * 2)
        for name, kind in self.kinds.items():
            if kind == "labels" and not columns.is_factor(examples[name]):
                examples[name] = examples[name].astype("category")
        given = {str(name): standard(column) for name, column in examples.items()}
        found, every = Evaluated.of(parsed, given, examples.index), np.arange(len(examples))
        X, model = found.predictors(every, self.responses, self.rows.nobs, advise=True)
        coding = np.zeros((len(self.cells) + 2, X.shape[1] + 2))
        coding[0, 0] = coding[-1, -1] = 1.0
        for i, (position, _) in enumerate(self.cells):
            if self.values[i]:
                at = np.array(model.terms[position].columns, dtype=int)
                coding[i + 1, at + 1] = X[i, at] / self.values[i]
        R, shift = upper_factor(self.rows.R @ coding), self.rows.shift @ coding[1:, 1:]
        return model, Triangle(R, shift, self.rows.nobs, self.rows.log_weights)

    def _widened(self, cells: list[Cell]) -> Triangle:
        """The triangle with a column of zeros for each cell that these rows lack."""
        place = {cell: j for j, cell in enumerate(cells)}
        at = np.array([*(place[cell] for cell in self.cells), len(cells)])
        R, shift = np.zeros((len(self.rows.R), len(cells) + 2)), np.zeros(len(cells) + 1)
        R[:, 0], R[:, at + 1], shift[at] = self.rows.R[:, 0], self.rows.R[:, 1:], self.rows.shift
        return Triangle(R, shift, self.rows.nobs, self.rows.log_weights)


def _kind(column: pd.Series) -> str:
    return "numbers" if kind_of(column) == "truth values" else kind_of(column)


def _stacked(a: pd.DataFrame, b: pd.DataFrame, join_categories: bool) -> pd.DataFrame:
    """Both tables' rows. Columns of different types go through objects, so that none is rounded.

    Categories that differ are thus sorted afresh, as after ``pandas.concat``, unless they are
    joined in the order met, as Dask joins them.
    """
    if join_categories:
        both = a.select_dtypes("category").columns.intersection(b.select_dtypes("category").columns)
        joined = {
            name: a[name].cat.categories.union(b[name].cat.categories, sort=False)
            for name in both
            if a[name].dtype != b[name].dtype
        }
        a, b = (
            t.assign(**{n: t[n].cat.set_categories(levels) for n, levels in joined.items()})
            for t in (a, b)
        )
    mixed = {name: object for name in a.columns if a[name].dtype != b[name].dtype}
    return pd.concat([a.astype(mixed), b.astype(mixed)])


def _split(
    found: Evaluated, term: tuple[str, ...], rows: NDArray[np.intp]
) -> tuple[list[tuple[Any, ...]], Any, Array]:
    """A term's cells, the cell of each row, and the product of its numeric parts."""
    product, codes, factors = np.ones(len(rows)), np.zeros(len(rows), dtype=np.int64), []
    name = ":".join(map(found.evaluator.parsed.label, term))
    for value in (found.at(part, rows) for part in term):
        if value.is_factor:
            own, levels = levels_in(value.data)
            factors.append((own, levels))
            codes = pd.factorize(codes * len(levels) + own)[0]
        elif np.ndim(value.data) == 1:
            product = product * value.data
        else:
            raise FormulaError(f"With chunks, write each column of {name} as a term of its own.")
    if codes.max() >= _MOST_CELLS:
        raise DataError(
            f"{name!r} has more than {_MOST_CELLS:,} levels, which is the limit for chunks. Does "
            "it name the rows, or is it a numeric column with a stray word in it?"
        )
    first = np.unique(codes, return_index=True)[1] if factors else np.zeros(1, dtype=int)
    return [tuple(levels[own[i]] for own, levels in factors) for i in first], codes, product
