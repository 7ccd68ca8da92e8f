import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from solutions import RegressionError, RegressionWarning, datasets, newey_west, ols, ols_xy
from solutions.remedies.bootstrap_resampling import bootstrap

ENGEL = datasets.load("engel")


def refits(method, X, y, w, count):
    """The same random draws, each fitted afresh by statsmodels."""
    rng, n = np.random.default_rng(0), len(y)
    X, y = X * np.sqrt(w)[:, None], y * np.sqrt(w)
    fit = sm.OLS(y, X).fit()
    adjusted = fit.resid / np.sqrt(1 - fit.get_influence().hat_matrix_diag)
    cov_type = {"pairs": "HC0", "residual": "nonrobust", "wild": "HC2"}[method]
    fits = []
    for drawn in rng.integers(2 if method == "wild" else n, size=(count, n)):
        if method == "pairs":
            model = sm.OLS(y[drawn], X[drawn])
        elif method == "wild":
            model = sm.OLS(fit.fittedvalues + adjusted * (2 * drawn - 1), X)
        else:
            model = sm.OLS(fit.fittedvalues + (adjusted - adjusted.mean())[drawn], X)
        fits.append(model.fit(cov_type=cov_type))
    return fit.model.fit(cov_type=cov_type), fits


@pytest.mark.parametrize("method", ["pairs", "residual", "wild"])
@pytest.mark.parametrize(("right", "power"), [("income", 0), ("0 + income", -1), ("1", -1)])
def test_equals_real_refits(method, right, power):
    w = ENGEL["income"].to_numpy() ** power
    fit = ols(f"foodexp ~ {right}", ENGEL, weights=w if power else None)
    first, fits = refits(method, fit.model_matrix().to_numpy(), ENGEL["foodexp"].to_numpy(), w, 39)
    draws = np.array([each.params for each in fits])
    t = np.sort((draws - first.params) / [each.bse for each in fits], axis=0)
    result, ends = bootstrap(fit, method, 39), np.sort(draws, axis=0)[[1, -2]]
    assert_allclose(result.draws, draws, rtol=1e-9)
    assert_allclose(result.bse, draws.std(axis=0, ddof=1), rtol=1e-9)
    assert_allclose(np.diag(result.cov_params()), draws.var(axis=0, ddof=1), rtol=1e-9)
    assert_allclose(result.bias, draws.mean(axis=0) - first.params, rtol=1e-8)
    assert_allclose(result.conf_int(0.1).T, ends, rtol=1e-9)
    assert_allclose(result.conf_int(0.1, "basic").T, 2 * first.params - ends[::-1], rtol=1e-9)
    studentized = first.params - t[[-2, 1]] * first.bse
    assert_allclose(result.conf_int(0.1, "studentized").T, studentized, rtol=1e-9)


def test_limits_are_hc2_and_the_classical_error():
    fit = ols("foodexp ~ income", ENGEL)
    expected = sm.OLS(ENGEL["foodexp"], fit.model_matrix()).fit()
    assert_allclose(bootstrap(fit, "wild", 20_000).bse, expected.HC2_se, rtol=0.015)
    assert_allclose(bootstrap(fit, "residual", 20_000).bse, expected.bse, rtol=0.04)


def test_the_seed_decides():
    fit = ols("foodexp ~ income", ENGEL)
    first, again, other = (bootstrap(fit, n_resamples=20, seed=s).draws for s in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_resamples_that_lose_a_level_are_counted():
    fit = ols("foodexp ~ income + rare", ENGEL.assign(rare=ENGEL.index < 2))
    drawn = np.random.default_rng(0).integers(235, size=(300, 235))
    expected = int((drawn.min(axis=1) >= 2).sum())
    with pytest.warns(RegressionWarning, match=f"{expected} of 300 resamples.*rare"):
        result = bootstrap(fit, n_resamples=300)
    assert (result.n_discarded, len(result.draws)) == (expected, 300 - expected)
    assert "discarded" in repr(result)
    pairs = ENGEL.iloc[:40].assign(g=np.arange(40) // 2)
    with pytest.raises(RegressionError, match="too few"):
        bootstrap(ols("foodexp ~ C(g)", pairs), n_resamples=50)


def test_losing_a_far_point_is_not_losing_rank():
    x, y = np.append(np.arange(19.0), 1e8), np.sin(np.arange(20.0))
    result = bootstrap(ols_xy(x, y), n_resamples=30)
    drawn = np.random.default_rng(0).integers(20, size=(30, 20))
    assert result.n_discarded == 0
    assert_allclose(result.draws["x1"], [np.polyfit(x[i], y[i], 1)[0] for i in drawn], rtol=1e-6)


def test_cautions():
    fit = ols("foodexp ~ income", ENGEL, cov_type="HC3")
    with pytest.warns(RegressionWarning, match="equal variances"):
        bootstrap(fit, "residual", 10)
    with pytest.warns(RegressionWarning, match="independent"):
        bootstrap(newey_west(fit), n_resamples=10)
    with pytest.warns(RegressionWarning, match="Leverage is 1 in row 3"):
        bootstrap(ols("foodexp ~ own", ENGEL.assign(own=ENGEL.index == 3)), "wild", 10)
    few = bootstrap(fit, n_resamples=10)
    assert "lower" not in repr(few)
    with pytest.raises(RegressionError, match="do not reach"):
        few.conf_int()


def test_coverage_under_unequal_variances():
    rng, covered = np.random.default_rng(6), {"pairs": [], "wild": [], "residual": []}
    for seed in range(250):
        x = rng.normal(size=100)
        fit = ols_xy(x, x * rng.normal(size=100))
        for method, hits in covered.items():
            lower, upper = (
                bootstrap(fit, method, 199, seed=seed).conf_int(kind="studentized").iloc[1]
            )
            hits.append(lower < 0 < upper)
    assert 0.90 < np.mean(covered["pairs"]) < 0.98
    assert 0.90 < np.mean(covered["wild"]) < 0.98
    assert np.mean(covered["residual"]) < 0.85
