"""What one decomposition says about ridge regression at every penalty.

Each function takes L penalties. ``kept = d^2 / (d^2 + penalty)`` is the share of each effect
``u_j'y`` that stays in the fit; the rest goes to the residual.
"""

import numpy as np

from solutions.common.arrays import Array, row_blocks
from solutions.shrinkage.scaling import Scaled
from solutions.shrinkage.singular_values import Spectrum

# A row whose least-squares leverage is this close to 1 is fitted exactly.
_EXACT = 1e-12


def lost(spectrum: Spectrum, penalties: Array) -> Array:
    """``1 - kept`` (L x r), computed directly so that a small penalty keeps its digits."""
    ratio = penalties[:, None] / spectrum.d
    return ratio / (spectrum.d + ratio)


def degrees_of_freedom(spectrum: Spectrum, penalties: Array) -> Array:
    """The sum of ``kept``: the trace of the hat matrix, less 1 for an intercept."""
    result: Array = (spectrum.d / (spectrum.d + penalties[:, None] / spectrum.d)).sum(axis=1)
    return result


def residual_ss(spectrum: Spectrum, penalties: Array) -> Array:
    """The least-squares RSS, plus the squares of what the penalty takes from each effect."""
    extra: Array = ((lost(spectrum, penalties) * spectrum.effects) ** 2).sum(axis=1)
    return extra + float(spectrum.resid @ spectrum.resid)


def inflation(scaled: Scaled, spectrum: Spectrum, penalties: Array) -> Array:
    """``Var(b_j) S_jj / sigma^2`` (L x k), which is the ordinary VIF when the penalty is 0."""
    gain = 1 / (spectrum.d + penalties[:, None] / spectrum.d)
    size = np.where(scaled.length > 0, scaled.length / scaled.scale, np.nan)
    return gain**2 @ (spectrum.V.T * size) ** 2


def leave_one_out(scaled: Scaled, spectrum: Spectrum, penalties: Array) -> Array:
    """The mean of ``(e_i / (1 - h_ii))^2``; NaN if the penalty is 0 and a leverage is 1.

    Both ``e_i`` and ``1 - h_ii`` are their least-squares values plus what the penalty adds.
    """
    taken = lost(spectrum, penalties).T
    from_mean = scaled.design.root_weights**2 / scaled.total_weight * scaled.design.model.intercept
    total = np.zeros(len(penalties))
    for rows in row_blocks(len(spectrum.U), max(taken.shape)):
        U = spectrum.U[rows]
        squares = U**2
        free = 1 - from_mean[rows] - squares.sum(axis=1)
        inexact = free > _EXACT
        e = (inexact * spectrum.resid[rows])[:, None] + U @ (taken * spectrum.effects[:, None])
        room = (inexact * free)[:, None] + squares @ taken
        with np.errstate(invalid="ignore"):
            e /= room
        total += np.einsum("ij,ij->j", e, e)
    return total / len(scaled.y)


def generalized_cv(scaled: Scaled, spectrum: Spectrum, penalties: Array) -> Array:
    """Leave-one-out with each leverage replaced by their mean: ``(RSS / n) / (1 - tr H / n)^2``."""
    n = len(scaled.y)
    df_resid = spectrum.df_resid + lost(spectrum, penalties).sum(axis=1)
    mean_square = residual_ss(spectrum, penalties) / n
    return mean_square / (np.where(df_resid > 0, df_resid, np.nan) / n) ** 2
