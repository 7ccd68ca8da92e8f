"""The findings on simulated data, and the code that they suggest."""

import re

import numpy as np
import pandas as pd
import pytest

from benchmarks.planted import DEPENDENT, FAULTS, FORMULA, simulate, warned
from solutions import analyze, datasets
from tests.report.snippets import run

pytestmark = pytest.mark.filterwarnings("ignore::solutions.common.errors.RegressionWarning")

AWKWARD = {"y": "收入（元）", "a": 'x "1" it\'s \\', "b": "`); raise SystemExit #", "c": "class"}


@pytest.mark.parametrize(("fault", "topic"), [f for f in FAULTS.items() if f[0] not in DEPENDENT])
def test_a_planted_fault_is_named_and_little_else(fault, topic):
    found = [warned(analyze(FORMULA, simulate(fault, 250, seed))) for seed in range(16)]
    assert sum(topic in topics for topics in found) >= 14
    assert sum(bool(topics - {topic}) for topics in found) <= 4


@pytest.mark.parametrize("kind", ["nothing", "skewed predictors"])
def test_clean_data_are_seldom_accused_and_never_acquitted(kind):
    reports = [analyze(FORMULA, simulate(kind, 100, seed)) for seed in range(25)]
    assert sum(bool(warned(report)) for report in reports) <= 3
    for report in reports:
        text = " ".join(f"{f.statement} {f.evidence} {f.advice}" for f in report.findings)
        assert not re.search(r"\b(satisfied|proven|confirmed|is met|are normal|holds)\b", text)


def test_trivial_departures_in_many_rows_are_notes():
    rng, n = np.random.default_rng(0), 200_000
    a, e = rng.normal(size=(2, n))
    e = (e + 0.03 * np.roll(e, 1) + 0.02 * (e**2 - 1)) * np.exp(0.02 * a)
    e[5], rare = 8, np.repeat(["a", "b", "c", "d"], [n - 12, 4, 4, 4])
    report = analyze("y ~ a + g", {"a": a, "g": rare, "y": a + 0.02 * a**2 + e})
    for test in ("reset", "breusch_pagan", "durbin_watson", "jarque_bera", "outlier"):
        assert report.tests[test].pvalue < 1e-6
    topics = ("mean", "variance", "independence", "normality", "influence")
    assert {report.finding(topic).level for topic in topics} == {"note"}
    assert len(repr(report)) < 9000


def test_a_wrong_mean_explains_the_other_tests():
    data = simulate("curve", 300, 0, size=2).sort_values("a")
    report = analyze(FORMULA, data)
    for topic in ("variance", "independence", "normality"):
        assert (report.finding(topic).level, report.finding(topic).after) == ("recheck", "mean")
    assert "I(a**2)" in report.finding("mean").code
    assert not warned(analyze(FORMULA + " + I(a**2)", data))


@pytest.mark.parametrize("n", [100, 3000])
def test_one_slip_explains_the_other_tests(n):
    data = simulate("nothing", n, 0)
    data.loc[17, "y"] = 9999
    report = analyze(FORMULA, data)
    assert report.finding("influence").statement.startswith("Row 17 ")
    assert report.finding("influence").level == "warning"
    assert report.finding("normality").after == "influence"


def test_row_order_is_time_only_if_the_table_says_so():
    lake = datasets.load("lake_huron")
    assert analyze("level ~ year", lake).finding("independence").statement.startswith("From one")
    finding = analyze("level ~ 1", lake[["level"]]).finding("independence")
    assert finding.statement.startswith("If the rows are in order of time")
    by_response = analyze(FORMULA, simulate("nothing", 200, 0).sort_values("y"))
    assert by_response.finding("independence").level == "note"


def test_a_remedy_in_use_is_acknowledged():
    data = simulate("fan", 300, 0)
    assert analyze(FORMULA, data, cov_type="HC3").finding("variance").level == "note"
    assert not warned(analyze(FORMULA, data, weights=np.exp(-data["a"])))


def test_a_polynomial_is_not_called_collinear():
    data = simulate("curve", 200, 0).eval("a = a + 20")
    assert analyze("y ~ a + I(a**2) + b + c", data).finding("collinearity").level == "note"


def test_a_missing_intercept_is_found():
    finding = analyze("y ~ 0 + a + b + c", simulate("nothing", 200, 0)).finding("mean")
    assert "Intercept" in run(finding.code, data=simulate("nothing", 200, 0))["larger"].params


@pytest.mark.parametrize("fault", FAULTS)
def test_the_code_runs_with_awkward_names(fault, tmp_path):
    data = simulate(fault, 120, 1, size=2 if fault in DEPENDENT else 1)
    data = data.assign(spare=np.sin(np.arange(120))).eval("y = y + 40")
    data.loc[3, "c"] = np.nan
    data = data.rename(columns=AWKWARD).assign(**{"姓名": [f"人 '{i}" for i in range(120)]})
    file = tmp_path / "it's 数据.csv"
    data.to_csv(file, index=False, sep=";")
    formula = " - ".join(
        ["`收入（元）` ~ .", *data.columns.intersection(["date", "place", "year"])]
    )
    report = analyze(formula, file, labels="姓名", read_options={"delimiter": ";"})
    assert report.finding(FAULTS[fault]).code
    for finding in report.findings:
        if finding.code and "fit" in (made := run(finding.code)):
            pd.testing.assert_series_equal(made["fit"].params, report.fit.params)


@pytest.mark.parametrize("index", [np.arange(80) % 7, pd.date_range("2020", periods=80)])
def test_the_code_drops_the_right_row_and_keeps_the_weights(index):
    data, weights = simulate("outlier", 80, 0).set_axis(index), np.linspace(1, 2, 80)
    data.iloc[2, 1] = np.nan
    before = data.copy()
    report = analyze("y ~ .", data, weights=weights, cov_type="HC1")
    made = run(report.finding("influence").code, data=data, weights=weights)
    assert made["without"].design.y.tolist() == np.delete(data["y"], [2, 40]).tolist()
    assert made["without"].design.weights.tolist() == np.delete(weights, [2, 40]).tolist()
    pd.testing.assert_frame_equal(data, before)


def test_rows_of_a_file_count_from_one_in_the_code_too(tmp_path):
    simulate("outlier", 80, 0).to_csv(tmp_path / "a.csv", index=False)
    finding = analyze(FORMULA, tmp_path / "a.csv").finding("influence")
    assert finding.statement.startswith("Row 41 ")
    assert run(finding.code)["without"].sigma < 1.2


@pytest.mark.parametrize("fault", ["curve", "fan", "autocorrelation", "skew", "outlier"])
def test_the_code_runs_beside_a_row_of_leverage_one(fault):
    data = simulate(fault, 120, 1).eval("y = y + 40").assign(g=["rare", *"ab" * 59, "a"])
    data = data.assign(w=[1, 0, *[2] * 118]).rename(columns={"a": 0})
    report = analyze("y ~ .", data, weights="w")
    assert "leverage" in warned(report)
    for finding in report.findings:
        if finding.code:
            run(finding.code, data=data)
