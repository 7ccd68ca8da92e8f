import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy import stats

from solutions import (
    RegressionError,
    confidence_ellipsoid,
    extrapolation,
    ols,
    pairwise,
    simultaneous_intervals,
    simultaneous_predictions,
    working_hotelling,
)
from solutions.common.errors import ExtrapolationWarning, RegressionWarning
from tests.inference.cases import R, simulated, table

DATA = simulated()
FIT = ols("y ~ x1 + x2 + x3", DATA)
THEIRS = smf.ols("y ~ x1 + x2 + x3", DATA).fit()
LIMITS = ["lower", "upper"]


def scheffe_alpha(d, df=56):
    """The level of the t interval that is as wide as Scheffé's 95% interval."""
    return 2 * stats.t.sf(np.sqrt(d * stats.f.isf(0.05, d, df)), df)


@pytest.mark.parametrize("cov_type", ["classical", "HC3"])
@pytest.mark.parametrize(
    ("method", "alpha"),
    [("marginal", 0.05), ("bonferroni", 0.05 / 4), ("scheffe", scheffe_alpha(4))],
)
def test_coefficients_match_statsmodels(method, alpha, cov_type):
    fit = ols("y ~ x1 + x2 + x3", DATA, weights="w", cov_type=cov_type)
    model = smf.wls("y ~ x1 + x2 + x3", DATA, weights=DATA.w)
    theirs = model.fit(cov_type=cov_type.replace("classical", "nonrobust"), use_t=True)
    assert_allclose(simultaneous_intervals(fit, method=method)[LIMITS], theirs.conf_int(alpha))


def test_scheffe_counts_dimensions_and_bonferroni_counts_intervals():
    family = ["x1 - x2", "x2 - x3", "x1 - x3"]
    theirs = THEIRS.t_test(family)
    for options, alpha in (
        ({}, 0.05 / 3),
        ({"method": "scheffe"}, scheffe_alpha(2)),
        ({"method": "scheffe", "dimension": 4}, scheffe_alpha(4)),
    ):
        ours = simultaneous_intervals(FIT, family, **options)
        assert list(ours.index) == family
        assert_allclose(ours[LIMITS], theirs.conf_int(alpha))


@pytest.mark.parametrize("method", ["marginal", "bonferroni", "scheffe"])
def test_at_the_adjusted_p_value_the_interval_reaches_zero(method):
    pvalue = simultaneous_intervals(FIT, method=method)["pvalue"]["x1"]
    lower = simultaneous_intervals(FIT, method=method, alpha=pvalue)["lower"]["x1"]
    assert lower == pytest.approx(0, abs=1e-9)


def test_labels_and_constants():
    ours = simultaneous_intervals(FIT, {"excess": "x1 + x2 - 1"})
    assert_allclose(ours["estimate"]["excess"], THEIRS.params["x1"] + THEIRS.params["x2"] - 1)


@pytest.mark.parametrize("right", ["a + x1", "C(a, Sum) + x1", "0 + a + x1"])
def test_pairwise_matches_statsmodels_in_any_coding(right):
    theirs = smf.ols("y ~ a + x1", DATA).fit().t_test_pairwise("a", "bonferroni").result_frame
    fit = ols(f"y ~ {right}", DATA)
    ours = pairwise(fit, fit.terms[0])
    assert list(ours.index) == ["q - p", "r - p", "r - q"]
    assert_allclose(
        ours[["estimate", "se", "pvalue"]], theirs[["coef", "std err", "pvalue-bonferroni"]]
    )


@pytest.mark.filterwarnings("ignore:Dropped")
@pytest.mark.parametrize(
    ("right", "term", "message"),
    [("x1", "x1", "not a single factor"), ("a + q", "a", "confounded")],
)
def test_pairwise_refusals(right, term, message):
    fit = ols(f"y ~ {right}", DATA.assign(q=1.0 * (DATA.a == "q")), aliased="drop")
    with pytest.raises(RegressionError, match=message):
        pairwise(fit, term)


@pytest.mark.parametrize(
    ("interval", "method", "prefix", "alpha"),
    [
        ("confidence", "bonferroni", "mean", 0.05 / 6),
        ("confidence", "scheffe", "mean", scheffe_alpha(4)),
        ("prediction", "bonferroni", "obs", 0.05 / 6),
        ("prediction", "scheffe", "obs", scheffe_alpha(6)),
    ],
)
def test_predictions_match_statsmodels(interval, method, prefix, alpha):
    new = DATA.iloc[:7].assign(x1=lambda d: d.x1.mask(d.index == 6))
    with pytest.warns(RegressionWarning, match="missing value"):
        ours = simultaneous_predictions(FIT, new, interval, method=method)
    theirs = THEIRS.get_prediction(DATA.iloc[:6]).summary_frame(alpha)
    assert_allclose(ours.iloc[:6], theirs[["mean", f"{prefix}_ci_lower", f"{prefix}_ci_upper"]])
    assert ours.iloc[6].isna().all()


