import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from statsmodels.stats.anova import anova_lm

from solutions import RegressionError, anova, datasets, ols, ols_moments, ols_xy, regression_anova
from solutions.common.errors import RegressionWarning
from tests.inference.cases import R, rss, simulated, table

quiet_drop = pytest.mark.filterwarnings("ignore:Dropped")


@quiet_drop
@pytest.mark.parametrize(
    "case", R["anova"], ids=lambda c: f"{c['data']} {c['formula']} {c['type']}"
)
def test_matches_r(case):
    options = {"data": table(case["data"]), "weights": case["weights"], "aliased": "drop"}
    ours = anova(ols(case["formula"], **options), case["type"])
    assert ours["df"].tolist() == case["df"]
    assert_allclose(ours["sum_sq"], case["sum_sq"], rtol=1e-9)
    assert_allclose(ours["F"].iloc[:-1], case["F"], rtol=1e-9)
    assert_allclose(ours["pvalue"].iloc[:-1], case["pvalue"], rtol=1e-8)
    if "F_HC3" in case:
        robust = anova(ols(case["formula"], cov_type="HC3", **options), case["type"])
        assert_allclose(robust["F"].iloc[:-1], case["F_HC3"], rtol=1e-8)
        assert_allclose(robust["sum_sq"], case["sum_sq"], rtol=1e-9)


@pytest.mark.parametrize("kind", [1, 2, 3])
def test_matches_statsmodels(kind):
    data = simulated()
    theirs = anova_lm(smf.ols("y ~ C(a, Sum) * C(b, Sum)", data).fit(), typ=kind)
    theirs = theirs.drop("Intercept", errors="ignore")
    ours = anova(ols("y ~ a * b", data), kind)
    assert_allclose(ours[["df", "sum_sq", "F", "pvalue"]], theirs[["df", "sum_sq", "F", "PR(>F)"]])


def test_rows_follow_the_written_order():
    data = simulated()
    ours = anova(ols("y ~ x1 + a", data))
    assert list(ours.index) == ["x1", "a", "Residual"]
    assert list(ours.columns) == ["df", "sum_sq", "mean_sq", "F", "pvalue"]
    assert ours["df"].dtype.kind == "i"
    ones = np.ones(len(data))
    assert_allclose(ours["sum_sq"]["x1"], rss(data.y, ones)[0] - rss(data.y, ones, data.x1)[0])
    assert_allclose(ours["mean_sq"], ours["sum_sq"] / ours["df"])


@pytest.mark.parametrize("kind", [1, 2, 3])
@pytest.mark.parametrize("coding", ["C(a, Treatment('r'))", "C(a, Helmert)", "C(a, Poly)", "C(n)"])
def test_coding_changes_nothing(kind, coding):
    data = simulated().assign(n=lambda d: d.a.map({"p": 9, "q": 2, "r": 5}), c=lambda d: d.b == "u")
    expected = anova(ols("y ~ a * b + x1 + a:x1", data), kind)
    assert_allclose(anova(ols(f"y ~ {coding} * C(c) + x1 + {coding}:x1", data), kind), expected)


@pytest.mark.parametrize("flag", ["c", "I(n > 0)"])
def test_type_3_averages_over_the_levels_of_a_true_false_column(flag):
    data = simulated().assign(c=lambda d: d.b == "u", n=lambda d: 3.0 * d.c)
    fit = ols(f"y ~ a * {flag}", data)
    expected = anova_lm(smf.ols("y ~ C(a, Sum) * C(b, Sum)", data).fit(), typ=3)
    assert_allclose(anova(fit, 3)["sum_sq"], expected["sum_sq"].iloc[1:])


@pytest.mark.parametrize("kind", [2, 3])
def test_a_factor_standing_in_for_the_intercept(kind):
    data = simulated()
    assert_allclose(anova(ols("y ~ 0 + a + b", data), kind), anova(ols("y ~ a + b", data), kind))


def test_interactions_without_their_margins():
    data = simulated()
    A, B = (pd.get_dummies(data[f]).mul(data.x1, axis=0) for f in "ab")
    ones = np.ones(len(data))
    ours = anova(ols("y ~ a:x1 + b:x1", data), 2)
    assert ours["df"].tolist()[:2] == [2, 1]
    assert_allclose(ours["sum_sq"].iloc[0], rss(data.y, ones, B)[0] - rss(data.y, ones, A, B)[0])


