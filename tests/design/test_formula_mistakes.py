"""Formulas and inputs that could be taken for something else. The data are simulated."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

import solutions as s
from solutions.common.errors import DataError, FormulaError

RNG = np.random.default_rng(3)
DATA = pd.DataFrame(RNG.uniform(1, 3, (30, 3)), columns=[*"yxz"]).assign(g=[*"aabbc"] * 6)


@pytest.mark.parametrize(
    ("formula", "advice"),
    [
        ("y - z ~ x", "I(y - z)"),
        ("log(y) - log(z) ~ x", "I(log(y) - log(z))"),
        ("1/y ~ x", "I(1/y)"),
        ("y - 1 ~ x", "I(y - 1)"),
        ("y ~ 1/x", "cannot use 1/x"),
        ("y ~ 2:x", "cannot use 2:x"),
        ("y ~ x - 5", "cannot use 5"),
        ("y ~ x + x*x", "I(x**2)"),
        ("y ~ (x)**2", "I(x**2)"),
        ("y ~ log(x + 1)^2", "I(log(x + 1)**2)"),
        ("y ~ I(x^2)", "Write **"),
        ("y ~ log(x, z)", "takes 1"),
        ("y ~ I(x > 2 & z > 2)", "(x > 3) & (z > 4)"),
        ("y ~ (1 + x):g", "g + x:g"),
        ("y ~ ", "'~ 1'"),
        ("y ~ x.", "x"),
    ],
)
def test_arithmetic_that_would_mean_something_else_is_refused(formula, advice):
    with pytest.raises(FormulaError) as caught:
        s.ols(formula, DATA)
    assert advice in str(caught.value)


@pytest.mark.parametrize(
    "formula",
    [
        "I(y - z) ~ I(1/x)",
        "y ~ (x + z + g)**2 - x:z - 1",
        "y ~ g/x + I(1e-3 * (z + 1))",
        "y ~ I(1*(x > 2) + 1*(z > 2))",
        "y ~ np.maximum(x, 2) + I(1*(g != '(0, 1]') * z)",
    ],
)
def test_their_sound_neighbours_are_fitted(formula):
    expected = smf.ols(formula, DATA).fit().fittedvalues
    np.testing.assert_allclose(s.ols(formula, DATA).fittedvalues, expected)


@pytest.mark.parametrize("name", ["x-1", "x-z", "x/z", "2020"])
def test_a_name_that_reads_as_a_formula_needs_backticks(name):
    table = DATA.assign(**{name: DATA.x**2})
    with pytest.raises(FormulaError, match=f"`{name}` in backticks"):
        s.ols(f"y ~ {name}", table)
    expected = np.polyfit(DATA.x**2, DATA.y, 1)[::-1]
    np.testing.assert_allclose(s.ols(f"y ~ `{name}`", table).params, expected)


def test_a_sum_of_calls_in_braces_stays_one_term_when_the_formula_is_rewritten():
    fit = s.ols("y ~ {log(x) + log(z)} * g", DATA)
    table = DATA.assign(u=np.log(DATA.x * DATA.z))
    expected = sm.stats.anova_lm(smf.ols("y ~ u * C(g, Sum)", table).fit(), typ=3)
    np.testing.assert_allclose(s.anova(fit, 3).F[:2], expected.F[["u", "C(g, Sum)"]])
    np.testing.assert_allclose(s.ols(fit.formula, DATA).params, fit.params)


def test_a_dict_of_series_is_matched_with_y_by_label():
    fit = s.ols_xy({"x": DATA.x[::-1]}, DATA.y)
    np.testing.assert_allclose(fit.params, np.polyfit(DATA.x, DATA.y, 1)[::-1])


def test_a_fit_to_an_array_of_objects_predicts_at_an_array():
    with pytest.warns(s.RegressionWarning, match="Dropped 1"):
        fit = s.ols_xy([[0], [None], [2], [4]], [0, 9, 3, 3])
    assert fit.predict([[2]])["fit"].item() == pytest.approx(2)


def test_a_series_named_after_the_only_predictor_is_a_column_whatever_its_labels():
    new = pd.Series([2.0, 2.5], ["x", "other"], name="x")
    expected = np.polyval(np.polyfit(DATA.x, DATA.y, 1), new)
    np.testing.assert_allclose(s.ols("y ~ x", DATA).predict(new)["fit"], expected)


def test_one_new_row_brings_its_own_weight():
    theirs = smf.wls("y ~ x", DATA, weights=DATA.z).fit()
    expected = theirs.get_prediction(DATA[:1], weights=DATA.z[:1]).conf_int(obs=True)
    found = s.ols("y ~ x", DATA, weights="z").predict(DATA.iloc[0], "prediction")
    np.testing.assert_allclose(found[["lower", "upper"]], expected)


@pytest.mark.parametrize("levels", [[1, "a", "b"], pd.period_range("2020", periods=3, freq="M")])
def test_levels_that_are_not_text_are_known_again_in_new_rows(levels):
    table = DATA.assign(g=list(levels) * 10)
    expected = [DATA.y[j::3].mean() for j in range(3)]
    np.testing.assert_allclose(s.ols("y ~ g", table).predict(table[:3])["fit"], expected)


def test_chunks_count_the_rows_of_the_data_in_a_message():
    with pytest.raises(DataError, match=r"1 level .* 30 rows"):
        s.ols_chunks("y ~ x + g", [DATA[:9].assign(g="a"), DATA[9:].assign(g="a")])


def test_a_restriction_that_a_perfect_fit_obeys_makes_up_no_standard_error():
    with pytest.warns(s.RegressionWarning, match="perfect"):
        fit = s.ols("y ~ x + z", DATA.assign(y=50 + 2 * DATA.x))
    obeyed = s.restricted_ols(fit, "z = 0")
    assert obeyed.sigma == 0
    assert obeyed.pvalues.isna().all()
    broken = smf.ols("I(50 + 2*x) ~ z", DATA).fit()
    assert s.restricted_ols(fit, "x = 0").ss_resid == pytest.approx(broken.ssr)


@pytest.mark.parametrize(("method", "rest"), [(s.ols, ()), (s.lasso, (1,)), (s.stepwise, ())])
def test_sums_beyond_the_range_of_a_float_are_refused(method, rest):
    with pytest.raises(DataError, match="response's sum of squares"):
        method("y ~ x", DATA.assign(y=1e200 * DATA.y), *rest)
    with pytest.raises(DataError, match="weights' sum"):
        method("y ~ x", DATA, *rest, weights=np.full(30, 1e307))


def test_a_multivariate_fit_is_told_how_to_become_an_ordinary_one():
    with pytest.raises(s.RegressionError, match="For one response"):
        s.vif(s.multivariate_ols("y + z ~ x", DATA))
