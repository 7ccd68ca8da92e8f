"""Evaluating a formula's expressions on a whole table, before any row is left out.

Python would do the arithmetic, but it forgets why a value is NaN, makes ``NaN > 3`` false, and
takes the mean of new rows where the fit took its own. So the syntax tree is walked here, a step at
a time. Each row's state is carried along, and what the fit learns is kept for new rows.
"""

import ast
import inspect
import itertools
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.errors import DataError, FormulaError, RegressionError, listing
from solutions.design import columns
from solutions.design.formula import ParsedFormula
from solutions.design.transforms import CURVES, called, namespace, role, syntax_tree
from solutions.design.values import (
    FINE,
    MISSING,
    UNDEFINED,
    Value,
    as_numerals,
    compare,
    operate,
    state_after,
    tidy,
    with_dates,
    worst,
)

# These tell values apart, so they get the numbers as they were written.
_EXACT = {"C", ".between", ".isin", "np.isin", ".map", ".replace", ".groupby", ".astype"}
_EXACT |= {"np.digitize", ".eq", ".ne", ".lt", ".le", ".gt", ".ge"}
_FILLS = (".fillna", ".shift", ".ffill", ".bfill", ".where", ".mask", ".replace", ".map")
# These cannot overflow, so long integers stay as they are.
_WHOLE = {"I", "np.where", ".duplicated", ".min", ".max", ".rank", *_EXACT, *_FILLS}
_NEIGHBOURS = (".shift", ".diff", ".pct_change")
_PER_ROW = (np.ndarray, pd.Series, pd.Index, pd.DataFrame, pd.Categorical)

Step = tuple[str, int, int | None]
"""An expression, and where a step of it starts and ends."""


@dataclass(frozen=True, eq=False)
class Memory:
    """What a fit keeps of each step that looked beyond its own row."""

    constants: dict[Step, Any] = field(default_factory=dict)
    """Summaries of a column, such as its mean."""
    states: dict[Step, dict[str, Any]] = field(default_factory=dict)
    """What ``scale``, ``poly`` and the splines learnt."""
    lags: set[Step] = field(default_factory=set)
    """The steps that look at neighbouring rows alone."""
    series: dict[Step, Any] = field(default_factory=dict)
    """The inputs and results of those that may look at every row, such as a running total."""

    def without(self, expressions: Collection[str] = ()) -> "Memory":
        """A copy that has forgotten these expressions."""

        def kept(steps: dict[Step, Any]) -> dict[Step, Any]:
            return {step: item for step, item in steps.items() if step[0] not in expressions}

        return Memory(kept(self.constants), kept(self.states), set(self.lags), kept(self.series))


