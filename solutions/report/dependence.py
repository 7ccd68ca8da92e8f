"""Tests of whether errors are alike: in neighbouring rows, within groups, or along a trend."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from solutions.common.arrays import Array
from solutions.common.distributions import f_pvalue
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.cluster_covariance import cluster_robust
from solutions.core.fit import Fit
from solutions.diagnostics.autocorrelation import durbin_watson
from solutions.diagnostics.breusch_godfrey_test import breusch_godfrey
from solutions.report.finding import WEAK, grade
from solutions.report.structure import Groups, Structure
from solutions.report.variables import term_variables

CORRELATION, LARGE, ERROR_RATIO, FIRM = 0.2, 0.4, 1.25, 0.002
PERSISTENCE, DRIFT, TREND_SHARE = 0.7, 0.4, 0.02


@dataclass(frozen=True, eq=False)
class Sign:
    """One test. ``size`` is a correlation between errors, or for a trend a share of the RSS."""

    pvalue: float
    size: float
    material: bool
    groups: Groups | None = None


@dataclass(frozen=True, eq=False)
class Dependence:
    """What the residuals of a fit without clusters show, given the structure of its rows."""

    fit: Fit
    structure: Structure

    @cached_property
    def _times(self) -> Array:
        time, rows = self.structure.time, self.fit.design.rows
        return rows.astype(np.float64) if time is None else time.values[rows]

    @cached_property
    def _units(self) -> NDArray[np.intp]:
        unit = self.structure.unit
        return np.zeros(self.fit.nobs, dtype=np.intp) if unit is None else unit.of(self.fit)

    @cached_property
    def _ranks(self) -> Array:
        return np.unique(self._times, return_inverse=True)[1].astype(np.float64)

    @cached_property
    def neighbours(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The positions of each row that has a next one in its series, and of that next one."""
        order = np.lexsort((self._times, self._units))
        same = np.diff(self._units[order]) == 0
        return order[:-1][same], order[1:][same]

    @cached_property
    def _order_by(self) -> Array | None:
        return self._times if self.structure.kind == "series" else None

    @cached_property
    def durbin_watson(self) -> HypothesisTest:
        """The one-sided test: in the order of time for one series, and otherwise of the rows."""
        return durbin_watson(self.fit, order_by=self._order_by)

    @cached_property
    def breusch_godfrey(self) -> HypothesisTest | None:
        """The test that replaces Durbin-Watson where a predictor is the response's last value."""
        (before, after), design = self.neighbours, self.fit.design
        if self.structure.unit or len(before) < 5 or self.fit.df_resid < 3:
            return None
        before, after = before[:200], after[:200]
        lagged = (design.X[after] == design.y[before, None]).mean(axis=0) >= 0.9
        if not lagged.any() or np.mean(design.y[before] == design.y[after]) > 0.5:
            return None
        return breusch_godfrey(self.fit, order_by=self._order_by)

    @cached_property
    def serial(self) -> Sign:
        """The two-sided test of the correlation between neighbours."""
        if self.structure.unit:
            pvalue, r = self._within_units()
        else:
            test = self.durbin_watson
            pvalue, r = 2 * min(test.pvalue, 1 - test.pvalue), 1 - test.statistic / 2
            pvalue = self.breusch_godfrey.pvalue if self.breusch_godfrey else pvalue
        return Sign(pvalue, r, abs(r) >= CORRELATION)

    def _within_units(self) -> tuple[float, float]:
        """Independent errors give neighbours' residuals a mean product of -s^2 h_ij."""
        fit, (before, after) = self.fit, self.neighbours
        if len(before) < 5:
            return np.nan, np.nan
        e, Q = fit.weighted_resid.to_numpy() / fit.sigma, fit.basis()
        products = e[before] * e[after]
        excess = products.sum() + sum(q[before] @ q[after] for q in Q.T)
        z = excess / np.sqrt(max(len(before), len(before) * products.var()))
        return float(2 * special.ndtr(-abs(z))), float(np.clip(excess / len(before), -1, 1))

    def within(self, groups: Groups) -> Sign:
        """The F test for giving each group its own intercept, and the intraclass correlation.

        With the groups' means taken out of the basis Q and of the residuals, the larger model is a
        regression with p columns, so no dummy is ever formed.
        """
        fit, codes, root = self.fit, groups.of(self.fit), self.fit.design.root_weights
        e, Q = fit.weighted_resid.to_numpy() / np.sqrt(fit.ss_resid), fit.basis()
        lengths = np.sqrt(np.bincount(codes, root**2))
        S = np.column_stack([np.bincount(codes, root * q) for q in Q.T]) / lengths[:, None]
        means = np.bincount(codes, root * e) / lengths
        values, vectors = np.linalg.eigh(np.eye(Q.shape[1]) - S.T @ S)
        kept = values > 1e-9
        gain = means @ means + np.sum((means @ S @ vectors[:, kept]) ** 2 / values[kept])
        q = len(lengths) + int(kept.sum()) - Q.shape[1]
        if q < 1 or fit.df_resid - q < 2:
            return Sign(np.nan, np.nan, False, groups)
        F = float(gain / q / max((1 - gain) / (fit.df_resid - q), 1e-300))
        counts = np.bincount(codes)
        typical = (fit.nobs - counts @ counts / fit.nobs) / (len(counts) - 1)
        pvalue, r = f_pvalue(F, q, fit.df_resid - q), max((F - 1) / (F - 1 + typical), 0.0)
        material = r >= CORRELATION
        if pvalue < WEAK and not material:  # In large groups a small correlation is enough.
            material = self.widening(groups)[0] >= ERROR_RATIO
        return Sign(pvalue, r, material, groups)

    def widened(self) -> Structure:
        """The structure, in which a few labels count as groups if they set the errors far apart."""
        rows = self.structure
        signs = map(self.within, rows.few if self.fit.ss_resid else ())
        telling = [s.groups for s in signs if s.groups and s.size >= LARGE and s.pvalue < FIRM / 10]
        return replace(rows, groups=(*rows.groups, *telling)) if telling else rows

    def clustered(self, groups: Groups) -> Fit:
        """The fit with CR1 standard errors for these groups."""
        return cluster_robust(self.fit, pd.Series(groups.of(self.fit)), "CR1")

    def widening(self, groups: Groups) -> tuple[float, str]:
        """The greatest ratio of a clustered standard error to the fit's own, and whose it is."""
        ratios = self.clustered(groups).bse / self.fit.bse
        ratios = ratios.iloc[self._plain_columns() or slice(None)].dropna()
        return (float(ratios.max()), str(ratios.idxmax())) if len(ratios) else (np.nan, "")

    def _plain_columns(self) -> list[int]:
        """The coefficients of the slopes, but for the dummies of a factor with several."""
        model = self.fit.model
        terms = [term for term in model.terms if not term.factors or len(term.columns) == 1]
        return [j + model.intercept for term in terms for j in term.columns]

    @cached_property
    def sorted_by(self) -> str | None:
        """``"response"`` or ``"predictor"``, if one never changes direction between neighbours."""
        (before, after), design = self.neighbours, self.fit.design
        if _monotone(design.y[after] - design.y[before]):
            return "response"
        numbers = (j for term in design.model.terms if not term.factors for j in term.columns)
        steps = (design.X[after, j] - design.X[before, j] for j in numbers)
        return "predictor" if any(map(_monotone, steps)) else None

    @cached_property
    def trending(self) -> tuple[str, ...]:
        """The predictors that drift or wander over time, if the response does too."""
        design, time = self.fit.design, self.structure.time
        if not self._trends(design.y) or self.breusch_godfrey:
            return ()
        if time is None and (self.sorted_by or self.structure.unit):
            return ()  # Sorting makes any related columns rise together.
        clock = set(time.names if time else ())
        return tuple(
            term.name
            for term, uses in zip(design.model.terms, term_variables(self.fit), strict=True)
            if not term.factors
            and not uses <= clock
            and any(self._trends(design.X[:, j]) for j in term.columns)
        )

    def _trends(self, x: Array) -> bool:
        """Whether, within units, x follows the time or its own last value beyond mere chance."""
        (before, after), units = self.neighbours, self._units
        x, t = (
            v - (np.bincount(units, v) / np.bincount(units))[units] for v in (x - x[0], self._ranks)
        )
        if len(before) < 7 or not (steps := x[after] - x[before]).any():
            return False
        x, steps = x / np.abs(x).max(), steps / np.abs(x).max()
        drift, persistence = abs(x @ t) / np.sqrt(x @ x * (t @ t)), 1 - steps @ steps / (2 * x @ x)
        chance = 2.6 / np.sqrt(len(x))
        return bool(drift >= max(DRIFT, chance) or persistence >= max(PERSISTENCE, chance))

    @cached_property
    def trend(self) -> Sign:
        """The F test for adding a straight line in time to the model."""
        fit, Q = self.fit, self.fit.basis()
        z = fit.design.root_weights * (self._ranks - self._ranks.mean())
        u = z - Q @ (z @ Q)
        if u @ u <= 1e-12 * (z @ z) or fit.df_resid < 3:
            return Sign(np.nan, np.nan, False)
        share = min(float((u @ fit.weighted_resid.to_numpy()) ** 2 / (u @ u) / fit.ss_resid), 1.0)
        F = (fit.df_resid - 1) * share / max(1 - share, 1e-300)
        return Sign(f_pvalue(F, 1, fit.df_resid - 1), share, share >= TREND_SHARE)

    @cached_property
    def signs(self) -> dict[Sign, Sign]:
        """Each test that could be made, and the same with a Bonferroni p-value."""
        made = [*map(self.within, self.structure.groups), self.serial]
        if self.trending and not self.structure.unit:
            made.append(self.trend)
        made = [sign for sign in made if np.isfinite(sign.pvalue)]
        return {sign: replace(sign, pvalue=min(len(made) * sign.pvalue, 1.0)) for sign in made}

    def verdict(self, sign: Sign) -> str:
        """The grade of one of ``signs``.

        A warning here unsettles every other finding, so a modest size needs more evidence than
        elsewhere. Beside shared trends, a large one needs less.
        """
        pvalue = self.signs[sign].pvalue
        found = grade(pvalue, sign.material)
        if found == "strong" and pvalue >= FIRM and abs(sign.size) < LARGE:
            return "weak"
        return "strong" if found == "weak" and self.trending and sign.size >= LARGE else found


def _monotone(steps: Array) -> bool:
    return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))
