import numpy as np
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from solutions import RegressionError, compare, datasets, ols, ols_moments, ols_xy
from solutions.common.errors import RegressionWarning
from tests.inference.cases import R, simulated, table

DATA = simulated()


@pytest.mark.parametrize("cov_type", R["tests"])
def test_matches_lmtest(cov_type):
    data = table("prestige")
    larger = ols("prestige ~ education + log(income) + type", data, cov_type=cov_type)
    test = compare(ols("prestige ~ education", data), larger)
    assert_allclose([test.statistic, test.pvalue], R["tests"][cov_type]["compare"], rtol=1e-9)
    assert test.df == (3, 93)
    assert cov_type in test.variant


@pytest.mark.parametrize("weights", [None, "w"])
@pytest.mark.parametrize(
    ("smaller", "larger"),
    [
        ("1", "x1 + a"),
        ("x2", "x1 + x3 + x2"),
        ("I(x1 + x2)", "x1 + x2"),
        ("0 + x1", "x1"),
        ("0 + b", "a + b"),
        ("1", "0 + a"),
        ("x1", "0 + a + x1"),
        ("0 + x1", "0 + x2 + x1"),
        ("C(a, Sum) + b", "b * a"),
        ("I(2 * x1 - 7)", "x1 + I(x1 ** 2)"),
    ],
)
def test_nesting_is_judged_by_column_spaces(smaller, larger, weights):
    formulas = f"y ~ {smaller}", f"y ~ {larger}"
    small, large = (smf.wls(f, DATA, weights=DATA.w if weights else 1).fit() for f in formulas)
    test = compare(*(ols(f, DATA, weights=weights) for f in formulas))
    assert_allclose([test.statistic, test.pvalue, test.df[0]], large.compare_f_test(small))
    assert_allclose(test.sum_sq, small.ssr - large.ssr)
    assert_allclose(test.table["ss_resid"], [small.ssr, large.ssr])


def test_row_order_labels_and_units_do_not_matter():
    data = DATA.assign(t=(DATA.x1 * 1000).round())
    expected = smf.ols("y ~ t + x2", data).fit().tvalues["x2"] ** 2
    larger = ols("y ~ t + x2", data.assign(t=data.t + 1.7e12))
    for smaller in (
        ols("y ~ t", data.sample(frac=1, random_state=1)),
        ols("y ~ I(t / 86400)", data.set_axis(["same"] * len(data))),
        ols_xy(data.t.to_numpy(), data.y.to_numpy()),
    ):
        assert_allclose(compare(smaller, larger).statistic, expected, rtol=1e-9)


def test_the_hardest_polynomial_is_nested():
    data = datasets.load("nist/Filip")
    powers = [f"I(x**{j})" for j in range(1, 11)]
    certified = datasets.certified("Filip")
    test = compare(*(ols(f"y ~ {' + '.join(powers[:d])}", data) for d in (9, 10)))
    t = certified.estimate.iloc[-1] / certified.std_error.iloc[-1]
    assert_allclose(test.statistic, t**2, rtol=1e-6)


@pytest.mark.parametrize(
    ("smaller", "options", "message"),
    [
        ("y ~ x3", {}, "not nested.*'x3'"),
        ("y ~ x1", {"data": DATA.assign(x1=DATA.x1 + 1e-7 * DATA.x3)}, "not nested"),
        ("y ~ x1 + x2 + x3", {}, "smaller model first"),
        ("y ~ I(x1 + x2) + I(x1 - x2)", {}, "same model"),
        ("y ~ x1", {"data": DATA.iloc[1:]}, "different rows: 59 and 60"),
        ("y ~ x1", {"data": simulated(61).iloc[1:]}, "different rows"),
        ("exp(y) ~ x1", {}, "different responses"),
        ("y ~ x1", {"weights": "w"}, "different weights"),
    ],
)
def test_refusals(smaller, options, message):
    with pytest.raises(RegressionError, match=message):
        compare(ols(smaller, **{"data": DATA, **options}), ols("y ~ x1 + x2", DATA))


def test_an_intercept_is_not_inside_a_model_without_one():
    with pytest.raises(RegressionError, match=r"not nested.*'Intercept'"):
        compare(ols("y ~ x1", DATA), ols("y ~ 0 + x1 + x2 + x3", DATA))


def test_fits_without_rows():
    numbers = DATA[["y", "x1", "x2", "x3"]]

    def fit(formula, data=numbers):
        return ols_moments(formula, data.mean(), data.cov(), len(data))

    larger = smf.ols("y ~ x1 + x2 + x3", DATA).fit()
    for formula in ("y ~ x2", "y ~ 0 + x2"):
        expected = larger.compare_f_test(smf.ols(formula, DATA).fit())[0]
        assert_allclose(compare(fit(formula), fit("y ~ .")).statistic, expected)
    with pytest.raises(RegressionError, match="different rows, responses or weights"):
        compare(fit("y ~ x2", numbers.assign(y=numbers.y + numbers.x1)), fit("y ~ ."))
    with pytest.raises(RegressionError, match=r"judged by name.*'x3'"):
        compare(fit("y ~ x3"), fit("y ~ x1 + x2"))


def test_says_whose_covariance_it_uses():
    with pytest.warns(RegressionWarning, match="larger fit's covariance"):
        compare(ols("y ~ 1", DATA, cov_type="HC3"), ols("y ~ x1", DATA))


def test_a_tiny_p_value_is_not_zero():
    data = DATA.assign(y=DATA.y + 30 * DATA.x1)
    expected = smf.ols("y ~ x1", data).fit().f_pvalue
    assert 0 < expected < 1e-70
    assert_allclose(compare(ols("y ~ 1", data), ols("y ~ x1", data)).pvalue, expected, rtol=1e-9)


@pytest.mark.filterwarnings("ignore:Leverage is 1")
def test_leverage_one_leaves_hc3_undefined():
    data = DATA.assign(alone=np.arange(60) == 0)
    test = compare(ols("y ~ 1", data), ols("y ~ alone", data, cov_type="HC3"))
    assert np.isnan(test.statistic)
    assert "leverage 1" in str(test)