@dataclass(eq=False)
class Evaluator:
    """Evaluates expressions on a table of standard columns, adding to ``memory`` what it lacks."""

    parsed: ParsedFormula
    table: Mapping[str, pd.Series]
    index: pd.Index
    memory: Memory = field(default_factory=Memory)
    learn_from: NDArray[np.intp] | slice = field(default_factory=lambda: slice(None))
    beyond: Any = False
    """Which rows lie outside the range from which a spline or polynomial learnt."""
    _expression: str = ""

    def __call__(self, expression: str) -> Value:
        """The value of one expression in every row."""
        self._expression = expression
        with np.errstate(all="ignore"):
            value = self._visit(syntax_tree(expression), exact=False)
        if not self._per_row(value.data):
            raise FormulaError(
                f"{self.parsed.label(expression)} does not give one value for each row, so it "
                "cannot be a term. For a difference or a lag, write x.diff() or x.shift(1)."
            )
        return value if np.ndim(value.state) else tidy(value.data, value.state)

    def _per_row(self, data: Any) -> bool:
        return isinstance(data, _PER_ROW) and data.ndim in (1, 2) and len(data) == len(self.index)

    def _step(self, node: ast.expr) -> Step:
        return self._expression, node.col_offset, node.end_col_offset

    def _visit(self, node: ast.expr, exact: bool) -> Value:
        if isinstance(node, ast.Constant):
            return Value(node.value)
        if isinstance(node, ast.Name):
            if node.id in namespace():
                return Value(namespace()[node.id])
            return Value.of(self.table[self.parsed.label(node.id)], exact=exact)
        if self._step(node) in self.memory.constants:
            return Value(self.memory.constants[self._step(node)])
        name = called(node) if isinstance(node, ast.Call) else ""
        exact |= name in _EXACT or isinstance(node, ast.Compare)
        exact |= isinstance(getattr(node, "op", None), ast.Mod | ast.FloorDiv)
        inputs = [self._visit(child, exact) for child in _children(node)]
        op = getattr(node, "op", None)
        if name == ".diff" or isinstance(op, ast.Sub):
            inputs = [value.as_floats("u") for value in inputs]
        elif (name and name not in _WHOLE) or (op and not isinstance(op, ast.Mod | ast.FloorDiv)):
            inputs = [value.as_floats("iu") for value in inputs]
        if name in _FILLS and not inputs[0].is_factor:
            inputs = [inputs[0], *map(as_numerals, inputs[1:])]
        try:
            value = self._apply(node, name, inputs)
            if name in _FILLS and inputs[0].is_truth and not value.is_factor:
                truths = np.isin(value.data[value.state == FINE], (0, 1)).all()
                return replace(value, data=value.data == 1) if truths else value
            return value
        except (MemoryError, DataError):
            raise
        except Exception as error:  # The formula's own Python can raise anything.
            reason = error if isinstance(error, RegressionError) else _reason(node, name, inputs)
            label = self.parsed.spell(ast.unparse(node))
            raise FormulaError(f"Cannot evaluate {label}: {reason}") from error

    def _apply(self, node: ast.expr, name: str, inputs: list[Value]) -> Value:
        if name in ("I", "C"):
            return _action(node, _identity if name == "I" else _declare)(inputs)  # type: ignore[no-any-return]
        if name == "np.where" and len(inputs) == 3:
            return self._choose(*inputs)
        if isinstance(node, ast.IfExp):
            return self._choose(*inputs)
        if isinstance(node, ast.Compare):
            pairs = zip(node.ops, itertools.pairwise(inputs), strict=True)
            result = np.all([compare(op, *pair) for op, pair in pairs], axis=0)
            return self._result(result, worst(inputs))
        if isinstance(node, ast.Attribute) and node.attr == "cat":
            return self._categories(node, inputs[0])
        if role(node) == "learnt":
            return self._learn(node, name, inputs)
        if role(node) == "column":
            return self._across_rows(node, name, inputs)
        if isinstance(node, ast.BinOp | ast.UnaryOp | ast.BoolOp):
            return self._result(operate(node.op, inputs), state_after(node.op, inputs))
        if name.startswith("."):
            inputs = [inputs[0], *(with_dates(value, inputs[0]) for value in inputs[1:])]
        if role(node) == "fills":
            return self._fill(node, name, inputs)
        return self._result(_action(node)(_arguments(node, name, inputs)), worst(inputs))

    def _result(self, result: Any, state: Any, gaps_are: int = UNDEFINED) -> Value:
        if self._per_row(result) and np.ndim(state):
            return tidy(result, state, gaps_are=gaps_are)
        return Value(result, MISSING if result is np.nan else state)

    def _choose(self, test: Value, yes: Value, no: Value) -> Value:
        """``np.where``, which is missing only if the test or the chosen value is."""
        options = [np.asarray(v.data, object if v.is_factor else None) for v in (yes, no)]
        if any(option.dtype.kind == "U" for option in options):
            options = [option.astype(object) for option in options]
        state = np.maximum(test.state, np.where(test.data, yes.state, no.state))
        return self._result(np.where(test.data, *options), state)

    def _fill(self, node: ast.expr, name: str, inputs: list[Value]) -> Value:
        """A step that deals with missing values itself, and may bring new levels."""
        given = [value.for_pandas() for value in inputs]
        given = [x.astype(object) if v.is_factor else x for x, v in zip(given, inputs, strict=True)]
        if name in (".where", ".mask"):
            given[1] = given[1] == 1
        if name == "np.isnan" and inputs[0].is_factor:
            result = given[0].isna()
        else:
            result = _action(node)(given)
        undefined = np.any(
            [np.broadcast_to(v.state == UNDEFINED, len(self.index)) for v in inputs], 0
        )
        value = tidy(result, FINE, gaps_are=MISSING)
        state = np.where(undefined & (value.state == MISSING), UNDEFINED, value.state)
        if name in (".where", ".mask"):
            state = np.maximum(state, inputs[1].state)
        old, new = inputs[0].data, value.data
        if inputs[0].is_factor and value.is_factor and not old.categories.is_monotonic_increasing:
            order = dict.fromkeys([*old.categories, *new.categories])
            new = new.set_categories(list(order), ordered=old.ordered)
        return Value(new, state)

    def _categories(self, node: ast.expr, value: Value) -> Value:
        """``.cat``, whose codes must number new rows as they did the fitted ones."""
        learnt = self.memory.states.setdefault(self._step(node), {"levels": value.data.categories})
        labels = value.data.set_categories(learnt["levels"])
        if (unseen := labels.isna() & (value.state == FINE)).any():
            raise FormulaError(f"the fit never saw the level {value.data[unseen.argmax()]!r}.")
        return Value(pd.Series(labels).cat, value.state)

    def _learn(self, node: ast.expr, name: str, inputs: list[Value]) -> Value:
        """A transformation that learns from the rows in use, and is then applied to all."""
        if inputs[0].is_factor:
            raise TypeError("labels")
        x, options = np.asarray(inputs[0].data, dtype=np.float64), [v.data for v in inputs[1:]]
        finite = np.isfinite(x).reshape(len(x), -1).all(axis=1)
        state = np.maximum(inputs[0].state, ~finite * np.int8(UNDEFINED))
        fine, step = state == FINE, self._step(node)
        sample = x[self.learn_from][fine[self.learn_from]]
        if not len(sample):
            return Value(np.full(len(x), np.nan), state)

        def run(rows: Any, learnt: dict[str, Any]) -> Any:
            return _action(node, _state=learnt)([rows, *options])

        learnt = self.memory.states.setdefault(step, {})
        found = None if learnt else run(sample, learnt)
        if found is None or not (isinstance(self.learn_from, slice) and fine.all()):
            found = run(x[fine], learnt)
        if name in CURVES:
            lowest, highest = learnt.setdefault("range", (sample.min(), sample.max()))
            slack = 1e-9 * (highest - lowest)
            self.beyond |= (x < lowest - slack) | (x > highest + slack)
        return _spread(found, fine, state)

    def _across_rows(self, node: ast.expr, name: str, inputs: list[Value]) -> Value:
        """A step that sees the whole column: a summary, a lag or a running total."""
        for child, value in zip(_children(node), inputs, strict=True):
            if np.ndim(value.state) and isinstance(value.data, np.ndarray | pd.DataFrame):
                self.check_defined(
                    ast.unparse(child), value, np.flatnonzero(value.state != MISSING)
                )
        given = [value.for_pandas() for value in inputs]
        if isinstance(node, ast.Subscript) and inputs[1].is_truth:
            given[1] = given[1] == 1
        result, step = _action(node)(given), self._step(node)
        if not any(np.ndim(value.state) for value in inputs):
            return Value(result)
        if self._per_row(result):
            value = tidy(result, FINE, gaps_are=MISSING)
            if name in _NEIGHBOURS or type(given[0]).__name__.startswith("Rolling"):
                self.memory.lags.add(step)
            else:
                self._check_same_meaning(node, given, result)
            return value
        if not isinstance(result, (*_PER_ROW, tuple)) and not np.isscalar(result):
            return Value(result, np.zeros(len(self.index), np.int8))  # Groups or windows of rows.
        if name and np.any(pd.isna(result)):  # np.median, unlike pandas, does not skip NaN.
            result = _action(node)([x.dropna() if isinstance(x, pd.Series) else x for x in given])
        self.memory.constants[step] = result
        return Value(result)

    def _check_same_meaning(self, node: ast.expr, given: list[Any], result: Any) -> None:
        """Refuse a running total, a rank and their like, where new rows would restart them.

        New rows pass if they repeat the fitted table first, or if putting that table above them
        changes nothing, as with a function that works by row after all.
        """
        old, before = self.memory.series.setdefault(self._step(node), (given, result))
        if old is given or _starts_with(result, before):
            return
        both = [
            _stack(a, b) if isinstance(b, pd.Series) else b for a, b in zip(old, given, strict=True)
        ]
        if not _starts_with(_action(node)(both), _stack(before, result)):
            raise FormulaError(
                "it depends on the whole column, so it would mean something else on other rows. "
                "Pass the fitted table with any new rows added below it, or compute the column "
                "before fitting."
            )

    def check_defined(self, expression: str, value: Value, rows: NDArray[np.intp]) -> None:
        """Refuse a value that is infinite or undefined in any of these rows."""
        bad = value.state[rows] != FINE
        if not isinstance(value.data, pd.Categorical):
            finite = np.isfinite(np.asarray(value.data, dtype=np.float64)[rows])
            bad |= ~(finite if finite.ndim == 1 else finite.all(axis=1))
        if not bad.any():
            return
        at, used = rows[bad.argmax()], self.parsed.columns_in(expression)
        for name in used:
            if not columns.is_factor(self.table[name]):
                columns.as_numbers(self.table[name].iloc[[at]])  # It may be infinite itself.
        held = ", ".join(f"{name} = {self.table[name].iloc[at]}" for name in used)
        raise DataError(
            f"{self.parsed.label(expression)} is not a finite number in "
            f"{columns.row_name(self.index, at)}, where {held}. "
            "Correct or remove the row, or choose a transformation that is defined there."
        )


