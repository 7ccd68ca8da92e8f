"""What an expression of a formula evaluates to, and the operators between such values."""

import ast
import functools
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import FormulaError, listing
from solutions.design import columns
from solutions.design.column_types import LONG, exactly, floats, kind_of, standard

FINE, UNDEFINED, MISSING = 0, 1, 2
"""A row's state. A missing row is left out, while an undefined one, as in log(-1), is an error."""

_OPERATORS: dict[type, Callable[..., Any]] = {
    **{ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul},
    **{ast.Div: operator.truediv, ast.FloorDiv: operator.floordiv, ast.Mod: operator.mod},
    **{ast.Pow: operator.pow, ast.MatMult: operator.matmul},
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_LOGIC: dict[type, Callable[..., Any]] = {
    **dict.fromkeys([ast.BitAnd, ast.And], np.logical_and),
    **dict.fromkeys([ast.BitOr, ast.Or], np.logical_or),
    **dict.fromkeys([ast.Invert, ast.Not], np.logical_not),
    ast.BitXor: np.logical_xor,
}
_ORDER: dict[type, Callable[..., Any]] = {
    **{ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge},
    **{ast.Eq: operator.eq, ast.NotEq: operator.ne},
}


@dataclass(frozen=True, eq=False)
class Value:
    """``data`` is an array, a Categorical, a frame of basis columns, or any constant."""

    data: Any
    state: Any = FINE
    """One state for all the rows, or an array of them."""
    column: pd.Series | None = None
    """The user's column, if the value is no more than that."""
    coding: dict[str, Any] | None = None
    """The options of ``C``, if the value has been declared a factor."""
    spans_intercept: bool = False

    @classmethod
    def of(cls, column: pd.Series, *, exact: bool = False) -> "Value":
        """A standard column as numbers or labels. ``exact`` numbers are for comparing."""
        if kind_of(column) == "labels":
            labels = columns.as_labels(column)
            return cls(labels, (labels.codes < 0) * np.int8(MISSING), column)
        if column.dtype.kind == "c":
            columns.as_numbers(column)  # which refuses them
        data = exactly(column, decimals=exact)
        gaps = np.isnan(data) if data.dtype.kind == "f" else column.isna().to_numpy()
        return cls(data, gaps * np.int8(MISSING), column)

    @property
    def is_factor(self) -> bool:
        """Whether the value is coded by its levels."""
        return self.coding is not None or isinstance(self.data, pd.Categorical)

    @property
    def is_truth(self) -> bool:
        """Whether the value is true or false, and enters a model as one column of 0 and 1."""
        held = self.data if self.column is None else self.column
        return not self.is_factor and getattr(getattr(held, "dtype", None), "kind", "") == "b"

    def as_floats(self, kinds: str) -> "Value":
        """The value, with integers of these kinds as floats, whose arithmetic cannot overflow."""
        whole = isinstance(self.data, np.ndarray) and self.data.dtype.kind in kinds
        return replace(self, data=self.data * 1.0) if whole and np.ndim(self.state) else self

    def for_pandas(self) -> Any:
        """The data as a Series with NaN where missing, if they are one value for each row."""
        if np.ndim(self.state) == 0 or not _is_vector(self.data):
            return self.data
        series, gaps = pd.Series(self.data), self.state == MISSING
        if series.dtype.kind in "iu":
            series = series.convert_dtypes()  # A lag of long codes must not become floats.
        elif series.dtype.kind == "b":
            series = series.astype(np.float64)
        return series.mask(gaps) if gaps.any() else series


def _is_vector(data: Any) -> bool:
    return isinstance(data, np.ndarray | pd.Categorical) and data.ndim == 1


def worst(values: Iterable[Value]) -> Any:
    """The state of a result that needs all of these."""
    return functools.reduce(np.maximum, (value.state for value in values), np.int8(FINE))


def tidy(result: Any, state: Any, *, gaps_are: int = UNDEFINED) -> Value:
    """What a step returned for each row, as a value. A new NaN gets the state ``gaps_are``."""
    if isinstance(result, pd.DataFrame) or np.ndim(result) == 2:
        gaps = np.isnan(np.asarray(result, dtype=np.float64)).any(axis=1)
    elif isinstance(result, np.ndarray) and result.dtype in (np.float64, np.bool_):
        gaps = np.isnan(result)
    else:
        column = standard(pd.Series(result).reset_index(drop=True))
        value = Value.of(column)
        result = value.data == 1 if column.dtype.kind == "b" else value.data
        gaps = value.state == MISSING
    return Value(result, np.maximum(state, gaps * np.int8(gaps_are)))


def operate(op: ast.AST, operands: list[Value]) -> Any:
    """Arithmetic, in which true counts as 1, or logic, which takes nothing but true and false."""
    if any(isinstance(value.data, pd.Categorical) for value in operands):
        raise TypeError("arithmetic on labels")
    data = [value.data for value in operands]
    if type(op) in _LOGIC:
        if not all(np.isin(np.nan_to_num(each), (0, 1)).all() for each in data):
            raise FormulaError(
                "&, | and ~ take true and false values. Put each comparison in brackets, as in "
                "(x > 3) & (z > 4)."
            )
        join = _LOGIC[type(op)]
        return join(data[0]) if len(data) == 1 else functools.reduce(join, data)
    arrays = [value.as_floats("b").data for value in operands]
    if isinstance(op, ast.Pow) and all(isinstance(x, int) for x in data) and abs(data[1]) > 64:
        arrays[0] = np.float64(data[0])  # Python would work out every digit of 9**9**9.
    return _OPERATORS[type(op)](*arrays)


def state_after(op: ast.AST, operands: list[Value]) -> Any:
    """The state of an operator's result. As in R, one true settles "or", and one false "and"."""
    state = worst(operands)
    if (join := _LOGIC.get(type(op))) in (np.logical_and, np.logical_or):
        for value in operands:
            settles = (value.state == FINE) & (value.data == (join is np.logical_or))
            state = np.where(settles, np.int8(FINE), state)
    return state


def as_numerals(value: Value) -> Value:
    """True and False among a method's arguments as 1 and 0, which is how columns hold them."""

    def numeral(item: Any) -> Any:
        if isinstance(item, dict):
            return {numeral(key): numeral(each) for key, each in item.items()}
        return float(item) if isinstance(item, bool) else item

    return replace(value, data=numeral(value.data))


def compare(op: ast.cmpop, left: Value, right: Value) -> Any:
    """A comparison. Text is never silently unequal to a number, and may stand for a date."""
    left, right = with_dates(left, right), with_dates(right, left)
    a, b = left.data, right.data
    if len({_holds_text(a), _holds_text(b)} - {None}) > 1:
        raise FormulaError("it compares text with a number. Add or remove the quotes.")
    if isinstance(op, ast.In | ast.NotIn):
        return pd.Series(a).isin(b).to_numpy() == isinstance(op, ast.In)
    factors = [side for side in (a, b) if isinstance(side, pd.Categorical)]
    if isinstance(op, ast.Eq | ast.NotEq):
        if len(factors) == 2:
            a, b = np.asarray(a, dtype=object), np.asarray(b, dtype=object)
    elif factors and not factors[0].ordered:
        raise FormulaError(
            "these labels have no order. Use isin([...]), or make them an ordered Categorical."
        )
    elif len(factors) == 1 and (level := b if factors[0] is a else a) not in factors[0].categories:
        known = listing(factors[0].categories, most=12)
        raise FormulaError(f"there is no level {level!r}. The levels are {known}.")
    return _ORDER[type(op)](a, b)


def _holds_text(data: Any) -> bool | None:
    """None if that cannot be said."""
    if isinstance(data, np.ndarray):
        return bool(data.dtype.kind == "U")
    items = data.categories if isinstance(data, pd.Categorical) else data
    every = items if isinstance(items, pd.Index | list | tuple | set) else [items]
    kinds = {isinstance(item, str) for item in every}
    return kinds.pop() if len(kinds) == 1 else None


def with_dates(value: Value, other: Value) -> Value:
    """``value`` with any text read as days, if ``other`` is a column of dates or durations."""
    if other.column is None or other.column.dtype.kind not in "Mm":
        return value
    column = other.column

    def days(item: Any) -> Any:
        if isinstance(item, list | tuple):
            return [days(each) for each in item]
        if not isinstance(item, str):
            return item
        if column.dtype.kind == "m":
            return floats(pd.Series([pd.Timedelta(item)]))[0]
        if not item[:4].isdecimal():
            raise FormulaError(f"write the date {item!r} with its year first, as in '2020-03-31'.")
        return floats(pd.Series([pd.Timestamp(item, tz=column.dt.tz)]))[0]

    return replace(value, data=days(value.data))


def levels_in(data: Any) -> tuple[Any, list[Any]]:
    """Each row's position among the levels that occur, and those levels. 4.0 is the level 4."""
    if isinstance(data, pd.Categorical):
        used, codes = np.unique(data.codes, return_inverse=True)
        return codes, data.categories[used].tolist()
    levels, codes = np.unique(data, return_inverse=True)
    if levels.dtype == np.float64 and (levels % 1 == 0).all() and (np.abs(levels) < 2**63).all():
        if (np.abs(levels) >= LONG).any():
            columns.warn_of_rounded_codes()
        levels = levels.astype(np.int64)
    return codes, levels.tolist()
