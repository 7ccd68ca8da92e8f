"""Each type of column keeps its meaning in a formula. The data are simulated."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from solutions import (
    DataError,
    ExtrapolationWarning,
    FormulaError,
    RegressionWarning,
    extrapolation,
    ols,
    ols_chunks,
)


@pytest.fixture
def table(data):
    days = pd.date_range("2019-12-01", periods=40, freq="5D", tz="Asia/Shanghai")
    return data.assign(
        b=data["z"] > 0,
        c=data["x"] > 90,
        maybe=(data["z"] > 0).astype("boolean").where(data["x"] > 90),
        dose=np.resize([0.1, 0.3, 0.7, 0.3], 40).astype("float32"),
        unit=np.resize(10**17 + np.array([0, 1, 2, 1001]), 40),
        o=pd.Categorical(np.resize(["lo", "hi", "mid"], 40), ["no", "lo", "mid", "hi"], True),
        day=days,
        end=days + pd.to_timedelta(data["x"].to_numpy(), unit="h"),
        wait=pd.to_timedelta(data["x"], unit="h"),
    )


@pytest.mark.parametrize(
    ("term", "column"),
    [
        ("I(~b)", lambda t: ~t.b),
        ("I(not b)", lambda t: ~t.b),
        ("I(b & c)", lambda t: t.b & t.c),
        ("I(b or c)", lambda t: t.b | t.c),
        ("I(b + c)", lambda t: t.b.astype(int) + t.c),
        ("I(b == True)", lambda t: t.b),
        ("np.add(x > 90, z > 0)", lambda t: t.b.astype(int) + t.c),
        ("I(x.between(3, 90) + g.isin(['a']))", lambda t: t.x.between(3, 90) * 1 + (t.g == "a")),
        ("I(dose > 0.3)", lambda t: t.dose > 0.5),
        ("I(dose == 0.3)", lambda t: (t.dose > 0.2) & (t.dose < 0.5)),
        ("I(10 * dose > 3)", lambda t: t.dose > 0.5),
        ("dose.between(0.1, 0.3)", lambda t: t.dose < 0.5),
        ("dose.isin([0.1])", lambda t: t.dose < 0.2),
        (f"I(unit == {10**17 + 1})", lambda t: t.unit == 10**17 + 1),
        (f"unit.isin([{10**17 + 2}])", lambda t: t.unit == 10**17 + 2),
        ("I(unit % 10)", lambda t: t.unit % 10),
        ("I(unit - unit.min())", lambda t: t.unit - 10**17),
        ("I(unit * unit / 1e34 * x)", lambda t: t.x),
        ("maybe.fillna(False)", lambda t: t.b & t.c),
        ("I(~maybe.fillna(True) * x)", lambda t: (~t.b & t.c) * t.x),
        ("b.map({True: 5, False: 2})", lambda t: 2 + 3 * t.b),
        ("I(maybe | ~c)", lambda t: t.b | ~t.c),
        ("I(maybe & c)", lambda t: t.b & t.c),
        ("dose.astype('category').cat.codes", lambda t: np.resize([0, 1, 2, 1], 40)),
        ("I(o >= 'mid')", lambda t: t.o != "lo"),
        ("I('mid' > o)", lambda t: t.o == "lo"),
        ("o.between('no', 'mid')", lambda t: t.o != "hi"),
        ("I(day >= '2020-01-05')", lambda t: np.arange(40) >= 7),
        ("day.between('2019-12-06', '2019-12-16')", lambda t: np.isin(np.arange(40), [1, 2, 3])),
        ("day.dt.month", lambda t: t.day.dt.month),
        ("I(end - day)", lambda t: t.x / 24),
        ("I(wait > '36h')", lambda t: t.x > 36),
        ("wait.dt.total_seconds()", lambda t: t.x * 3600),
        ("I(x.astype(int) ** -1)", lambda t: 1 / t.x),
        ("g.map({'a': 1, 'b': 5, 'c': 2})", lambda t: t.g.map({"a": 1, "b": 5, "c": 2})),
        (
            "np.interp(x, [0, 99, 200], [0, 1, 0])",
            lambda t: np.interp(t.x, [0, 99, 200], [0, 1, 0]),
        ),
    ],
)
def test_an_expression_is_the_column_that_pandas_computes(table, term, column):
    x = np.asarray(column(table), dtype=float)
    line, fit = np.polyfit(x, table["y"], 1), ols(f"y ~ {term}", table)
    assert_allclose(fit.params, line[::-1], rtol=1e-7)
    assert_allclose(fit.predict(table.iloc[[7, 2]])["fit"], np.polyval(line, x[[7, 2]]))


def test_levels_are_known_again_under_another_type(table):
    means = table.groupby("dose")["y"].mean().to_numpy()
    assert_allclose(ols("y ~ C(dose)", table).predict({"dose": [0.1, 0.7]})["fit"], means[[0, 2]])
    coded = table.assign(k=np.resize(["1", "2"], 40))
    for formula in ("y ~ k", "y ~ I(k == '1')"):
        assert_allclose(ols(formula, coded).predict({"k": [1.0]})["fit"], table["y"][::2].mean())
        with pytest.raises(DataError, match="level 3"):
            ols(formula, coded).predict({"k": [3.0]})
    ordered = ols("y ~ I(o > 'lo')", table)
    assert_allclose(ordered.predict({"o": ["hi"]})["fit"], table["y"][table["o"] > "lo"].mean())
    with pytest.raises(DataError, match="level 'top'"):
        ordered.predict({"o": ["top"]})


def test_new_dates_are_read_in_the_time_zone_of_the_fit(table):
    fit = ols("y ~ day.dt.day", table)
    moved = table.assign(day=table["day"].dt.tz_convert("UTC"))
    assert_allclose(fit.predict(moved)["fit"], fit.fittedvalues)
    local, fit = table.assign(day=table["day"].dt.tz_localize(None)), ols("y ~ day", table)
    assert_allclose(fit.predict(local)["fit"], fit.fittedvalues)
    with pytest.raises(DataError, match="time zone"):
        ols("y ~ day", local).predict(table)
    with pytest.raises(DataError, match="dates in Asia/Shanghai in some chunks"):
        ols_chunks("y ~ day.dt.day", [table, moved])


@pytest.mark.filterwarnings("ignore:Dropped 1 of")
@pytest.mark.parametrize("term", ["unit.diff()", "I(unit != unit.shift(1))", "unit.duplicated()"])
def test_long_codes_are_not_rounded_across_rows(table, term):
    short = table.assign(unit=np.repeat([0, 1, 3, 40, 41], 8))
    long = short.assign(unit=short["unit"] + 10**17)
    assert_allclose(ols(f"y ~ {term}", long).params, ols(f"y ~ {term}", short).params)


def test_a_filled_lag_warns_that_new_rows_lack_their_past(table):
    fit = ols("y ~ b.shift(1, fill_value=False)", table)
    assert_allclose(fit.params, np.polyfit([0, *table["b"][:-1]], table["y"], 1)[::-1])
    with pytest.warns(RegressionWarning, match="within the new rows"):
        fit.predict({"b": [not table["b"].iloc[0], True]})


def test_long_codes_that_are_already_floats_get_a_warning(table):
    with pytest.warns(RegressionWarning, match="rounded to the same"):
        ols("y ~ C(unit)", table.astype({"unit": float}))


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("I(g > 'a')", "no order"),
        ("I(o > 'top')", "no level 'top'"),
        ("I(g == 1)", "text with a number"),
        ("I(x == '1')", "text with a number"),
        ("x.isin(['1'])", "text with a number"),
        ("I(day > '01/02/2020')", "year first"),
        ("x.dt.year", "column of dates"),
        ("I((end - day).dt.days)", "already count days"),
        ("I(g + '_' + g)", "write g:h"),
        ("I(x & z)", "true and false"),
    ],
)
def test_a_type_is_not_taken_for_another(table, term, message):
    with pytest.raises(FormulaError, match=message):
        ols(f"y ~ {term}", table)


@pytest.mark.parametrize("right", ["0 + b", "b / x", "x:b", "0 + x + b", "g + g:b:x + b"])
def test_true_and_false_warn_where_a_factor_would_get_both_columns(table, right):
    with pytest.warns(RegressionWarning, match=r"C\(b\)"):
        single = ols(f"y ~ {right}", table)
    assert len(ols(f"y ~ {right.replace('b', 'C(b)')}", table).params) > len(single.params)


@pytest.mark.parametrize("right", ["b", "b * x", "x + x:b", "0 + g + b", "g / b", "b * c"])
def test_and_elsewhere_are_the_same_model_as_the_factor(table, right):
    with warnings.catch_warnings(action="error"):
        single = ols(f"y ~ {right}", table)
    factor = ols(f"y ~ {right.replace('b', 'C(b)')}", table)
    assert_allclose(single.fittedvalues, factor.fittedvalues)


@pytest.mark.parametrize(
    "term", ["ns(x, df=4)", "bs(x, df=5)", "cr(x, df=3, constraints='center')"]
)
@pytest.mark.parametrize("side", [-1, 1])
def test_a_spline_warns_just_beyond_its_range(table, term, side):
    edge = table["x"].max() if side > 0 else table["x"].min()
    fit = ols(f"y ~ {term}", table)
    with pytest.warns(ExtrapolationWarning, match=r"1 new row \(1\): outside the range"):
        fit.predict({"x": [100, edge + side * 0.01]})
    with warnings.catch_warnings(action="error"):
        assert fit.predict({"x": edge + side}, warn_extrapolation=False).notna().all().item()


@pytest.mark.parametrize("term", ["ns(x, df=5)", "bs(x, df=5)", "poly(x, 4)"])
def test_a_curve_is_inside_its_range_between_the_data(table, term):
    grid = {"x": np.linspace(table["x"].min(), table["x"].max(), 500)}
    assert not extrapolation(ols(f"y ~ {term}", table), grid)["outside"].any()
