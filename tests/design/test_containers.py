"""One simulated table, in every container and type, gives every method the same results."""

import collections
import datetime
import decimal
import random

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

import solutions as s

pytestmark = pytest.mark.filterwarnings("ignore::solutions.RegressionWarning")

LEVELS = ["low", "mid", "high"]
START = datetime.datetime(2020, 1, 1)
FORMULA = "y ~ x + k + b + g + o + I(o > 'low'):x + C(unit) + day + wait + I(x > 0.25)"


def simulate(seed, n=60):
    """Columns as lists, with None for missing. Each x is exact in float32."""
    rng = np.random.default_rng(seed)
    table = {
        "y": rng.normal(size=n).tolist(),
        "x": (rng.integers(-16, 16, n) / 8).tolist(),
        "k": rng.integers(0, 100, n).tolist(),
        "b": (rng.random(n) < 0.5).tolist(),
        "g": rng.choice(["南", "b", "A"], n).tolist(),
        "o": rng.choice(LEVELS, n).tolist(),
        "unit": (10**17 + rng.integers(0, 3, n)).tolist(),
        "day": [START + datetime.timedelta(int(d)) for d in rng.integers(0, 900, n)],
        "wait": [datetime.timedelta(hours=int(h)) for h in rng.integers(0, 99, n)],
    }
    for values in table.values():
        if rng.random() < 0.5:
            values[rng.integers(n)] = None
    return table


def by_hand(table):
    """The coefficients of FORMULA, and its fitted values with NaN in incomplete rows."""
    rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]

    def columns(r):
        dummies = [r["g"] == "b", r["g"] == "南", r["o"] == "mid", r["o"] == "high"]
        units = [r["unit"] == 10**17 + j for j in (1, 2)]
        times = [(r["day"] - datetime.datetime(1970, 1, 1)).days, r["wait"].total_seconds() / 86400]
        rest = [r["x"] > 0.25, r["x"] * (r["o"] != "low")]
        return [1, r["x"], r["k"], r["b"], *dummies, *units, *times, *rest]

    whole = [r for r in rows if None not in r.values()]
    b = np.linalg.lstsq(np.array([columns(r) for r in whole], float), [r["y"] for r in whole])[0]
    return b, [np.nan if None in (r | {"y": 0}).values() else columns(r) @ b for r in rows]


def arrow(kind):
    return lambda v: pd.arrays.ArrowExtensionArray(pa.array(v, kind))


def typed(dtype):
    return lambda v: pd.array(v, dtype=dtype)


def objects(convert):
    return lambda v: pd.Series([x if x is None else convert(x) for x in v], dtype=object)


def ordered_dictionary(values):
    return pd.arrays.ArrowExtensionArray(pa.array(pd.Categorical(values, LEVELS, ordered=True)))


def nan_inside_arrow(values):
    return pd.arrays.ArrowExtensionArray(pa.array(np.array(values, float), from_pandas=False))


REALS = [typed(t) for t in ("float64", "Float64")] + [arrow(pa.float64()), objects(float)]
REALS += [nan_inside_arrow, lambda v: pd.arrays.SparseArray(np.array(v, float))]
TYPES = {
    "y": REALS,
    "x": [
        *REALS,
        typed("float32"),
        typed("Float32"),
        arrow(pa.float32()),
        objects(decimal.Decimal),
    ],
    "k": [*REALS[:2], typed("Int8"), typed("UInt16"), arrow(pa.int32()), objects(int)],
    "b": [typed("boolean"), arrow(pa.bool_()), objects(bool), objects(np.bool_)],
    "g": [typed("string"), typed("string[pyarrow]"), arrow(pa.large_string()), typed("category")],
    "o": [typed(pd.CategoricalDtype(["none", *LEVELS], ordered=True)), ordered_dictionary],
    "unit": [typed("Int64"), typed("UInt64"), arrow(pa.int64()), objects(int)],
    "day": [
        *(typed(f"datetime64[{unit}]") for unit in ("s", "ns", "us, UTC")),
        arrow(pa.timestamp("ms")),
        arrow(pa.date32()),
        objects(datetime.datetime.date),
    ],
    "wait": [typed("timedelta64[ns]"), arrow(pa.duration("s")), objects(lambda x: x)],
}


def as_polars(table):
    return pl.DataFrame(table, schema_overrides={"o": pl.Enum(LEVELS), "g": pl.Categorical})


CONTAINERS = {
    "pandas": lambda t: pd.DataFrame({name: TYPES[name][0](v) for name, v in t.items()}),
    "dict": lambda t: t | {"o": pd.Categorical(t["o"], LEVELS, ordered=True)},
    "polars": as_polars,
    "dict of polars": lambda t: as_polars(t).to_dict(),
    "arrow": lambda t: pa.table(t | {"o": pa.array(pd.Categorical(t["o"], LEVELS, True))}),
    "arrow batch": lambda t: CONTAINERS["arrow"](t).to_batches()[0],
    "dict of arrow": lambda t: dict(zip(t, CONTAINERS["arrow"](t).columns, strict=True)),
}


def backwards(table):
    return dict(reversed(table.items()))


