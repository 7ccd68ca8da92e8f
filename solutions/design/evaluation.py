"""Evaluating a formula's expressions on a whole table, before any row is left out.

Python would do the arithmetic, but it forgets why a value is NaN, makes ``NaN > 3`` false, and
takes the mean of new rows where the fit took its own. So the syntax tree is walked here, a step at
a time. Each row's state is carried along, and what the fit learns is kept for new rows.
"""

import ast
import itertools
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.errors import DataError, FormulaError, RegressionError
from solutions.design import columns
from solutions.design.formula import ParsedFormula
from solutions.design.steps import action, children, declare, identity, row_arguments, why_it_failed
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
        inputs = [self._visit(child, exact) for child in children(node)]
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
            reason = (
                error if isinstance(error, RegressionError) else why_it_failed(node, name, inputs)
            )
            label = self.parsed.spell(ast.unparse(node))
            raise FormulaError(f"Cannot evaluate {label}: {reason}") from error

    def _apply(self, node: ast.expr, name: str, inputs: list[Value]) -> Value:
        if name in ("I", "C"):
            return action(node, identity if name == "I" else declare)(inputs)  # type: ignore[no-any-return]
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
        return self._result(action(node)(row_arguments(node, name, inputs)), worst(inputs))

    def _result(self, result: Any, state: Any) -> Value:
        if self._per_row(result) and np.ndim(state):
            return tidy(result, state)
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
            result = action(node)(given)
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
            return action(node, _state=learnt)([rows, *options])

        learnt = self.memory.states.setdefault(step, {})
        found = None if learnt else run(sample, learnt)
        if found is None or not (isinstance(self.learn_from, slice) and fine.all()):
            found = run(x[fine], learnt)
        if name in CURVES:
            lowest, highest = learnt.setdefault("range", (sample.min(), sample.max()))
            self.beyond |= (x < lowest) | (x > highest)
        return _spread(found, fine, state)

    def _across_rows(self, node: ast.expr, name: str, inputs: list[Value]) -> Value:
        """A step that sees the whole column: a summary, a lag or a running total."""
        for child, value in zip(children(node), inputs, strict=True):
            if np.ndim(value.state) and isinstance(value.data, np.ndarray | pd.DataFrame):
                self.check_defined(
                    ast.unparse(child), value, np.flatnonzero(value.state != MISSING)
                )
        given = [value.for_pandas() for value in inputs]
        if isinstance(node, ast.Subscript) and inputs[1].is_truth:
            given[1] = given[1] == 1
        extra = (
            {"observed": True} if name == ".groupby" and "observed" not in ast.unparse(node) else {}
        )
        result, step = action(node, **extra)(given), self._step(node)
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
            result = action(node)([x.dropna() if isinstance(x, pd.Series) else x for x in given])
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
        if not _starts_with(action(node)(both), _stack(before, result)):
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
