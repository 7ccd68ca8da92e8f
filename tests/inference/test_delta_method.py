"""The delta method: R's frozen answers, gradients by calculus, and simulated coverage."""

import math

import numpy as np
import pytest

import solutions as s
from solutions import RegressionError, RegressionWarning, delta_method, ols, ols_xy
from tests.inference.cases import MEANS, assert_rate, simulated, table

DATA = simulated()
FIT = ols("y ~ x1 + x2", DATA)


@pytest.mark.parametrize("cov_type", MEANS["delta"])
def test_against_car(cov_type):
    def functions(b):
        return {
            "ratio": b.education / b.income,
            "product": np.exp(b.education / 10) * np.sqrt(b.income),
            "root": -b.Intercept / b.education,
        }

    fit = ols("prestige ~ education + income", table("prestige"), cov_type=cov_type)
    found = delta_method(fit, functions)
    assert list(found.index) == ["ratio", "product", "root"]
    np.testing.assert_allclose(found[["estimate", "se"]], MEANS["delta"][cov_type], rtol=1e-8)


@pytest.mark.parametrize(
    "fit",
    [FIT, s.huber(FIT), s.gls_ar1(FIT), s.newey_west(FIT), s.restricted_ols(FIT, "x2 = 1")],
    ids=["ols", "huber", "gls_ar1", "newey_west", "restricted_ols"],
)
def test_a_linear_function_gets_the_exact_interval(fit):
    found = delta_method(fit, lambda b: b, alpha=0.1)
    np.testing.assert_allclose(found[["lower", "upper"]], fit.conf_int(0.1), rtol=1e-8)


@pytest.mark.parametrize("slope", [1e-5, 1.0, 1e7])
def test_the_gradient_is_right_however_near_the_edge_of_the_domain(slope):
    fit = ols_xy(DATA.x1, FIT.resid + slope * DATA.x1)
    found = delta_method(fit, lambda b: math.log(b["x1"]))
    np.testing.assert_allclose(found.se, fit.bse["x1"] / fit.params["x1"], rtol=1e-6)


def test_a_timestamp_does_not_cancel():
    x = np.round(64 * DATA.x1) / 64
    near, far = (
        delta_method(ols_xy(x + origin, DATA.y), lambda b: (4 - b.iloc[0]) / b.iloc[1])
        for origin in (0, 1.7e9)
    )
    assert far.se == pytest.approx(near.se, rel=1e-4)


def test_simulated_coverage_of_a_ratio():
    rng, X = np.random.default_rng(2), DATA[["x1", "x2"]].to_numpy()
    fits = [ols_xy(X, X @ [1, 3] + rng.normal(size=60)) for _ in range(300)]
    found = [delta_method(fit, lambda b: b["x1"] / b["x2"], alpha=0.2) for fit in fits]
    assert_rate([each.lower < 1 / 3 < each.upper for each in found], 0.8)


def test_a_function_that_changes_its_argument_changes_nothing_else():
    def doubled(b):
        b *= 2
        return b["x1"]

    assert delta_method(FIT, doubled).se == pytest.approx(2 * FIT.bse["x1"])


def test_a_gradient_of_zero_gives_no_interval():
    with pytest.warns(RegressionWarning, match="gradient is 0"):
        assert np.isnan(delta_method(FIT, lambda b: 1.0).se)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        ("x1 / x2", "needs a function"),
        (lambda b: b["x11"], "Did you mean 'x1'"),
        (lambda b: np.log(-abs(b["x1"])), "not a finite number"),
        (lambda b: None, "real number"),
        (lambda b: np.outer(b, b), "real number"),
        (lambda b: np.sign(b["x1"] - FIT.params["x1"]), "no derivative"),
    ],
)
def test_refusals(function, message):
    with pytest.raises(RegressionError, match=message):
        delta_method(FIT, function)
