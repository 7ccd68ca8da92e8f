"""A ridge fit, and a ridge path with its rules for choosing the penalty."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solutions.common.arrays import EPS, Array
from solutions.common.display import number
from solutions.common.errors import RegressionError, warn
from solutions.shrinkage import ridge_measures as measures
from solutions.shrinkage.arguments import as_penalty, check_above
from solutions.shrinkage.results import ShrinkageFit, ShrinkagePath
from solutions.shrinkage.scaling import Scaled
from solutions.shrinkage.singular_values import Spectrum, undetermined_note
from solutions.shrinkage.tuning import edge_note

_UNDEFINED = (
    "The leave-one-out error is NaN where a row has leverage 1, as it can with penalty 0: "
    "the other rows do not determine its prediction."
)


@dataclass(frozen=True, repr=False, eq=False)
class RidgeFit(ShrinkageFit):
    """A ridge regression. ``RidgePath`` defines ``df_model``, ``vif``, ``loo`` and ``gcv``."""

    penalty: float
    df_model: float
    loo: float
    gcv: float
    _vif: Array

    @property
    def vif(self) -> pd.Series:
        """The ridge variance inflation factor of each predictor column."""
        return pd.Series(self._vif, list(self.model.columns), name="vif", copy=True)

    def _blocks(self) -> list[str | pd.DataFrame]:
        return self._described(
            f"penalty = {number(self.penalty)}, effective df = {number(self.df_model)}, "
            f"leave-one-out MSE = {number(self.loo)}"
        )


@dataclass(frozen=True, repr=False, eq=False)
class RidgePath(ShrinkagePath):
    """Ridge regressions for many penalties, all from one singular value decomposition."""

    _spectrum: Spectrum
    _loo: Array

    @property
    def penalties(self) -> Array:
        """The penalties, in the order given."""
        return self._grid.to_numpy(copy=True)

    @property
    def loo(self) -> pd.Series:
        """The mean squared leave-one-out error at each penalty: PRESS / n, weights included.

        It equals n real refits, each with its own intercept and slopes. They share the penalty,
        the columns' scales, and whatever a transform such as ``bs(x)`` learnt from all the rows.
        ``ridge_cv(..., folds=n)`` learns those afresh as well.
        """
        return self._series(self._loo, "loo")

    @property
    def gcv(self) -> pd.Series:
        """Generalised cross-validation, ``(RSS / n) / (1 - tr H / n)^2``; H has the intercept."""
        values = measures.generalized_cv(self._scaled, self._spectrum, self.penalties)
        return self._series(values, "gcv")

    @property
    def df_model(self) -> pd.Series:
        """The slopes' effective degrees of freedom, ``sum(d^2 / (d^2 + penalty))``."""
        return self._series(measures.degrees_of_freedom(self._spectrum, self.penalties), "df_model")

    @property
    def ss_resid(self) -> pd.Series:
        """The residual sum of squares at each penalty."""
        return self._series(measures.residual_ss(self._spectrum, self.penalties), "ss_resid")

    @property
    def vif(self) -> pd.DataFrame:
        """Each slope's variance over that of least squares with uncorrelated predictors.

        For unit-length columns with correlation matrix C, it is the diagonal of
        ``inv(C + penalty I) C inv(C + penalty I)``. It can fall below 1, and is NaN for a constant.
        """
        values = measures.inflation(self._scaled, self._spectrum, self.penalties)
        return pd.DataFrame(values, self._grid.copy(), list(self.model.columns))

    @property
    def table(self) -> pd.DataFrame:
        """``df_model``, ``ss_resid``, ``max_vif``, ``loo`` and ``gcv`` at each penalty."""
        largest = self.vif.max(axis="columns").rename("max_vif")
        parts = (self.df_model, self.ss_resid, largest, self.loo, self.gcv)
        return pd.DataFrame({part.name: part.to_numpy() for part in parts}, self._grid.copy())

    def at(self, penalty: float) -> RidgeFit:
        """The fit at any penalty, on the path or not, without decomposing again."""
        return ridge_fit(self._scaled, self._spectrum, as_penalty(penalty, "ridge"))

    def penalty_by_loo(self) -> float:
        """The penalty on the path with the smallest leave-one-out error."""
        return self._smallest(self.loo)

    def penalty_by_gcv(self) -> float:
        """The penalty on the path with the smallest generalised cross-validation error."""
        return self._smallest(self.gcv)

    def penalty_by_vif(self, limit: float = 10) -> float:
        """The smallest penalty, on the path or not, at which no ridge VIF exceeds ``limit``."""
        check_above("limit", limit, 0)
        if self._spectrum.deficient:
            warn(
                "The predictors are linearly dependent. Ridge VIFs ignore the directions that the "
                "data say nothing about, so this rule can mislead. Prefer penalty_by_loo."
            )

        def inflated(penalty: float) -> bool:
            vifs = measures.inflation(self._scaled, self._spectrum, np.array([penalty]))
            return bool((vifs > limit).any())

        return _boundary(inflated, self._spectrum)[1] if inflated(0.0) else 0.0

    def penalty_by_rss(self, factor: float = 1.1) -> float:
        """The largest penalty, on the path or not, with RSS below ``factor`` x least squares'."""
        check_above("factor", factor, 1)
        least, total = (float(v @ v) for v in (self._spectrum.resid, self._scaled.y))
        if least <= (100 * EPS) ** 2 * total:
            raise RegressionError(
                "Least squares fits these rows exactly, so no penalty keeps RSS within a multiple "
                "of its RSS of 0. Use penalty_by_loo."
            )
        if factor * least >= total:
            raise RegressionError(
                f"Every penalty meets this rule: with all slopes 0, RSS is only "
                f"{number(total / least)} times that of least squares. Use a smaller factor."
            )

        def allowed(penalty: float) -> bool:
            rss = measures.residual_ss(self._spectrum, np.array([penalty]))
            return bool(rss[0] < factor * least)

        return _boundary(allowed, self._spectrum)[0]

    def _smallest(self, errors: pd.Series) -> float:
        if errors.isna().all():
            raise RegressionError(
                f"{errors.name} is undefined on this path. Add positive penalties."
            )
        penalty = float(self.penalties[errors.argmin()])
        low, high = self._spectrum.useful_penalties
        at_end = len(errors) > 1 and penalty in (self._grid.min(), self._grid.max())
        if at_end and low < penalty < high:
            warn(edge_note("penalty", penalty))
        return penalty


