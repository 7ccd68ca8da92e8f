"""Finding the columns that are exact combinations of earlier ones, and saying which."""

from dataclasses import replace

import numpy as np
from scipy.linalg import solve_triangular

from solutions.common.arrays import EPS, Array
from solutions.common.errors import CollinearityError, DataError, check_choice, counted, warn
from solutions.core.qr_factor import Factor
from solutions.design.model import Alias, Model

# What rounding in a file and in the factorisation can leave of a unit-length column. NIST's Filip
# problem, the hardest that has an answer, stays more than a hundred times above it.
_NOISE = 1e-12


def full_rank(model: Model, factor: Factor, aliased: str) -> tuple[Model, Factor, list[int]]:
    """The model and factor without aliased columns, and the columns kept; or an error."""
    check_choice("aliased", aliased, ("raise", "drop"))
    check_counts(model, factor.nobs)
    kept = list(range(factor.k))
    while (j := first_aliased(factor)) is not None:
        alias = _alias(model, factor, j)
        if aliased == "raise":
            raise CollinearityError(
                f"The coefficients are not determined, because {alias.relation} in every row. "
                f"Remove {alias.name!r}, or pass aliased='drop' to go on without it."
            )
        warn(dropped_note(alias))
        rest = [i for i in range(factor.k) if i != j]
        model = replace(model.keep_columns(rest), aliases=(*model.aliases, alias))
        factor = factor.keep_columns(rest)
        del kept[j]
    if not model.names:
        raise DataError("The model has 0 coefficients left: every predictor is zero.")
    return model, factor, kept


def check_counts(model: Model, nobs: int) -> None:
    """Refuse no coefficients, or more than rows. Call it before making the p x p triangle."""
    p = len(model.names)
    if p == 0:
        raise DataError("The model has 0 coefficients: it needs an intercept or a predictor.")
    if p > nobs:
        raise DataError(
            f"The model has {counted(p, 'coefficient')} but only {counted(nobs, 'row')}. "
            "Remove terms, or use ridge, lasso, pcr or pls, which allow this."
        )


def dropped_note(alias: Alias) -> str:
    """The sentence that says what was dropped and why."""
    return f"Dropped {alias.name!r}, because {alias.relation} in every row."


def first_aliased(factor: Factor) -> int | None:
    """The first predictor whose distance from the earlier ones is no more than rounding.

    Column j of ``inv(R)`` holds the combination of columns that leaves only what is new in column
    j, divided by that remainder's length. So the remainder is noise if the same combination of the
    columns' rounding errors reaches 1. Units do not matter, since the columns are scaled.
    """
    k = factor.k
    R = factor.R[:k, :k].copy()
    R[np.diag_indices(k)] = np.where(R.diagonal() == 0, EPS**2, R.diagonal())
    with np.errstate(all="ignore"):
        inverse = np.abs(solve_triangular(R, np.eye(k), check_finite=False))
        sound = np.triu(_noise(factor)[:, None] * inverse).sum(axis=0) < 1
    return None if sound.all() else int(np.argmin(sound))


def _noise(factor: Factor) -> Array:
    """Each scaled predictor's rounding error: a large offset uses up digits."""
    scale, raw = factor.scale[: factor.k], factor.raw_scale[: factor.k]
    return _NOISE + 2 * EPS * np.divide(raw, scale, out=np.ones(factor.k), where=scale > 0)


def _alias(model: Model, factor: Factor, j: int) -> Alias:
    scaled = solve_triangular(factor.R[:j, :j], factor.R[:j, j])
    noise = _noise(factor)
    used = np.flatnonzero(np.abs(scaled) > max(1e-8, 10 * noise[j]))
    weights = scaled[used] * factor.scale[j] / factor.scale[used]
    constant = factor.mean[j] - weights @ factor.mean[used]
    if abs(constant) <= 1e-10 * (abs(factor.mean[j]) + np.abs(weights * factor.mean[used]).sum()):
        constant = 0.0
    relation = f"{constant:.6g}" if constant or not len(used) else ""
    for i, weight in zip(used, weights, strict=True):
        size = f"{abs(weight):.6g}"
        part = model.columns[i] if size == "1" else f"{size}*{model.columns[i]}"
        sign = "-" if weight < 0 else "+"
        relation += f" {sign} {part}" if relation else sign.strip("+") + part
    name = model.columns[j]
    return Alias(
        name,
        model.positions[j],
        float(constant),
        {model.positions[i]: float(weight) for i, weight in zip(used, weights, strict=True)},
        f"{name} = {relation}" + ("" if len(used) else " (a constant)"),
    )
