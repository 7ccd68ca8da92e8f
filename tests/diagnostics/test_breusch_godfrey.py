"""The Breusch-Godfrey test against R's frozen answers, and its size in simulated series."""

import json
from pathlib import Path

import numpy as np
import pytest

from solutions import RegressionError, breusch_godfrey, datasets, ols, ols_xy
from tests.inference.cases import assert_rate

R = json.loads((Path(__file__).parent / "reference" / "breusch_godfrey.json").read_text("utf-8"))


@pytest.mark.parametrize("variant", ["chi2", "F"])
@pytest.mark.parametrize("case", R["cases"], ids=lambda case: f"{case['formula']}, {case['lags']}")
def test_against_bgtest(case, variant):
    fit, wanted = ols(case["formula"], datasets.load(case["data"])), case[variant]
    test = breusch_godfrey(fit, case["lags"], variant=variant, order_by=case["order_by"])
    assert np.array_equal(test.df, wanted["df"])
    np.testing.assert_allclose(test.statistic, wanted["statistic"], rtol=1e-9)
    np.testing.assert_allclose(test.pvalue, wanted["pvalue"], rtol=1e-8)


def test_a_weighted_fit_is_tested_as_its_whitened_rows(data):
    root = np.sqrt(data.x)
    whitened = ols_xy(np.column_stack([root, root * data.z]), root * data.y, intercept=False)
    test = breusch_godfrey(ols("y ~ z", data, weights="x"), 2)
    assert test.statistic == pytest.approx(breusch_godfrey(whitened, 2).statistic)


def test_the_size_holds_with_a_lagged_response():
    series = np.random.default_rng(0).normal(size=(500, 150))
    for t in range(1, 150):
        series[:, t] += 0.6 * series[:, t - 1]
    assert_rate([breusch_godfrey(ols_xy(y[:-1], y[1:]), 2).pvalue < 0.2 for y in series], 0.2)


def test_a_tiny_pvalue_is_not_zero():
    walk = np.random.default_rng(0).normal(size=500).cumsum()
    assert 0 < breusch_godfrey(ols_xy(np.arange(500), walk)).pvalue < 1e-78


@pytest.mark.parametrize("lags", [0, -1, 1.5, True, "2", 38])
def test_bad_lags_are_refused(data, lags):
    with pytest.raises(RegressionError, match="lags"):
        breusch_godfrey(ols("y ~ x", data), lags)
