"""Clustered errors: R's frozen answers, the jackknife by refitting, and simulated size."""

import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
import pytest

import solutions as s
from solutions import RegressionError, RegressionWarning, ols
from solutions.core.least_squares import fit_design
from tests.inference.cases import CLUSTERS, assert_rate, simulated

pytestmark = pytest.mark.filterwarnings("ignore:There are only", "ignore:With only")
close = partial(np.testing.assert_allclose, rtol=1e-8)

PANEL = s.datasets.load("grunfeld").iloc[CLUSTERS["rows"]]
PANEL = PANEL.assign(one=1.0, w=1 / PANEL.value)
# Clusters of 1 to 20 rows, some smaller than p and some larger, in no order.
SIZES = [1, 1, 2, 2, 3, 4, 5, 5, 8, 9, 20]
DATA = simulated().assign(c=np.random.default_rng(0).permutation(np.repeat(range(11), SIZES)))


@pytest.mark.parametrize("case", CLUSTERS["cases"], ids="{0[by]} {0[weights]} {0[kind]}".format)
def test_against_sandwich_and_clubsandwich(case):
    options = {"weights": case["weights"], "cluster": case["by"], "cov_type": case["kind"]}
    fit = ols("invest ~ value + capital", PANEL, **options)
    assert (fit.n_clusters, fit.df_inference) == (case["G"], case["G"] - 1)
    assert fit.df_resid == len(PANEL) - 3
    close(fit.cov_params(), case["cov"])
    close(fit.pvalues, case["pvalue"])
    close(fit.conf_int(), case["limits"])
    close([fit.fvalue, fit.f_pvalue], case["overall"])
    close(s.regression_anova(fit).loc["Regression", ["F", "pvalue"]], case["overall"])
    close(s.anova(fit, 2)["pvalue"].iloc[:2], case["pvalue"][1:])
    tied = ols("invest ~ I(value + capital)", PANEL, **options)
    for test in (s.linear_hypothesis(fit, "value = capital"), s.compare(tied, fit)):
        close([test.statistic, test.pvalue], case["equal"])
    close([s.reset(fit).statistic, s.reset(fit).pvalue], case["reset"])
    close(s.restricted_ols(fit, "value = capital").conf_int().iloc[:2], case["tied"])
    mean = s.delta_method(fit, lambda b: b @ [1, 1000, 300])
    close([mean.lower, mean.upper], case["mean"])
    new = {"value": [1000], "capital": [300]}
    close(fit.predict(new, "confidence").iloc[0, 1:], case["mean"])


def jackknife(formula, names):
    whole = ols(formula, DATA, weights="w").params[names]
    rest = [ols(formula, DATA[DATA.c != c], weights="w").params[names] for c in range(11)]
    changes = np.array(rest) - whole.to_numpy()
    return 10 / 11 * changes.T @ changes


def test_cr3_is_the_jackknife():
    fit = ols("y ~ x1 + x2 + a", DATA, weights="w", cluster="c", cov_type="CR3")
    close(fit.cov_params(), jackknife("y ~ x1 + x2 + a", fit.params.index))


def test_cluster_dummies_leave_the_slopes_their_standard_errors():
    with pytest.warns(RegressionWarning, match="single cluster.*too small"):
        close(ols("invest ~ value + capital + firm", PANEL, cluster="firm").bse, CLUSTERS["within"])
    formula, slopes = "y ~ x1 + x2 + C(c)", ["x1", "x2"]
    with pytest.warns(RegressionWarning, match="single cluster.*undefined"):
        fit = ols(formula, DATA, weights="w", cluster="c", cov_type="CR3")
    close(fit.cov_params().loc[slopes, slopes], jackknife(formula, slopes))
    assert fit.bse.drop(slopes).isna().all()
    assert s.anova(fit, 2)["F"].notna().tolist() == [True, True, False, False]
    assert np.isfinite(s.delta_method(fit, lambda b: b["x1"] / b["x2"]).se)
    assert np.isfinite(s.restricted_ols(fit, "x1 = x2").bse["x1"])


