"""What holds for every remedy, and that no function mistakes one for a least-squares fit."""

import importlib
import inspect
import pkgutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

import solutions
from solutions import RegressionError, RegressionWarning, ols, ols_moments, ols_xy
from solutions.remedies import bootstrap, box_cox, fgls, gls, gls_ar1, huber, newey_west
from tests.remedies.witnesses import ICECREAM


def given_covariance(fit):
    return gls(fit, np.eye(fit.nobs) + np.eye(fit.nobs, k=1) / 3 + np.eye(fit.nobs, k=-1) / 3)


REMEDIES = [fgls, given_covariance, gls_ar1, newey_west, huber, bootstrap]


def functions_of_a_fit():
    names = [f"solutions.{name}" for name in ("inference", "diagnostics", "selection", "remedies")]
    plots = pkgutil.iter_modules(solutions.plots.__path__, "solutions.plots.")
    for module in map(importlib.import_module, [*names, *(found.name for found in plots)]):
        for function in (getattr(module, name) for name in vars(module).get("__all__", [])):
            if inspect.isfunction(function):
                parameters = inspect.signature(function).parameters.values()
                required = [
                    p
                    for p in parameters
                    if p.default is p.empty and p.kind == p.POSITIONAL_OR_KEYWORD
                ]
                if required and required[0].annotation in (solutions.Fit, "Fit"):
                    yield function, len(required)


@pytest.mark.parametrize("remedy", [gls_ar1, huber])
def test_least_squares_functions_refuse_other_estimates(remedy):
    result, functions = remedy(ols("cons ~ temp", ICECREAM)), list(functions_of_a_fit())
    assert len(functions) > 20
    for function, count in functions:
        with pytest.raises(RegressionError, match=type(result).__name__):
            function(*[result] * count)
    assert not hasattr(result, "rsquared")
    with pytest.raises(RegressionError, match="no prediction interval"):
        result.predict(interval="prediction")


@pytest.mark.parametrize("remedy", REMEDIES)
def test_offsets_units_labels_and_aliases_change_nothing(remedy):
    plain = remedy(ols("cons ~ temp + price", ICECREAM))
    moved = ICECREAM.assign(temp=ICECREAM["temp"] + 1.7e12, price=ICECREAM["price"] * 1e-8, one=1)
    with pytest.warns(RegressionWarning, match="Dropped 'one'"):
        fit = ols("cons ~ one + temp + price", moved.set_axis(["a", "b"] * 15), aliased="drop")
    result = remedy(fit)
    assert "Dropped 'one'" in repr(result)
    for name in ("params", "bse"):
        scaled = getattr(result, name).iloc[1:] * [1, 1e-8]
        assert_allclose(scaled, getattr(plain, name).iloc[1:], rtol=1e-6)


@pytest.mark.parametrize("remedy", [*REMEDIES, box_cox])
def test_a_fit_without_rows_is_refused(remedy):
    with pytest.raises(RegressionError, match="needs the rows"):
        remedy(ols_moments("y ~ x", {"x": 3, "y": 4}, [[2.5, 1.5], [1.5, 1.5]], n=5))


@pytest.mark.filterwarnings("ignore::solutions.common.errors.RegressionWarning")
@pytest.mark.parametrize("n", [2, 10])
def test_a_perfect_fit_gives_no_made_up_number(n):
    x = np.arange(1.0, n + 1)
    fit = ols_xy(x, 3 + 2 * x)
    for remedy in (fgls, gls_ar1, box_cox, bootstrap):
        with pytest.raises(RegressionError, match="perfect"):
            remedy(fit)
    for remedy in (given_covariance, newey_west, huber):
        assert_allclose(remedy(fit).params, [3, 2], rtol=1e-12)
        assert remedy(fit).pvalues.isna().all()


@pytest.mark.parametrize("remedy", [gls_ar1, huber])
def test_results_print_and_cannot_be_changed(remedy):
    result = remedy(ols("cons ~ `<b>`", ICECREAM.rename(columns={"temp": "<b>"}), cov_type="HC3"))
    assert "<b>" not in result._repr_html_()
    assert "lower 90%" in repr(result.summary(0.1))
    assert "not HC3" in repr(result)
    with pytest.raises(AttributeError):
        result.notes = ()
