"""The functions that a formula may call, and how much of the table each of them looks at."""

import ast
import functools
from typing import Any, Literal, TypeAlias

import numpy as np

from solutions.design import bases

Role: TypeAlias = Literal["row", "fills", "learnt", "column"]

_ELEMENTWISE = ("sqrt", "abs", "log", "log2", "log10", "log1p", "exp", "exp2", "sin", "cos", "tan")
CURVES = ("poly", "bs", "ns", "cr", "cs", "cc")
_LEARNT = ("center", "scale", "standardize", *CURVES)
CODINGS = ("contr", "Treatment", "Sum", "Helmert", "Diff", "Poly")
TYPES = {"int": int, "float": float, "str": str, "bool": bool}

FUNCTIONS = ("I", "C", "np", *_ELEMENTWISE, *_LEARNT, *CODINGS)

# A method is written with a leading dot. NumPy's elementwise functions need no entry.
_ROLES: dict[str, Role] = {
    **dict.fromkeys(["I", "C", *_ELEMENTWISE, *CODINGS], "row"),
    **dict.fromkeys(["np.where", "np.select", "np.clip", "np.round", "np.isin", "np.sinc"], "row"),
    **dict.fromkeys(["np.digitize", "np.column_stack", "np.array", "np.asarray"], "row"),
    **dict.fromkeys([".abs", ".astype", ".between", ".clip", ".isin", ".round", ".pow"], "row"),
    **dict.fromkeys([".eq", ".ne", ".lt", ".le", ".gt", ".ge", ".to_numpy"], "row"),
    **dict.fromkeys([".fillna", ".isna", ".notna", ".isnull", ".notnull", ".replace"], "fills"),
    **dict.fromkeys([".map", ".where", ".mask", ".combine_first", "np.nan_to_num"], "fills"),
    **dict.fromkeys(["np.isnan", "np.isfinite", "np.fmax", "np.fmin"], "fills"),
    **dict.fromkeys(_LEARNT, "learnt"),
}
_ACCESSORS = ("dt", "str", "cat")


@functools.cache
def namespace() -> dict[str, Any]:
    """What each name that is not a column stands for."""
    from formulaic.transforms import TRANSFORMS

    ours = {name: getattr(np, name) for name in _ELEMENTWISE}
    ours |= {name: getattr(bases, name) for name in ("poly", "bs", "ns")}
    return {name: ours.get(name) or TRANSFORMS[name] for name in FUNCTIONS} | TYPES


@functools.lru_cache(maxsize=1024)
def syntax_tree(expression: str) -> ast.expr:
    """The parsed expression, which is shared and must not be changed."""
    return ast.parse(expression, mode="eval").body


def called(node: ast.Call) -> str:
    """The name of what a call calls: ``log``, ``np.log``, or ``.shift`` for a method."""
    function = node.func
    if not isinstance(function, ast.Attribute):
        return getattr(function, "id", "")
    owner = getattr(function.value, "id", "")
    return f"{owner if owner in ('np', 'contr') else ''}.{function.attr}"


def role(node: ast.AST) -> Role:
    """What one step of an expression needs.

    ``"row"``: its own row, and it is missing if an input is. ``"fills"``: its own row, and it deals
    with missing inputs itself. ``"learnt"``: also constants that the fit remembers, such as knots.
    ``"column"``: other rows.
    """
    if isinstance(node, ast.Call):
        name = called(node)
        if name in _ROLES:
            return _ROLES[name]
        ufunc = vars(np).get(name.removeprefix("np."))
        by_row = (isinstance(ufunc, np.ufunc) and not ufunc.signature) or name.startswith("contr.")
        return "row" if by_row or _of_accessor(node.func) else "column"
    if isinstance(node, ast.Subscript):
        whole_rows = isinstance(node.slice, ast.Tuple) and ast.unparse(node.slice.elts[0]) == ":"
        return "row" if whole_rows or _of_accessor(node) else "column"
    if isinstance(node, ast.Attribute):
        if node.attr == "cat" and not _of_accessor(node):
            return "learnt"
        return "column" if node.attr in ("size", "shape", "index", "categories") else "row"
    return "column" if isinstance(getattr(node, "op", None), ast.MatMult) else "row"


def _of_accessor(node: ast.AST) -> bool:
    return getattr(getattr(node, "value", None), "attr", None) in _ACCESSORS


@functools.lru_cache(maxsize=1024)
def reach(expression: str) -> Literal["row", "learnt", "column"]:
    """How much of the data one value of an expression depends on; see ``role``.

    >>> reach("np.log(x) ** 2"), reach("center(x)"), reach("I(x - x.mean())")
    ('row', 'learnt', 'column')
    """
    roles = {role(node) for node in ast.walk(syntax_tree(expression))}
    return "column" if "column" in roles else "learnt" if "learnt" in roles else "row"
