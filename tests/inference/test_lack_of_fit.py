"""The lack-of-fit test: R's frozen answers, simulated size and awkward data."""

import numpy as np
import pytest

from solutions import DataError, RegressionWarning, lack_of_fit, ols, ols_xy
from tests.inference.cases import MEANS, assert_rate, table

X = np.array([-2, -2, -1, -1, -1, 0, 1, 1, 2, 2.0])
Y = np.random.default_rng(0).normal(size=10)


@pytest.mark.parametrize("case", MEANS["lack_of_fit"], ids=lambda case: case["formula"])
def test_against_anova_of_the_saturated_model(case):
    test = lack_of_fit(ols(case["formula"], table(case["data"]), weights=case["weights"]))
    assert list(test.df) == case["df"]
    np.testing.assert_allclose(test.table["sum_sq"].iloc[:2], case["sum_sq"], rtol=1e-9)
    np.testing.assert_allclose([test.statistic, test.pvalue], [case["F"], case["pvalue"]], 1e-8)


def test_simulated_size_with_weights():
    w = np.arange(1.0, 11)
    responses = 3 * X + np.random.default_rng(1).normal(size=(400, 10)) / np.sqrt(w)
    assert_rate([lack_of_fit(ols_xy(X, y, weights=w)).pvalue < 0.2 for y in responses], 0.2)


def test_replicates_share_their_variables_and_not_just_their_columns():
    assert lack_of_fit(ols("y ~ I(x**2)", {"x": X, "y": Y})).df == (3, 5)


@pytest.mark.filterwarnings("ignore:Dropped")
def test_a_lag_has_the_replicates_of_its_own_values():
    lagged, plain = lack_of_fit(ols("y ~ x.shift(1)", {"x": X, "y": Y})), ols_xy(X[:-1], Y[1:])
    assert lagged.statistic == pytest.approx(lack_of_fit(plain).statistic)


def test_timestamps_a_second_apart_are_not_replicates():
    shifted, plain = (lack_of_fit(ols_xy(x, Y)) for x in (X + 1.7e9, X))
    assert shifted.df == (3, 5)
    assert shifted.statistic == pytest.approx(plain.statistic)


def test_what_leaves_nothing_to_test():
    with pytest.raises(DataError, match="needs replicates"):
        lack_of_fit(ols_xy(np.arange(10), Y))
    with pytest.raises(DataError, match="fits every mean"):
        lack_of_fit(ols("y ~ poly(x, 4)", {"x": X, "y": Y}))
    copies = lack_of_fit(ols_xy(X, np.exp(X)))
    assert np.isnan(copies.pvalue)
    assert "agree exactly" in copies.notes[0]


def test_a_robust_covariance_is_not_ignored_in_silence():
    with pytest.warns(RegressionWarning, match="HC3"):
        lack_of_fit(ols_xy(X, Y, cov_type="HC3"))
