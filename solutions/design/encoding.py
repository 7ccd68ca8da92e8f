"""Evaluating a formula on a table, with formulaic, and again on new rows."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.errors import DataError, FormulaError, counted, listing
from solutions.design import columns
from solutions.design.formula import ParsedFormula
from solutions.design.model import INTERCEPT, Model, Term
from solutions.design.transforms import namespace, reach

# Dummy columns beyond this many numbers (4 GB) are a slip, such as an identifier used as a factor.
_MOST_DUMMY_CELLS = 500_000_000


def encode_responses(parsed: ParsedFormula, table: pd.DataFrame) -> tuple[Array, tuple[str, ...]]:
    """The responses (n x m) of complete rows, and their names."""
    frame = pd.DataFrame(
        {
            key: columns.as_numbers(table[name], "The response")
            for key, name in parsed.variables(parsed.left).items()
        },
        index=pd.RangeIndex(len(table)),
    )
    Y, spec = _evaluate(parsed, parsed.left, frame, table)
    if spec.factor_contrasts or frame.columns.empty:
        raise FormulaError(f"The left side of {parsed.text!r} must be a numeric column.")
    return Y, _names(parsed, spec)


def encode_predictors(
    parsed: ParsedFormula, table: pd.DataFrame, responses: tuple[str, ...], nobs: int = 0
) -> tuple[Array, Model]:
    """The predictor columns (n x k) of complete rows, and the model that they make.

    ``nobs`` is the number of rows that the table stands for, if it holds only examples of them.
    """
    n = nobs or len(table)
    variables = parsed.variables(parsed.right)
    expressions = {factor.expr for term in parsed.right for factor in term.factors}
    declared = {found[1] for each in expressions if (found := re.match(r"C\((\w+)[,)]", each))}
    prepared: dict[str, Any] = {}
    for key, name in variables.items():
        if columns.is_factor(table[name]):
            prepared[key] = columns.as_factor(table[name], declared=key not in expressions)
            _check_levels(name, prepared[key].categories, n, len(table), key in expressions)
        else:
            prepared[key] = columns.as_numbers(table[name])
        if key in declared:
            _check_levels(name, pd.Index(pd.unique(prepared[key])), n, len(table), True)
    frame = pd.DataFrame(prepared, index=pd.RangeIndex(len(table)), copy=False)
    X, spec = _evaluate(parsed, parsed.right, frame, table)
    _refuse_unknown_levels(parsed, spec, frame, table.index)

    intercept = any(str(term) == "1" for term in spec.terms)
    categorical = {factor.expr for factor in spec.factor_contrasts}
    terms = tuple(
        Term(
            name=":".join(parsed.label(factor.expr) for factor in term.factors),
            parts=tuple(parsed.source(factor.expr) for factor in term.factors),
            factors=tuple(parsed.source(f.expr) for f in term.factors if f.expr in categorical),
            columns=tuple(j - intercept for j in positions),
        )
        for term, positions in spec.term_indices.items()
        if str(term) != "1"
    )
    names = _names(parsed, spec)
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise FormulaError(f"Two coefficients would be named {twice!r}. Rename that column.")
    factors = frozenset(key for key in prepared if isinstance(prepared[key], pd.Categorical))
    texts = frozenset(key for key in factors if table[variables[key]].dtype != "category")
    dates = frozenset(key for key, name in variables.items() if columns.is_date(table[name]))
    left = " + ".join(":".join(parsed.source(f.expr) for f in term.factors) for term in parsed.left)
    encoder = FormulaEncoder(parsed, spec, factors, texts, dates)
    positions = tuple(range(X.shape[1]))
    return X, Model(responses, left, names[intercept:], terms, intercept, encoder, positions)


@dataclass(frozen=True, eq=False)
class FormulaEncoder:
    """Turns new rows into predictor columns, with the levels and constants learnt in the fit."""

    parsed: ParsedFormula
    spec: Any
    factors: frozenset[str]
    texts: frozenset[str]
    """The factors that were not categorical columns, whose levels are their values as text."""
    dates: frozenset[str]

    def __call__(self, new: Any, wanted: Sequence[int]) -> tuple[Array, pd.Index]:
        for factor in self.spec.factors:
            if reach(factor.expr) == "column":
                raise FormulaError(
                    f"{self.parsed.label(factor.expr)} may depend on the whole column, so it would "
                    "mean something else on new rows. Use center(), scale() or poly(), which "
                    "remember what they learnt, or compute the column before fitting."
                )
        if isinstance(new, pd.Series):
            new = new.to_frame() if _is_column(new, self) else pd.DataFrame([new]).infer_objects()
        variables = self.parsed.variables(self.parsed.right)
        table = columns.pick(columns.as_table(new, "new rows"), list(variables.values()))
        complete = table.notna().all(axis="columns").to_numpy()
        rows = table[complete]
        X = np.full((len(table), len(wanted)), np.nan)
        if not complete.all():
            columns.warn_of_missing_rows(table.index[~complete])
        if len(rows):
            frame = pd.DataFrame(
                {key: self._prepare(key, rows[name]) for key, name in variables.items()},
                index=pd.RangeIndex(len(rows)),
            )
            _refuse_unknown_levels(self.parsed, self.spec, frame, rows.index)
            X[complete] = _evaluate(self.parsed, self.spec, frame, rows)[0][:, list(wanted)]
        return X, table.index

    def _prepare(self, key: str, column: pd.Series) -> Any:
        if key in self.factors:
            return pd.Categorical(column.astype(str if key in self.texts else object))
        if columns.is_date(column) != (key in self.dates):
            kind = "dates" if key in self.dates else "numbers"
            raise DataError(f"The column {column.name!r} held {kind} in the fit, and must here.")
        return columns.as_numbers(column)


def _is_column(new: pd.Series, encoder: FormulaEncoder) -> bool:
    """Whether a Series is the model's only predictor, as against one row of a table."""
    return list(encoder.parsed.variables(encoder.parsed.right).values()) == [new.name]


