"""Formulas on R's own data sets, against R's frozen fits and predictions."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from solutions import FormulaError, anova, ols

FOLDER = Path(__file__).parent / "reference"
R = json.loads((FOLDER / "formulas.json").read_text(encoding="utf-8"))
LINE = re.compile(r"(\w+): (.*?)(?: => (.*?))?(?: \[([a-z ]+)\])?")

pytestmark = pytest.mark.filterwarnings("ignore::solutions.RegressionWarning")


def table(columns):
    def column(x):
        if isinstance(x, dict):
            return pd.Categorical(x["values"], x["levels"], x["ordered"])
        return np.array(x, dtype=float)

    return pd.DataFrame({name: column(values) for name, values in columns.items()})


def assert_is_the_fit_of_r(formula, line):
    name, _, _, remark = LINE.fullmatch(line).groups()
    fit, theirs = ols(formula, table(R["data"][name]), aliased="drop"), R["fits"][line]
    assert (fit.nobs, fit.df_resid) == (theirs["nobs"], theirs["df"])
    assert_allclose(fit.ss_resid, theirs["rss"], rtol=1e-9)
    if theirs["sums"]:
        assert_allclose(anova(fit)["sum_sq"].iloc[:-1], theirs["sums"], rtol=1e-8, atol=1e-9)
    if remark != "other coding":
        assert_allclose(fit.params, theirs["coef"], rtol=1e-8, atol=1e-11)
    if remark != "no new rows":
        found = fit.predict(table(R["new"][name]))["fit"]
        assert_allclose(found, np.array(theirs["new"], dtype=float), rtol=1e-8, atol=1e-11)
    again = fit.predict(table(R["data"][name]))["fit"]
    assert_allclose(again[fit.fittedvalues.index], fit.fittedvalues, atol=1e-10)


def test_every_listed_formula_is_frozen():
    lines = (FOLDER / "formulas.txt").read_text(encoding="utf-8").splitlines()
    assert [line for line in lines if line[0] != "#"] == list(R["fits"])
    assert len(R["fits"]) >= 150


@pytest.mark.parametrize("line", R["fits"])
def test_our_spelling_gives_the_fit_of_r(line):
    _, theirs, ours, _ = LINE.fullmatch(line).groups()
    assert_is_the_fit_of_r(ours or theirs, line)


# The conventions page lists these differences: true and false, and ordered factors.
DOCUMENTED = ("mpg ~ 0 + I(wt > 3) =>", "mpg ~ I(am == 1) / wt =>", "agegp + tobgp =>")


@pytest.mark.parametrize(
    "line",
    [
        line
        for line in R["fits"]
        if "=>" in line and "previous" not in line and not any(each in line for each in DOCUMENTED)
    ],
)
def test_the_spelling_of_r_works_or_is_answered_with_ours(line):
    refusal = "Write"
    try:
        assert_is_the_fit_of_r(LINE.fullmatch(line)[2], line)
    except FormulaError as error:
        refusal = str(error)
    assert re.search("[Ww]rite|brackets|takes .*'include_intercept'", refusal)
