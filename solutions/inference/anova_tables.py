"""Analysis-of-variance tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.distributions import f_pvalue
from solutions.common.errors import DataError, RegressionError, check_choice, listing, warn
from solutions.core.fit import Fit, check_fit
from solutions.design.formula import quote
from solutions.design.model import Model, Term
from solutions.inference.column_spaces import (
    beyond,
    cells,
    locate,
    own_columns,
    without_aliases,
    without_level,
)
from solutions.inference.f_test import effects, f_statistic, why_undefined

_TYPES: dict[object, int] = {1: 1, 2: 2, 3: 3, "I": 1, "II": 2, "III": 3}
_COLUMNS = ["df", "sum_sq", "mean_sq", "F", "pvalue"]


def anova(fit: Fit, type: int | str = 1) -> pd.DataFrame:
    """A row for each term, then ``Residual``: ``df``, ``sum_sq``, ``mean_sq``, ``F``, ``pvalue``.

    A term's sum of squares is the fall in RSS when it joins

    - type 1: the terms before it. The order is the written one, with interactions after main
      effects, as in R.
    - type 2: every term that does not contain it.
    - type 3: every other term, with factors coded to sum to zero whatever the fit's own coding.
      A true/false column or comparison counts as a factor. A term that interacts with a numeric
      predictor, a 0/1 one included, is tested where that predictor is 0. Recoding an interaction
      needs the rows, which a fit from chunks does not keep.

    F is ``mean_sq / s^2``, with s from the whole model. Under a robust ``cov_type`` the sums of
    squares stay as they are, and F is Wald's statistic for the same hypothesis. Type 2 then takes
    the containing terms to be zero and adjusts for them, as R's car and statsmodels do.
    With G clusters, F has G - 1 denominator degrees of freedom, and not those of ``Residual``.

    With empty cells (fit with ``aliased="drop"``), types 1 and 2 count the degrees of freedom that
    remain. Type 3 is refused, since it compares means that the data cannot estimate.

    >>> from solutions import ols
    >>> fit = ols("y ~ g", {"y": [1, 2, 3, 5, 6, 7], "g": list("aaabbb")})
    >>> anova(fit)[["df", "sum_sq", "F"]].round(3)
              df  sum_sq     F
    g          1    24.0  24.0
    Residual   4     4.0   NaN
    """
    check_fit(fit, "anova")
    if isinstance(type, Fit):
        raise RegressionError("anova takes one fit. To test two, use compare(smaller, larger).")
    z, rows, undefined = effects(fit), {}, False
    for term, directions in term_directions(fit, type):
        gap = directions.T @ z
        tested = _adjusted(fit, term, directions) if _TYPES[type] == 2 else directions
        F = f_statistic(fit, tested, tested.T @ z)
        rows[row_label(term)] = _row(len(gap), float(gap @ gap), F, fit.df_inference)
        undefined |= bool(len(gap) and np.isnan(F))
    if undefined:
        warn(why_undefined(fit))
    rows["Residual"] = _row(fit.df_resid, fit.ss_resid)
    return pd.DataFrame.from_dict(rows, orient="index", columns=_COLUMNS)


def regression_anova(fit: Fit) -> pd.DataFrame:
    """TSS = RegSS + RSS as the rows ``Regression``, ``Residual`` and ``Total``, with the overall F.

    The columns are those of ``anova``. Without an intercept the sums are uncentred, and the total
    has n degrees of freedom. Under a robust ``cov_type`` F is Wald's.

    >>> from solutions import ols
    >>> fit = ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]})
    >>> regression_anova(fit)["sum_sq"].round(3).to_dict()
    {'Regression': 3.6, 'Residual': 2.4, 'Total': 6.0}
    """
    check_fit(fit, "regression_anova")
    rows = {
        "Regression": _row(fit.df_model, fit.ss_model, fit.fvalue, fit.df_inference),
        "Residual": _row(fit.df_resid, fit.ss_resid),
        "Total": _row(fit.df_model + fit.df_resid, fit.ss_total),
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=_COLUMNS)


def term_directions(fit: Fit, type: int | str) -> Iterator[tuple[Term, Array]]:
    """Each term, and the orthonormal directions (p x df) that this type of table gives it."""
    check_choice("type", type, _TYPES)
    spaces = {1: _sequential, 2: _hierarchical, 3: _sum_coded}[_TYPES[type]](fit)
    for term, directions in zip(fit.model.terms, spaces, strict=True):
        if not directions.shape[1]:
            warn(f"The other terms determine {term.name!r}, which leaves it 0 df and no test.")
        yield term, without_level(directions) if fit.model.intercept else directions


def row_label(term: Term) -> str:
    """A term's name, kept apart from that of a table's last row."""
    return f"`{term.name}`" if term.name == "Residual" else term.name


def _row(df: int, sum_sq: float, F: float = np.nan, df_den: int = 0) -> list[float]:
    return [df, sum_sq, sum_sq / df if df else np.nan, F, f_pvalue(F, df, df_den)]


def _sequential(fit: Fit) -> Iterator[Array]:
    """Each term's directions after those before it: what a QR factorisation finds in turn."""
    Q, start = np.linalg.qr(_own(fit, fit.model.terms)).Q, int(fit.model.intercept)
    for term in fit.model.terms:
        yield Q[:, start : start + len(term.columns)]
        start += len(term.columns)