def _evaluate(
    parsed: ParsedFormula, side: Any, frame: pd.DataFrame, table: pd.DataFrame
) -> tuple[Array, Any]:
    """The finite columns of one side of a formula, without the intercept, and their recipe."""
    import formulaic

    try:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # what they warn of is refused by name, here or next
            matrix: Any = formulaic.model_matrix(
                side, frame, context=namespace(), na_action="ignore"
            )
        spec = matrix.model_spec
        names = [name for name in spec.column_names if name != INTERCEPT]
        values = np.empty((len(frame), len(names)), order="F")
        for j, name in enumerate(names):
            values[:, j] = matrix[name]
    except MemoryError:
        raise
    except Exception as error:  # the formula's own Python can raise anything
        reason = parsed.restore(str(error))
        raise FormulaError(f"Cannot evaluate the formula {parsed.text!r}: {reason}") from error
    if not np.isfinite(values).all():
        at, j = np.argwhere(~np.isfinite(values))[0]
        held = ", ".join(
            f"{name} = {table[name].iloc[at]}"
            for key, name in parsed.variables([*parsed.left, *parsed.right]).items()
            if key in names[j]
        )
        label = _names(parsed, spec)[list(spec.column_names).index(names[j])]
        raise DataError(
            f"{label} is not a finite number in {columns.row_name(table.index, at)}, where {held}. "
            "Correct or remove the row, or choose a transformation that is defined there."
        )
    return values, spec


def evaluate_part(expression: str, frame: pd.DataFrame, spec: Any = None) -> pd.Series:
    """One expression of a formula, before any coding; categorical if it is a factor."""
    from formulaic.utils.stateful_transforms import stateful_eval

    context = {**namespace(), **{str(key): column for key, column in frame.items()}}
    with np.errstate(all="ignore"):
        found = stateful_eval(expression, context, None, spec and spec.transform_state, spec)
    values = pd.Series(getattr(found, "__wrapped__", found), index=frame.index)
    is_factor = expression.startswith("C(") or columns.is_factor(values)
    return values.astype("category") if is_factor else values


def _names(parsed: ParsedFormula, spec: Any) -> tuple[str, ...]:
    """formulaic's column names, with each expression as a table shows it."""
    names = list(spec.column_names)
    for term, positions in spec.term_indices.items():
        if str(term) != "1":
            longest_first = sorted((factor.expr for factor in term.factors), key=len, reverse=True)
            pattern = re.compile("|".join(map(re.escape, longest_first)))
            for j in positions:
                names[j] = pattern.sub(lambda found: parsed.label(found[0]), names[j])
    return tuple(names)


def _check_levels(name: str, levels: pd.Index, n: int, coded: int, makes_dummies: bool) -> None:
    if makes_dummies and len(levels) == 1:
        raise DataError(
            f"The factor {name!r} has 1 level ({listing(levels)}) in the {counted(n, 'row')} used, "
            "and a comparison needs 2. Leave it out of the formula."
        )
    if makes_dummies and (len(levels) == n > 2 or len(levels) * coded > _MOST_DUMMY_CELLS):
        raise DataError(
            f"The factor {name!r} has {counted(len(levels), 'level')} in {counted(n, 'row')}, too "
            "many to give each a coefficient. If it names the rows, make it the index "
            "(set_index) or leave it out of the formula."
        )


def _refuse_unknown_levels(
    parsed: ParsedFormula, spec: Any, frame: pd.DataFrame, index: pd.Index
) -> None:
    """formulaic would code such a row as the baseline."""
    for factor, state in spec.factor_contrasts.items():
        values = evaluate_part(factor.expr, frame, spec)
        if (unknown := ~values.isin(list(state.levels)).to_numpy()).any():
            at = unknown.argmax()
            raise DataError(
                f"{parsed.label(factor.expr)!r} has the level {listing([values.iloc[at]])} in "
                f"{columns.row_name(index, at)}, for which the model has no coefficient. "
                f"Its levels are {listing(state.levels, most=12)}."
            )
