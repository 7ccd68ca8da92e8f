"""Adjusted means and Tukey's method: R's frozen answers, simulated coverage and awkward data."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from solutions import RegressionError, RegressionWarning, marginal_means, ols, pairwise
from solutions.core.least_squares import fit_design
from solutions.inference.studentised_range import range_critical, range_pvalue
from tests.inference.cases import MEANS, assert_rate, simulated, table

DATA = simulated()


@pytest.mark.filterwarnings("ignore:The model has", "ignore:There are only")
@pytest.mark.parametrize("case", MEANS["means"], ids=lambda case: case["formula"])
def test_against_emmeans(case):
    data = table(case["data"])
    if "women" in data:
        data = data.assign(female=1.0 * (data.women > 50))
    fit = ols(case["formula"], data, weights=case["weights"], cluster=case["cluster"])
    means = marginal_means(fit, case["factor"])
    assert list(means.columns) == ["estimate", "se", "lower", "upper"]
    np.testing.assert_allclose(means.loc[case["levels"]], case["means"], rtol=1e-9)
    tukey, wanted = pairwise(fit, case["factor"], method="tukey"), np.array(case["tukey"])
    tukey = tukey.loc[case["pairs"]].to_numpy()
    np.testing.assert_allclose(tukey[:, :2], wanted[:, :2], rtol=1e-9)
    # R documents four decimals for qtukey, and eight for ptukey.
    assert (np.abs(tukey[:, 2:4] - wanted[:, 2:4]) < 1e-4 * wanted[:, 1:2]).all()
    np.testing.assert_allclose(tukey[:, 4], wanted[:, 4], rtol=0, atol=1e-8)


@pytest.mark.filterwarnings("ignore:The model has", "ignore:Dropped")
def test_a_mean_over_an_empty_cell_is_nan_as_in_emmeans():
    fit = ols("Wt ~ Litter * Mother", table("gappy"), aliased="drop")
    with pytest.warns(RegressionWarning, match="cannot estimate the mean at 'B'"):
        means = marginal_means(fit, "Mother")
    np.testing.assert_allclose(means, np.array(MEANS["gappy"], dtype=float), rtol=1e-9)
    assert means["estimate"].isna().tolist() == [False, True, False, False]
    with pytest.raises(RegressionError, match="empty"):
        pairwise(fit, "Mother")


def test_an_interaction_is_averaged_over_with_a_warning():
    cells = DATA.groupby(["a", "b"])["y"].mean()
    fit = ols("y ~ a * b", DATA)
    with pytest.warns(RegressionWarning, match="'a:b'.*vary"):
        differences = pairwise(fit, "b")
    assert differences["estimate"].item() == pytest.approx(cells.unstack().mean().diff().iloc[1])
    for both in ("a:b", ["a", "b"]):
        np.testing.assert_allclose(marginal_means(fit, both)["estimate"], cells)


@pytest.mark.parametrize(
    ("right", "name", "values"),
    [
        ("C(a, Sum)", "a", DATA.a),
        ("C(a, Treatment('q'))", "C(a, Treatment('q'))", DATA.a),
        ("C(a)", "a", DATA.a.map({"p": 2, "q": 10, "r": 30})),
        ("a", "a", pd.Categorical(DATA.a, ["p", "unused", "q", "r"])),
    ],
)
def test_the_coding_does_not_matter(right, name, values):
    fit = ols(f"y ~ x1 + {right}", DATA.assign(a=values))
    slope, groups = fit.params["x1"], DATA.groupby("a")[["y", "x1"]].mean()
    adjusted = groups.y - slope * (groups.x1 - DATA.x1.mean())
    np.testing.assert_allclose(marginal_means(fit, name)["estimate"], adjusted)
    assert pairwise(fit, name)["estimate"].iloc[0] == pytest.approx(adjusted.q - adjusted.p)


def test_many_factors_need_no_grid_of_all_their_levels():
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.choice(list("abcd"), (200, 20))).add_prefix("f")
    fit = ols("y ~ .", data.assign(y=rng.normal(size=200)))
    wanted = fit.params["Intercept"] + fit.params.iloc[4:].sum() / 4
    assert marginal_means(fit, "f0").loc["a", "estimate"] == pytest.approx(wanted)


def test_dates_and_durations_are_held_at_their_means():
    days = pd.to_timedelta(np.round(10 * DATA.x1), unit="D")
    wanted = marginal_means(ols("y ~ t + a", DATA.assign(t=days.dt.days)), "a")
    for t in (days, pd.Timestamp("2020-01-01") + days):
        np.testing.assert_allclose(marginal_means(ols("y ~ t + a", DATA.assign(t=t)), "a"), wanted)


@pytest.mark.parametrize(
    ("name", "message"),
    [("x1", "numeric"), ("aa", "Did you mean"), ([], "one"), (["a"] * 2, "one")],
)
def test_refusals(name, message):
    with pytest.raises(RegressionError, match=message):
        marginal_means(ols("y ~ x1 + a", DATA), name)


@pytest.mark.filterwarnings("ignore:Dropped")
@pytest.mark.parametrize("term", ["x1.shift(1)", "x1.diff()", "C(x1 > 1)"])
def test_a_lag_or_a_computed_factor_has_no_place_in_the_grid(term):
    fit = ols(f"y ~ a + {term}", DATA)
    with pytest.raises(RegressionError, match="Make it a column"):
        marginal_means(fit, "a")
    assert pairwise(fit, "a")["estimate"].iloc[0] == pytest.approx(fit.params["a[T.q]"])


def test_simulated_coverage():
    rng = np.random.default_rng(1)
    data = pd.DataFrame(
        {"g": list("abcd") * 3, "block": np.repeat(list("uvw"), 4), "y": DATA.y[:12]}
    )
    design = ols("y ~ g + block", data).design
    fits = [fit_design(design.with_response(y)) for y in rng.normal(size=(300, 12))]
    families = [pairwise(fit, "g", method="tukey", alpha=0.3) for fit in fits]
    covered = [(each.lower * each.upper < 0).all() for each in families]
    assert_rate(covered, 0.7)
    assert covered == [each.pvalue.min() > 0.3 for each in families]
    means = [marginal_means(fit, "g", alpha=0.3).iloc[0] for fit in fits[:150]]
    assert_rate([each.lower < 0 < each.upper for each in means], 0.7)


@pytest.mark.parametrize("df", [1, 2, 7, 60, 5000])
@pytest.mark.parametrize("g", [3, 10, 200])
def test_the_studentised_range_against_scipy(g, df):
    for alpha in (0.9, 0.05):
        q = range_critical(alpha, g, df)
        assert stats.studentized_range.sf(q, g, df) == pytest.approx(alpha, abs=1e-8)


@pytest.mark.parametrize("df", [1, 5, 200, 10**7])
@pytest.mark.parametrize("t", [0, 0.5, 3, 19, 30])
def test_the_range_of_two_means_is_a_t_statistic_far_into_the_tail(t, df):
    np.testing.assert_allclose(range_pvalue(t * 2**0.5, 2, df), 2 * stats.t.sf(t, df), rtol=1e-8)


def test_far_in_the_tail_tukey_meets_bonferroni():
    wanted = 10 * 2 * stats.t.sf(19, 10**5)
    np.testing.assert_allclose(range_pvalue(19 * 2**0.5, 5, 10**5), wanted, rtol=1e-8)
