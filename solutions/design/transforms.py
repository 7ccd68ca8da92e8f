"""The functions that a formula may call, and which of them can be applied to new rows."""

import ast
import functools
from typing import Any, Literal

import numpy as np
import pandas as pd


def _factor(values: Any, *args: Any, **kwargs: Any) -> Any:
    """formulaic's ``C``, with whole numbers labelled 4 and not 4.0."""
    from formulaic.transforms import C

    column = pd.Series(getattr(values, "__wrapped__", values))
    if column.dtype == np.float64 and (column.abs() < 2**63).all() and (column % 1 == 0).all():
        column = column.astype(np.int64)
    return C(column, *args, **kwargs)


_ELEMENTWISE = ("sqrt", "abs", "log", "log2", "log10", "log1p", "exp", "exp2", "sin", "cos", "tan")
_LEARNT = ("center", "scale", "standardize", "poly", "bs", "cr", "cs", "cc")
_CODINGS = ("contr", "Treatment", "Sum", "Helmert", "Diff", "Poly")

FUNCTIONS = ("I", "C", "np", *_ELEMENTWISE, *_LEARNT, *_CODINGS)

_BY_ROW = {"I", "C", *_ELEMENTWISE, *_CODINGS}
_BY_ROW_NUMPY = {"where", "clip", "round", "isin", "sinc"}
_BY_ROW_METHODS = {"abs", "astype", "between", "clip", "isin", "round", "pow", "lower", "upper"}


@functools.cache
def namespace() -> dict[str, Any]:
    """What each of ``FUNCTIONS`` stands for."""
    from formulaic.transforms import TRANSFORMS

    ours = {name: getattr(np, name) for name in _ELEMENTWISE} | {"C": _factor}
    return {name: ours.get(name) or TRANSFORMS[name] for name in FUNCTIONS}


def reach(expression: str) -> Literal["row", "learnt", "column"]:
    """How much of the data one value of an expression depends on.

    ``"row"``: its own row. ``"learnt"``: also constants that the fit remembers, such as a mean.
    ``"column"``: perhaps other rows, in a way that nothing remembers.

    >>> reach("np.log(x) ** 2"), reach("center(x)"), reach("I(x - x.mean())")
    ('row', 'learnt', 'column')
    """
    learnt = False
    for node in ast.walk(ast.parse(expression, mode="eval")):
        if isinstance(node, ast.Subscript | ast.MatMult):
            return "column"
        if isinstance(node, ast.Call):
            name = ast.unparse(node.func)
            learnt |= name in _LEARNT
            if name not in _LEARNT and not _works_by_row(name):
                return "column"
    return "learnt" if learnt else "row"


def _works_by_row(function: str) -> bool:
    owner, _, name = function.rpartition(".")
    if owner == "np":
        found = getattr(np, name, None)
        return name in _BY_ROW_NUMPY or (isinstance(found, np.ufunc) and not found.signature)
    return owner == "contr" or name in (_BY_ROW_METHODS if owner else _BY_ROW)
