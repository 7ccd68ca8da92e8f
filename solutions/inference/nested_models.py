"""The partial F test of one model against a larger one."""

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.errors import DataError, RegressionError, listing, warn
from solutions.core.cluster_covariance import cluster_codes
from solutions.core.fit import Fit, check_fit
from solutions.design.columns import row_name
from solutions.design.design_matrix import Design
from solutions.inference.column_spaces import beyond, locate, own_columns, without_level
from solutions.inference.f_test import FTest, effects, f_test

_SAME_ROWS = "Fit both models to the same rows; if values are missing, drop those rows first."


def compare(smaller: Fit, larger: Fit) -> FTest:
    """Test a model against a larger one that contains it.

    ``F = ((RSS_smaller - RSS_larger) / q) / (RSS_larger / (n - p))``, where the larger model has
    p coefficients, q more than the smaller. If the larger fit has a robust ``cov_type``, F is
    Wald's statistic for the same hypothesis, on q and G - 1 df if it has G clusters.

    Nesting is judged by column spaces, not by names: ``y ~ I(a + b)`` lies inside ``y ~ a + b``,
    and a line in ``x`` inside ``y ~ C(x)``. Fits from moments or chunks have no columns to look at,
    so they are matched by name. Models with other rows, responses or weights are refused.

    >>> from solutions import ols
    >>> data = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]}
    >>> test = compare(ols("y ~ 1", data), ols("y ~ x", data))
    >>> round(test.statistic, 3), test.df
    (4.5, (1, 3))
    """
    check_fit(smaller, "compare")
    check_fit(larger, "compare")
    directions = added_directions(smaller, larger)
    _check_clusters(smaller, larger)
    notes = []
    if smaller.cov_type not in ("classical", larger.cov_type):
        notes.append(
            f"The test uses the larger fit's covariance ({larger.cov_type}), not the smaller "
            f"fit's ({smaller.cov_type})."
        )
        warn(notes[0])
    table = pd.DataFrame(
        [[fit.formula, fit.df_resid, fit.ss_resid] for fit in (smaller, larger)],
        index=["smaller", "larger"],
        columns=["model", "df_resid", "ss_resid"],
    )
    return f_test(
        larger,
        directions,
        directions.T @ effects(larger),
        name="Partial F test",
        null="the smaller model is adequate",
        table=table,
        notes=notes,
    )


def _check_clusters(smaller: Fit, larger: Fit) -> None:
    """The test uses the larger fit's covariance, which must not drop the smaller fit's clusters."""
    if smaller.n_clusters is None:
        return
    if smaller.n_clusters == larger.n_clusters:
        first, second = on_same_rows(smaller.design, larger.design).cluster, larger.design.cluster
        both = [cluster_codes(each) for each in (first, second) if each is not None]
        if np.array_equal(both[0], both[1]):
            return
    raise RegressionError(
        "The larger fit does not have the smaller fit's clusters. Give both the same cluster=."
    )


def added_directions(smaller: Fit, larger: Fit) -> Array:
    """The orthonormal directions (p x q) that the larger of two nested models adds."""
    if smaller.nobs != larger.nobs:
        raise DataError(
            f"The models were fitted to different rows: {smaller.nobs:,} and {larger.nobs:,} of "
            f"them. {_SAME_ROWS}"
        )
    inside, strays = _place(smaller, larger)
    if strays:
        swapped = smaller.df_resid < larger.df_resid and not _place(larger, smaller)[1]
        raise RegressionError(
            "The first model contains the second. Give the smaller model first."
            if swapped
            else f"The models are not nested: the second cannot reproduce {listing(strays)}. Add "
            "that to it, or compare the models by AIC or cross-validation."
        )
    if smaller.df_resid == larger.df_resid:
        raise RegressionError(
            "The two formulas describe the same model, so there is nothing to test. The larger "
            "one needs a column that the smaller cannot reproduce."
        )
    both = smaller.model.intercept and larger.model.intercept
    return without_level(beyond(inside)) if both else beyond(inside)


def _place(smaller: Fit, larger: Fit) -> tuple[Array, list[str]]:
    """The smaller model's columns in the larger's basis, and the names of any that lie outside."""
    if not (smaller.has_rows and larger.has_rows):
        return _place_by_name(smaller, larger), []
    inside, outside = locate(larger, on_same_rows(smaller.design, larger.design))
    return inside, [smaller.model.names[j] for j in np.flatnonzero(outside)]


def on_same_rows(smaller: Design, larger: Design) -> Design:
    """The smaller design in the larger's row order, if they share rows, response and weights."""
    if not smaller.index.equals(larger.index) and not np.array_equal(smaller.y, larger.y):
        unique = smaller.index.is_unique and larger.index.is_unique
        order = smaller.index.get_indexer(larger.index) if unique else np.array([-1])
        if (order < 0).any():
            raise DataError(f"The models were fitted to different rows. {_SAME_ROWS}")
        smaller = smaller.take(order)
    for what, first, second in (
        ("responses", smaller.y, larger.y),
        ("weights", smaller.root_weights, larger.root_weights),
    ):
        if (differs := ~np.isclose(first, second, rtol=1e-14, atol=0)).any():
            raise DataError(
                f"The models have different {what}, first in "
                f"{row_name(larger.index, differs.argmax())}, so their sums of squares cannot be "
                "compared. Fit both with the same rows, response and weights."
            )
    return smaller


def _place_by_name(smaller: Fit, larger: Fit) -> Array:
    strays = [name for name in smaller.model.names if name not in larger.model.names]
    if strays:
        raise RegressionError(
            "A fit from moments or chunks keeps no rows, so nesting is judged by name, and the "
            f"second model has no {listing(strays)}. Give the smaller model first, spelt as in "
            "the larger, or use linear_hypothesis."
        )
    columns = [larger.model.columns.index(name) for name in smaller.model.columns]
    inside = own_columns(larger, columns, intercept=smaller.model.intercept)
    # On the same data, the larger fit's factor implies the smaller fit's RSS.
    implied = larger.ss_resid + np.sum((beyond(inside).T @ effects(larger)) ** 2)
    if not np.isclose(implied, smaller.ss_resid, rtol=1e-8, atol=1e-14 * larger.ss_total):
        raise DataError(
            "The models were fitted to different rows, responses or weights, so their sums of "
            "squares cannot be compared. Fit both to the same data."
        )
    return inside
