"""The hypothesis ``L B M = C``, and the comparison of nested models."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.linalg import solve_triangular

from solutions.common.errors import DataError, RegressionError, counted, listing
from solutions.inference.linear_combinations import read_combinations
from solutions.inference.linear_hypotheses import consistent
from solutions.inference.nested_models import added_directions, on_same_rows
from solutions.multivariate.eigenvalue_tests import MultivariateTest, joint_test
from solutions.multivariate.fit import MultivariateFit, check_multivariate, effect_matrix
from solutions.multivariate.response_contrasts import read_responses, read_value


def multivariate_hypothesis(
    fit: MultivariateFit, hypothesis: Any, value: Any = None, *, responses: Any = None
) -> MultivariateTest:
    """Test ``L B M = C`` (also written ``A B M = C``) by the four tests and the likelihood ratio.

    With ``D = L B M - C`` at the estimate, ``H = D' inv(L inv(X'WX) L') D`` is set against
    ``M'EM``. The rank q of L may be anything up to p, whatever the number of responses.

    Args:
        fit: a fit from ``multivariate_ols``.
        hypothesis: the q x p matrix L, or text such as ``"x1 = x2, x3 = 0"`` or a term's name, as
            for ``linear_hypothesis``. Each equation is to hold for every response.
        value: the q x r matrix C; 0 by default. A Series or DataFrame is matched by label.
        responses: the m x r matrix M, with a *column* for each combination of the responses, or
            texts such as ``["y1 - y2", "y2 - y3"]``. By default, the responses themselves. Only
            ``M'EM`` need have an inverse, so this also serves for collinear responses.

    >>> from solutions import multivariate_ols
    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5], "z": [9, 6, 7, 2, 1]}
    >>> fit = multivariate_ols("y + z ~ x", data)
    >>> round(multivariate_hypothesis(fit, "x", [0.6, -2]).statistic, 3)
    1.0
    >>> round(multivariate_hypothesis(fit, "x", responses="y").pvalue, 3)
    0.124
    """
    check_multivariate(fit, "multivariate_hypothesis")
    stated = read_combinations(fit._fits[0], hypothesis)
    M, error = read_responses(fit, responses)
    if value is None:
        C = np.outer(stated.c, np.ones(M.shape[1]))
    elif stated.c.any():
        raise RegressionError("Give the right side in the text or as value, but not in both.")
    else:
        C = read_value(value, stated.labels, error.labels)

    # Elimination takes the same steps for every column of C, since L alone chooses them.
    reduced = [consistent(replace(stated, c=column)) for column in C.T]
    rows = replace(reduced[0], c=np.zeros(len(reduced[0].c)))
    estimates = np.column_stack([replace(rows, fit=own).estimates() for own in fit._fits])
    miss = estimates @ M - np.column_stack([each.c for each in reduced])
    gap = solve_triangular(np.linalg.qr(rows.coordinates().T, mode="r"), miss, trans="T")

    notes = []
    if len(gap) < len(C):
        notes.append(
            f"Some of the {len(C)} restrictions follow from the others, so the test counts "
            f"{counted(len(gap), 'restriction')}."
        )
    equations = []
    for label, constant, right in zip(stated.labels, stated.c, C, strict=True):
        if value is not None and right.any():
            left = f"({label.replace(' = ', ') - (')})" if " = " in label else label
            equations.append(f"{left} = ({', '.join(f'{v:.10g}' for v in right)})")
        else:
            equations.append(label if "=" in label or constant else f"{label} = 0")
    return joint_test(gap, error, fit.nobs, "Linear hypothesis", ", ".join(equations), notes)


def multivariate_compare(
    smaller: MultivariateFit, larger: MultivariateFit, *, responses: Any = None
) -> MultivariateTest:
    """Test a model against a larger one that contains it, with ``H = E_smaller - E_larger``.

    As in ``compare``, nesting is judged by column spaces, and models with other rows, responses or
    weights are refused. ``responses`` is the M of ``multivariate_hypothesis``.

    >>> from solutions import multivariate_ols
    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5], "z": [9, 6, 7, 2, 1]}
    >>> fits = [multivariate_ols(formula, data) for formula in ("y + z ~ 1", "y + z ~ x")]
    >>> multivariate_compare(*fits).H.round(3)
          y     z
    y   3.6 -12.0
    z -12.0  40.0
    """
    check_multivariate(smaller, "multivariate_compare")
    check_multivariate(larger, "multivariate_compare")
    check_same_responses(smaller, larger)
    first, *others = larger.responses
    directions = added_directions(smaller[first], larger[first])
    for name in others:
        on_same_rows(smaller[name].design, larger[name].design)
    M, error = read_responses(larger, responses)
    gap = directions.T @ effect_matrix(larger) @ M
    null = f"the smaller model, {smaller.formula}, is adequate"
    return joint_test(gap, error, larger.nobs, "Test of nested models", null)


def check_same_responses(one: MultivariateFit, other: MultivariateFit) -> None:
    """Refuse two fits unless they have the same responses, in any order."""
    if set(one.responses) != set(other.responses):
        raise DataError(
            f"The models have different responses: {listing(one.responses)} against "
            f"{listing(other.responses)}. Give them the same left side."
        )