def _hierarchical(fit: Fit) -> Iterator[Array]:
    return (_after_lower_terms(fit, term) for term in fit.model.terms)


def _after_lower_terms(fit: Fit, term: Term) -> Array:
    """A term's directions after every term that does not contain it."""
    kept = [other for other in fit.model.terms if not other.contains(term)]
    others = [other for other in kept if other is not term]
    if not _coding_is_local(fit.model):
        return beyond(_recoded(fit, others), _recoded(fit, kept))
    if len(kept) == len(fit.model.terms):
        return _after_all(fit, term)
    return beyond(_own(fit, others), _own(fit, kept))


def _adjusted(fit: Fit, term: Term, directions: Array) -> Array:
    """The directions, made uncorrelated with the containing terms' under a robust covariance."""
    kept, root = [other for other in fit.model.terms if not other.contains(term)], fit.effects_root
    if fit.cov_type == "classical" or len(kept) == len(fit.model.terms) or np.isnan(root).any():
        return directions
    higher = beyond(_recoded(fit, kept))
    slopes = np.linalg.lstsq(root.T @ higher, root.T @ directions, rcond=1e-6)[0]
    return np.linalg.qr(directions - higher @ slopes).Q


def _after_all(fit: Fit, term: Term) -> Array:
    """Row j of inv(R) is at right angles to every column but the j-th."""
    rows = fit.factor.inverse[list(term.columns)]
    return np.linalg.qr(np.pad(rows, [(0, 0), (int(fit.model.intercept), 0)]).T).Q


def _sum_coded(fit: Fit) -> Iterator[Array]:
    """Each term's directions after all the others, in the sum-to-zero coding."""
    terms = _booleans_as_factors(fit)
    inverse = cache(lambda: _sum_coded_inverse(fit, terms))
    for position, term in enumerate(fit.model.terms):
        above = [other for other in terms if other.contains(term)]
        if not above:
            yield _after_lower_terms(fit, term)
        elif not any(other.factors for other in above) and _coding_is_local(fit.model):
            yield _after_all(fit, term)
        else:
            yield np.linalg.qr(inverse()[position].T).Q


def _booleans_as_factors(fit: Fit) -> Sequence[Term]:
    """The terms, with true/false columns as factors wherever that leaves the model the same."""
    terms = fit.model.terms
    if all(len(term.parts) == 1 for term in terms) or not fit.has_rows or fit.design.table is None:
        return terms
    present = _present(fit.model)
    declared = [
        quote(name) for name, column in fit.design.table.items() if column.dtype.kind == "b"
    ]
    comparisons = [
        term.parts[0]
        for term in terms
        if len(term.parts) == 1
        and re.search(r"[<>=!]=|[<>]", re.sub(r"`.*?`", "", term.parts[0]))
        and np.isin(fit.design.X[:, term.columns], (0, 1)).all()
    ]
    booleans = [
        part
        for part in declared + comparisons
        if all(set(term.parts) - {part} in present for term in terms)
    ]
    return [replace(t, factors=(*t.factors, *(b for b in booleans if b in t.parts))) for t in terms]


def _sum_coded_inverse(fit: Fit, terms: Sequence[Term]) -> list[Array]:
    """For each term, its rows of the inverse of the sum-coded design's coordinates."""
    coded = fit.design.with_terms(terms, sum_coded=True)
    if len(coded.model.names) != len(fit.model.names):
        raise DataError(
            f"Type 3 tests are not defined here, because {_what_is_missing(fit)}. "
            "Use type=2, merge levels, or leave the interaction out."
        )
    inverse = np.asarray(np.linalg.inv(locate(fit, coded)[0]), dtype=np.float64)
    return [inverse[int(fit.model.intercept) :][list(term.columns)] for term in coded.model.terms]


def _what_is_missing(fit: Fit) -> str:
    for term in fit.model.terms:
        if len(term.factors) > 1:
            indicators, names = cells(fit, term)
            if empty := [names[j] for j in np.flatnonzero(~indicators.any(axis=0))]:
                return f"they average over every cell and there is an empty one: {listing(empty)}"
    return f"the data cannot estimate {listing(alias.name for alias in fit.model.aliases)}"


def _coding_is_local(model: Model) -> bool:
    """Whether leaving out a term leaves the other terms' columns as they are.

    It does not if a dummy was dropped as aliased, or if one factor stands in for a missing margin
    that another could supply, as ``a`` does for the intercept in ``0 + a + b``.
    """
    with_factors = [term for term in model.terms if term.factors]
    if with_factors and model.aliases:
        return False
    present = _present(model)
    margins = (set(term.parts) - {factor} for term in with_factors for factor in term.factors)
    return len(with_factors) < 2 or all(margin in present for margin in margins)


def _present(model: Model) -> list[set[str]]:
    return [set(term.parts) for term in model.terms] + [set()] * model.intercept


def _own(fit: Fit, terms: Sequence[Term]) -> Array:
    columns = [j for term in terms for j in term.columns]
    return own_columns(fit, columns, intercept=fit.model.intercept)


def _recoded(fit: Fit, terms: Sequence[Term]) -> Array:
    """The coordinates of the model that has only these terms."""
    if not any(term.factors for term in terms):
        return _own(fit, terms)
    return locate(fit, without_aliases(fit.design.with_terms(terms)))[0]
