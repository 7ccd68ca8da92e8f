"""Data on which regression programs go wrong."""

import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy import stats

from solutions import RegressionError, RegressionWarning, ols, ols_moments, ols_xy


@pytest.mark.parametrize("cov_type", ["classical", "HC3"])
@pytest.mark.parametrize("offset", [1.7e9, 1.7e12, 1e15])
def test_a_huge_offset_changes_nothing(data, offset, cov_type):
    near = smf.ols("y ~ x + z", data).fit(cov_type=cov_type.replace("classical", "nonrobust"))
    far_data = data.assign(x=data["x"] + offset)
    far = ols("y ~ x + z", far_data, cov_type=cov_type)
    assert_allclose([far.params[1:], far.bse[1:]], [near.params[1:], near.bse[1:]], rtol=1e-10)
    assert_allclose(far.leverage, near.get_influence().hat_matrix_diag, rtol=1e-10)
    expected = near.get_prediction(data)
    assert_allclose(far.predict(far_data)["fit"], expected.predicted_mean, rtol=1e-10)
    assert_allclose(far.fvalue, near.fvalue, rtol=1e-10)


def test_dates_count_days(data):
    dated = data.assign(x=pd.Timestamp("2020-01-01") + pd.to_timedelta(data["x"], "D"))
    fit = ols("y ~ x", dated)
    assert_allclose(fit.params["x"], stats.linregress(data["x"], data["y"]).slope)
    assert "counts days" in str(fit)
    with pytest.raises(RegressionError, match="held dates"):
        fit.predict({"x": [3]})
    with pytest.raises(RegressionError, match="not dates"):
        ols("y ~ x", data).predict(dated)


@pytest.mark.parametrize(
    ("column", "relation"),
    [
        (lambda d: 85 + 5 * d["x"], r"u = 85 \+ 5\*x in"),
        (lambda d: 0.1 * d["x"] - d["z"] / 3, r"u = 0.1\*x - 0.333333\*z in"),
        (lambda d: 1.7e9 + d["z"], r"u = 1.7e\+09 \+ z in"),
        (lambda d: 0.1, r"u = 0.1 \(a constant\)"),
        (lambda d: 0.0, r"u = 0 \(a constant\)"),
        (lambda d: 1.0 * (d["g"] == "a"), r"u = 1 - g\[T.b\] - g\[T.c\]"),
    ],
)
def test_aliased_columns_are_named_with_their_relation(data, column, relation):
    data = data.assign(u=column)
    with pytest.raises(RegressionError, match=relation):
        ols("y ~ x + z + g + u", data)
    with pytest.warns(RegressionWarning, match=relation):
        fit = ols("y ~ x + z + g + u", data, aliased="drop")
    expected = smf.ols("y ~ x + z + g", data).fit()
    assert_allclose(fit.bse, expected.bse[fit.bse.index])
    assert_allclose(fit.predict(data)["fit"], expected.fittedvalues)


def test_a_prediction_that_depends_on_the_dropped_column_warns(data):
    with pytest.warns(RegressionWarning):
        fit = ols("y ~ x + u", data.assign(u=2 * data["x"]), aliased="drop")
    with pytest.warns(RegressionWarning, match="depends on which column"):
        fit.predict({"x": 50, "u": 7})


@pytest.mark.parametrize(
    ("formula", "change", "message"),
    [
        ("y ~ x + z", lambda d: d.head(2), "3 coefficients but only 2 rows"),
        ("y ~ x", lambda d: d.head(0), "0 rows"),
        ("y ~ x", lambda d: d.assign(x=np.nan), "0 rows.*Dropped 40 of 40"),
        ("y ~ g", lambda d: d[d["g"] == "a"], "'g' has 1 level.*13 rows"),
        ("y ~ C(x)", lambda d: d.assign(x=1), "'x' has 1 level"),
        ("y ~ 0", lambda d: d, "0 coefficients"),
        ("y ~ .", lambda d: d.reset_index(), "'index' has 40 levels in 40 rows"),
        ("y ~ x", lambda d: d.assign(x=d["x"].mask(d.index == "r3", np.inf)), "'x'.*row 'r3'"),
        ("y ~ g", lambda d: d.assign(y=d["y"].mask(d.index == "r3", np.inf)), "'y'.*row 'r3'"),
        ("y ~ log(x)", lambda d: d.assign(x=d["x"].mask(d.index == "r5", 0)), "'r5', where x = 0"),
        (
            "log(y) ~ x",
            lambda d: d.assign(y=np.where(d.index == "r5", -1, 1)),
            "'r5', where y = -1",
        ),
        ("g ~ x", lambda d: d, "response 'g'.*row 'r0'.*'b'"),
        ("y ~ x", lambda d: d.assign(x=d["x"].mask(d.index == "r4", "1O")), "row 'r4' holds '1O'"),
        ("y ~ x", lambda d: d.assign(x=d["x"].astype(str)), "stored as text"),
        ("y ~ x", lambda d: d.assign(x=d["x"] + 1j), "complex"),
        ("y ~ x", lambda d: d.rename(columns={"z": "x"}), "several columns named 'x'"),
        ("y ~ x", lambda d: d.to_numpy(), "DataFrame"),
    ],
)
def test_unusable_data_are_refused_with_the_cause(data, formula, change, message):
    with pytest.raises(RegressionError, match=message):
        ols(formula, change(data))


