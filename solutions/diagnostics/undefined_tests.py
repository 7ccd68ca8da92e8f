"""What a test returns when the fit gives it nothing to work on."""

import numpy as np

from solutions.core.fit import Fit, check_fit, refuse_clusters

NAN = float(np.nan)


def obstacle(fit: Fit, function: str, *, allows_clusters: bool = False) -> str | None:
    """Refuse what is not a fit with rows; give the reason if its residuals can test nothing."""
    check_fit(fit, function)
    if not allows_clusters:
        refuse_clusters(fit, function)
    _ = fit.design
    if not fit.ss_resid:
        return "Undefined: the fit is perfect, so there are no residuals to examine."
    if fit.df_resid < 2:
        return "Undefined: with 1 residual degree of freedom, X alone fixes the residuals' pattern."
    return None


def weighting_notes(fit: Fit) -> tuple[str, ...]:
    """The note that says which residuals of a weighted fit were used."""
    return ("Each residual is multiplied by the square root of its weight.",) * fit.weighted
