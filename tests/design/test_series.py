"""Lags, running totals and fills see the whole table, in every method. The data are simulated."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import solutions as s

pytestmark = pytest.mark.filterwarnings("ignore::solutions.RegressionWarning")


@pytest.fixture
def gaps(data):
    data.loc[["r3", "r4", "r20"], "y"] = np.nan
    data.loc[["r9", "r30"], "z"] = np.nan
    data.loc["r12", "g"] = None
    return data


RESULTS = {
    "anova": lambda f, d: s.anova(s.ols(f, d), 3),
    "weighted": lambda f, d: s.ols(f, d, weights=np.arange(40) % 4).params,
    "stepwise": lambda f, d: s.stepwise(f, d).fit.params,
    "best_subsets": lambda f, d: s.best_subsets(f, d).fit.params,
    "cross_validate": lambda f, d: s.cross_validate(s.ols(f, d), folds=4).mse,
    "ridge_cv": lambda f, d: s.ridge_cv(f, d, folds=4).fit.params,
    "manova": lambda f, d: s.manova(s.multivariate_ols(f"x + {f}", d)).to_numpy(),
}


@pytest.mark.parametrize("method", RESULTS)
@pytest.mark.parametrize("term", ["z.shift(1)", "x.diff()", "z.fillna(0)", "x.rolling(3).max()"])
def test_a_term_acts_as_the_column_computed_beforehand(gaps, method, term):
    column = eval(term, {}, dict(gaps.items()))
    expected = RESULTS[method]("y ~ u * g.fillna('a')", gaps.assign(u=column))
    assert_allclose(RESULTS[method](f"y ~ {term} * g.fillna('a')", gaps), expected)


def test_a_filled_factor_has_the_levels_of_the_filled_column(gaps):
    for table in (gaps, gaps.astype({"g": pd.CategoricalDtype(["c", "b", "a"])})):
        filled = table.astype({"g": object}).fillna({"g": "d"})
        order = ["c", "b", "a", "d"] if table is not gaps else ["a", "b", "c", "d"]
        means = filled.groupby("g")["y"].mean()[order]
        assert_allclose(s.ols("y ~ 0 + g.fillna('d')", table).params, means)


def test_the_warning_names_a_lag_that_costs_a_row(gaps):
    with pytest.warns(s.RegressionWarning, match=r"Dropped 4 of 40 .* 'y', 'x.shift\(1\)'"):
        s.ols("y ~ x.shift(1)", gaps)


def test_a_lag_of_a_logarithm_that_is_undefined_is_an_error_and_no_gap(gaps):
    with pytest.raises(s.DataError, match=r"log\(z\) is not a finite number"):
        s.ols("y ~ log(z).diff()", gaps)
    with pytest.raises(s.DataError, match="not a finite number"):
        s.ols("y ~ I(log(z) > 0)", gaps)


def test_an_undefined_value_in_a_row_that_is_left_out_does_no_harm(gaps):
    gaps.loc["r3", "x"] = -1
    kept = gaps.dropna(subset="y")
    expected = np.polyval(np.polyfit(np.log(kept.x), kept.y, 2), np.log(kept.x))
    assert_allclose(s.ols("y ~ poly(log(x), 2)", gaps).fittedvalues, expected)


def test_scale_learns_from_the_rows_in_use(gaps):
    kept = gaps.dropna(subset="y")
    slope = np.polyfit(kept.x, kept.y, 1)[0]
    assert_allclose(s.ols("y ~ scale(x)", gaps).params, [kept.y.mean(), slope * kept.x.std()])


def test_a_running_total_goes_on_below_the_fitted_table_and_never_restarts(data):
    fit = s.ols("y ~ x.cumsum()", data[:30])
    line = np.polyfit(data.x.cumsum()[:30], data.y[:30], 1)
    assert_allclose(fit.predict(data)["fit"], np.polyval(line, data.x.cumsum()))
    with pytest.raises(s.FormulaError, match="new rows added below"):
        fit.predict(data[30:])
    with pytest.raises(s.FormulaError, match="whole column"):
        s.ols("y ~ x.rank()", data[:30]).predict(data)


def test_cross_validation_takes_a_mean_from_the_training_rows(data):
    folds, errors = np.arange(40) % 4, []
    for fold in range(4):
        train, test = data[folds != fold], data[folds == fold]
        line = np.polyfit(abs(train.x - train.x.mean()), train.y, 1)
        errors += list(test.y - np.polyval(line, abs(test.x - train.x.mean())))
    found = s.cross_validate(s.ols("y ~ abs(x - x.mean())", data), folds=folds)
    assert found.mse == pytest.approx(np.mean(np.square(errors)))


def test_chunks_fill_gaps_too(gaps):
    gaps.loc[gaps.index[:10], "z"] = np.nan
    kept = gaps.dropna(subset="y")
    fit = s.ols_chunks("y ~ z.fillna(0)", [gaps[:10], gaps[10:]])
    assert_allclose(fit.params, np.polyfit(kept.z.fillna(0), kept.y, 1)[::-1])
