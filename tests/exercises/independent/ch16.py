"""Chapter 16's exercises, solved from their statements by other methods than the book's."""

import numpy as np
import statsmodels.formula.api as smf
from scipy import interpolate


def least_squares_spline(x, y, knots, degree):
    order = np.argsort(x)
    return interpolate.LSQUnivariateSpline(x[order], y[order], knots, k=degree)


def slopes_by_scipy(x, y, knots):
    corners = np.r_[x.min(), knots, x.max()]
    return np.diff(least_squares_spline(x, y, knots, 1)(corners)) / np.diff(corners)


def prediction_by_scipy(x, y, count, new):
    return least_squares_spline(x, y, np.quantile(x, np.linspace(0, 1, count + 2)[1:-1]), 3)(new)


def lack_of_fit_by_two_fits(x, y):
    levels = np.unique(x)
    means = np.linalg.lstsq((x[:, None] == levels).astype(float), y)[1][0]
    line = np.polyfit(x, y, 1, full=True)[1][0]
    return (line / means - 1) * (len(x) - len(levels)) / (len(levels) - 2)


def by_two_predictions(jobs):
    fit = smf.ols("prestige ~ education + np.log10(income)", jobs).fit()
    low, high = fit.predict(jobs.head(2).assign(education=10, income=[4000, 6000]))
    return high - low


FUNCTIONS = {
    "ch16-piecewise-slopes": slopes_by_scipy,
    "ch16-spline-prediction": prediction_by_scipy,
    "ch16-lack-of-fit": lack_of_fit_by_two_fits,
}
VALUES = {"ch16-half-as-much-again": by_two_predictions}
