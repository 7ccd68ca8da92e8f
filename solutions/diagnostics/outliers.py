"""Which rows deserve a look: a formal test for an outlier, and the usual rules of thumb."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.display import p_value
from solutions.common.distributions import t_pvalues
from solutions.common.errors import check_alpha, check_choice, counted, listing
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.fit import Fit, check_fit
from solutions.diagnostics.influence_measures import influence, leave_one_out
from solutions.diagnostics.undefined_tests import NAN, obstacle


@dataclass(frozen=True, repr=False)
class OutlierTest(HypothesisTest):
    """``row`` labels the most extreme row, and ``outliers`` every significant one, worst first."""

    row: Any = None
    unadjusted_pvalue: float = NAN
    outliers: tuple[Any, ...] = ()


def outlier_test(fit: Fit, alpha: float = 0.05) -> OutlierTest:
    """Test the largest studentised residual, allowing for its being the largest of n.

    The p-value is n times the two-sided one from t on n - p - 1 df, and at most 1. Rows with
    leverage 1 cannot be tested and are not counted. The test assumes normal errors of equal
    variance, whatever the fit's ``cov_type``.

    >>> from solutions import datasets, ols
    >>> jobs = datasets.load("duncan").set_index("occupation")
    >>> test = outlier_test(ols("prestige ~ income + education", jobs))
    >>> test.row, round(test.unadjusted_pvalue, 4), round(test.pvalue, 3), test.outliers
    ('minister', 0.0032, 0.143, ())
    """
    reason = obstacle(fit, "outlier_test")
    check_alpha(alpha)
    null, variant = "every row follows the model", "Bonferroni, largest studentised residual"
    test = OutlierTest("Outlier test", null, variant, NAN, NAN, None, "t")
    if reason:
        return replace(test, notes=(reason,))
    deleted, df, index = leave_one_out(fit), fit.df_resid - 1, fit.design.index
    t = deleted.studentized
    tested, worst = int((~np.isnan(t)).sum()), int(np.nanargmax(np.abs(t)))
    pvalues = t_pvalues(t, df)
    found = np.flatnonzero(tested * pvalues < alpha)
    outliers = tuple(index[found[np.argsort(-np.abs(t[found]), kind="stable")]].tolist())
    row = index[[worst]].tolist()[0]
    notes = [
        f"The most extreme of {counted(tested, 'row')} is {listing([row])}, with unadjusted "
        f"p-value {p_value(pvalues[worst])}."
    ]
    if outliers:
        notes.append(f"Significant at level {alpha:g}: {listing(outliers)}.")
    return replace(
        test,
        statistic=float(t[worst]),
        pvalue=min(tested * float(pvalues[worst]), 1.0),
        df=df,
        notes=(*notes, *deleted.reasons),
        row=row,
        unadjusted_pvalue=float(pvalues[worst]),
        outliers=outliers,
    )


def influence_cutoffs(fit: Fit, rules: str = "sensitive") -> pd.Series:
    """The size above which each measure of ``influence`` is flagged; p counts the intercept.

    ``"sensitive"``: leverage 2p/n, studentized 2, cooks_d 4/n, dffits 2 sqrt(p/n), and each dfbetas
    2/sqrt(n). ``"conservative"``: leverage 3p/n, standardized 2 and cooks_d 4/(n - p), which flags
    no row that the first set does not. They are rules of thumb, and flag some rows of any data.

    >>> from solutions import datasets, ols
    >>> fit = ols("prestige ~ income + education", datasets.load("duncan"))
    >>> influence_cutoffs(fit, "conservative").round(3).to_dict()
    {'leverage': 0.2, 'standardized': 2.0, 'cooks_d': 0.095}
    """
    check_fit(fit, "influence_cutoffs")
    check_choice("rules", rules, ("sensitive", "conservative"))
    n, p = fit.nobs, len(fit.model.names)
    if rules == "conservative":
        limits = {"leverage": 3 * p / n, "standardized": 2.0, "cooks_d": 4 / (n - p or NAN)}
    else:
        limits = {"leverage": 2 * p / n, "studentized": 2.0, "cooks_d": 4 / n}
        limits["dffits"] = 2 * (p / n) ** 0.5
        limits |= {f"dfbetas_{name}": 2 / n**0.5 for name in fit.model.names}
    return pd.Series(limits, name="cutoff")


def influence_flags(fit: Fit, rules: str = "sensitive") -> pd.DataFrame:
    """Whether each row's measures exceed ``influence_cutoffs`` in absolute value.

    A leverage of 1 is always flagged, and an undefined measure never is.

    >>> from solutions import datasets, ols
    >>> jobs = datasets.load("duncan").set_index("occupation")
    >>> flags = influence_flags(ols("prestige ~ income + education", jobs))
    >>> list(jobs.index[flags["cooks_d"]])
    ['minister', 'reporter', 'conductor']
    """
    check_fit(fit, "influence_flags")
    limits, table = influence_cutoffs(fit, rules), influence(fit)
    # In a balanced design a leverage can equal its cut-off, and rounding must not decide.
    flags = {name: np.abs(table[name].to_numpy()) > at * (1 + 1e-12) for name, at in limits.items()}
    flags["leverage"] |= table["leverage"].to_numpy() == 1
    return pd.DataFrame(flags, table.index)
