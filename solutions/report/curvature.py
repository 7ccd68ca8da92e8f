"""A search for the one extra column that the mean most lacks: a square, a logarithm or a product.

If u is the unit-length part of a column that the model does not span, adding the column gives it
the coefficient u'e, lowers the RSS by (u'e)^2 and raises each leverage by u_i^2. So no candidate
needs a refit.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from solutions.common.arrays import Array
from solutions.common.distributions import t_pvalues
from solutions.core.cluster_covariance import cluster_codes
from solutions.core.fit import Fit
from solutions.design.formula import quote
from solutions.design.model import Term

MOST_ROWS, _MOST_CROSSED = 20_000, 8


@dataclass(frozen=True)
class Addition:
    """A term to add, the share of the RSS that it removes, and its Bonferroni p-value."""

    term: str
    """Spelt as in a formula; ``"1"`` is the intercept."""
    variable: str | None
    """The column of the model against which the curve shows, if there is one."""
    share: float
    pvalue: float
    tried: int = 1


def best_addition(fit: Fit) -> Addition | None:
    """The candidate with most to offer among those with evidence; ``None`` if none can be tried.

    Each p-value is the larger of the classical one and HC3's, so that unequal variances do not
    pass for a curve; with clusters, of CR1's as well. Of very many rows, a fixed random sample is
    used.
    """
    rows = np.arange(fit.nobs)
    if fit.nobs > MOST_ROWS:
        rows = np.random.default_rng(0).choice(fit.nobs, MOST_ROWS, replace=False)
    X, root = fit.design.X[rows], fit.design.root_weights[rows]
    Q = fit.factor.coordinates(X) * root[:, None]
    if fit.nobs > MOST_ROWS:
        sizes, turn = np.linalg.eigh(Q.T @ Q)
        Q = Q @ (turn[:, sizes > 1e-10] / np.sqrt(sizes[sizes > 1e-10]))
    e = fit.weighted_resid.to_numpy()[rows] / fit.sigma
    e, h, df = e - Q @ (e @ Q), np.einsum("ij,ij->i", Q, Q), len(Q) - Q.shape[1] - 1
    if df < 2 or not e.any():
        return None

    cluster = fit.design.cluster
    codes = None if cluster is None else cluster_codes(cluster.iloc[rows])
    found = []
    for term, variable, column in _candidates(fit, X):
        z = root * column
        u = z - Q @ (z @ Q)
        if u @ u <= 1e-14 * (z @ z):
            continue
        u /= np.linalg.norm(u)
        gain, room = u @ e, np.maximum(1 - h - u * u, 1e-8)
        rest = e - gain * u
        variance = max(rest @ rest / df, np.sum((u * rest / room) ** 2), 1e-300)
        pvalue = float(t_pvalues(np.array([gain / np.sqrt(variance)]), df)[0])
        if codes is not None and (G := int(codes.max()) + 1) > 1:
            variance = max(G / (G - 1) * np.sum(np.bincount(codes, u * rest) ** 2), 1e-300)
            pvalue = max(pvalue, float(t_pvalues(np.array([gain / np.sqrt(variance)]), G - 1)[0]))
        found.append(Addition(term, variable, float(gain**2 / (e @ e)), pvalue))
    if not found:
        return None
    least = min(one.pvalue for one in found)
    best = max(
        (one for one in found if one.pvalue <= max(least, 0.01 / len(found))),
        key=lambda one: one.share,
    )
    return replace(best, pvalue=min(best.pvalue * len(found), 1.0), tried=len(found))


def _candidates(fit: Fit, X: Array) -> Iterator[tuple[str, str | None, Array]]:
    intercept = fit.model.intercept
    if not intercept:
        yield "1", None, np.ones(len(X))
    simple = [term for term in fit.model.terms if _is_simple(term)]
    scaled = {}
    for term in simple:
        j, part = term.columns[0], term.parts[0]
        x = X[:, j] - intercept * X[:, j].mean()
        scaled[part] = x = x / (np.abs(x).max() or 1.0)
        if not term.factors:
            yield f"I({part}**2)", term.name, x * x
            whole = fit.design.X[:, j]
            if part == quote(term.name) and 0 < 10 * whole.min() < whole.max():
                yield f"log({part})", term.name, np.log(X[:, j])
    if len(simple) <= _MOST_CROSSED:
        for a, b in combinations(scaled, 2):
            yield f"{a}:{b}", None, scaled[a] * scaled[b]


def _is_simple(term: Term) -> bool:
    """Whether a term is one column that is not already a power or other arithmetic."""
    arithmetic = term.parts[0].startswith(("I(", "{", "poly(", "bs(", "cr(", "cs(", "cc("))
    return len(term.parts) == len(term.columns) == 1 and not arithmetic
