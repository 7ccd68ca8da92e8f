"""What the rows are taken to be, and what the report then says of dependence."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats import diagnostic, stattools

from benchmarks.planted import CLEAN, DEPENDENT, FORMULA, simulate, warned
from solutions import RegressionError, analyze, datasets
from tests.report.snippets import run, run_all

pytestmark = pytest.mark.filterwarnings("ignore::solutions.common.errors.RegressionWarning")

WALKS = simulate("random walks, no dates", 60, 1)
PANEL = simulate("panel", 100, 0)
MONTHS = pd.date_range("2001", periods=60, freq="MS")
DAYS = pd.date_range("2001-01-05", periods=60)
TIMES = {
    "dates": {"when": MONTHS},
    "zoned dates": {"when": DAYS.tz_localize("Asia/Shanghai")},
    "periods": {"when": MONTHS.to_period("M")},
    "years under any name": {"Jahr": range(1961, 2021)},
    "years as a factor": {"year": pd.Categorical(range(1961, 2021))},
    "months run together": {"ym": MONTHS.strftime("%Y%m").astype(int)},
    "days run together": {"trddt": DAYS.strftime("%Y%m%d").astype(int)},
    "fiscal years": {"fy": [f"{year}/{(year + 1) % 100:02}" for year in range(1961, 2021)]},
    "month and day": {"Month": DAYS.month, "Day": DAYS.day},
    "a count": {"t": range(60)},
    "ISO text": {"when": DAYS.strftime("%Y-%m-%d")},
    "day first": {"when": DAYS.strftime("%d/%m/%Y")},
    "month first": {"when": DAYS.strftime("%m/%d/%Y")},
    "month names": {"when": MONTHS.strftime("%b %Y")},
    "quarters": {"when": pd.period_range("2001", periods=60, freq="Q").astype(str)},
    "Chinese years": {"指标": [f"{year}年" for year in range(1961, 2021)]},
    "Chinese months": {"指标": [f"{d.year}年{d.month}月" for d in MONTHS]},
    "year and month": {"year": MONTHS.year, "month": MONTHS.month},
}


def clustered(formula, data, by):
    groups = {"groups": pd.factorize(data[by])[0]}
    return smf.ols(formula, data).fit(cov_type="cluster", cov_kwds=groups, use_t=True)


@pytest.mark.parametrize("fault", DEPENDENT)
def test_dependence_comes_first_and_the_f_test_is_not_cleared(fault):
    for seed in range(6):
        report = analyze(FORMULA, simulate(fault, 100, seed))
        first = report.findings[0]
        assert (first.topic, first.level) == ("independence", "warning")
        assert report.finding("signal").level == "recheck"
        assert "more than chance" not in repr(report)
        if "panel" in fault or "groups" in fault:
            assert 'cluster="place"' in first.code
            assert "Newey" not in repr(report)
        else:
            assert "spurious regression" in first.statement
            assert "y.diff()" in first.code


@pytest.mark.parametrize("kind", CLEAN[2:])
def test_a_date_or_a_group_alone_is_no_fault(kind):
    reports = [analyze(FORMULA, simulate(kind, 100, seed)) for seed in range(12)]
    assert sum("independence" in warned(report) for report in reports) <= 1
    assert {report.structure["kind"] for report in reports} < {"series", "groups", "panel"}


@pytest.mark.parametrize("kind", TIMES)
def test_a_shuffled_series_is_put_in_order_however_its_time_is_written(kind):
    data = WALKS.assign(**TIMES[kind]).sample(frac=1, random_state=0)
    report, changes = analyze(FORMULA, data), smf.ols(FORMULA, WALKS.diff()).fit()
    assert (report.structure["kind"], report.structure["time"]) == ("series", list(TIMES[kind]))
    d = stattools.durbin_watson(smf.ols(FORMULA, WALKS).fit().resid)
    assert report.statistics["durbin_watson"] == pytest.approx(d)
    finding = report.findings[0]
    assert_allclose(run(finding.code, data=data)["changes"].params, changes.params)
    assert f"is {changes.params['a']:#.3g} (p = {changes.pvalues['a']:#.3g})" in finding.evidence


@pytest.mark.parametrize("index", [MONTHS, MONTHS.rename("when"), range(1961, 2021)])
def test_the_index_can_be_the_time(index):
    data = WALKS.set_axis(index).iloc[::-1]
    made = run(analyze("y ~ .", data).findings[0].code, data=data)
    assert_allclose(made["changes"].params, smf.ols(FORMULA, WALKS.diff()).fit().params)


def test_a_given_time_wins_and_stays_out_of_the_dot():
    data = WALKS.assign(step=np.arange(60) ** 2).sample(frac=1, random_state=0)
    assert analyze(FORMULA, data).structure["kind"] == "independent"
    report = analyze("y ~ .", data, time="step")
    assert report.fit.terms == ("a", "b", "c")
    assert "guess" not in report.structure["statement"]
    assert len(run(report.findings[0].code, data=data)["changes"].params) == 4
    assert "step" in analyze("y ~ . + step", data, time="step").fit.terms


def test_measurements_are_taken_for_neither_times_nor_units():
    rng = np.random.default_rng(0)
    born = pd.Timestamp("1960") + pd.to_timedelta(rng.integers(0, 15000, 200), "D")
    others = {
        "entry": born,
        "birth_year": born.year,
        "age": rng.integers(20, 45, 200),
        "sex": rng.choice(["f", "m"], 200),
    }
    data = simulate("nothing", 200, 0).assign(**others, time=rng.exponential(size=200))
    assert analyze(FORMULA, data).structure["kind"] == "independent"


def test_a_response_that_only_rises_is_a_series_if_the_years_are_in_order():
    t = np.arange(20)
    data = pd.DataFrame({"x": 500 * 1.14**t, "y": 230 * 1.14**t + 30 * np.cos(t / 2)})
    assert analyze("y ~ x", data).finding("independence").level == "note"
    assert "independence" in warned(analyze("y ~ x", data.assign(年份=2001 + t), labels="年份"))


def test_a_curve_in_time_is_a_fault_of_the_mean():
    t = np.arange(80)
    data = pd.DataFrame({"year": 1940 + t, "y": simulate("noise", 80, 0)["y"] + (t / 20) ** 2})
    report = analyze("y ~ year", data)
    assert (warned(report), report.finding("independence").after) == ({"mean"}, "mean")
    assert report.finding("signal").level == "recheck"


def test_a_few_groups_that_set_the_errors_apart_are_offered_as_a_factor():
    data = simulate("nothing", 100, 0).assign(u=np.resize(list("pqrs"), 100))
    assert analyze(FORMULA, data).structure["kind"] == "independent"
    data["y"] += data["u"].map({"p": -3, "q": 0, "r": 1, "s": 4})
    report = analyze(FORMULA, data)
    assert report.finding("signal").level == "recheck"
    effects = run(report.findings[0].code, data=data)["effects"]
    assert effects.ss_resid == pytest.approx(smf.ols(FORMULA + " + u", data).fit().ssr)


def test_a_real_series_in_logarithms():
    data = datasets.load("macrodata")
    finding = analyze("log(realcons) ~ log(realdpi) + C(quarter)", data).findings[0]
    changes = np.log(data[["realcons", "realdpi"]]).diff().assign(quarter=data["quarter"])
    witness = smf.ols("realcons ~ realdpi + C(quarter)", changes).fit()
    assert run(finding.code, data=data)["changes"].ss_resid == pytest.approx(witness.ssr)


@pytest.mark.filterwarnings("ignore:acorr_breusch_godfrey")
def test_a_lagged_response_gets_breusch_and_godfreys_test():
    lake = datasets.load("lake_huron")
    report = analyze("level ~ level.shift(1)", lake)
    witness = smf.ols("level ~ last", lake.assign(last=lake["level"].shift())).fit()
    expected = diagnostic.acorr_breusch_godfrey(witness, nlags=1)[0]
    assert report.tests["breusch_godfrey"].statistic == pytest.approx(expected)
    assert "Breusch-Godfrey" in report.finding("independence").evidence
    assert "missing" not in {finding.topic for finding in report.findings}


def test_a_difference_that_runs_backwards_or_across_units_is_named():
    data = WALKS.assign(year=range(1961, 2021)).iloc[::-1]
    made = run(analyze("y.diff() ~ a", data).finding("lags").code, data=data)
    witness = smf.ols("y ~ a", WALKS.assign(y=WALKS["y"].diff())).fit()
    assert_allclose(made["fit"].params, witness.params)
    assert "groupby(place)" in analyze("y ~ a.shift(1)", PANEL).finding("lags").advice
    assert "lags" not in warned(analyze("y ~ I(a.groupby(place).diff())", PANEL))


@pytest.mark.parametrize(
    "layout",
    [
        lambda data: data,
        lambda data: data.sort_values("year", ascending=False),
        lambda data: data.set_index(["firm", "year"]),
        lambda data: data.assign(firm=pd.factorize(data["firm"])[0] * 37.0),
    ],
)
def test_a_real_panel_in_any_layout(layout):
    plain, formula = sm.datasets.grunfeld.load_pandas().data, "invest ~ value + capital"
    report, witness = analyze(formula, data := layout(plain)), clustered(formula, plain, "firm")
    assert "11 units in 'firm', over 20 periods in 'year'" in report.structure["statement"]
    assert f"p = {witness.pvalues['capital']:.3g} against" in report.findings[0].evidence
    made = run(report.findings[0].code, data=data)
    assert_allclose(made["clustered"].bse, witness.bse)
    changes = plain.groupby("firm")[["invest", "value", "capital"]].diff()
    assert_allclose(made["changes"].params, smf.ols(formula, changes).fit().params)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_test_of_groups_is_the_f_test_of_their_dummies(weighted):
    data = PANEL.drop(columns="year").iloc[3:].assign(w=lambda d: (1 + d["b"] ** 2) ** weighted)
    data["c"] = data.groupby("place")["c"].transform("first")
    small, large = (smf.wls(f, data, weights=data["w"]).fit() for f in (FORMULA, "y~a+b+place"))
    seen = analyze(FORMULA, data, weights="w")._evidence
    sign = seen.dependence.within(seen.structure.groups[0])
    assert sign.pvalue == pytest.approx(large.compare_f_test(small)[1], rel=1e-7, abs=0)


def test_fixed_effects_are_not_mistaken_for_correlation_and_do_not_hide_it():
    assert "independence" not in warned(analyze(FORMULA + " + place", PANEL))
    data = simulate("random walks, no dates", 200, 0).assign(id=np.arange(200) // 10)
    finding = analyze(FORMULA + " + C(id)", data).findings[0]
    assert run(finding.code, data=data)["clustered"].n_clusters == 20


def test_shocks_that_all_units_share_get_a_dummy_for_each_period():
    data = simulate("nothing, as a panel", 100, 0).eval("y = y + 2 * (year % 2)")
    finding = analyze(FORMULA, data, cluster="place").findings[0]
    assert (finding.level, "'year'" in finding.statement) == ("warning", True)
    assert "C(year)" in run(finding.code, data=data)["effects"].terms


@pytest.mark.parametrize("given", ["column", "labels", "array", "index"])
def test_a_given_cluster_is_used_and_acknowledged(given):
    cluster = PANEL["place"].to_numpy() if given == "array" else "place"
    data = PANEL.set_index(["place", "year"]) if given == "index" else PANEL
    report = analyze(FORMULA, data, cluster=cluster, labels="place" if given == "labels" else None)
    witness = clustered(FORMULA, PANEL, "place")
    assert_allclose(report.coefficients["pvalue"], witness.pvalues)
    assert report.statistics["f_pvalue"] == pytest.approx(
        stats.f.sf(witness.fvalue, 3, 19), rel=1e-9, abs=0
    )
    assert report.structure["time"] == ["year"]
    assert "on 3 and 19 df" in report.finding("signal").evidence
    assert report.finding("independence").level == "note"


@pytest.mark.parametrize("fault", ["curve", "fan", "skew", "outlier", "overlap", "noise"])
def test_the_code_runs_for_a_clustered_fit(fault):
    data, cluster = simulate(fault, 120, 1).eval("y = y + 40"), np.arange(120) % 40
    report = analyze("y ~ .", data, cluster=cluster, cov_type="CR3", predict=data.head(2))
    made = run_all(report, data=data, cluster=cluster)
    assert {found["fit"].n_clusters for found in made.values() if "fit" in found} == {40}


def test_a_label_that_names_several_rows_gets_the_rows_number(tmp_path):
    PANEL.assign(y=PANEL["y"] + 50 * (PANEL.index == 33)).to_csv(tmp_path / "a.csv", index=False)
    report = analyze(FORMULA, tmp_path / "a.csv", labels="place")
    assert report.finding("influence").statement.startswith("Row 'P6' (row 34) ")
    assert "P6 (row 34)" in repr(report)
    first = report.to_dict()["unusual"][0]
    assert (first["row"], first["position"]) == ("P6", 33)
    assert report.finding("signal").level != "clear"
    assert run_all(report)["independence"]["clustered"].n_clusters == 20


def test_dates_taken_as_a_factor_are_named():
    days = np.repeat(pd.date_range("2024-01-10", periods=8), 6)
    data = simulate("nothing", 48, 0).assign(date=days.strftime("%d/%m/%Y"))
    finding = analyze("y ~ date", data).finding("dates")
    assert repr(finding).startswith("[warning] The dates in 'date' were taken as a factor")
    assert run(finding.code, data=data)["dated"]["date"].tolist() == days.tolist()
    assert "dates" not in warned(analyze("y ~ C(date)", data))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"time": "yaer"}, "Did you mean 'year'"),
        ({"time": "place"}, "must hold numbers, or dates"),
        ({"time": "gappy"}, "missing in row 7"),
        ({"time": [1, 2]}, "name of a column"),
        ({"cluster": "plaec"}, "Did you mean 'place'"),
        ({"cluster": "place", "cov_type": "HC3"}, "ignores clusters"),
    ],
)
def test_a_bad_time_or_cluster(options, words):
    with pytest.raises(RegressionError, match=words):
        analyze(FORMULA, PANEL.assign(gappy=PANEL["year"].where(PANEL.index != 7)), **options)