def _stack(top: Any, bottom: Any) -> Any:
    kind = pd.Series if np.ndim(top) == 1 else pd.DataFrame
    return pd.concat([kind(top), kind(bottom)], ignore_index=True)


def _starts_with(values: Any, start: Any) -> bool:
    a, b = (pd.DataFrame(np.asarray(each)) for each in (values, start))
    return a.iloc[: len(b)].equals(b)


def _children(node: ast.expr) -> list[ast.expr]:
    """The inputs of a step; for a method, its object first."""
    if isinstance(node, ast.Call):
        owner = [node.func.value] if called(node).startswith(".") else []  # type: ignore[attr-defined]
        return [*owner, *node.args, *(keyword.value for keyword in node.keywords)]
    if isinstance(node, ast.Slice):
        return [part or ast.Constant(None) for part in (node.lower, node.upper, node.step)]
    return [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]


def _action(node: ast.expr, function: Any = None, **extra: Any) -> Callable[[list[Any]], Any]:
    """What a step does to the data of its inputs. ``function`` replaces the one that it calls."""

    def act(given: list[Any]) -> Any:
        match node:
            case ast.Call():
                owner, dot, name = called(node).rpartition(".")
                if dot and not owner:
                    target, given = getattr(given[0], name), given[1:]
                else:
                    target = getattr(namespace()[owner], name) if dot else namespace()[name]
                names = [str(keyword.arg) for keyword in node.keywords]
                keywords = dict(zip(names, given[len(node.args) :], strict=True))
                return (function or target)(*given[: len(node.args)], **keywords, **extra)
            case ast.Attribute():
                return getattr(given[0], node.attr)
            case ast.Subscript():
                by_position = isinstance(given[0], pd.DataFrame) and isinstance(given[1], tuple)
                return (given[0].iloc if by_position else given[0])[given[1]]
            case ast.Slice():
                return slice(*given)
            case ast.Dict():
                return dict(zip(given[: len(node.keys)], given[len(node.keys) :], strict=True))
            case ast.BinOp():
                return given[0] @ given[1]
            case ast.Tuple():
                return tuple(given)
            case ast.List() | ast.Set():
                return given
        raise FormulaError("a formula cannot hold this. Compute the column before fitting.")

    return act


