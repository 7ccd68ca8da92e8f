"""The tests and effect sizes behind the findings, each computed once and only when asked for."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array
from solutions.common.errors import listing
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.fit import Fit
from solutions.core.least_squares import fit_design
from solutions.core.robust_covariance import robust
from solutions.diagnostics.heteroscedasticity import breusch_pagan, white
from solutions.diagnostics.influence_measures import Deleted, leave_one_out
from solutions.diagnostics.linearity import reset
from solutions.diagnostics.normality import NormalityTest, jarque_bera, omnibus, shapiro_wilk
from solutions.diagnostics.outliers import OutlierTest, outlier_test
from solutions.report.curvature import Addition, best_addition
from solutions.report.dependence import Dependence
from solutions.report.finding import STRONG
from solutions.report.structure import Structure

INFLUENTIAL = 1.0
_MOST_ROWS = 50_000


@dataclass(frozen=True, eq=False)
class Evidence:
    """What the residuals of the ``reported`` fit show.

    ``predicting`` says whether new rows depend on it. ``numbers`` tells apart the table's rows if
    their labels do not.
    """

    reported: Fit
    predicting: bool = False
    structure: Structure = field(default_factory=Structure)
    numbers: Callable[[int], str] | None = None

    @cached_property
    def fit(self) -> Fit:
        """The same fit without clusters, which the tests of residuals cannot allow for."""
        if self.reported.n_clusters is None:
            return self.reported
        return fit_design(replace(self.reported.design, cluster=None))

    @cached_property
    def dependence(self) -> Dependence:
        """The tests of independence."""
        return Dependence(self.fit, self.structure)

    @cached_property
    def deleted(self) -> Deleted:
        """Leverages, scaled residuals and Cook's distances."""
        return leave_one_out(self.fit)

    @cached_property
    def pinned(self) -> NDArray[np.intp]:
        """The positions of the fitted rows with leverage 1."""
        return np.flatnonzero(self.deleted.leverage == 1)

    @property
    def sandwich(self) -> str:
        """The robust covariance to use: HC3, unless a leverage of 1 leaves it undefined."""
        return "HC1" if len(self.pinned) else "HC3"

    @cached_property
    def robust_fit(self) -> Fit:
        """The fit with standard errors that allow unequal variances."""
        return self.fit if self.fit.cov_type == self.sandwich else robust(self.fit, self.sandwich)

    @cached_property
    def reset(self) -> HypothesisTest:
        """RESET, under the fit's own covariance."""
        return reset(self.reported)

    @cached_property
    def cautious_reset(self) -> tuple[float, float]:
        """The larger of RESET's classical and robust p-values, and its share of the RSS."""
        classical = self.reset
        if self.reported.cov_type != "classical":
            classical = reset(fit_design(self.fit.design))
        if not isinstance(classical.df, tuple):
            return np.nan, np.nan
        q, df = classical.df
        share = 1 - df / (q * classical.statistic + df)
        sandwiched = self.reset if self.robust_fit is self.reported else reset(self.robust_fit)
        clustered = self.reset.pvalue if self.reported.n_clusters else np.nan
        return float(np.fmax.reduce([classical.pvalue, sandwiched.pvalue, clustered])), share

    @cached_property
    def addition(self) -> Addition | None:
        """The square, logarithm or product that would help most."""
        return best_addition(self.reported)

    @cached_property
    def variance_tests(self) -> dict[str, HypothesisTest]:
        """White's test takes its short form where the full one is undefined or would be slow."""
        fit, columns = self.fit, self.fit.df_model * (self.fit.df_model + 3) // 2
        full = columns < min(fit.nobs - 1, 500) and fit.nobs * columns**2 < 5e9
        return {
            "breusch_pagan": breusch_pagan(fit),
            "breusch_pagan_fitted": breusch_pagan(fit, against="fitted"),
            "white": white(fit, "full" if full else "fitted"),
        }

    @cached_property
    def spread(self) -> tuple[float, str]:
        """The greatest ratio of residual spreads between thirds of a variable, and its name."""
        fit, rows = self.fit, np.flatnonzero(np.isfinite(self.deleted.standardized))
        if len(rows) > _MOST_ROWS:
            rows = np.random.default_rng(0).choice(rows, _MOST_ROWS, replace=False)
        squares = self.deleted.standardized[rows] ** 2
        ratios = [(_spread(fit.fittedvalues.to_numpy()[rows], squares), "the fitted values")]
        for j, name in enumerate(fit.model.columns):
            ratios.append((_spread(fit.design.X[rows, j], squares), repr(name)))
        return max(ratios, key=lambda pair: round(pair[0], 9))

    @cached_property
    def error_ratio(self) -> tuple[float, str]:
        """The slope's robust standard error over its classical one that is furthest from 1."""
        fit = self.fit
        if len(self.pinned) or not fit.df_model:
            return np.nan, ""
        classical = fit.sigma * np.linalg.norm(fit.factor.inverse_root(), axis=1)
        ratios = (self.robust_fit.bse / classical).iloc[int(fit.model.intercept) :]
        # The robust error of a rare level rests on its few rows, and strays by chance alone.
        ratios = ratios[np.count_nonzero(fit.design.X, axis=0) >= fit.nobs // 50]
        if ratios.empty:
            return np.nan, ""
        worst = int(np.abs(np.log(ratios.to_numpy().clip(min=1e-300))).argmax())
        return float(ratios.iloc[worst]), str(ratios.index[worst])

    @cached_property
    def normality_tests(self) -> dict[str, NormalityTest]:
        """The three tests of normality, the most powerful first."""
        return {test.__name__: test(self.fit) for test in (shapiro_wilk, omnibus, jarque_bera)}

    @cached_property
    def outlier_test(self) -> OutlierTest:
        """The Bonferroni test of the largest studentised residual."""
        return outlier_test(self.fit, STRONG)

    @cached_property
    def outliers(self) -> NDArray[np.intp]:
        """The positions of that test's outliers, worst first; their labels need not be unique."""
        size = np.nan_to_num(np.abs(self.deleted.studentized))
        return np.argsort(-size, kind="stable")[: len(self.outlier_test.outliers)]

    @cached_property
    def suspects(self) -> NDArray[np.intp]:
        """The outliers and the rows that move the fit a long way, the most influential first."""
        D = np.nan_to_num(self.deleted.cooks_d)
        rows = np.union1d(self.outliers, np.flatnonzero(D >= INFLUENTIAL))
        return rows[np.argsort(-D[rows], kind="stable")]

    @cached_property
    def without_suspects(self) -> "Evidence | None":
        """The evidence of the other rows, if the suspects are few enough to be accidents."""
        fit, count = self.fit, len(self.suspects)
        if not 0 < count <= min(max(3, fit.nobs // 100), 20, fit.df_resid - 3):
            return None
        others = np.delete(np.arange(fit.nobs), self.suspects)
        return replace(self, reported=fit_design(fit.design.take(others), aliased="drop"))

    def labels(self, positions: NDArray[np.intp]) -> pd.Index:
        """The user's labels of some fitted rows."""
        return self.fit.design.index[positions]

    def names(self, positions: NDArray[np.intp], show: Callable[[object], str] = str) -> list[str]:
        """The labels of some fitted rows as text, with a row's number if labels are repeated."""
        labels = [show(label) for label in self.labels(positions)]
        if self.numbers is None:
            return labels
        places = self.fit.design.rows[positions].tolist()
        return [f"{label} ({self.numbers(at)})" for label, at in zip(labels, places, strict=True)]

    def listed(self, positions: NDArray[np.intp]) -> str:
        """The first few of these rows, for a sentence."""
        first = ", ".join(self.names(positions[:5], lambda label: listing([label])))
        return f"{first} and {len(positions) - 5:,} more" if len(positions) > 5 else first

    def tests(self) -> dict[str, HypothesisTest]:
        """Every test that the report shows, in the order of the decision flow."""
        lagged = self.dependence.breusch_godfrey
        return {
            "reset": self.reset,
            **self.variance_tests,
            "durbin_watson": self.dependence.durbin_watson,
            **({"breusch_godfrey": lagged} if lagged else {}),
            **self.normality_tests,
            "outlier": self.outlier_test,
        }


def _spread(x: Array, squares: Array) -> float:
    """The largest root mean square over the smallest, among the thirds of x that ties allow."""
    low, high = np.quantile(x, [1 / 3, 2 / 3])
    group = (x > low).astype(np.intp) + (x >= high)
    counts = np.bincount(group)
    large = counts >= max(4, len(x) // 50)
    if large.sum() < 2:
        return 1.0
    means = np.bincount(group, squares)[large] / counts[large]
    return float(np.sqrt(means.max() / max(means.min(), 1e-12)))
