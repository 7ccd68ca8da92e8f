"""Cluster-robust covariances, in the orthonormal basis Q of the fit.

Errors may be correlated in any way within each of G clusters, and are independent between them.
With ``Q_g`` and ``e_g`` the rows and weighted residuals of cluster g, the middle factor of the
sandwich is ``c sum(u_g u_g')``:

======  ==================================  ==============================
name    u_g                                 c
======  ==================================  ==============================
CR1     ``Q_g' e_g``                        G / (G - 1) * (n - 1) / (n - p)
CR3     ``inv(I - Q_g' Q_g) Q_g' e_g``      (G - 1) / G
======  ==================================  ==============================

CR3's ``u_g`` is the change in the estimate when cluster g is deleted, so CR3 is the jackknife about
the full estimate. No matrix here is larger than n x p.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array, row_blocks, squared_lengths
from solutions.common.errors import DataError, counted, listing, warn
from solutions.core.fit import Fit

CLUSTER_TYPES = ("CR1", "CR3")
FEW_CLUSTERS = 30


def cluster_codes(cluster: pd.Series) -> NDArray[np.intp]:
    """Each row's cluster as a number from 0 to G - 1."""
    try:
        return np.asarray(pd.factorize(cluster)[0], dtype=np.intp)
    except TypeError:
        raise DataError("cluster must hold one label, such as a name or number, a row.") from None


def cluster_robust(fit: Fit, cluster: pd.Series, cov_type: str) -> Fit:
    """The fit with the covariance CR1 or CR3, and tests on G - 1 degrees of freedom."""
    codes = cluster_codes(cluster)
    G, n, p = int(codes.max()) + 1, fit.nobs, len(fit.model.names)
    if G < 2:
        raise DataError(
            f"All {counted(n, 'row')} are in 1 cluster ({listing(cluster.iloc[:1])}), and "
            "cluster-robust errors need at least 2. Cluster by a smaller unit."
        )
    Q, e = fit.basis(), fit.weighted_resid.to_numpy()
    scores = np.column_stack([np.bincount(codes, column * e, G) for column in Q.T])
    sizes, order = np.bincount(codes), np.argsort(codes, kind="stable")
    starts = np.cumsum(sizes) - sizes

    # I - Q_g'Q_g is singular if cluster g alone determines a direction, as it does its own dummy.
    # Its leverages then add up to 1 or more, and all the leverages add up to p.
    heavy = np.bincount(codes, squared_lengths(Q)) > 0.9
    lone = [np.empty((p, 0))]
    for g in np.flatnonzero(heavy):
        own = Q[order[starts[g] : starts[g] + sizes[g]]]
        _, spreads, axes = np.linalg.svd(np.linalg.qr(own, mode="r"), full_matrices=False)
        room = 1 - spreads**2
        shared = room > 100 * fit.factor.leverage_noise
        lone.append(axes[~shared].T)
        if cov_type == "CR3":
            scores[g] = (axes[shared] @ scores[g] / room[shared]) @ axes[shared]
    if cov_type == "CR3":
        for size in np.unique(sizes[~heavy]):
            alike = np.flatnonzero((sizes == size) & ~heavy)
            for block in row_blocks(len(alike), size * p):
                rows = order[starts[alike[block], None] + np.arange(size)]
                scores[alike[block]] = _deletion_changes(Q[rows], e[rows])

    factor = (G - 1) / G if cov_type == "CR3" else G / (G - 1) * (n - 1) / (fit.df_resid or np.nan)
    meat = factor * scores.T @ scores if fit.df_resid else np.full((p, p), np.nan)
    result = replace(fit.with_covariance(cov_type, meat), n_clusters=G, _lone=np.hstack(lone))
    return replace(result, notes=(*fit.notes, *_cautions(result, G)))


def _deletion_changes(Q: Array, e: Array) -> Array:
    """``inv(I - Q'Q) Q'e = Q' inv(I - QQ') e`` for a stack of clusters, by the smaller system."""
    (_, size, p), Qt, e = Q.shape, Q.transpose(0, 2, 1), e[:, :, None]
    if size < p:
        return np.asarray(Qt @ np.linalg.solve(np.eye(size) - Q @ Qt, e))[:, :, 0]
    return np.asarray(np.linalg.solve(np.eye(p) - Qt @ Q, Qt @ e), dtype=np.float64)[:, :, 0]


def _cautions(fit: Fit, G: int) -> list[str]:
    """Warn of what these clusters cannot support, and return the notes for the summary."""
    notes, jackknife = [], fit.cov_type == "CR3"
    if G < FEW_CLUSTERS:
        notes.append(
            f"There are only {G} clusters. With fewer than about {FEW_CLUSTERS}, {fit.cov_type} "
            + (
                "tests and intervals are rough."
                if jackknife
                else "standard errors tend to be too small; cov_type='CR3' is safer."
            )
        )
    notes += lone_cluster_notes(fit, fit.factor.inverse_root(), fit.model.names)
    for note in notes:
        warn(note)
    if fit.df_model >= G:
        notes.append(
            f"The overall F is undefined (NaN): {G} clusters can test at most "
            f"{counted(G - 1, 'restriction')} at once."
        )
    return notes


def lone_cluster_notes(fit: Fit, A: Array, labels: Iterable[object]) -> list[str]:
    """A note, if need be, on the labelled rows of ``A Q'y`` that rest on a single cluster."""
    alone = list(compress(labels, fit._needs_one_cluster(A)))
    if not (alone and fit.df_resid):
        return []
    verdict = "undefined (NaN)" if fit.cov_type == "CR3" else "unreliable, and often far too small"
    return [
        f"A single cluster determines part of {listing(alone)}, as when a cluster has its own "
        f"dummy. Their {fit.cov_type} standard errors are {verdict}."
    ]
