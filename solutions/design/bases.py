"""The transformations that learn from the data: centring, polynomials and splines.

Each takes finite values, and a ``_state`` that it fills on the first call and reads on later ones.
"""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from solutions.common.arrays import Array
from solutions.common.errors import FormulaError, check_count, counted, listing

_MOST_DF = 1_000


def poly(x: Array, degree: int = 1, raw: bool = False, *, _state: dict[str, Any]) -> Any:
    """Orthogonal polynomials, or else the ``raw`` powers."""
    from formulaic import transforms

    if not _state:
        _check_size("degree", degree, 1)
        if not raw and degree >= (distinct := len(np.unique(x))):
            raise FormulaError(
                f"a polynomial of degree {degree} needs {degree + 1} distinct values, and the "
                f"rows in use have {distinct}. Lower the degree."
            )
    return transforms.poly(x, degree, raw, _state=_state)


def bs(
    x: Array,
    df: int | None = None,
    knots: Sequence[float] | None = None,
    degree: int = 3,
    include_intercept: bool = False,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    extrapolation: str = "extend",
    *,
    _state: dict[str, Any],
) -> Any:
    """B-splines. Beyond the bounds the outer polynomials go on, as in R."""
    from formulaic import transforms

    if not _state:
        _check_size("degree", degree, 0)
        knots, _, _ = _knots(x, df, knots, degree + include_intercept, lower_bound, upper_bound)
    options = degree, include_intercept, lower_bound, upper_bound, extrapolation
    return transforms.basis_spline(x, None, knots, *options, _state=_state)


def ns(
    x: Array,
    df: int | None = None,
    knots: Sequence[float] | None = None,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    *,
    _state: dict[str, Any],
) -> dict[int, Array]:
    """Natural cubic splines, which are straight beyond the bounds, in the basis of R's ``ns``.

    They are the combinations of cubic B-splines whose second derivative is 0 at both bounds. So
    the basis is the B-splines times the null space of those two constraints, found by QR.

    >>> basis = ns(np.arange(5.0), df=2, _state={})
    >>> basis[1].round(4).tolist()
    [0.0, 0.357, 0.5663, 0.5291, 0.3441]
    """
    from scipy.interpolate import BSpline

    if not _state:
        inner, lower, upper = _knots(x, df, knots, 1, lower_bound, upper_bound)
        if not lower < min(inner, default=upper) or not max(inner, default=lower) < upper:
            raise FormulaError("a knot falls on a bound. Lower df, or give other knots.")
        _state.update(knots=[lower] * 4 + inner + [upper] * 4, lower_bound=lower, upper_bound=upper)
    t = np.array(_state["knots"], dtype=np.float64)
    splines = BSpline(t, np.eye(len(t) - 4)[:, 1:], 3)
    free = np.linalg.qr(splines(t[[0, -1]], 2).T + 0.0, mode="complete").Q[:, 2:]
    inside = np.clip(x, t[0], t[-1])
    basis = (splines(inside) + (x - inside)[:, None] * splines(inside, 1)) @ free
    return dict(enumerate(basis.T, start=1))


def _knots(
    x: Array, df: int | None, knots: Any, least: int, lower: float | None, upper: float | None
) -> tuple[list[float], float, float]:
    """The inner knots in order, and the bounds. With none, a spline has ``least`` columns."""
    lower = float(x.min() if lower is None else lower)
    upper = float(x.max() if upper is None else upper)
    if not lower < upper:
        raise FormulaError("a spline needs at least 2 distinct values between its bounds.")
    if df is not None and knots is not None:
        raise FormulaError("give df or knots, and not both.")
    if df is not None:
        _check_size("df", df, least)
        shares = np.linspace(0, 1, df - least + 2)[1:-1]
        knots = np.quantile(x[(lower <= x) & (x <= upper)], shares)
    inner = sorted(np.ravel([] if knots is None else knots).astype(np.float64).tolist())
    if outside := [knot for knot in inner if not lower <= knot <= upper]:
        raise FormulaError(
            f"it has {counted(len(outside), 'knot')} ({listing(outside)}) outside the "
            f"range from {lower:g} to {upper:g}. Move them, or set lower_bound and upper_bound."
        )
    return inner, lower, upper


def _check_size(name: str, value: object, least: int) -> None:
    if isinstance(value, np.ndarray):
        raise FormulaError("it takes one column. For a surface, multiply two such terms with *.")
    check_count(name, value, least)
    if isinstance(value, numbers.Integral) and int(value) > _MOST_DF:
        raise FormulaError(f"{name} can be at most {_MOST_DF:,}.")
