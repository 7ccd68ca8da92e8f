"""Regions and intervals against their formulas, and size and coverage by simulation."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy import stats

import solutions as rb
from solutions.multivariate.eigenvalue_tests import four_tests
from tests.multivariate.cases import simulated

NEW = pd.DataFrame({"x": [0.3, -0.5], "z": [0.1, 0.4]}, index=["first", "second"])


@pytest.fixture(scope="module")
def fit():
    return rb.multivariate_ols("a + b + c ~ x + z", simulated())


@pytest.mark.parametrize(("interval", "prefix"), [("confidence", "mean"), ("prediction", "obs")])
def test_bonferroni_is_each_interval_at_alpha_over_m(fit, interval, prefix):
    ours = rb.response_intervals(fit, NEW, interval, alpha=0.09)
    for name in "abc":
        theirs = smf.ols(f"{name} ~ x + z", simulated()).fit()
        frame = theirs.get_prediction(NEW).summary_frame(0.03)
        columns = ["mean", f"{prefix}_ci_lower", f"{prefix}_ci_upper"]
        assert_allclose(ours.xs(name, level="response"), frame[columns])
        limits = fit.conf_int(0.09, method="bonferroni").xs(name, level="response")
        assert_allclose(limits, theirs.conf_int(0.03))


def test_the_region_is_what_the_test_keeps(fit):
    region = rb.response_region(fit, NEW.iloc[:1], responses=["a", "b - c"], alpha=0.1)
    for point in region.boundary(points=5).to_numpy():
        test = rb.multivariate_hypothesis(fit, [1, 0.3, 0.1], point, responses=["a", "b - c"])
        assert test.pvalue == pytest.approx(0.1)
        assert region.contains(0.99 * point + 0.01 * region.center.to_numpy())
        assert not region.contains(1.01 * point - 0.01 * region.center.to_numpy())
    same = rb.coefficient_region(fit, [1, 0.3, 0.1], responses=["a", "b - c"], alpha=0.1)
    assert_allclose(same.intervals(), region.intervals())
    slope = rb.coefficient_region(fit, "x - z")
    root = rb.multivariate_hypothesis(fit, "x = z").eigenvalues[0]
    assert slope.t_squared({"c": 0, "a": 0, "b": 0}) == pytest.approx(37 * root)


def test_the_intervals_are_the_shadows(fit):
    region = rb.response_region(fit, NEW.iloc[:1], "prediction")
    assert region.radius**2 == pytest.approx(3 * 37 / 35 * stats.f.isf(0.05, 3, 35))
    limits = rb.response_intervals(fit, NEW, "prediction", method="hotelling").loc["first"]
    path = region.boundary(["c", "a"], 2000)
    assert_allclose(path.max(), limits["upper"][["c", "a"]], rtol=1e-5)
    assert_allclose(path.min(), limits["lower"][["c", "a"]], rtol=1e-5)


def test_a_new_row_with_a_gap_or_far_away(fit):
    gappy = NEW.assign(x=[np.nan, 0.0])
    with pytest.warns(rb.RegressionWarning, match="missing"):
        lower = rb.response_intervals(fit, gappy)["lower"]
    assert lower.isna().tolist() == [True] * 3 + [False] * 3
    with pytest.warns(rb.RegressionWarning), pytest.raises(rb.DataError, match="missing"):
        rb.response_region(fit, gappy.iloc[:1])
    with pytest.warns(rb.ExtrapolationWarning) as caught:
        fit.predict({"z": [50], "x": [0]})
    assert len(caught) == 1


def within_chance(rate, promised, trials):
    return abs(rate - promised) < 3.5 * np.sqrt(promised * (1 - promised) / trials)


def test_simulated_coverage_and_size_of_the_whole_procedure():
    rng, trials, hits = np.random.default_rng(13), 300, []
    data, new = simulated(12), {"x": [0.2], "w": [2.0]}
    mix = np.array([[1, 0.8, -30], [0, 0.6, 10], [0, 0, 5]])
    for _ in range(trials):
        data[list("abc")] = rng.normal(size=(12, 3)) @ mix / np.sqrt(data[["w"]].to_numpy())
        fit = rb.multivariate_ols("a + b + c ~ x", data, weights="w")
        mean = rb.coefficient_region(fit, [1, 0.2], alpha=0.2)
        one = rb.response_region(fit, new, "prediction", alpha=0.2)
        limits, fresh = mean.intervals("bonferroni"), rng.normal(size=3) @ mix / np.sqrt(2)
        boxed = (limits["lower"] * limits["upper"] < 0).all()
        kept = fit.overall_test().pvalue > 0.2
        hits.append([mean.contains([0, 0, 0]), one.contains(fresh), kept, boxed])
    *exact, box = np.mean(hits, axis=0)
    assert all(within_chance(rate, 0.8, trials) for rate in exact)
    assert box > 0.8


@pytest.mark.parametrize(("df", "accurate"), [(15, [0]), (400, [0, 1, 2])])
def test_simulated_size_with_several_roots(df, accurate):
    """Rao's F holds in a small sample, the two traces need a large one, and Roy's never holds."""
    rng, trials, m, q = np.random.default_rng(14), 6000, 3, 4
    H, E = (stats.wishart.rvs(k, np.eye(m), size=trials, random_state=rng) for k in (q, df))
    roots = -np.sort(-np.linalg.eigvals(np.linalg.solve(E, H)).real)
    rates = np.mean([four_tests(eta, m, q, df)[:, -1] < 0.05 for eta in roots], axis=0)
    assert all(within_chance(rate, 0.05, trials) for rate in rates[accurate])
    assert rates[3] > 0.15