def _arguments(node: ast.expr, name: str, inputs: list[Value]) -> list[Any]:
    """The inputs of a step that works by row: arrays, but a Series to call a method on."""
    given = [value.data for value in inputs]
    if isinstance(node, ast.Attribute) and node.attr == "dt" and inputs[0].column is not None:
        given[0] = inputs[0].column
    elif name.startswith(".") or isinstance(node, ast.Attribute):
        if isinstance(given[0], np.ndarray | pd.Categorical) and given[0].ndim == 1:
            # The state keeps which rows are missing, and NaN would stop astype(int).
            filled = (
                np.nan_to_num(given[0])
                if name == ".astype" and not inputs[0].is_factor
                else given[0]
            )
            given[0] = pd.Series(filled)
    elif name.removeprefix("np.") in ("add", "subtract", "negative"):
        given = [v.data * 1.0 if v.is_truth else v.data for v in inputs]
    if name in (".isin", "np.isin") and isinstance(given[1], list | tuple):
        return [pd.Series(compare(ast.In(), inputs[0], inputs[1])), [True], *given[2:]]
    return given


def _identity(value: Value) -> Value:
    return value


def _declare(
    value: Value,
    contrasts: Value | None = None,
    *,
    levels: Value | None = None,
    spans_intercept: Value | None = None,
) -> Value:
    """``C``: the value is a factor, with this coding."""
    if np.ndim(value.data) != 1:
        raise FormulaError("C takes one column.")
    given = {"contrasts": contrasts, "levels": levels, "spans_intercept": spans_intercept}
    return replace(value, coding={name: v.data for name, v in given.items() if v is not None})


