import csv
import dataclasses
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from solutions import datasets
from solutions.common.errors import DataError
from solutions.datasets.bundled import FILES, MOMENTS_ONLY
from tools.data_page import page

ROOT = Path(__file__).parents[2]
NIST = [name for name in datasets.names() if name.startswith("nist/")]


@pytest.mark.parametrize("name", datasets.names())
def test_every_cell_is_what_python_reads_from_the_file(name):
    header, *rows = csv.reader((FILES / f"{name}.csv").read_text("utf-8").splitlines())
    table = datasets.load(name)
    assert list(table.columns) == header
    assert table.index.equals(pd.RangeIndex(len(rows)))
    for column, cells in zip(header, zip(*rows, strict=True), strict=True):
        kind = float if table[column].dtype.kind in "if" else str
        assert table[column].dropna().tolist() == [kind(cell) for cell in cells if cell]


@pytest.mark.parametrize("name", ["engel", "longley", "macrodata", "stackloss"])
def test_tables_match_the_package_that_they_came_from(name):
    import statsmodels.datasets

    theirs = getattr(statsmodels.datasets, name).load_pandas().data
    np.testing.assert_allclose(datasets.load(name), theirs, rtol=1e-14)


def test_the_panel_matches_the_package_that_it_came_from():
    import statsmodels.datasets

    ours, theirs = datasets.load("grunfeld"), statsmodels.datasets.grunfeld.load_pandas().data
    assert ours.to_numpy().tolist() == theirs[ours.columns].to_numpy().tolist()


def test_the_training_moments_give_the_differences_in_earnings():
    """The estimates and standard errors are those of statsmodels on the individual records."""
    rows = datasets.load("nsw_moments").query("variable == 're78'").set_index("group")
    assert rows["n"].to_dict() == {"trained": 185, "control": 260, "survey": 15992}
    for other, expected in {"control": [1794, 633], "survey": [-8498, 712]}.items():
        pair = rows.loc[["trained", other]]
        pooled = np.average(pair["re78"], weights=pair["n"] - 1)
        found = pair["mean"] @ [1, -1], np.sqrt(pooled * (1 / pair["n"]).sum())
        assert np.round(found).tolist() == expected


def test_the_designs_are_as_described():
    assert datasets.load("oats").value_counts(["B", "V", "N"]).tolist() == [1] * 72
    schools = datasets.load("schools").drop_duplicates(["school", "sector"])
    assert schools["sector"].value_counts().to_dict() == {"Public": 90, "Catholic": 70}


def test_each_load_is_a_fresh_copy():
    first = datasets.load("duncan")
    first.loc[0, "income"] = -1
    assert datasets.load("duncan").loc[0, "income"] == 62


@pytest.mark.parametrize(
    ("call", "name", "advice"),
    [
        (datasets.load, "Duncann", "Did you mean 'duncan'"),
        (datasets.load, "Filip", "Did you mean 'nist/Filip'"),
        (datasets.load, "../files/duncan", "no bundled data set"),
        (datasets.load, None, "no bundled data set"),
        (datasets.load, "two_stocks", "datasets.moments"),
        (datasets.load, "mine.csv", "read_table"),
        (datasets.describe, "hiway", "Did you mean 'highway'"),
        (datasets.moments, "two_stock", "Did you mean 'two_stocks'"),
        (datasets.certified, "nist/Fillip", "Did you mean 'Filip'"),
    ],
)
def test_a_wrong_name_gets_advice(call, name, advice):
    with pytest.raises(DataError, match=advice):
        call(name)


@pytest.mark.parametrize(("name", "n", "k"), [("two_stocks", 252, 3), ("twelve_stocks", 127, 13)])
def test_moments_are_those_of_a_sample(name, n, k):
    stocks = datasets.moments(name)
    assert (stocks.n, len(stocks.mean)) == (n, k)
    assert stocks.covariance.index.equals(stocks.mean.index)
    pd.testing.assert_frame_equal(stocks.covariance, stocks.covariance.T)
    assert np.linalg.eigvalsh(stocks.covariance).min() > 0
    assert "SP500" in repr(stocks)
    assert "<table" in stocks._repr_html_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        stocks.n = 1


@pytest.mark.parametrize("name", NIST)
def test_certified_values_belong_to_their_data(name):
    answer, data = datasets.certified(name), datasets.load(name)
    centre = data["y"].mean() if answer.intercept else 0
    total = ((data["y"] - centre) ** 2).sum()
    assert answer.n == len(data) == answer.df_residual + len(answer.estimate)
    assert answer.ss_regression + answer.ss_residual == pytest.approx(total, rel=1e-12)


def test_certified_values_keep_every_digit():
    filip = datasets.certified("Filip")
    assert filip.exact["estimate"][0].as_tuple() == Decimal("-1467.48961422980").as_tuple()
    assert "-1467.48961422980" in repr(filip)
    assert "-1467.48961422980" in filip._repr_html_()
    assert datasets.certified("Wampler1").f_statistic == np.inf


@pytest.mark.parametrize("name", [*datasets.names(), *MOMENTS_ONLY])
def test_every_column_is_described_and_every_licence_is_noted(name):
    entry = datasets.describe(name)
    columns = datasets.moments(name).covariance if name in MOMENTS_ONLY else datasets.load(name)
    assert list(entry.columns) == list(columns)
    assert max(map(len, repr(entry).splitlines())) <= 88
    assert entry.licence in entry._repr_html_()
    key = "`nist/`" if name in NIST else f"`{name}`"
    notice = (FILES / "licences" / "NOTICE.md").read_text("utf-8").splitlines()
    assert any(key in line and f"| {entry.licence} |" in line for line in notice)


def test_facts_in_the_descriptions_hold():
    ridge, macro = datasets.load("ridge_example"), datasets.load("macrodata")
    errors = [0.8, -0.5, 0.4, -0.5, 0.2, 1.9, 1.9, 0.6, -1.5, -0.3]
    np.testing.assert_allclose(ridge.eval("y - 10 - 2 * x1 - 3 * x2"), errors)
    assert macro.loc[0, ["infl", "realint"]].tolist() == [0, 0]
    assert datasets.load("hald_cement").eval("x1 + x2 + x3 + x4").between(95, 100).all()
    np.testing.assert_array_equal(datasets.load("longley"), datasets.load("nist/Longley"))
    y = {k: datasets.load(f"nist/Wampler{k}")["y"] for k in (1, 3, 4, 5)}
    np.testing.assert_array_equal(y[4] - y[1], 100 * (y[3] - y[1]))
    np.testing.assert_array_equal(y[5] - y[1], 10_000 * (y[3] - y[1]))


def test_the_data_page_is_up_to_date():
    stored = (ROOT / "book" / "data.md").read_text("utf-8")
    assert stored == page(), "Run: python -m tools.data_page book/data.md"


def test_importing_leaves_the_heavy_packages_alone():
    heavy = {"python_calamine", "charset_normalizer", "matplotlib", "scipy", "formulaic"}
    code = f"import sys, solutions.datasets; print({heavy} & set(sys.modules))"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout.strip() == "set()"
