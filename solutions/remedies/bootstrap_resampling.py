"""The bootstrap of a least-squares fit, without refitting.

In the fit's orthonormal basis Q, new errors e* move the estimate by ``T Q'e*``. Drawing row i c_i
times moves it by ``T inv(Q'CQ) Q'Ce``. Both are matrix products, done for many resamples at once.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array, lengths
from solutions.common.display import Printable
from solutions.common.errors import (
    DataError,
    RegressionError,
    check_alpha,
    check_choice,
    check_count,
    listing,
    warn,
)
from solutions.core.cluster_covariance import FEW_CLUSTERS, cluster_codes, lone_cluster_notes
from solutions.core.fit import Fit, check_fit
from solutions.core.qr_factor import Factor, triangle
from solutions.core.rank import dropped_note, first_aliased
from solutions.core.robust_covariance import COV_TYPES

# How many numbers one batch of resamples may hold.
_BATCH = 1_000_000


@dataclass(frozen=True, repr=False, eq=False)
class Bootstrap(Printable):
    """The coefficients of ``n_resamples`` resamples, less the ``n_discarded`` that lost rank."""

    formula: str
    method: str
    n_resamples: int
    n_discarded: int
    notes: tuple[str, ...]
    _params: pd.Series
    _moves: Array
    _se: Array
    _t: Array

    @property
    def params(self) -> pd.Series:
        """The estimates from the data themselves."""
        return self._params.copy()

    @property
    def draws(self) -> pd.DataFrame:
        """The estimates from the resamples, a row for each."""
        return pd.DataFrame(self._params.to_numpy() + self._moves, columns=self._params.index)

    @property
    def bse(self) -> pd.Series:
        """The standard deviation of each coefficient over the resamples."""
        spread = lengths(self._moves - self._moves.mean(axis=0)) / np.sqrt(len(self._moves) - 1)
        return pd.Series(spread, self._params.index, name="se")

    @property
    def bias(self) -> pd.Series:
        """The mean over the resamples, less the estimate."""
        return pd.Series(self._moves.mean(axis=0), self._params.index, name="bias")

    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix of the coefficients over the resamples."""
        return pd.DataFrame(self._moves, columns=self._params.index).cov()

    def conf_int(self, alpha: float = 0.05, kind: str = "percentile") -> pd.DataFrame:
        """The ``lower`` and ``upper`` limits of each coefficient's 1 - alpha interval.

        ``"percentile"`` takes quantiles of the draws, and ``"basic"`` reflects those about the
        estimate. ``"studentized"`` (bootstrap-t) takes quantiles of ``(b* - b) / se*`` in place of
        those of t; its standard errors are HC0 for pairs, classical for residual and HC2 for wild.
        With clusters they are CR1 without its constant factor.
        The q quantile of B draws is the one of rank ``q (B + 1)``.
        """
        check_alpha(alpha)
        check_choice("kind", kind, ("percentile", "basic", "studentized"))
        if not self._reaches(alpha):
            raise RegressionError(
                f"{len(self._moves):,} resamples do not reach the {alpha / 2:g} quantile. "
                f"Raise n_resamples well above {2 / alpha:,.0f}."
            )
        spread = {"percentile": self._moves, "basic": -self._moves}.get(kind, -self._t * self._se)
        with np.errstate(invalid="ignore"):
            limits = np.quantile(spread, [alpha / 2, 1 - alpha / 2], axis=0, method="weibull")
        limits += self._params.to_numpy()
        return pd.DataFrame(limits.T, self._params.index, ["lower", "upper"])

    def _reaches(self, alpha: float) -> bool:
        return (len(self._moves) + 1) * alpha / 2 > 1 - 1e-9

    def _blocks(self) -> list[str | pd.DataFrame]:
        parts: list[pd.Series | pd.DataFrame] = [self.params, self.bias, self.bse]
        line = f"{len(self._moves):,} resamples"
        if self._reaches(0.05):
            parts.append(self.conf_int().add_suffix(" 95%"))
            line += ", percentile intervals"
        return [
            f"{self.method.capitalize()} bootstrap: {self.formula}",
            line,
            pd.concat(parts, axis="columns"),
            *(f"Note: {note}" for note in self.notes),
        ]