def test_the_band_is_the_envelope_of_the_lines_in_the_ellipse():
    fit = ols("y ~ x1", DATA)
    lines = confidence_ellipsoid(fit).boundary(5000).to_numpy() @ [np.ones(60), DATA.x1]
    band = working_hotelling(fit)
    assert_allclose(band[LIMITS].T, [lines.min(axis=0), lines.max(axis=0)], atol=1e-6)


def test_cars_ellipse_lies_on_our_boundary():
    fit = ols("prestige ~ education + log(income) + type", table("prestige"))
    region = confidence_ellipsoid(fit, ["education", "log(income)"], alpha=0.1)
    for offset in np.array(R["ellipse"]) - region.center.to_numpy():
        assert region.contains(region.center + offset * (1 - 1e-8))
        assert not region.contains(region.center + offset * (1 + 1e-8))


def test_the_robust_boundary_is_where_walds_test_rejects():
    region = confidence_ellipsoid(ols("y ~ x1 + x2 + x3", DATA, cov_type="HC2"), "x1, x2")
    theirs = THEIRS.get_robustcov_results("HC2", use_t=True)
    for point in region.boundary(7).to_numpy():
        assert_allclose(theirs.f_test((np.eye(4)[1:3], point)).pvalue, 0.05)
    assert_allclose(region.covariance, theirs.cov_params()[1:3, 1:3])
    assert_allclose(region.shadows, theirs.conf_int(scheffe_alpha(2))[1:3])
    assert "95% confidence ellipsoid (HC2" in str(region)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simultaneous_intervals(FIT, method="tukey"), "method must be"),
        (lambda: simultaneous_intervals(FIT, alpha=95), "between 0 and 1"),
        (lambda: simultaneous_intervals(FIT, dimension=4), "belongs to"),
        (lambda: simultaneous_intervals(FIT, method="scheffe", dimension=3), "4 or more"),
        (lambda: simultaneous_intervals(FIT, method="scheffe", dimension=5), "cannot exceed"),
        (lambda: simultaneous_predictions(FIT, DATA, None), "interval must be"),
        (lambda: confidence_ellipsoid(FIT, "x1, x2, x1 + x2"), "flat"),
        (lambda: confidence_ellipsoid(FIT).boundary(), "two coefficients"),
        (lambda: confidence_ellipsoid(FIT).contains(0), "each of"),
        (lambda: confidence_ellipsoid(FIT, "x1").contains({"x2": 0}), "each of 'x1'"),
        (lambda: working_hotelling(THEIRS), "working_hotelling needs a fit"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(RegressionError, match=message):
        call()


NEW = pd.DataFrame(
    {"x1": [1, 3, 40], "x2": [2, -0.5, 2], "x3": [3, 5, 3]}, index=["usual", "odd", "far"]
)


@pytest.mark.parametrize("weights", [None, "w"])
def test_extrapolation(weights):
    ours = extrapolation(ols("y ~ x1 + x2 + x3", DATA, weights=weights), NEW)
    theirs = smf.wls("y ~ x1 + x2 + x3", DATA, weights=DATA.w if weights else 1).fit()
    assert_allclose(ours["leverage"], theirs.get_prediction(NEW).var_pred_mean / theirs.scale)
    assert_allclose(ours["limit"], theirs.get_prediction().var_pred_mean.max() / theirs.scale)
    assert list(ours.index[ours["hidden"]]) == ["odd"]
    assert list(ours.index[ours["outside"]]) == ["far"]


def test_the_fitted_rows_are_never_extrapolation():
    assert not extrapolation(FIT, DATA)[["outside", "hidden"]].any(axis=None)


def test_a_row_with_a_gap_gets_no_verdict():
    with pytest.warns(RegressionWarning, match="missing value"):
        ours = extrapolation(FIT, NEW.assign(x1=[np.nan, 3, 40]))
    assert ours["hidden"].isna().tolist() == [True, False, False]


@pytest.mark.parametrize("predict", [FIT.predict, lambda new: working_hotelling(FIT, new)])
@pytest.mark.parametrize(("row", "message"), [("odd", "hidden"), ("far", "outside the range")])
def test_predictions_warn(predict, row, message):
    with pytest.warns(ExtrapolationWarning, match=f"'{row}'.*{message}"):
        predict(NEW.loc[["usual", row]])


def test_a_row_beyond_a_spline_is_outside():
    beyond = {"x1": [DATA.x1.mean(), DATA.x1.max() + 1e-9]}
    assert extrapolation(ols("y ~ bs(x1, df=4)", DATA), beyond)["outside"].tolist() == [False, True]
