from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from benchmarks.exact import NIST, digits, exact_coefficients, nist_problem
from solutions import ols, ols_xy
from solutions.core.compensated_arithmetic import multiply, total

pytestmark = pytest.mark.filterwarnings("ignore:The fit is perfect")


def test_all_eleven_problems_are_here():
    assert len(NIST) == 11


@pytest.mark.parametrize("name", NIST)
def test_nist_coefficients_are_those_of_exact_arithmetic(name):
    X, y, certified = nist_problem(name)
    fit = ols_xy(X, y, intercept=certified.intercept)
    exact = exact_coefficients(X, y, certified.intercept)
    assert digits(fit.params, certified.estimate) > digits(exact, certified.estimate) - 1
    assert digits(fit.params, exact) >= 14


@pytest.mark.parametrize("name", NIST)
def test_nist_errors_sigma_and_r_squared(name):
    X, y, certified = nist_problem(name)
    fit = ols_xy(X, y, intercept=certified.intercept)
    # Rounding Filip's powers to float64 already changes its answer in the eighth digit.
    rtol = 1e-7 if name == "nist/Filip" else 1e-12
    assert_allclose(fit.bse, certified.std_error, rtol=rtol)
    assert_allclose([fit.sigma, fit.rsquared], [certified.residual_sd, certified.r_squared], rtol)


def test_filip_from_a_formula():
    X, y, certified = nist_problem("nist/Filip")
    formula = "y ~ x + " + " + ".join(f"I(x**{power})" for power in range(2, 11))
    assert digits(ols(formula, pd.DataFrame({"x": X[:, 0], "y": y})).params, certified.estimate) > 7


def test_weighted_refinement():
    X, y, _ = nist_problem("nist/Filip")
    w = np.random.default_rng(0).uniform(0.01, 100, len(y))
    assert digits(ols_xy(X, y, weights=w).params, exact_coefficients(X, y, weights=w)) >= 14


@pytest.mark.parametrize("name", ["nist/Filip", "nist/Wampler5", "nist/Wampler1"])
def test_a_large_ill_conditioned_problem_is_refined_too(name):
    X, y, _ = nist_problem(name)
    fit = ols_xy(np.tile(X, (600, 1)), np.tile(y, 600))
    assert digits(fit.params, exact_coefficients(X, y)) >= 13


def test_compensated_dot_product_survives_cancellation():
    rng = np.random.default_rng(1)
    a, b = rng.normal(size=(2, 500))
    a, b = np.append(a, a @ b), np.append(b, -1.0)
    exact = sum(Fraction(u) * Fraction(v) for u, v in zip(a, b, strict=True))
    assert_allclose(total(multiply((a, 0 * a), (b, 0 * b)), axis=0)[0], float(exact), rtol=1e-11)