@pytest.mark.parametrize("seed", range(30))
def test_any_pandas_types_give_the_fit_and_predictions_worked_out_by_hand(seed):
    table, rng = simulate(seed), random.Random(seed)

    def stored(table):
        return pd.DataFrame({n: rng.choice(TYPES[n])(v) for n, v in table.items()})

    params, fitted = by_hand(table)
    fit = s.ols(FORMULA, stored(table))
    assert_allclose(fit.params, params, rtol=1e-7, atol=1e-9)
    assert_allclose(fit.predict(stored(backwards(table)))["fit"], fitted, atol=1e-8)


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize("seed", range(3))
def test_any_container_does_too(container, seed):
    table = simulate(seed)
    params, fitted = by_hand(table)
    fit = s.ols(FORMULA, CONTAINERS[container](table))
    assert_allclose(fit.params, params, rtol=1e-7, atol=1e-9)
    for store in [dict, *CONTAINERS.values()]:
        assert_allclose(fit.predict(store(backwards(table)))["fit"], fitted, atol=1e-8)


@pytest.mark.parametrize("container", CONTAINERS)
def test_chunks_in_any_container(container):
    table = simulate(5)
    parts = [{name: values[i : i + 20] for name, values in table.items()} for i in (0, 20, 40)]
    fit = s.ols_chunks(FORMULA, [CONTAINERS[container](part) for part in parts])
    assert_allclose(fit.params, by_hand(table)[0], rtol=1e-7, atol=1e-9)


METHODS = {
    "ols": s.ols,
    "weighted": lambda f, d: s.ols(f, d, weights=d["w"]),
    "clustered": lambda f, d: s.ols(f, d, cluster=d["c"]),
    "ols_xy": lambda f, d: s.ols_xy(
        d.select(["x", "z"]) if hasattr(d, "select") else d[["x", "z"]], d["y"]
    ),
    "chunks": s.ols_chunks,
    "ridge": lambda f, d: s.ridge(f, d, 1.0),
    "lasso": lambda f, d: s.lasso(f, d, 0.01),
    "lasso_cv": lambda f, d: s.lasso_cv(f, d, folds=d["c"]).fit,
    "pcr": lambda f, d: s.pcr(f, d, 2),
    "pls": lambda f, d: s.pls(f, d, 1),
    "stepwise": lambda f, d: s.stepwise(f, d).fit,
    "best_subsets": lambda f, d: s.best_subsets(f, d).fit,
    "multivariate": lambda f, d: s.multivariate_ols(f"w + {f}", d),
    "huber": lambda f, d: s.huber(s.ols(f, d)),
    "fgls": lambda f, d: s.fgls(s.ols(f, d), "w", data=d),
    "gls_ar1": lambda f, d: s.gls_ar1(s.ols(f, d), time=d["t"]),
    "restricted": lambda f, d: s.restricted_ols(s.ols(f, d), "x = 1"),
}


@pytest.mark.parametrize("store", [pl.from_pandas, pa.Table.from_pandas])
@pytest.mark.parametrize("formula", ["y ~ x + z", "y ~ x + z + g"])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_takes_other_frames_and_matches_their_columns_by_name(
    data, method, formula, store
):
    data = data.assign(w=data["x"] / 50, c=np.arange(40) % 8, t=range(40)).reset_index(drop=True)
    expected = METHODS[method](formula, data).predict(data[:5])
    found = METHODS[method](formula, store(data)).predict(store(data.iloc[:5, ::-1]))
    assert_allclose(found, expected)


def test_whatever_has_names_is_matched_by_them(data):
    fit = s.ols("y ~ x + z", data)
    expected = np.linalg.lstsq(data.assign(one=1)[["one", "x", "z"]], data["y"])[0] @ [1, 50, 2]
    row = collections.namedtuple("Row", "z x")(2.0, 50.0)
    records = np.array([tuple(row)], dtype=[("z", float), ("x", float)])
    for new in (row, [row], [row._asdict()], records, pd.Series(row._asdict())):
        assert_allclose(fit.predict(new)["fit"], expected)
    with pytest.raises(s.DataError, match="no column 'x'"):
        s.ols("y ~ x", data).predict(pl.Series("z", [1.0]))


def test_a_foreign_frame_brings_its_weights_to_a_prediction_interval(data):
    fit = s.ols("y ~ z", data, weights="x")
    expected = fit.predict(data[:3], "prediction", weights=data["x"][:3])
    assert_allclose(fit.predict(pl.from_pandas(data[:3]), "prediction"), expected)


def test_a_lazy_frame_is_refused_with_advice(data):
    with pytest.raises(s.DataError, match=r"collect\(\)"):
        s.ols("y ~ x", pl.from_pandas(data).lazy())


@pytest.mark.parametrize("formula", ["y ~ g", "y ~ C(g)", "y ~ log(g)", "g ~ x"])
def test_a_cell_that_holds_a_list_is_named(data, formula):
    with pytest.raises(s.DataError, match="'g' holds a list in row 'r0'"):
        s.ols(formula, data.assign(g=[[1, 2]] * 40))


def test_the_users_table_can_change_after_the_fit(data):
    fit, expected = s.ols("y ~ log(x) * g", data), s.anova(s.ols("y ~ log(x) * g", data.copy()), 3)
    data.loc[:, "x"] = 1.0
    data.loc[:, "g"] = "a"
    assert_allclose(s.anova(fit, 3), expected)
