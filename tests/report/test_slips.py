"""Slips in a table or a typed formula, and what the report says of them."""

import itertools
import shlex

import numpy as np
import pandas as pd
import pytest

from benchmarks.planted import FORMULA, simulate
from solutions import RegressionError, analyze, ols, plots
from solutions.cli.report import report as command
from solutions.report.formula_typos import check_whole

pytestmark = pytest.mark.filterwarnings("ignore::solutions.common.errors.RegressionWarning")

DATA = simulate("nothing", 120, 0)
NAMED = DATA.rename(columns={"y": "收入（元）", "a": "net pay", "b": "net"}).assign(c=DATA["c"] + 9)


def topics(report):
    return {finding.topic for finding in report.findings}


@pytest.fixture
def file(tmp_path):
    NAMED.to_csv(tmp_path / "data.csv", index=False)
    return tmp_path / "data.csv"


@pytest.mark.parametrize("left_by_a_shell", ["c ~ net +  + c", "c ~  + net", "c ~ net + ", " ~ c"])
def test_a_name_that_the_shell_removed_is_not_dropped_in_silence(file, left_by_a_shell):
    with pytest.raises(RegressionError, match=r"has a gap.*single quotes"):
        command(file, left_by_a_shell)


def test_signs_inside_a_name_are_no_gap():
    assert check_whole("y ~ `c++` + `a + + b`") is None


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("收入（元） ~ net pay + net", "`收入（元）` ~ `net pay` + net"),
        ("`收入（元）` ～ net ＋ log（c）", "`收入（元）` ~ net + log(c)"),
        ("net = ln(c)", "net ~ log(c)"),
    ],
)
def test_a_slip_in_the_formula_gets_a_spelling_that_works(file, typed, meant):
    with pytest.raises(RegressionError) as error:
        command(file, typed)
    assert f"Did you mean {shlex.quote(meant)}?" in str(error.value)
    assert ols(meant, NAMED).nobs == len(NAMED)


def test_advice_to_use_backticks_says_how_to_quote_them(file):
    with pytest.raises(RegressionError, match=r"no column 'pay'.*single quotes"):
        command(file, "c ~ pay")


@pytest.mark.parametrize(("count", "level"), [(2, "note"), (120, "warning")])
def test_copied_rows_are_counted(count, level):
    doubled = pd.concat([DATA, DATA.head(count)])
    finding = analyze(FORMULA, doubled).finding("copies")
    assert finding.level == level
    assert f" {count} rows " in finding.statement


def test_rows_that_agree_by_chance_are_not_copies():
    scores = DATA.round()
    assert scores.duplicated().any()
    assert "copies" not in topics(analyze(FORMULA, scores))


def test_a_yes_or_no_response_is_named_as_the_cause():
    report = analyze(FORMULA, DATA.assign(y=DATA["y"] > 3))
    assert "logistic" in report.finding("response").advice
    assert report.finding("normality").level != "warning"
    assert "response" not in topics(analyze(FORMULA, DATA.assign(y=DATA["y"].round())))


def test_a_fault_that_a_typo_hides_is_not_called_clear():
    data = simulate("fan", 400, 0)
    assert analyze(FORMULA, data).finding("variance").level == "warning"
    data.loc[data["a"].abs().idxmin(), "y"] = 1000
    finding = analyze(FORMULA, data).finding("variance")
    assert (finding.level, finding.after) == ("recheck", "influence")
    assert "only without" in finding.evidence


@pytest.mark.parametrize(("term", "baseline"), [("g", "'east' for 'g'"), ("C(n)", "'2' for 'n'")])
def test_the_baseline_level_is_named(term, baseline):
    data = DATA.assign(g=np.resize(["west", "east", "north"], 120), n=np.resize([7, 2], 120))
    assert f"which is {baseline}." in " ".join(str(analyze(f"y ~ a + {term}", data)).split())
    assert "baseline" not in str(analyze(f"y ~ 0 + a + {term}", data))


@pytest.mark.parametrize("seed", range(2))
def test_long_row_labels_do_not_cover_each_other(seed):
    data = simulate("nothing", 120, seed).rename(index="Specimen number {}".format)
    figure = plots.overview(ols(FORMULA, data))
    figure.draw_without_rendering()
    for ax in figure.axes:
        boxes = [text.get_window_extent() for text in ax.texts if "Specimen" in text.get_text()]
        assert not any(a.padded(-1).overlaps(b) for a, b in itertools.combinations(boxes, 2))