@pytest.mark.filterwarnings("ignore:A single cluster")
def test_a_standard_error_made_of_rounding_is_nan():
    fit = ols("y ~ a", DATA, cluster="a")
    assert fit.pvalues.isna().all()
    assert np.isnan(fit.fvalue)
    assert s.pairwise(fit, "a")["pvalue"].isna().all()
    assert fit.predict(DATA[:1], "confidence")["lower"].isna().all()


@pytest.mark.filterwarnings("ignore:A single cluster")
@pytest.mark.parametrize("function", [s.pairwise, s.marginal_means])
def test_comparing_the_clusters_themselves_is_warned_of(function):
    fit = ols("invest ~ value + firm", PANEL, cluster="firm")
    with pytest.warns(RegressionWarning, match="single cluster"):
        function(fit, "firm")


def test_a_row_in_each_cluster_gives_hc1_and_hc3():
    fit = partial(ols, "y ~ x1 + a", DATA)
    close(fit(cluster=np.arange(60)).bse, fit(cov_type="HC1").bse)
    close(
        fit(cluster=np.arange(60), cov_type="CR3").bse, fit(cov_type="HC3").bse * (59 / 60) ** 0.5
    )


@pytest.mark.parametrize("cov_type", ["CR1", "CR3"])
def test_a_joint_test_needs_more_clusters_than_restrictions(cov_type):
    fit = ols("y ~ x1 + x2 + x3", DATA, cluster="a", cov_type=cov_type)
    assert np.isnan(fit.fvalue)
    assert "at most 2 restrictions" in fit.notes[-1]
    assert s.linear_hypothesis(fit, "x1 = x2 = 0").pvalue > 0
    test = s.linear_hypothesis(fit, "x1 = x2 = x3 = 0")
    assert np.isnan(test.pvalue)
    assert "3 clusters" in test.notes[0]
    scheffe = partial(s.simultaneous_intervals, method="scheffe")
    for function in (s.confidence_ellipsoid, s.working_hotelling, scheffe):
        with pytest.raises(RegressionError, match="3 clusters"):
            function(fit)


def test_any_form_of_labels_gives_the_same_fit():
    wanted = ols("y ~ x1", DATA, cluster="c").bse
    for labels in (
        DATA.c[::-1],
        DATA.c.to_numpy()[:, None],
        list("school " + DATA.c.astype(str)),
        DATA.c.astype("Int64") + 2**60,
        pd.Categorical(DATA.c, range(20)),
        pd.to_datetime(DATA.c, unit="D"),
    ):
        close(ols("y ~ x1", DATA, cluster=labels).bse, wanted)
    close(ols("y ~ .", DATA[["y", "x1", "c"]], cluster="c").bse, wanted)


def test_rows_that_are_left_out_count_as_no_cluster():
    extra = DATA[:3].assign(c=[np.nan, 50, 51], w=[1, 0, 1], x1=[0, 0, np.nan])
    with pytest.warns(RegressionWarning, match="Dropped 2"):
        fit = ols("y ~ x1", pd.concat([extra, DATA]), weights="w", cluster="c")
    close(fit.conf_int(), ols("y ~ x1", DATA, weights="w", cluster="c").conf_int())