def _spread(found: Any, fine: NDArray[np.bool_], state: Any) -> Value:
    """A transformation's columns for the ``fine`` rows, with NaN for the others."""
    about = getattr(found, "__formulaic_metadata__", None)
    plain = getattr(found, "__wrapped__", found)
    names = list(plain) if isinstance(plain, dict) else getattr(about, "column_names", None)
    values = np.column_stack(list(plain.values())) if isinstance(plain, dict) else plain
    data = np.full((len(fine), *values.shape[1:]), np.nan)
    data[fine] = values
    basis = pd.DataFrame(data, columns=list(names)) if names else data
    return Value(basis, state, spans_intercept=bool(about and about.spans_intercept))


def _reason(node: ast.expr, name: str, inputs: list[Value]) -> str:
    """Why a step failed, in the user's terms and not in those of the library that raised."""
    if name.startswith(".") and not hasattr(inputs[0].for_pandas(), name[1:]):
        return f"a column has no method {name[1:]!r}."
    if name.startswith("np.") and not hasattr(np, name[3:]):
        return f"NumPy has no function {name[3:]!r}."
    if isinstance(node, ast.Attribute) and node.attr in ("str", "cat"):
        return f".{node.attr} needs a column of labels."
    if getattr(node, "attr", "") == "dt" or re.search("(datetime|timedelta)64", ast.unparse(node)):
        return (
            ".dt needs a column of dates or durations itself. In arithmetic these already count "
            "days, as in I(day - day.min()), I(24 * wait) for hours, or I(day > '2020-03-31')."
        )
    if isinstance(getattr(node, "op", None), ast.Add) and all(
        v.is_factor or isinstance(v.data, str) for v in inputs
    ):
        return "labels cannot be added. For the combinations of two factors, write g:h."
    for value in inputs:
        if value.is_factor and name != "C":
            if value.column is not None:
                try:
                    columns.as_numbers(value.column)
                except DataError as error:
                    return str(error)[0].lower() + str(error)[1:]
            return "it needs numbers, and is given the labels of a factor."
    if isinstance(node, ast.Call) and (name == "C" or role(node) == "learnt"):
        function = _declare if name == "C" else namespace()[name]
        known = [p for p in inspect.signature(function).parameters if not p.startswith("_")][1:]
        if known:
            return f"check its arguments. After the column, {name} takes {listing(known, most=9)}."
    if name.removeprefix("np.") == "log":
        return "log takes one column. For another base, write log2, log10 or I(log(x) / log(3))."
    return "check its arguments, or compute the column before fitting."
