"""A formula on a table: its responses and predictor columns, and the same columns for new rows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array
from solutions.common.errors import DataError, FormulaError, listing, warn
from solutions.design import coding, columns
from solutions.design.coding import Coding, Product
from solutions.design.column_types import kind_of, standard
from solutions.design.evaluation import Evaluator, Memory
from solutions.design.formula import ParsedFormula, parts_of, terms_of
from solutions.design.model import INTERCEPT, Model, NewRows, Term
from solutions.design.new_rows import as_new_table, like_fitted, warn_of_missing_rows
from solutions.design.transforms import reach
from solutions.design.values import MISSING, Value

Positions = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Evaluated:
    """Every expression of a formula, in all the rows of a table."""

    evaluator: Evaluator
    values: dict[str, Value]

    @classmethod
    def of(
        cls,
        parsed: ParsedFormula,
        table: Mapping[str, pd.Series],
        index: pd.Index,
        memory: Memory | None = None,
        parts: Sequence[str] | None = None,
    ) -> "Evaluated":
        """Evaluate ``parts``, by default all, on standard columns."""
        if parts is None:  # A response may be numbers that are stored as categories.
            right = parsed.variables(parsed.right).values()
            table = {name: c if name in right else _uncategorised(c) for name, c in table.items()}
        evaluator = Evaluator(parsed, table, index, memory or Memory())
        parts = parts_of([*parsed.left, *parsed.right]) if parts is None else parts
        return cls(evaluator, {part: evaluator(part) for part in parts})

    def gaps(self) -> dict[str, NDArray[np.bool_]]:
        """The rows that lack a value, under the column to blame, or else under the expression."""
        parsed, found = self.evaluator.parsed, dict[str, Any]()
        for part, value in self.values.items():
            lost = rest = value.state == MISSING
            if lost.any():
                for name in parsed.columns_in(part):
                    absent = lost & self.evaluator.table[name].isna().to_numpy()
                    found[name], rest = found.get(name, False) | absent, rest & ~absent
                found[parsed.label(part)] = found.get(parsed.label(part), False) | rest
        return found

    def learnt_from(self, rows: Positions) -> "Evaluated":
        """The same, but that ``scale``, ``poly`` and the splines learn from these rows alone."""
        old = self.evaluator
        if not old.memory.states or np.array_equal(rows, np.arange(len(old.index))):
            return self
        parts = {step[0] for step in old.memory.states}
        new = replace(old, memory=old.memory.without(parts), learn_from=rows)
        return Evaluated(new, self.values | {part: new(part) for part in sorted(parts)})

    def at(self, part: str, rows: Positions) -> Value:
        """One expression in these rows, where it must be defined."""
        value = self.values[part]
        self.evaluator.check_defined(part, value, rows)
        data = value.data.iloc[rows] if isinstance(value.data, pd.DataFrame) else value.data[rows]
        return replace(value, data=data, state=0)

    def responses(self, rows: Positions) -> tuple[Array, tuple[str, ...]]:
        """The responses (n x m) in these rows, and their names."""
        parsed, blocks, names = self.evaluator.parsed, [], list[str]()
        for term in terms_of(parsed.left):
            values = [self._response(part, rows) for part in term]
            codings = [Coding.of(parsed.label(p), v, 0) for p, v in zip(term, values, strict=True)]
            pairs = zip(codings, values, strict=True)
            index = self.evaluator.index[: len(rows)]
            blocks.append(coding.multiply([c.columns(v, False, index) for c, v in pairs]))
            names += coding.product_names([c.names(False) for c in codings])
        return np.hstack(blocks), tuple(names)

    def _response(self, part: str, rows: Positions) -> Value:
        value = self.values[part]
        if value.column is not None and value.coding is None:
            return Value(columns.as_numbers(value.column.iloc[rows], "The response"))
        if value.is_factor:
            text = self.evaluator.parsed.text
            raise FormulaError(f"The left side of {text!r} must be a numeric column.")
        return self.at(part, rows)

    def predictors(
        self, rows: Positions, responses: tuple[str, ...], nobs: int = 0, *, advise: bool = False
    ) -> tuple[Array, Model]:
        """The predictor columns (n x k) in these rows, and the model that they make.

        ``nobs`` is the number of rows that they stand for, if they are only examples. To ``advise``
        is to warn of what the user may not have meant, which is done once for a fit.
        """
        parsed, n = self.evaluator.parsed, nobs or len(rows)
        written = terms_of(parsed.right)
        values = {part: self.at(part, rows) for part in parts_of(parsed.right)}
        for value in values.values():
            if value.is_factor and value.coding is None and value.column is not None:
                columns.check_labels(value.column.iloc[rows], value.data, advise=advise)
        codings = {part: Coding.of(parsed.label(part), v, n) for part, v in values.items()}
        products = dict(zip(written, coding.products(written, codings), strict=True))
        intercept = products.pop((), None) is not None
        named = {key: codings[key[0]].names(key[1]) for key in _keys(products)}
        widths = [
            sum(math.prod(len(named[key]) for key in product) for product in each if product)
            for each in products.values()
        ]
        if sum(widths) > len(self.evaluator.table):
            coding.check_size(sum(widths), len(rows))

        names, terms = list[str](), []
        sources = {part: parsed.source(part) for part in values}
        for (term, each), width in zip(products.items(), widths, strict=True):
            name = ":".join(codings[part].label for part in term)
            factors = tuple(sources[part] for part in term if values[part].is_factor)
            if advise and factors:
                coding.warn_of_many_levels(name, width, len(rows))
            places = tuple(range(len(names), len(names) + width))
            terms.append(Term(name, tuple(sources[part] for part in term), factors, places))
            for product in each:
                names += coding.product_names([named[key] for key in product])
        if len({*names, *[INTERCEPT] * intercept}) < len(names) + intercept:
            twice = next(name for name in names if name == INTERCEPT or names.count(name) > 1)
            raise FormulaError(f"Two coefficients would be named {twice!r}. Rename that column.")
        if advise:
            _warn_of_truth_values(written, values, codings, sources)

        flat = [product for each in products.values() for product in each]
        encoder = FormulaEncoder(self.evaluator, codings, flat, len(names))
        X = encoder.matrix(values, self.evaluator.index[rows])
        left = " + ".join(":".join(map(parsed.source, term)) for term in terms_of(parsed.left))
        positions = tuple(range(len(names)))
        return X, Model(responses, left, tuple(names), tuple(terms), intercept, encoder, positions)


def _uncategorised(column: pd.Series) -> pd.Series:
    numeric = (
        isinstance(column.dtype, pd.CategoricalDtype) and column.cat.categories.dtype.kind in "fiub"
    )
    return standard(column.astype(object)) if numeric else column


def _keys(products: Mapping[Any, list[Product]]) -> set[tuple[str, bool]]:
    return {key for each in products.values() for product in each for key in product}


def _warn_of_truth_values(
    terms: Sequence[tuple[str, ...]],
    values: Mapping[str, Value],
    codings: Mapping[str, Coding],
    sources: Mapping[str, str],
) -> None:
    """Where a factor would get a column for each level, true and false get only one."""
    truths = [part for part, value in values.items() if value.is_truth]
    if not truths:
        return
    factors = {part for part in values if codings[part].spans_intercept}
    for part in truths:
        others = [set(term) for term in terms if part not in term]
        for term in (term for term in terms if part in term):
            margin = set(term) - {part}
            if not any(margin <= other and other - margin <= factors for other in others):
                warn(
                    f"In the term {':'.join(codings[p].label for p in term)!r}, "
                    f"{codings[part].label} is one column of 0 and 1, so the rows where it is "
                    f"false get no coefficient of their own. Write C({sources[part]}) to give them "
                    f"one, as R does, or I(1 * {sources[part]}) if this is what you mean."
                )
                break


@dataclass(frozen=True, eq=False)
class FormulaEncoder:
    """Turns new rows into predictor columns, with the levels and constants learnt in the fit."""

    fitted: Evaluator
    codings: dict[str, Coding]
    products: list[Product]
    width: int

    @property
    def parsed(self) -> ParsedFormula:
        """The formula."""
        return self.fitted.parsed

    @property
    def across_rows(self) -> list[str]:
        """The expressions whose value in a row depends on other rows of the same table."""
        steps = {step[0] for step in [*self.fitted.memory.lags, *self.fitted.memory.series]}
        return [coding.label for part, coding in self.codings.items() if part in steps]

    def matrix(self, values: Mapping[str, Value], index: pd.Index) -> Array:
        """The predictor columns, from the expressions' values in rows with these labels."""
        X, start = np.empty((len(index), self.width), order="F"), 0
        with np.errstate(over="ignore"):
            for product in self.products:
                blocks = [self.codings[p].columns(values[p], less, index) for p, less in product]
                block = coding.multiply(blocks)
                if len(blocks) > 1 and (bad := np.isinf(block).any(axis=1)).any():
                    name = ":".join(self.codings[part].label for part, _ in product)
                    row = columns.row_name(index, bad.argmax())
                    raise DataError(f"{name} is not a finite number in {row}. Rescale its columns.")
                X[:, start : start + block.shape[1]] = block
                start += block.shape[1]
        return X

    def __call__(self, new: Any, wanted: Sequence[int]) -> NewRows:
        names = list(self.parsed.variables(self.parsed.right).values())
        table = columns.pick(as_new_table(new, names), names)
        given = {name: like_fitted(table[name], self.fitted.table[name]) for name in names}
        X, beyond = np.full((len(table), len(wanted)), np.nan), np.zeros(len(table), dtype=bool)
        if not len(table):
            return NewRows(X, table.index, beyond)
        found = Evaluated.of(
            self.parsed, given, table.index, self.fitted.memory.without(), [*self.codings]
        )
        lost = np.any([beyond, *found.gaps().values()], axis=0)
        if lost.any():
            warn_of_missing_rows(table.index[lost], self.across_rows)
        elif self.fitted.memory.lags and self.across_rows and not self._starts_as_fitted(given):
            warn(
                f"{listing(self.across_rows)} is worked out within the new rows, and the first of "
                "them lack the rows before. Put those above them."
            )
        if len(rows := np.flatnonzero(~lost)):
            values = {part: found.at(part, rows) for part in self.codings}
            X[rows] = self.matrix(values, table.index[rows])[:, list(wanted)]
        return NewRows(X, table.index, (beyond | found.evaluator.beyond) & ~lost)

    def _starts_as_fitted(self, new: Mapping[str, pd.Series]) -> bool:
        return all(
            str(c.iloc[0]) == str(self.fitted.table[name].iloc[0]) for name, c in new.items()
        )

    def split(self, train: Positions, test: Positions) -> tuple[Array, Array, "FormulaEncoder"]:
        """The columns in two sets of the fitted rows, with nothing learnt from the second."""
        old, parts = self.fitted, list(self.codings)
        for step in old.memory.series:
            if step[0] in parts:
                raise FormulaError(
                    f"{self.parsed.label(step[0])} may depend on the whole column, so held-out "
                    "rows would leak into it. Compute the column before fitting."
                )
        memory = Memory()
        if summaries := [part for part in parts if reach(part) == "column"]:
            rest = np.setdiff1d(np.arange(len(old.index)), test)
            table = {name: column.iloc[rest] for name, column in old.table.items()}
            found = Evaluated.of(self.parsed, table, old.index[rest], parts=summaries)
            memory = Memory(found.evaluator.memory.constants)
        evaluator = Evaluator(self.parsed, old.table, old.index, memory, train)
        found = Evaluated(evaluator, {part: evaluator(part) for part in parts})
        X, model = found.predictors(train, ())
        assert isinstance(model.encoder, FormulaEncoder)
        values = {part: found.at(part, test) for part in parts}
        return X, model.encoder.matrix(values, old.index[test]), model.encoder


def date_notes(table: Mapping[str, pd.Series], model: Model) -> tuple[str, ...]:
    """A note for each column of dates that became a number, which says how."""
    dates = (name for name, column in table.items() if kind_of(column) == "dates")
    text = model.formula()
    counted = (name for name in dates if text.count(name) > text.count(f"{name}.dt."))
    return tuple(f"The date {name!r} counts days since 1 January 1970." for name in counted)
