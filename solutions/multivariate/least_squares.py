"""Fitting several responses from one QR factor of ``[X | Y]``."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from solutions.common.arrays import lengths
from solutions.common.errors import FormulaError, warn
from solutions.core.fit import Fit
from solutions.core.qr_factor import Factor, triangle
from solutions.core.rank import check_counts, dropped_note, full_rank
from solutions.core.solve import solve
from solutions.design.design_matrix import Design, build_design
from solutions.design.formula import check_text, quote
from solutions.design.formula_mistakes import outline
from solutions.multivariate.error_matrix import ErrorMatrix, rounding
from solutions.multivariate.fit import MultivariateFit


def multivariate_ols(
    formula: str, data: Any, *, weights: Any = None, missing: str = "drop", aliased: str = "raise"
) -> MultivariateFit:
    """Fit ``Y = X B + errors``, where Y is n x m, by ``B = inv(X'WX) X'WY`` (p x m).

    Args:
        formula: the responses joined by ``+``, then the predictors as for ``ols``, such as
            ``"y1 + log(y2) ~ x * group"``. Write ``I(y1 - y2)`` for a computed response.
        data: a DataFrame or a dict of columns.
        weights: as for ``ols``. The errors of row i have covariance ``Sigma / w[i]``.
        missing: ``"drop"`` a row that lacks any response or predictor, for every response and with
            a warning, or ``"raise"``.
        aliased: ``"raise"`` if a predictor is a combination of earlier ones, or ``"drop"`` it.

    The error matrix has no inverse if the responses are collinear, one is fitted perfectly, or
    n - p < m. That brings a warning. B and each response's own fit still stand.

    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5], "z": [9, 6, 7, 2, 1]}
    >>> multivariate_ols("y + z ~ x", data).params.round(3)
                 y     z
    Intercept  2.2  11.0
    x          0.6  -2.0
    """
    _refuse_slips(formula)
    design = build_design(formula, data, weights=weights, missing=missing, many=True)
    check_counts(design.model, len(design.X))
    rows = triangle(design.X, design.Y, design.weights)
    whole = Factor.of(rows, len(design.model.columns), design.model.intercept)
    model, factor, kept = full_rank(design.model, whole, aliased)
    if factor is not whole:
        design = replace(design.keep_columns(kept), model=model)
    notes = (*design.notes, *map(dropped_note, model.aliases))
    fits = tuple(_one_response(design, factor, j, notes) for j in range(len(model.responses)))
    error = _error_matrix(factor, fits)
    if error.fault:
        warn(error.fault)
        notes += (error.fault,)
    return MultivariateFit(model, fits, error, notes)


def _refuse_slips(formula: str) -> None:
    """Refuse left sides that would be read as something else than their writer meant."""
    check_text(formula)
    if re.match(r"\s*cbind\s*\(", formula):
        raise FormulaError("Join the responses with +, as in 'y1 + y2 ~ x', and not with cbind.")
    left = outline(re.sub(r"`[^`]*`", "y", formula))[0].partition("~")[0]
    if "~" in formula and (found := re.search(r"[-*/:^,]", left)):
        raise FormulaError(
            f"The left side of {formula!r} has {found[0]!r} between responses. Join them with +, "
            "write I(y1 - y2) to compute one, or put a name with punctuation in backticks."
        )


def _one_response(design: Design, factor: Factor, j: int, notes: tuple[str, ...]) -> Fit:
    """The ordinary fit of response j. It shares the predictors' triangle, and so the basis Q."""
    k, name = factor.k, design.model.responses[j]
    at = [*range(k), k + j]
    R = factor.R[np.ix_(at, at)]
    R[k, k] = lengths(factor.R[k:, k + j])
    parts = {part: getattr(factor, part)[at] for part in ("shift", "offset", "scale")}
    own = replace(factor, R=R, **parts)

    is_column = design.table is not None and name in design.table.columns
    model = replace(design.model, responses=(name,), left=quote(name) if is_column else name)
    rows = replace(design, model=model, Y=np.ascontiguousarray(design.Y[:, [j]]))
    solution = solve(own, rows)
    if not solution.ss_resid:
        notes += ("The fit is perfect, so the tests are undefined (NaN).",)
    return Fit(model, own, solution, rows, design.weights is not None, notes)


def _error_matrix(factor: Factor, fits: tuple[Fit, ...]) -> ErrorMatrix:
    k = factor.k
    corner = factor.R[k:, k:]
    # Each response's own fit may have refined its RSS, or found it to be 0.
    sizes, wanted = lengths(corner), np.sqrt([fit.ss_resid for fit in fits])
    root = corner * np.divide(wanted, sizes, out=np.zeros(len(fits)), where=sizes > 0)
    noise = rounding(factor.scale, factor.raw_scale)
    labels = tuple(fit.model.responses[0] for fit in fits)
    carried = noise[k:] + noise[:k] @ np.abs(factor.slopes())
    return ErrorMatrix(root, carried, labels, fits[0].df_resid)