@pytest.mark.parametrize("formula", ["y ~ x", "y ~ log(x) + g"])
def test_missing_values(data, formula):
    data.loc["r1", "z"] = np.nan
    assert ols(formula, data).nobs == 40
    data.loc[["r2", "r9"], "x"] = np.nan
    with pytest.warns(RegressionWarning, match="Dropped 2 of 40 rows") as caught:
        fit = ols(formula, data)
    assert caught[0].filename == __file__
    assert "Dropped 2 of 40" in str(fit.summary())
    expected = smf.ols(formula.replace("log", "np.log"), data).fit().resid
    pd.testing.assert_series_equal(fit.resid, expected, check_names=False)
    with pytest.raises(RegressionError, match=r"'x'.*row 'r2'"):
        ols(formula, data, missing="raise")


@pytest.mark.parametrize("cov_type", ["classical", "HC1", "HC3"])
def test_a_perfect_fit_has_no_tests(data, cov_type):
    with pytest.warns(RegressionWarning, match="perfect"):
        fit = ols("y ~ x + z", data.assign(y=0.1 + data["x"] / 3), cov_type=cov_type)
    assert_allclose(fit.params, [0.1, 1 / 3, 0], atol=1e-13)
    assert (fit.sigma, fit.rsquared) == (0, 1)
    assert np.isnan([*fit.pvalues, fit.fvalue, fit.f_pvalue, fit.llf]).all()
    assert "perfect" in str(fit)


def test_tiny_noise_is_not_taken_for_a_perfect_fit(data):
    fit = ols("y ~ x", data.assign(y=data["x"] + 1e-9 * data["z"]))
    assert_allclose(fit.sigma, 1e-9 * np.sqrt(smf.ols("z ~ x", data).fit().scale), rtol=1e-4)


def test_saturated_and_constant_responses(data):
    with pytest.warns(RegressionWarning, match="as many coefficients as rows"):
        fit = ols("y ~ x", {"x": [0, 2], "y": [1, 5]}, cov_type="HC1")
    assert_allclose(fit.params, [1, 2])
    assert np.isnan([fit.sigma, *fit.bse, fit.rsquared_adj, *fit.conf_int()["lower"]]).all()
    with pytest.warns(RegressionWarning, match="constant"):
        fit = ols("y ~ x", data.assign(y=0.1))
    assert np.isnan([fit.rsquared, *fit.pvalues]).all()


def test_leverage_one(data):
    data["only"] = data.index == "r6"
    assert ols("y ~ x + only", data).leverage["r6"] == 1
    with pytest.warns(RegressionWarning, match="Leverage is 1 in row 'r6'"):
        fit = ols("y ~ x + only", data, cov_type="HC3")
    assert np.isnan([*fit.bse, fit.fvalue]).all()
    assert "undefined" in str(fit)


def test_pandas_objects_are_matched_by_label(data):
    w = data["x"] / 50
    expected = sm.WLS(data["y"], sm.add_constant(data[["x", "z"]]), w).fit().params
    assert_allclose(
        ols_xy(data[["x", "z"]], data["y"][::-1], weights=w.sort_values()).params, expected
    )
    assert_allclose(ols("y ~ x + z", data, weights=w[::-1]).params, expected)
    arrays = ols_xy(data[["x", "z"]].to_numpy(), data["y"], weights=w[::-1])
    assert_allclose(arrays.params, expected)
    with pytest.raises(RegressionError, match="row labels of y"):
        ols_xy(data[["x"]], data["y"].reset_index(drop=True))
    with pytest.raises(RegressionError, match="X has 40 rows but y has 39"):
        ols_xy(data[["x"]], data["y"][1:])


def test_weights(data):
    data["w"] = np.resize([0.0, 1, 2, 5], 40)
    fit, kept = ols("y ~ .", data, weights="w"), data[data["w"] > 0]
    expected = smf.wls("y ~ x + z + g", kept, weights=kept["w"]).fit()
    assert (fit.nobs, fit.df_resid) == (30, 25)
    assert_allclose(fit.bse, expected.bse[fit.bse.index])
    with pytest.raises(RegressionError, match="row 'r1' is negative"):
        ols("y ~ x", data, weights=-data["w"])
    with pytest.raises(RegressionError, match="each of the 40 rows"):
        ols("y ~ x", data, weights=[1, 2])


@pytest.mark.parametrize("dtype", ["uint8", "int64", "Int64", "Float64", "float32", object])
def test_numeric_types_do_not_overflow(data, dtype):
    typed = data.assign(x=data["x"].astype(dtype))
    expected = smf.ols("y ~ x + I(x**9)", data.assign(x=data["x"] / 100)).fit()
    assert_allclose(ols("y ~ x + I(x**9)", typed).tvalues, expected.tvalues)
    assert_allclose(
        ols_xy(typed[["x"]], data[["y"]].to_numpy()).params,
        np.polyfit(data["x"], data["y"], 1)[::-1],
    )


