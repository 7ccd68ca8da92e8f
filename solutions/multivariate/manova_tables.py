"""Tables of sums of squares and cross-products, and the multivariate analysis of variance."""

from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import check_choice
from solutions.inference.anova_tables import row_label, term_directions
from solutions.multivariate.eigenvalue_tests import COLUMNS, TESTS, MultivariateTest, cautions
from solutions.multivariate.fit import MultivariateFit, check_multivariate, effect_matrix
from solutions.multivariate.response_contrasts import read_responses


def manova(
    fit: MultivariateFit, type: int | str = 2, *, responses: Any = None, roy: str = "eta"
) -> pd.DataFrame:
    """The four tests of each term: ``statistic``, ``F``, ``df_num``, ``df_den`` and ``pvalue``.

    The index is (term, test). With eta the roots of ``H inv(E)``, the tests are

    - ``Wilks``: the product of 1 / (1 + eta), with Rao's F, exact for one or two roots;
    - ``Pillai``: the sum of eta / (1 + eta);
    - ``Hotelling-Lawley``: the sum of eta;
    - ``Roy``: the largest eta. With more than one root its F is an **upper bound**, so its p-value
      is too small. ``attrs["notes"]`` of the table says so where that applies.

    With one root, as for a term of one column, all four are the same exact F test. The
    approximations are R's; statsmodels has another for Hotelling-Lawley. They assume normal
    errors with one covariance matrix for all rows. With several roots and few rows, Pillai's F
    rejects a little too seldom and Hotelling-Lawley's a little too often.

    Args:
        fit: a fit from ``multivariate_ols``.
        type: 1, 2 or 3, as for ``anova``, whose default is 1. Type 3 codes factors to sum to zero
            whatever the fit's own coding. The intercept has no row: ``multivariate_hypothesis``
            tests it.
        responses: combinations of the responses to test in their place, such as
            ``["y1 - y2", "y2 - y3"]``: the M of ``multivariate_hypothesis``.
        roy: ``"theta"`` reports Roy's statistic as eta / (1 + eta), with the same F.

    Collinear responses, or fewer residual degrees of freedom than responses, are refused. A
    response that is fitted perfectly gives NaN and a warning.

    >>> from solutions import multivariate_ols
    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5], "z": [9, 6, 7, 2, 1]}
    >>> manova(multivariate_ols("y + z ~ x", data)).loc["x", "Wilks"].round(3).to_dict()
    {'statistic': 0.059, 'F': 15.923, 'df_num': 2.0, 'df_den': 2.0, 'pvalue': 0.059}
    """
    check_multivariate(fit, "manova")
    check_choice("roy", roy, ("eta", "theta"))
    M, error = read_responses(fit, responses)
    if not error.perfect:
        error.require_inverse()
    effects = effect_matrix(fit) @ M
    gaps = [directions.T @ effects for _, directions in term_directions(fit._fits[0], type)]
    values = np.full((len(gaps), len(TESTS), len(COLUMNS)), np.nan)
    for block, gap in zip(values, gaps, strict=True):
        if len(gap):
            test = MultivariateTest("", "", gap, error, fit.nobs)
            block[:] = test.table.to_numpy()
            if roy == "theta":
                block[TESTS.index("Roy"), 0] = test.roy_theta
    # Codes in the written order keep the index sorted, so that .loc[term, test] needs no sorting.
    codes = np.divmod(np.arange(len(gaps) * len(TESTS)), len(TESTS))
    levels = [list(fit.terms), list(TESTS)]
    index = pd.MultiIndex(levels, [code.tolist() for code in codes], names=["term", "test"])
    table = pd.DataFrame(values.reshape(-1, len(COLUMNS)), index, list(COLUMNS))
    table.attrs["notes"] = tuple(cautions(error, max(map(len, gaps), default=0)))
    return table


def sscp(fit: MultivariateFit, type: int | str | None = None) -> pd.DataFrame:
    """Sums of squares and cross-products: an m x m block for each source, as ``.loc[source]``.

    By default the sources are ``Regression``, ``Residual`` (E) and their sum, ``Total``, which is
    uncentred without an intercept. With the ``type`` of ``manova`` they are each term's H, then
    ``Residual``. The blocks of type 1 add up to the total. Each diagonal is that of ``anova``.

    >>> from solutions import multivariate_ols
    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5], "z": [9, 6, 7, 2, 1]}
    >>> sscp(multivariate_ols("y + z ~ x", data)).loc["Total"].round(3).to_numpy().tolist()
    [[6.0, -10.0], [-10.0, 46.0]]
    """
    check_multivariate(fit, "sscp")
    effects, error = effect_matrix(fit), fit._error
    if type is None:
        slopes = effects[int(fit.model.intercept) :]
        total = np.vstack([slopes, error.root])
        roots = {"Regression": slopes, "Residual": error.root, "Total": total}
    else:
        found = term_directions(fit._fits[0], type)
        roots = {row_label(term): directions.T @ effects for term, directions in found}
        roots["Residual"] = error.root
    blocks = {source: error.frame(root.T @ root) for source, root in roots.items()}
    return pd.concat(blocks, names=["source", "response"])