def bootstrap(
    fit: Fit, method: str = "pairs", n_resamples: int = 1999, *, seed: int = 0
) -> Bootstrap:
    """Resample a fit's independent rows or clusters. Weights stay with their rows, as if known.

    Of a clustered fit, ``"pairs"`` draws whole clusters, ``"wild"`` gives all the residuals e of a
    cluster one random sign, and ``"residual"`` is refused.

    Args:
        fit: a least-squares fit with rows.
        method: ``"pairs"`` draws whole rows with replacement. ``"residual"`` keeps X and draws
            errors from the centred ``e / sqrt(1 - h)``, which assumes equal variances. ``"wild"``
            keeps X and gives each row's own ``e / sqrt(1 - h)`` a random sign.
        n_resamples: how many to draw. A pairs resample that does not determine every coefficient,
            as when it misses a rare level, is discarded, counted and warned of.
        seed: the same seed gives the same resamples.

    >>> from solutions import datasets, ols
    >>> fit = ols("foodexp ~ income", datasets.load("engel"))
    >>> bootstrap(fit, "wild").bse.round(2).to_dict()["income"]  # classically, 0.014
    0.06
    """
    check_fit(fit, "bootstrap")
    check_choice("method", method, ("pairs", "residual", "wild"))
    check_count("n_resamples", n_resamples, least=2)
    check_count("seed", seed, least=0)
    clusters = None if fit.design.cluster is None else cluster_codes(fit.design.cluster)
    if clusters is not None and method == "residual":
        raise RegressionError(
            "The residual bootstrap would break up the clusters. Use method='pairs' or 'wild'."
        )
    Q, e, h = fit.basis(), fit.weighted_resid.to_numpy(), fit.leverage.to_numpy()
    if not fit.ss_resid:
        raise RegressionError("The fit is perfect, so every resample would give the same answer.")
    notes = _cautions(fit, method, h)
    rng, (n, p) = np.random.default_rng(seed), Q.shape
    # Rows of unit length keep the squares below in range, whatever the units.
    T = fit.factor.inverse_root()
    unit = lengths(T, axis=1)
    T = T / unit[:, None]
    A = Q @ T.T
    restore = np.divide(1.0, 1 - h, out=np.zeros(n), where=h < 1)
    adjusted = e * np.sqrt(restore)
    pool = adjusted[h < 1] - adjusted[h < 1].mean()
    # What each squared residual contributes to each coefficient's estimated variance.
    if method == "residual":
        loading = np.full((n, 1), 1 / fit.df_resid)
    else:
        loading = A**2 * (restore[:, None] if method == "wild" else 1.0)

    moves, variances = [], []
    lost: list[str] = []
    batch = max(_BATCH // (n * (p if method == "pairs" or clusters is not None else 1)), 1)
    units = fit.n_clusters or n
    for done in range(0, n_resamples, batch):
        shape = (min(batch, n_resamples - done), units)
        if method == "pairs":
            drawn = rng.integers(units, size=shape) + units * np.arange(shape[0])[:, None]
            counts = np.bincount(drawn.ravel(), minlength=drawn.size).reshape(shape)
            move, variance = _pairs(fit, Q, T, e, counts.astype(np.float64), clusters, lost)
        elif clusters is not None:
            errors = e * (2.0 * rng.integers(2, size=shape) - 1)[:, clusters]
            effects = errors @ Q
            scores = _by_cluster((errors - effects @ Q.T)[:, :, None] * A, clusters)
            move, variance = effects @ T.T, (scores**2).sum(axis=1)
        else:
            if method == "wild":
                errors = adjusted * (2.0 * rng.integers(2, size=shape) - 1)
            else:
                errors = pool[rng.integers(len(pool), size=shape)]
            effects = errors @ Q
            move, variance = effects @ T.T, (errors - effects @ Q.T) ** 2 @ loading
        moves.append(move)
        variances.append(variance)

    if lost:
        notes.append(_discard_note(lost, n_resamples))
    for note in notes:
        warn(note)
    moved = np.vstack(moves)
    with np.errstate(divide="ignore", invalid="ignore"):
        t = moved / np.sqrt(np.vstack(variances))
    if clusters is None:
        se = unit * np.sqrt(e**2 @ loading)
    else:
        se = unit * lengths(_by_cluster((e[:, None] * A)[None], clusters)[0])
    name = method if clusters is None else f"{method} cluster"
    every = (*fit.design.notes, *map(dropped_note, fit.model.aliases), *notes)
    return Bootstrap(
        fit.formula, name, int(n_resamples), len(lost), every, fit.params, moved * unit, se, t
    )


def _by_cluster(values: Array, clusters: NDArray[np.intp]) -> Array:
    """Resamples x n x p values, summed within each cluster."""
    sizes = np.bincount(clusters)
    in_order = values[:, np.argsort(clusters, kind="stable")]
    return np.add.reduceat(in_order, np.cumsum(sizes) - sizes, axis=1)


def _pairs(
    fit: Fit,
    Q: Array,
    T: Array,
    e: Array,
    drawn: Array,
    clusters: NDArray[np.intp] | None,
    lost: list[str],
) -> tuple[Array, Array]:
    """Each full-rank resample's move and variances. ``lost`` gains a column for each other."""
    counts = drawn if clusters is None else drawn[:, clusters]
    values, vectors = np.linalg.eigh((Q.T * counts[:, None, :]) @ Q)
    clear = values[:, 0] > 1e-6
    roots = vectors / np.sqrt(np.where(clear[:, None], values, 1.0))[:, None, :]
    # Q'CQ cannot tell a lost column from a lost point of huge leverage. The rows themselves can.
    for b in np.flatnonzero(~clear):
        rows = fit.design.take(counts[b] > 0)
        rows = replace(rows, weights=rows.root_weights**2 * counts[b, counts[b] > 0])
        factor = Factor.of(
            triangle(rows.X, rows.Y, rows.weights), fit.df_model, fit.model.intercept
        )
        if (j := first_aliased(factor)) is not None:
            lost.append(fit.model.columns[j])
        else:
            R = np.linalg.qr(Q * np.sqrt(counts[b, :, None]), mode="r")
            roots[b], clear[b] = np.linalg.inv(R), True
    counts, roots = counts[clear], roots[clear]
    # Row i of the sensitivity is how far a unit change in response i moves the effects.
    sensitivity = (Q @ roots) @ roots.transpose(0, 2, 1)
    effects = ((counts * e)[:, None, :] @ sensitivity)[:, 0]
    if clusters is not None:
        scores = _by_cluster((e - effects @ Q.T)[:, :, None] * (sensitivity @ T.T), clusters)
        return effects @ T.T, (drawn[clear][:, None, :] @ scores**2)[:, 0]
    squares = counts * (e - effects @ Q.T) ** 2
    return effects @ T.T, (squares[:, None, :] @ (sensitivity @ T.T) ** 2)[:, 0]


def _cautions(fit: Fit, method: str, h: Array) -> list[str]:
    notes = []
    if fit.n_clusters is not None:
        if fit.n_clusters < FEW_CLUSTERS:
            notes.append(
                f"With only {fit.n_clusters} clusters, the intervals tend to be too short."
            )
        if method == "wild":
            notes += lone_cluster_notes(fit, fit.factor.inverse_root(), fit.model.names)
    elif fit.cov_type not in COV_TYPES:
        notes.append(f"The bootstrap takes the rows as independent, unlike {fit.cov_type} errors.")
    elif fit.cov_type != "classical" and method == "residual":
        notes.append(
            f"The residual bootstrap assumes equal variances, unlike {fit.cov_type} errors."
        )
    if method == "wild" and (h == 1).any():
        notes.append(
            f"Leverage is 1 in row {listing(fit.design.index[h == 1])}, whose error no resample "
            "varies, so the standard errors of the coefficients that it fixes are too small."
        )
    return notes


def _discard_note(lost: list[str], n_resamples: int) -> str:
    count = (
        f"{len(lost):,} of {n_resamples:,} resamples did not determine the coefficient of "
        f"{listing(sorted(set(lost)))}"
    )
    way_out = "method='wild' keeps every row."
    if len(lost) > min(n_resamples / 2, n_resamples - 2):
        raise DataError(f"{count}, which leaves too few to represent the data. {way_out}")
    return f"{count} and were discarded, so the results hold for samples that do. {way_out}"
