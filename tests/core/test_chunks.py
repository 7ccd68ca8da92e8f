import os
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from solutions import RegressionError, RegressionWarning, anova, datasets, ols, ols_chunks, vif
from tests.core.cases import FORMULAS


def pieces(table, size):
    return (table.iloc[i : i + size] for i in range(0, len(table), size))


def assert_same(fit, expected):
    pd.testing.assert_frame_equal(fit.coef_table(), expected.coef_table(), rtol=1e-9, atol=0)
    for field in ["nobs", "sigma", "rsquared", "fvalue", "llf"]:
        assert_allclose(getattr(fit, field), getattr(expected, field), rtol=1e-9)
    assert fit.notes == expected.notes


@pytest.mark.filterwarnings("ignore:Dropped")
@pytest.mark.parametrize("name", FORMULAS)
def test_chunks_agree_with_ols_on_the_bundled_data(name):
    table = datasets.load(name)
    fit = ols_chunks(FORMULAS[name], pieces(table, len(table) // 3))
    assert_same(fit, ols(FORMULAS[name], table))


@pytest.mark.parametrize(
    "formula",
    [
        "y ~ x * g",
        "y ~ 0 + g + g:z",
        "y ~ C(g, Helmert) * C(x > 90)",
        "y ~ g:C(z > 0)",
        "y ~ 1",
        "y ~ .",
    ],
)
def test_the_baseline_may_come_last(data, formula):
    data = data.sort_values("g", ascending=False).assign(w=np.resize([1, 0, 2.5, 4], 40))
    fit, expected = (
        ols_chunks(formula, pieces(data, 6), weights="w"),
        ols(formula, data, weights="w"),
    )
    assert_same(fit, expected)
    assert_allclose(
        fit.predict(data, "confidence"),
        expected.predict(data, "confidence", warn_extrapolation=False),
    )


def test_one_row_at_a_time_with_a_timestamp(data):
    fit = ols_chunks("y ~ x + g", pieces(data.assign(x=data["x"] + 1.7e12), 1))
    expected = smf.ols("y ~ x + g", data).fit()
    assert_allclose(fit.tvalues[1:], expected.tvalues[fit.tvalues.index[1:]], rtol=1e-9)


def test_categories_may_differ_between_chunks(data):
    data["g"] = data["g"].map({"a": 10, "b": 2, "c": 30})
    parts = [part.astype({"g": "category"}) for part in pieces(data.sort_values("g"), 9)]
    assert_same(ols_chunks("y ~ g", parts), ols("y ~ g", data.astype({"g": "category"})))


def test_functions_of_the_factor_need_no_rows(data):
    fit, expected = ols_chunks("y ~ x + g", pieces(data, 9)), ols("y ~ x + g", data)
    assert_allclose(anova(fit), anova(expected))
    assert_allclose(vif(fit), vif(expected))


def test_empty_and_all_missing_chunks_are_counted(data):
    parts = [data.head(0), data.head(3).assign(g=np.nan), data]
    with pytest.warns(RegressionWarning, match="Dropped 3 of 43 rows for missing values in 'g'"):
        assert ols_chunks("y ~ g", parts).nobs == 40
    with pytest.raises(RegressionError, match=r"chunk 2.*'g'.*row 'r0'"):
        ols_chunks("y ~ g", parts, missing="raise")


@pytest.mark.parametrize(
    ("formula", "chunks", "message"),
    [
        ("y ~ scale(x)", lambda d: [d], "whole column"),
        ("y ~ poly(x, 2)", lambda d: [d], "whole column"),
        ("I(y - y.mean()) ~ x", lambda d: [d], "whole column"),
        ("y ~ x", lambda d: [], "0 chunks"),
        ("y ~ x", lambda d: [d.head(0)], "0 rows"),
        ("y ~ x", lambda d: "file.csv", "iterable of DataFrames"),
        ("y ~ x", lambda d: [d, d.drop(columns="x")], "chunk 2.*no column 'x'"),
        ("y ~ x", lambda d: [d, d.assign(x="oops")], "numbers in some chunks and labels"),
        ("y ~ x", lambda d: [d.astype({"x": str})], "stored as text"),
        ("y ~ log(x)", lambda d: [d, d.assign(x=0)], r"chunk 2: log\(x\).*'r0'"),
        ("y ~ x + I(2 * x)", lambda d: [d, d], r"= 2\*x"),
    ],
)
def test_refusals(data, formula, chunks, message):
    with pytest.raises(RegressionError, match=message):
        ols_chunks(formula, chunks(data))


def test_memory_does_not_grow_with_the_number_of_chunks(data):
    def peak(count):
        chunks = (
            data.sample(20_000, replace=True, random_state=i, ignore_index=True)
            for i in range(count)
        )
        tracemalloc.start()
        ols_chunks("y ~ log(x) + g", chunks)
        highest = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return highest

    peak(1)  # The first fit also imports formulaic.
    assert peak(30) < 1.3 * peak(3)


def test_a_dask_cluster_does_the_work(data):
    dd = pytest.importorskip("dask.dataframe")
    distributed = pytest.importorskip("distributed")
    data = data.sort_values("g", ascending=False).reset_index(drop=True)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(n_workers=2, processes=True, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        workers = client.run(os.getpid)
        assert len(set(workers.values()) - {os.getpid()}) == 2
        frame = dd.from_pandas(data, npartitions=7)
        with distributed.get_task_stream(client) as stream:
            fit = ols_chunks("y ~ log(x) * g", frame)
        with pytest.raises(RegressionError, match="not a finite number"):
            ols_chunks("y ~ log(z)", frame)
    reads = [task for task in stream.data if str(task["key"]).startswith("read-")]
    assert len(reads) == 7
    assert {task["worker"] for task in reads} <= set(workers)
    assert_same(fit, ols("y ~ log(x) * g", data))


def test_unknown_categories_get_the_baseline_that_dask_gives_them(data):
    import dask.dataframe as dd

    frame = dd.from_pandas(data.assign(g=[*"cb" * 10, *"abcd" * 5]), npartitions=4, sort=False)
    frame = frame.astype({"g": "category"})
    fit = ols_chunks("y ~ g", frame)
    assert list(fit.params.index) == ["Intercept", "g[T.c]", "g[T.a]", "g[T.d]"]
    assert_same(fit, ols("y ~ g", frame.compute()))
