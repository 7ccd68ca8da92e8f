"""One step of an expression, which is a node of its syntax tree: its inputs, and what it does."""

import ast
import inspect
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import DataError, FormulaError, listing
from solutions.design import columns
from solutions.design.transforms import called, namespace, role
from solutions.design.values import (
    Value,
    compare,
)


def children(node: ast.expr) -> list[ast.expr]:
    """The inputs of a step; for a method, its object first."""
    if isinstance(node, ast.Call):
        owner = [node.func.value] if called(node).startswith(".") else []  # type: ignore[attr-defined]
        return [*owner, *node.args, *(keyword.value for keyword in node.keywords)]
    if isinstance(node, ast.Slice):
        return [part or ast.Constant(None) for part in (node.lower, node.upper, node.step)]
    return [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]


def action(node: ast.expr, function: Any = None, **extra: Any) -> Callable[[list[Any]], Any]:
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


def row_arguments(node: ast.expr, name: str, inputs: list[Value]) -> list[Any]:
    """The inputs of a step that works by row: arrays, but a Series to call a method on."""
    given = [value.data for value in inputs]
    if isinstance(node, ast.Attribute) and node.attr == "dt" and inputs[0].column is not None:
        given[0] = inputs[0].column
    elif name.startswith(".") or isinstance(node, ast.Attribute):
        if isinstance(given[0], np.ndarray | pd.Categorical) and given[0].ndim == 1:
            if name == ".astype" and not inputs[0].is_factor:
                # The state keeps which rows are missing, and NaN would stop astype(int).
                given[0] = np.nan_to_num(given[0])
            given[0] = pd.Series(given[0])
    elif name.removeprefix("np.") in ("add", "subtract", "negative"):
        given = [v.data * 1.0 if v.is_truth else v.data for v in inputs]
    if name in (".isin", "np.isin") and isinstance(given[1], list | tuple):
        return [pd.Series(compare(ast.In(), inputs[0], inputs[1])), [True], *given[2:]]
    return given


def identity(value: Value) -> Value:
    """``I``."""
    return value


def declare(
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


def why_it_failed(node: ast.expr, name: str, inputs: list[Value]) -> str:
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
        function = declare if name == "C" else namespace()[name]
        known = [p for p in inspect.signature(function).parameters if not p.startswith("_")][1:]
        if known:
            return f"check its arguments. After the column, {name} takes {listing(known, most=9)}."
    if name.removeprefix("np.") == "log":
        return "log takes one column. For another base, write log2, log10 or I(log(x) / log(3))."
    return "check its arguments, or compute the column before fitting."
