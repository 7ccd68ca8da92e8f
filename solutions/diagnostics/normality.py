"""Tests of normal errors, on the residuals (times the root weights, in a weighted fit)."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from solutions.common.arrays import Array
from solutions.common.display import number
from solutions.common.distributions import chi2_pvalue
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.fit import Fit
from solutions.diagnostics.undefined_tests import NAN, obstacle, weighting_notes

_SHAPIRO_ROWS = 5000


@dataclass(frozen=True, repr=False)
class NormalityTest(HypothesisTest):
    """A test with the residuals' ``skewness`` and ``kurtosis``, which are 0 and 3 for a normal."""

    skewness: float = NAN
    kurtosis: float = NAN


def shapiro_wilk(fit: Fit) -> NormalityTest:
    """Shapiro and Wilk's W, a squared correlation of the sorted residuals with normal scores.

    The p-value is Royston's approximation, which stops at 5,000 rows: beyond that it is NaN.

    >>> from solutions import datasets, ols
    >>> test = shapiro_wilk(ols("foodexp ~ income", datasets.load("engel")))
    >>> round(test.statistic, 3)
    0.881
    """
    from scipy import stats

    test, z = _start(fit, "shapiro_wilk", "Shapiro-Wilk test", "Royston's p-value", "W", least=3)
    if z is None:
        return test
    if len(z) > _SHAPIRO_ROWS:
        reason = f"Undefined beyond {_SHAPIRO_ROWS:,} rows: use jarque_bera or omnibus."
        return replace(test, notes=(reason, *test.notes))
    statistic, pvalue = stats.shapiro(z)
    return replace(test, statistic=float(statistic), pvalue=float(pvalue))


def jarque_bera(fit: Fit) -> NormalityTest:
    """JB = n (S^2 / 6 + (K - 3)^2 / 24) for skewness S and kurtosis K, against chi-squared on 2 df.

    The moments divide by n. The chi-squared limit is approached slowly: see ``omnibus``.

    >>> from solutions import datasets, ols
    >>> test = jarque_bera(ols("prestige ~ income + education", datasets.load("duncan")))
    >>> round(test.statistic, 3), round(test.pvalue, 3)
    (0.52, 0.771)
    """
    test, z = _start(fit, "jarque_bera", "Jarque-Bera test", "large-sample p-value", "JB", least=3)
    if z is None:
        return test
    statistic = len(z) * (test.skewness**2 / 6 + (test.kurtosis - 3) ** 2 / 24)
    return replace(test, statistic=statistic, pvalue=chi2_pvalue(statistic, 2), df=2)


def omnibus(fit: Fit) -> NormalityTest:
    """D'Agostino and Pearson's K^2, against chi-squared on 2 df. It needs 8 rows.

    Skewness and kurtosis are each transformed to a nearly standard normal score, and K^2 is the
    sum of the two squares.

    >>> from solutions import datasets, ols
    >>> test = omnibus(ols("prestige ~ income + education", datasets.load("duncan")))
    >>> round(test.statistic, 3), round(test.pvalue, 3)
    (1.279, 0.528)
    """
    from scipy import stats

    test, z = _start(fit, "omnibus", "Omnibus test", "D'Agostino-Pearson", "K²", least=8)
    if z is None:
        return test
    with warnings.catch_warnings():  # Older SciPy warns of few rows, as the note below does.
        warnings.filterwarnings("ignore", ".*kurtosistest")
        statistic = float(stats.normaltest(z).statistic)
    rough = ("With fewer than 20 rows the p-value is rough.",) * (len(z) < 20)
    pvalue, notes = chi2_pvalue(statistic, 2), test.notes + rough
    return replace(test, statistic=statistic, pvalue=pvalue, df=2, notes=notes)


def _start(
    fit: Fit, function: str, name: str, variant: str, symbol: str, least: int
) -> tuple[NormalityTest, Array | None]:
    """A result without its statistic, and the residuals as z-scores if they can be tested."""
    reason = obstacle(fit, function)
    test = NormalityTest(
        name, "the errors are normally distributed", variant, NAN, NAN, None, symbol
    )
    if reason is None and fit.nobs < least:
        reason = f"Undefined: the test needs {least} rows, and there are {fit.nobs}."
    if reason:
        return replace(test, notes=(reason,)), None
    e = fit.weighted_resid.to_numpy() / fit.sigma
    if e.std() < 1e-12:
        return replace(test, notes=("Undefined: the residuals are all equal.",)), None
    z = (e - e.mean()) / e.std()
    skewness, kurtosis = float(np.mean(z * z * z)), float(np.mean((z * z) ** 2))
    shape = f"Skewness {number(skewness)} and kurtosis {number(kurtosis)} (normal: 0 and 3)."
    notes = (shape, *weighting_notes(fit))
    return replace(test, skewness=skewness, kurtosis=kurtosis, notes=notes), z