@quiet_drop
def test_type_3_names_an_empty_cell():
    fit = ols("Wt ~ Litter * Mother", table("gappy"), aliased="drop")
    with pytest.raises(RegressionError, match=r"Litter\[A\]:Mother\[B\].*type=2"):
        anova(fit, 3)


@quiet_drop
def test_a_term_that_the_others_determine_gets_no_test():
    data = simulated().assign(level=lambda d: d.a.map({"p": 1.0, "q": 2.0, "r": 7.0}))
    with pytest.warns(RegressionWarning, match="determine 'level'"):
        ours = anova(ols("y ~ level + a", data, aliased="drop"), 2)
    assert ours["df"].tolist() == [0, 1, 57]
    assert np.isnan(ours["F"]["level"])


def test_robust_type_1_tests_the_sequential_hypothesis():
    data = simulated()
    theirs = smf.ols("y ~ x1 + x2 + x3", data).fit(cov_type="HC1")
    triangle = np.linalg.qr(theirs.model.exog).R
    expected = [theirs.f_test(row).fvalue for row in triangle[1:]]
    assert_allclose(anova(ols("y ~ x1 + x2 + x3", data, cov_type="HC1"))["F"].iloc[:-1], expected)


@pytest.mark.parametrize("kind", [1, 2, 3])
def test_units_arrays_and_moments_change_nothing(kind):
    data = simulated()[["y", "x1", "x2"]].round(3)
    expected = anova(ols("y ~ x1 + x2", data), kind)
    wild = data.assign(x1=1.7e12 + (1000 * data.x1).round(), x2=data.x2 * 1e-14)
    for fit in (
        ols("y ~ x1 + x2", wild),
        ols_xy(data[["x1", "x2"]].to_numpy(), data.y.to_numpy()),
        ols_moments("y ~ x1 + x2", data.mean(), data.cov(), len(data)),
    ):
        assert_allclose(anova(fit, kind), expected, rtol=1e-9)


def test_a_timestamp_in_an_interaction():
    data = simulated().assign(t=lambda d: (d.x1 * 1e5).round())
    late = data.assign(t=data.t + 1.7e9)
    assert_allclose(anova(ols("y ~ t * a", late), 2), anova(ols("y ~ t * a", data), 2), rtol=1e-8)


@pytest.mark.parametrize("kind", [1, 2, 3])
def test_intercept_only(kind):
    assert list(anova(ols("y ~ 1", simulated()), kind).index) == ["Residual"]


def test_a_perfect_fit_has_sums_of_squares_but_no_tests():
    with pytest.warns(RegressionWarning, match="perfect"):
        fit = ols("y ~ x", {"x": [1, 2, 3], "y": [2, 4, 6]})
    with pytest.warns(RegressionWarning, match="no error variance"):
        ours = anova(fit)
    assert_allclose(ours["sum_sq"], [8, 0])
    assert ours["F"].isna().all()


def test_a_term_called_residual_keeps_its_own_row():
    ours = anova(ols("y ~ Residual", simulated().rename(columns={"x1": "Residual"})))
    assert ours["df"].to_dict() == {"`Residual`": 1, "Residual": 58}


@pytest.mark.parametrize("kind", [0, 4, "two", None, [1]])
def test_refuses_other_types(kind):
    with pytest.raises(RegressionError, match="type must be"):
        anova(ols("y ~ x1", simulated()), kind)


def test_the_nineteen_row_table():
    ours = regression_anova(ols("Y ~ .", datasets.load("nineteen_rows")))
    assert ours["df"].to_dict() == {"Regression": 4, "Residual": 14, "Total": 18}
    assert_allclose(ours["sum_sq"], [18.952, 114.817, 133.769], atol=5e-4)
    assert_allclose(ours.loc["Regression", ["F", "pvalue"]], [0.578, 0.684], atol=5e-4)


@pytest.mark.parametrize("formula", ["y ~ x1 + a", "y ~ 0 + x1 + x2"])
def test_the_regression_table_matches_statsmodels(formula):
    data = simulated()
    theirs = smf.wls(formula, data, weights=data.w).fit()
    ours = regression_anova(ols(formula, data, weights="w"))
    assert_allclose(ours["mean_sq"], [theirs.mse_model, theirs.mse_resid, theirs.mse_total])
    assert_allclose(ours["pvalue"]["Regression"], theirs.f_pvalue)


def test_anova_of_two_fits_points_to_compare(data):
    with pytest.raises(RegressionError, match=r"compare\(smaller, larger\)"):
        anova(ols("y ~ x", data), ols("y ~ x + z", data))
