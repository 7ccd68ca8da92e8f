"""What is kept of a chunk of rows: a small triangle, in a form that any later level can join.

A factor's coding depends on all of its levels, and the last chunk may bring a new baseline. So a
digest codes nothing. It gives each term one column for each *cell*, a combination of the levels of
the term's factors, which holds the product of the term's numeric parts in that cell's rows and zero
elsewhere. Under any coding, the term's real columns are combinations of these.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.errors import DataError, FormulaError
from solutions.core.qr_factor import Triangle, triangle, upper_factor
from solutions.design import columns
from solutions.design.design_matrix import check_one_response
from solutions.design.encoding import encode_predictors, encode_responses, evaluate_part
from solutions.design.formula import ParsedFormula
from solutions.design.model import Model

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
    def of(cls, parsed: ParsedFormula, table: pd.DataFrame, weights: Array | None) -> "Digest":
        """Digest complete rows."""
        Y, responses = encode_responses(parsed, table)
        check_one_response(responses)
        kinds = {name: _kind(table[name]) for name in table.columns}
        frame = pd.DataFrame(
            {
                key: columns.as_factor(table[name], declared=True)
                if kinds[name] == "labels"
                else columns.as_numbers(table[name])
                for key, name in parsed.variables(parsed.right).items()
            },
            index=pd.RangeIndex(len(table)),
        )
        cells: list[Cell] = []
        blocks = [np.empty((0, len(table)))]
        best: list[int] = []
        for position, term in enumerate(term for term in parsed.right if str(term) != "1"):
            levels, codes, product = _split(parsed, term, frame, table)
            members = codes == np.arange(len(levels))[:, None]
            cells += [(position, level) for level in levels]
            blocks.append(members * product)
            best += list(np.where(members, np.abs(product), -1.0).argmax(axis=1))
        X = np.concatenate(blocks).T
        values = X[best, np.arange(len(cells))]
        # The extra row keeps the examples from being empty in a model of the intercept alone.
        return cls(cells, triangle(X, Y, weights), table.iloc[[*best, 0]], values, kinds, responses)

    def merge(self, other: "Digest") -> "Digest":
        """The digest of both sets of rows."""
        for name, kind in self.kinds.items():
            if other.kinds[name] != kind:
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
        examples = pd.concat([self.examples, other.examples]).iloc[[*best, 0]]
        rows = self._widened(cells).merge(other._widened(cells))
        return Digest(cells, rows, examples, values[best], self.kinds, self.responses)

    def coded(self, parsed: ParsedFormula) -> tuple[Model, Triangle]:
        """The model, now that all levels are known, and the triangle of its real columns."""
        # Doubled, so that a factor with one example of each level is not taken for row names.
        examples = pd.concat([self.examples] * 2)
        for name, kind in self.kinds.items():
            if kind == "labels" and not columns.is_factor(examples[name]):
                examples[name] = examples[name].astype("category")
        X, model = encode_predictors(parsed, examples, self.responses, self.rows.nobs)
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
    return (
        "labels" if columns.is_factor(column) else "dates" if columns.is_date(column) else "numbers"
    )


def _split(
    parsed: ParsedFormula, term: Any, frame: pd.DataFrame, table: pd.DataFrame
) -> tuple[list[tuple[Any, ...]], Any, Array]:
    """A term's cells, the cell of each row, and the product of its numeric parts."""
    product, factors = np.ones(len(frame)), []
    for part in term.factors:
        try:
            values = frame[part.expr] if part.expr in frame else evaluate_part(part.expr, frame)
        except Exception as error:  # the formula's own Python can raise anything
            reason = parsed.restore(str(error))
            raise FormulaError(f"Cannot evaluate {parsed.label(part.expr)}: {reason}") from error
        if isinstance(values.dtype, pd.CategoricalDtype):
            factors.append(values)
            sound = values.notna().to_numpy()
        else:
            product = product * values.to_numpy(dtype=np.float64)
            sound = np.isfinite(product)
        if not sound.all():
            row = columns.row_name(table.index, sound.argmin())
            raise DataError(f"{parsed.label(part.expr)} is not a finite number in {row}.")
    codes = np.zeros(len(frame), dtype=np.int64)
    for factor in factors:
        codes = pd.factorize(codes * len(factor.cat.categories) + factor.cat.codes.to_numpy())[0]
    if codes.max() >= _MOST_CELLS:
        name = ":".join(parsed.label(part.expr) for part in term.factors)
        raise DataError(
            f"{name!r} has more than {_MOST_CELLS:,} levels, which is the limit for chunks. Does "
            "it name the rows, or is it a numeric column with a stray word in it?"
        )
    first = np.unique(codes, return_index=True)[1] if factors else np.zeros(1, dtype=int)
    return [tuple(factor.iloc[i] for factor in factors) for i in first], codes, product
