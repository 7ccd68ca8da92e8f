import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import make_lsq_spline
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import PredefinedSplit, cross_val_predict

from solutions import (
    RegressionError,
    RegressionWarning,
    best_subsets,
    bootstrap_selection,
    compare_models,
    cross_validate,
    holdout,
    ols,
    ols_xy,
    stepwise,
)
from solutions.selection.folds import make_folds
from tests.selection.witnesses import interrupt_after, simulated

FORMULA = "y ~ x0 + x1 + x2 + x3 + g"


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("count", [4, 30, 40])
def test_weighted_folds_agree_with_scikit_learn(intercept, count):
    data, fold = simulated(1), np.arange(40) % count
    X, y, w = data[["x0", "x1"]], data["y"], data["w"]
    model, split = LinearRegression(fit_intercept=intercept), PredefinedSplit(fold)
    expected = cross_val_predict(model, X, y, cv=split, params={"sample_weight": w})
    result = cross_validate(ols_xy(X, y, weights=w, intercept=intercept), fold)
    np.testing.assert_allclose(result.predictions["predicted"], expected, rtol=1e-9)
    squares = w * (y - expected) ** 2
    assert result.mse == pytest.approx(squares.mean())
    if count != 30:
        assert result.se == pytest.approx(squares.groupby(fold).mean().sem())


def test_a_spline_learns_its_knots_inside_each_fold():
    data = simulated(2).sort_values("x0")
    result = cross_validate(ols("y ~ bs(x0, df=4)", data), data["fold"])
    search = stepwise("y ~ bs(x0, df=4)", data, criterion="cv", folds="fold", keep="bs(x0, df=4)")
    for fold, test in data.groupby("fold"):
        train = data[data["fold"] != fold]
        x = train["x0"].to_numpy()
        spline = make_lsq_spline(x, train["y"], [*[x[0]] * 4, np.median(x), *[x[-1]] * 4])
        np.testing.assert_allclose(result.predictions["predicted"][test.index], spline(test["x0"]))
    assert search.table["cv"][0] == pytest.approx(result.mse)


def test_scaling_is_learnt_inside_each_fold():
    data = simulated(3)
    result = holdout(ols("y ~ 0 + scale(x0)", data), data["fold"] == 0)
    train, test = data[data["fold"] != 0], data[data["fold"] == 0]
    x = train["x0"] - train["x0"].mean()
    expected = (test["x0"] - train["x0"].mean()) * (x @ train["y"]) / (x @ x)
    np.testing.assert_allclose(result.predictions["predicted"], expected)


def test_a_transform_that_held_out_rows_would_leak_into_is_refused():
    with pytest.raises(RegressionError, match="whole column"):
        cross_validate(ols("y ~ x0.rank()", simulated(1)))


@pytest.mark.parametrize("search", [stepwise, best_subsets])
def test_a_search_is_repeated_without_each_fold(search):
    data = simulated(4)
    result = cross_validate(search(FORMULA, data, keep="x3", weights="w"), data["fold"])
    for fold, test in data.groupby("fold"):
        again = search(FORMULA, data[data["fold"] != fold], keep="x3", weights="w")
        assert result.table["terms"][fold] == " + ".join(again.terms)
        expected = again.fit.predict(test, warn_extrapolation=False)["fit"]
        np.testing.assert_allclose(result.predictions["predicted"][test.index], expected)


def test_folds_follow_their_rows_past_dropped_ones_and_repeated_labels():
    data = simulated(5).set_axis(list("ab") * 20)
    data.iloc[3, 0] = np.nan
    with pytest.warns(RegressionWarning, match="Dropped 1"):
        fit = ols("y ~ x0", data)
    predictions = cross_validate(fit, data["fold"]).predictions
    assert predictions["fold"].tolist() == data.dropna()["fold"].tolist()


def test_a_level_seen_only_in_the_held_out_rows_is_named_by_its_row():
    data = simulated(1)
    data.loc[7, "g"] = "rare"
    fit = ols("y ~ x0 + g", data)
    with pytest.raises(RegressionError, match="row 7 cannot be predicted"):
        cross_validate(fit)
    with pytest.warns(RegressionWarning, match="leverage 1|cv is NaN"):
        table = compare_models([ols("y ~ x0", data), fit], folds=5, seed=3)
    assert table["cv"].iloc[0] == cross_validate(ols("y ~ x0", data), 5, seed=3).mse
    assert np.isnan(table["cv"].iloc[1])


def test_random_splits_are_seeded_and_sized():
    assert sorted(np.bincount(make_folds(23, 5))) == [4, 4, 5, 5, 5]
    fit = ols(FORMULA, simulated(1))
    first, again, other = (holdout(fit, 0.3, seed=seed).predictions for seed in (1, 1, 2))
    assert len(first) == 12
    pd.testing.assert_frame_equal(first, again)
    assert not first.index.equals(other.index)


@pytest.mark.parametrize(
    ("function", "argument", "message"),
    [
        (cross_validate, 1, "2 or more"),
        (cross_validate, 41, "cannot fill 41 folds"),
        (cross_validate, [0] * 40, "one fold"),
        (cross_validate, [0, 1], "one value for each"),
        (cross_validate, [0, 1] * 19 + [None, 1], "no value for row 38"),
        (holdout, 10, "share between 0 and 1"),
        (holdout, 0.001, "Each side needs some"),
        (bootstrap_selection, 10, "needs the result of stepwise"),
    ],
)
def test_bad_arguments(function, argument, message):
    with pytest.raises(RegressionError, match=message):
        function(ols("y ~ x0", simulated(1)), argument)


@pytest.mark.parametrize("search", [stepwise, best_subsets])
def test_the_bootstrap_counts_what_fresh_searches_choose(search):
    data = simulated(6)
    data.loc[0, "g"] = "rare"
    rng = np.random.default_rng(2)
    resamples = (data.iloc[rng.integers(40, size=40)] for _ in range(8))
    chosen = [search(FORMULA, rows, weights="w").terms for rows in resamples]
    result = bootstrap_selection(search(FORMULA, data, weights="w"), 8, seed=2)
    for term, frequency in result.frequencies.items():
        assert frequency == np.mean([term in terms for terms in chosen])
    assert len(result.models) == len(set(chosen))
    assert "8 bootstrap resamples" in str(result)


def test_an_interrupted_bootstrap_keeps_its_resamples():
    with pytest.warns(RegressionWarning, match="Interrupted after 3 resamples"):
        result = bootstrap_selection(stepwise(FORMULA, simulated(1)), progress=interrupt_after(3))
    assert (len(result.included), result.complete) == (3, False)