def test_few_clusters_get_a_warning_and_a_note(recwarn):
    ols("y ~ x1", DATA, cluster=np.arange(60) % 30)
    assert not recwarn
    with pytest.warns(RegressionWarning, match="only 29 clusters"):
        fit = ols("y ~ x1", DATA, cluster=np.arange(60) % 29)
    assert "n = 60 in 29 clusters, CR1 standard errors, t on 28 df" in repr(fit)
    assert "on 1 and 28 df" in repr(fit)
    assert "only 29 clusters" in repr(fit)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cluster": np.ones(60)}, "1 cluster"),
        ({"cluster": "cc"}, "Did you mean 'c'"),
        ({"cluster": [1, 2]}, "60 rows"),
        ({"cluster": DATA[["a", "b"]]}, "one column"),
        ({"cluster": pd.Series([[1]] * 60)}, "one label"),
        ({"cluster": "c", "cov_type": "HC3"}, "ignores clusters"),
        ({"cov_type": "CR1"}, "needs the clusters"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(RegressionError, match=message):
        ols("y ~ x1", DATA, **options)


def test_compare_does_not_drop_the_clusters_of_the_smaller_fit():
    smaller = ols("y ~ x1", DATA, cluster="c")
    for other in (None, "a", DATA.c.to_numpy()[::-1]):
        with pytest.raises(RegressionError, match="same cluster="):
            s.compare(smaller, ols("y ~ x1 + x2", DATA, cluster=other))
    assert s.compare(smaller, ols("y ~ x1 + x2", DATA[::-1], cluster=-DATA.c)).df == (1, 10)


def test_validation_holds_out_whole_clusters():
    fit = ols("y ~ x1", DATA, cluster="c")
    folds = s.cross_validate(fit, 4).predictions["fold"]
    assert (folds.groupby(DATA.c).nunique() == 1).all()
    held = s.holdout(fit, 0.4).predictions
    assert set(held.index) == set(DATA.index[DATA.c.isin(DATA.c[held.index])])
    squares = pd.DataFrame({"y": held["error"] ** 2, "c": DATA.c[held.index]})
    assert s.holdout(fit, 0.4).se == pytest.approx(ols("y ~ 1", squares, cluster="c").bse.item())
    with pytest.raises(RegressionError, match="partly held out"):
        s.cross_validate(fit, DATA.a)
    with pytest.raises(RegressionError, match="11 clusters cannot fill 12"):
        s.cross_validate(fit, 12)


@pytest.mark.parametrize("method", ["pairs", "wild"])
def test_the_bootstrap_is_that_of_refitting_whole_clusters(method):
    fit, rng = ols("y ~ x1", DATA, weights="w", cluster="c"), np.random.default_rng(0)
    codes = pd.factorize(DATA.c)[0]

    def cr0(each):
        return each.bse / np.sqrt(11 / 10 * (each.nobs - 1) / each.df_resid)

    def resample():
        if method == "wild":
            signs = 2 * rng.integers(2, size=11) - 1
            return DATA.assign(y=fit.fittedvalues + signs[codes] * fit.resid)
        drawn = enumerate(rng.integers(11, size=11))
        return pd.concat([DATA[codes == c].assign(c=i) for i, c in drawn])

    refits = [ols("y ~ x1", resample(), weights="w", cluster="c") for _ in range(19)]
    found = s.bootstrap(fit, method, 19, seed=0)
    close(found.draws, [each.params for each in refits])
    t = np.sort([(each.params - fit.params) / cr0(each) for each in refits], axis=0)
    close(found.conf_int(0.2, "studentized")["upper"], fit.params - t[1] * cr0(fit))


def test_simulated_size():
    rng, codes = np.random.default_rng(3), np.repeat(range(50), 6)

    def draw():
        return rng.normal(size=50)[codes] + rng.normal(size=300)

    design = ols("y ~ x", {"x": draw(), "y": draw(), "c": codes}, cluster="c").design
    samples = [design.with_response(draw()) for _ in range(400)]
    for cov_type in ("CR1", "CR3"):
        assert_rate([fit_design(each, cov_type=cov_type).f_pvalue < 0.1 for each in samples], 0.1)
    assert np.mean([s.ols_xy(each.X, each.y).f_pvalue < 0.1 for each in samples]) > 0.2


@pytest.mark.parametrize("clusters", [3, 50_000])
def test_memory_is_linear_with_huge_clusters_and_with_tiny_ones(clusters):
    x, y = np.random.default_rng(0).normal(size=(2, 100_000))
    tracemalloc.start()
    ols("y ~ x", {"x": x, "y": y}, cluster=np.arange(len(x)) % clusters, cov_type="CR3")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40 * x.nbytes
