"""The tests and intervals that follow from any estimates and their covariance."""

import pandas as pd

from solutions.common.arrays import Array, lengths
from solutions.common.display import Printable
from solutions.common.distributions import t_critical, t_pvalues
from solutions.common.errors import check_alpha


class Coefficients(Printable):
    """A result that has ``params``, a root C of their covariance ``C @ C.T``, and ``df_resid``."""

    @property
    def params(self) -> pd.Series:
        """The estimated coefficients."""
        raise NotImplementedError

    @property
    def df_resid(self) -> int:
        """The residual degrees of freedom."""
        raise NotImplementedError

    @property
    def df_inference(self) -> int:
        """The degrees of freedom of t, and of F's denominator: ``df_resid`` unless clustered."""
        return self.df_resid

    def _covariance_root(self) -> Array:
        raise NotImplementedError

    @property
    def bse(self) -> pd.Series:
        """The standard errors of the coefficients."""
        return pd.Series(lengths(self._covariance_root(), axis=1), self.params.index, name="se")

    @property
    def tvalues(self) -> pd.Series:
        """Each coefficient over its standard error; NaN where that is 0."""
        se = self.bse
        return (self.params / se.where(se > 0)).rename("t")

    @property
    def pvalues(self) -> pd.Series:
        """Two-sided p-values from t on ``df_inference`` degrees of freedom."""
        t = self.tvalues
        return pd.Series(t_pvalues(t.to_numpy(), self.df_inference), t.index, name="pvalue")

    def cov_params(self) -> pd.DataFrame:
        """The estimated covariance matrix of the coefficients."""
        root, names = self._covariance_root(), self.params.index
        return pd.DataFrame(root @ root.T, names, names.copy())

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """The ``lower`` and ``upper`` limits of each coefficient's 1 - alpha interval."""
        check_alpha(alpha)
        params, half = self.params, t_critical(alpha, self.df_inference) * self.bse
        return pd.DataFrame({"lower": params - half, "upper": params + half})

    def coef_table(self, alpha: float = 0.05) -> pd.DataFrame:
        """``estimate``, ``se``, ``t``, ``pvalue``, ``lower`` and ``upper``."""
        tests = [self.params, self.bse, self.tvalues, self.pvalues]
        return pd.concat([*tests, self.conf_int(alpha)], axis="columns")
