import numpy as np
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from solutions import ExtrapolationWarning, RegressionError, RegressionWarning, ols, ols_xy
from solutions.design.formula import quote

NAMES = [
    "收入（元）",
    "x 1",
    "partner.status",
    "class",
    "C",
    "np",
    "log",
    "a:b",
    "{x}",
    "a`b",
    "it's",
]
NAMES += ["2020", "$x_1$ $", "<script>", "=SUM(A1)", "print(1 / 0)", "a~b", "_col0_", "ｘ"]


@pytest.mark.parametrize("name", NAMES)
def test_any_column_name_works_and_is_never_evaluated(data, name):
    renamed = data.rename(columns={"x": name})
    for ours, theirs in [
        (f"y ~ {quote(name)}", "y ~ x"),
        (f"y ~ np.log({quote(name)}) * C(g)", "y ~ np.log(x) * g"),
        ("y ~ .", "y ~ x + z + g"),
        (f"{quote(name)} ~ z", "x ~ z"),
    ]:
        fit, expected = ols(ours, renamed), smf.ols(theirs, data).fit().fittedvalues
        assert_allclose(fit.predict(renamed)["fit"], expected)
        assert_allclose(ols(fit.formula, renamed).fittedvalues, expected)
    assert ols("y ~ .", renamed).params.index[1] == name


def test_names_stay_text_in_html(data):
    page = ols("y ~ .", data.rename(columns={"x": "<script>"})).summary()._repr_html_()
    assert "<script>" not in page
    assert "&lt;script&gt;" in page


def test_terms_keep_their_written_order_with_interactions_last(data):
    fit = ols("y ~ z * g + log(x) + I(x**2)", data)
    assert fit.terms == ("z", "g", "log(x)", "I(x ** 2)", "z:g")
    assert fit.model.term("g : z").columns == (5, 6)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("y ~ X", "no column 'X'. Did you mean 'x'"),
        ("y ~ log(`zz`)", "no column 'zz'. Did you mean 'z'"),
        ("y ~ lg(x)", "no function 'lg'. Did you mean 'log'"),
        ("y ~ x + x**2", r"I\(x\*\*2\)"),
        ("y ~ (z + x^2):g", r"I\(x\*\*2\)"),
        ("y ~ y + x", "both sides"),
        ("y + z ~ x", "multivariate_ols"),
        ("x + z", "response ~ predictors"),
        ("y ~ x | g", "response ~ predictors"),
        ("y ~ x +", "Cannot read"),
        ("y ~ log(x", "Cannot read"),
        ("y ~ log(g)", "Cannot evaluate"),
        ("y ~ C(g, Treatment('q'))", "Cannot evaluate"),
        ("y ~ C(g, levels=['a', 'b'])", "level 'c' in row 'r2'"),
        ("", "response ~ predictors"),
        (None, "must be text"),
    ],
)
def test_a_bad_formula_is_explained(data, formula, message):
    with pytest.raises(RegressionError, match=message):
        ols(formula, data)


@pytest.mark.parametrize(
    "formula", ["y ~ x + z", "y ~ center(x) * g + scale(z) + bs(z, df=4) - scale(z)"]
)
def test_prediction_matches_by_name(data, formula):
    fit = ols(formula, data)
    expected = smf.ols(formula, data).fit().fittedvalues
    shuffled = data.iloc[::-1, ::-1].assign(extra="text")
    assert_allclose(fit.predict(shuffled)["fit"], expected[::-1])
    assert fit.predict(shuffled).index.equals(shuffled.index)
    for row in (data.iloc[[3]], data.iloc[3], data.iloc[3].to_dict()):
        assert_allclose(fit.predict(row)["fit"], expected.iloc[3])
    with pytest.raises(RegressionError, match="no column 'z'"):
        fit.predict(data.drop(columns="z"))
    with pytest.warns(RegressionWarning, match="NaN for 1 new row"):
        gaps = fit.predict(data.assign(x=data["x"].mask(data.index == "r0")), "prediction")
    assert list(gaps.isna().sum()) == [1, 1, 1]


@pytest.mark.parametrize("term", ["g", "C(g, Sum)", "g:x"])
def test_an_unseen_level_is_named(data, term):
    with pytest.raises(RegressionError, match=r"g.* has the level 'new' in row 0"):
        ols(f"y ~ {term}", data).predict({"g": ["new"], "x": [50]})


def test_numeric_levels(data):
    data["k"] = np.resize([4, 6, 8], 40)
    for fit in (ols("y ~ C(k)", data), ols("y ~ k", data.astype({"k": "category"}))):
        assert fit.params.index[1].endswith("[T.6]")
        assert_allclose(fit.predict({"k": [8.0]})["fit"], data["y"][data["k"] == 8].mean())
        with pytest.raises(RegressionError, match=r"level 5"):
            fit.predict({"k": [5]})


def test_a_column_mean_is_the_fitted_one_in_new_rows(data):
    fit = ols("y ~ I(x - x.mean())", data)
    assert_allclose(fit.params["Intercept"], data["y"].mean())
    assert_allclose(fit.predict({"x": [30]})["fit"], np.polyval(np.polyfit(data.x, data.y, 1), 30))


def test_prediction_from_arrays(data):
    X = data[["x", "z"]].to_numpy()
    fit, expected = ols_xy(X, data["y"]), smf.ols("y ~ x + z", data).fit().fittedvalues
    assert_allclose(fit.predict(X)["fit"], expected)
    assert_allclose(fit.predict(X[0])["fit"], expected.iloc[0])
    with pytest.raises(RegressionError, match="3 columns"):
        fit.predict(np.ones((2, 3)))
    with pytest.raises(RegressionError, match="no column 'x'"):
        ols("y ~ x", data).predict(data["z"])


def test_extrapolation_warns(data):
    fit = ols("y ~ x + u", data.assign(u=data["x"] + data["z"]))
    with pytest.warns(ExtrapolationWarning, match="outside the range"):
        fit.predict({"x": 500, "u": 500})
    with pytest.warns(ExtrapolationWarning, match="hidden"):
        fit.predict({"x": 50, "u": 150})


def test_a_weighted_prediction_interval_asks_for_weights(data):
    fit = ols("y ~ z", data, weights=data["x"])
    with pytest.warns(RegressionWarning, match="weight 1"):
        assumed = fit.predict({"z": 0}, "prediction")
    theirs = (
        smf.wls("y ~ z", data, weights=data["x"])
        .fit()
        .get_prediction(data.head(1).assign(z=0), weights=1.0)
    )
    assert_allclose(assumed["upper"], theirs.summary_frame()["obs_ci_upper"])


@pytest.mark.parametrize(
    "call",
    [
        lambda d: ols("y ~ x", d, cov_type="HC9"),
        lambda d: ols("y ~ x", d, missing="ignore"),
        lambda d: ols("y ~ x", d, aliased=True),
        lambda d: ols("y ~ x", d).conf_int(95),
        lambda d: ols("y ~ x", d).predict(d, "both"),
    ],
)
def test_bad_options_are_refused(data, call):
    with pytest.raises(RegressionError, match="must"):
        call(data)
