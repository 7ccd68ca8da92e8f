"""Chapter 17's exercises, solved from their statements by other methods than the book's."""

import numpy as np
import statsmodels.formula.api as smf
from scipy import special, stats


def by_scipy(treated, control):
    return stats.permutation_test(
        (treated, control),
        lambda a, b, axis: np.abs(np.sum(a - b, axis=axis)),
        permutation_type="samples",
        alternative="greater",
        n_resamples=np.inf,
    ).pvalue


def by_regression(group, x, y):
    indicators = np.eye(group.max() + 1)[group]
    return np.linalg.lstsq(np.column_stack([indicators, x - x.mean()]), y)[0][:-1]


def by_poisson_mixture(means, sigma, size, alpha):
    a, b, j = (len(means) - 1) / 2, len(means) * (size - 1) / 2, np.arange(200)
    weights = stats.poisson.pmf(j, np.repeat(means, size).var() * size * len(means) / sigma**2 / 2)
    return 1 - weights @ special.betainc(a + j, b, special.betaincinv(a, b, 1 - alpha))


def tukey_by_statsmodels(yields):
    long = yields.reset_index(names="block").melt("block", var_name="dose", value_name="crop")
    fit = smf.ols("crop ~ C(block) + dose", long).fit()
    return stats.studentized_range.isf(0.05, 4, fit.df_resid) * fit.bse.iloc[-1] / np.sqrt(2)


def by_two_fits(women):
    lines = {name: np.polyfit(rows.Prewt, rows.Postwt, 1) for name, rows in women.groupby("Treat")}
    return np.polyval(lines["FT"] - lines["Cont"], women.Prewt).mean()


FUNCTIONS = {
    "ch17-randomisation-test": by_scipy,
    "ch17-adjusted-means": by_regression,
    "ch17-power": by_poisson_mixture,
}
VALUES = {"ch17-tukey": tukey_by_statsmodels, "ch17-separate-lines": by_two_fits}
