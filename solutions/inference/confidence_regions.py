"""The joint confidence region of several coefficients."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.display import Printable, number
from solutions.common.errors import RegressionError, check_alpha, check_count, listing
from solutions.core.fit import Fit, check_fit
from solutions.inference.f_test import f_statistic, why_undefined
from solutions.inference.linear_combinations import Combinations
from solutions.inference.simultaneous import family_of, multiplier


@dataclass(frozen=True, repr=False, eq=False)
class Ellipsoid(Printable):
    """The points t with ``(t - center)' inv(covariance) (t - center) <= radius^2``."""

    alpha: float
    radius: float
    """``sqrt(q F(q, n - p, 1 - alpha))``: Scheffé's multiplier."""
    _family: Combinations

    @property
    def center(self) -> pd.Series:
        """The q estimates."""
        return self._family.table()["estimate"]

    @property
    def covariance(self) -> pd.DataFrame:
        """Their estimated covariance matrix."""
        root, labels = self._root(), list(self._family.labels)
        return pd.DataFrame(root @ root.T, labels, labels)

    @property
    def shadows(self) -> pd.DataFrame:
        """The ``lower`` and ``upper`` end of the region along each axis: Scheffé's intervals."""
        half = self.radius * self._family.table()["se"]
        return pd.DataFrame({"lower": self.center - half, "upper": self.center + half})

    def contains(self, point: Any) -> bool:
        """Whether the F test would keep ``point``: q numbers in order, or labelled by name."""
        family = self._family
        reduced = replace(family, c=family.c + self._read(point)).reduce()
        return len(family.L) * f_statistic(family.fit, *reduced.gap()) <= self.radius**2

    def boundary(self, points: int = 200) -> pd.DataFrame:
        """A closed path round a region of two dimensions."""
        check_count("points", points, least=4)
        if len(self._family.L) != 2:
            raise RegressionError(
                f"Only an ellipse can be traced, and this region has {len(self._family.L)} "
                "dimensions. Name two coefficients."
            )
        angle = np.linspace(0, 2 * np.pi, points)
        circle = self.radius * np.column_stack([np.cos(angle), np.sin(angle)])
        path = self.center.to_numpy() + circle @ np.linalg.qr(self._root().T, mode="r")
        return pd.DataFrame(path, columns=list(self._family.labels))

    def _root(self) -> Array:
        return self._family.coordinates() @ self._family.fit.effects_root

    def _read(self, point: Any) -> Array:
        labels = self._family.labels
        try:
            if isinstance(point, Mapping | pd.Series):
                point = [point[label] for label in labels]
            values = np.array(point, dtype=np.float64).reshape(len(labels))
        except (KeyError, TypeError, ValueError):
            values = np.array([np.nan])
        if not np.isfinite(values).all():
            raise RegressionError(f"The point needs a finite number for each of {listing(labels)}.")
        return values

    def _blocks(self) -> list[str | pd.DataFrame]:
        fit = self._family.fit
        return [
            f"{100 * (1 - self.alpha):g}% confidence ellipsoid ({fit.cov_type} covariance)",
            self._family.table().join(self.shadows),
            f"It reaches {number(self.radius)} standard errors along every direction.",
        ]


def confidence_ellipsoid(fit: Fit, combinations: Any = None, *, alpha: float = 0.05) -> Ellipsoid:
    """The values of ``L b`` that the F test at level alpha does not reject.

    For all p coefficients, the default, that is ``(t - b)' X'X (t - b) <= p s^2 F(p, n - p)``.
    ``combinations`` picks q independent coefficients or contrasts, as ``simultaneous_intervals``
    does. Under a robust ``cov_type`` the region is Wald's, and its coverage approximate.

    >>> from solutions import ols
    >>> region = confidence_ellipsoid(ols("y ~ x", {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]}))
    >>> region.contains([4, 0]), region.contains({"Intercept": 0, "x": 0})
    (True, False)
    """
    check_fit(fit, "confidence_ellipsoid")
    check_alpha(alpha)
    family = family_of(fit, combinations)
    reduced = family.reduce()
    if len(reduced.L) < len(family.L):
        raise RegressionError(
            f"These {len(family.L)} combinations span only {len(reduced.L)} dimensions, so their "
            "ellipsoid is flat. Leave out those that follow from the others."
        )
    if np.isnan(f_statistic(fit, *reduced.gap())):
        raise RegressionError(f"There is no confidence ellipsoid. {why_undefined(fit)}")
    return Ellipsoid(alpha, multiplier("scheffe", alpha, fit.df_inference, len(family.L)), family)