@pytest.mark.parametrize("dtype", [bool, "boolean", "category"])
def test_truth_values(data, dtype):
    flag = data["z"] > 0
    gap = data["y"][flag].mean() - data["y"][~flag].mean()
    assert_allclose(ols("y ~ f", data.assign(f=flag.astype(dtype))).params.iloc[1], gap)
    assert_allclose(ols_xy(flag.astype(dtype), data["y"]).params.iloc[1], gap)


def test_nullable_gaps_and_masked_arrays_are_missing(data):
    expected = np.polyfit(data["x"][1:], data["y"][1:], 1)[::-1]
    nullable = data.assign(x=data["x"].astype("Int64").mask(data.index == "r0"))
    with pytest.warns(RegressionWarning, match="Dropped 1"):
        fits = [
            ols("y ~ x", nullable),
            ols_xy(nullable[["x"]], data["y"]),
            ols_xy(np.ma.array(data["x"], mask=data.index == "r0"), data["y"]),
        ]
    assert_allclose([fit.params for fit in fits], [expected] * 3)


def test_a_categorical_keeps_its_order_and_loses_unused_levels(data):
    data["g"] = pd.Categorical(data["g"], ["unused", "c", "b", "a"], ordered=True)
    means = data.groupby("g", observed=True)["y"].mean()
    fit = ols("y ~ g", data)
    assert list(fit.params.index) == ["Intercept", "g[T.b]", "g[T.a]"]
    assert_allclose(fit.params, [means["c"], *(means[["b", "a"]] - means["c"])])


def test_a_tiny_p_value_is_not_zero(data):
    data["y"] = data["x"] + data["z"] / 2
    expected = stats.linregress(data["x"], data["y"]).pvalue
    assert 0 < expected < 1e-70
    fit = ols("y ~ x", data)
    assert_allclose([fit.pvalues["x"], fit.f_pvalue], expected, rtol=1e-8)


def test_no_intercept_is_labelled(data):
    fit = ols("y ~ 0 + x", data)
    cosine = data["x"] @ data["y"] / np.linalg.norm(data["x"]) / np.linalg.norm(data["y"])
    assert_allclose(fit.rsquared, cosine**2)
    assert "Uncentred R²" in str(fit)
    assert "add up to a constant" in str(ols("y ~ 0 + g", data))


@pytest.mark.parametrize("formula", ["y ~ x", "y ~ x + g"])
def test_a_fit_cannot_be_changed(data, formula):
    fit = ols(formula, data)
    expected = smf.ols(formula, data).fit()
    params = fit.params
    params[:] = 0
    data.iloc[:, 0] = 0.0
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.cov_type = "HC3"
    for each in (fit, pickle.loads(pickle.dumps(fit))):
        assert_allclose(each.params["x"], expected.params["x"])
        assert_allclose(each.leverage, expected.get_influence().hat_matrix_diag)


def test_a_borrowed_array_that_changes_is_noticed(data, monkeypatch):
    monkeypatch.setattr("solutions.design.from_arrays._COPY_UP_TO", 0)
    X = data[["x", "z"]].to_numpy().copy()
    used, unused = ols_xy(X, data["y"]), ols_xy(X, data["y"])
    assert len(used.resid) == 40
    X[[0, 1]] = X[[1, 0]]
    assert_allclose(used.model_matrix().iloc[:, 1:], data[["x", "z"]])
    with pytest.raises(RegressionError, match="changed in place"):
        unused.model_matrix()


def test_moments(data):
    numbers = data[["x", "y", "z"]]
    mean, V = numbers.mean(), numbers.cov()
    for formula in ["y ~ z + x", "y ~ 0 + x"]:
        fit = ols_moments(formula, mean, V.iloc[::-1], 40)
        assert_allclose(fit.pvalues, smf.ols(formula, data).fit().pvalues)
    with pytest.raises(RegressionError, match="keeps none"):
        fit.model_matrix()
    for arguments, message in [
        (("y ~ log(x)", mean, V, 40), "moments of its own"),
        (("y ~ x", mean, V.to_numpy()[:2], 40), "3 means"),
        (("y ~ x", mean, np.triu(V), 40), "not symmetric"),
        (("y ~ x", mean, -V, 40), "negative variance"),
        (("y ~ x", mean, V, 2.5), "whole number"),
    ]:
        with pytest.raises(RegressionError, match=message):
            ols_moments(*arguments)
    twice = numbers.assign(u=3 * data["x"] - data["z"])
    with pytest.raises(RegressionError, match=r"u = 3\*x - z"):
        ols_moments("y ~ .", twice.mean(), twice.cov(), 40)


def test_the_mean_alone_explains_exactly_nothing(data):
    for rows in range(5, 15):
        fit = ols("y ~ 1", data.head(rows))
        assert (fit.rsquared, fit.rsquared_adj) == (0, 0)