def ridge_fits(scaled: Scaled, spectrum: Spectrum, penalties: Array) -> RidgePath:
    """The path for these penalties."""
    loo = measures.leave_one_out(scaled, spectrum, penalties)
    notes: tuple[str, ...] = ()
    if spectrum.deficient and not penalties.all():
        notes = (undetermined_note(scaled, spectrum),)
        warn(notes[0])
    notes += (_UNDEFINED,) * bool(np.isnan(loo).any())
    B, grid = spectrum.coefficients(penalties), pd.Index(penalties, name="penalty")
    return RidgePath("Ridge regression", scaled, B, notes, grid, spectrum, loo)


def ridge_fit(scaled: Scaled, spectrum: Spectrum, penalty: float) -> RidgeFit:
    """The fit for one penalty."""
    path = ridge_fits(scaled, spectrum, np.array([penalty]))
    df, loo, gcv = (float(each.iloc[0]) for each in (path.df_model, path.loo, path.gcv))
    vif = path.vif.to_numpy()[0]
    return RidgeFit(path.method, scaled, path._B, path._remarks, penalty, df, loo, gcv, vif)


def _boundary(below: Callable[[float], bool], spectrum: Spectrum) -> tuple[float, float]:
    """Penalties just either side of the one at which ``below`` turns false, by bisection."""
    low = high = float(spectrum.d[0] * spectrum.d[-1])
    while not below(low) and low > 0:
        low /= 100
    while below(high) and high < 1e300:
        high *= 100
    while low > 0 and high > low * (1 + 1e-12):
        middle = float(np.sqrt(low) * np.sqrt(high))
        low, high = (middle, high) if below(middle) else (low, middle)
    return low, high
