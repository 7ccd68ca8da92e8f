"""The effect plot draws the model's own predictions."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from solutions import RegressionError, ols, ols_xy, plots


def test_the_curve_and_band_are_those_of_statsmodels(data):
    formula = "y ~ x + I(x**2) + z"
    ax = plots.effect(ols(formula, data), "x", alpha=0.1)
    x, y = ax.lines[0].get_xydata().T
    new = pd.DataFrame({"x": x, "z": data.z.mean()})
    wanted = smf.ols(formula, data).fit().get_prediction(new)
    assert (x[0], x[-1]) == (data.x.min(), data.x.max())
    np.testing.assert_allclose(y, wanted.predicted_mean)
    band = pd.DataFrame(ax.collections[0].get_paths()[0].vertices).groupby(0)[1]
    np.testing.assert_allclose(band.agg(["min", "max"]), wanted.conf_int(alpha=0.1))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x", "Fitted mean of y")


def test_by_draws_the_line_of_each_level_and_without_it_their_average(data):
    fit = ols("y ~ log(x) * g", data)
    ax, average = plots.effect(fit, "x", "g"), plots.effect(fit, "log(x)").lines[0]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["a", "b", "c"]
    for line, (_, own) in zip(ax.lines, data.groupby("g"), strict=True):
        wanted = np.polyval(np.polyfit(np.log(own.x), own.y, 1), np.log(line.get_xdata()))
        np.testing.assert_allclose(line.get_ydata(), wanted)
    np.testing.assert_allclose(average.get_ydata(), np.mean([e.get_ydata() for e in ax.lines], 0))


def test_a_factor_gets_its_means_and_a_numeric_by_its_quartiles(data):
    ax = plots.effect(ols("y ~ g", data), "g")
    np.testing.assert_allclose(ax.lines[0].get_ydata(), data.groupby("g").y.mean())
    ax = plots.effect(ols("y ~ g * x", data), "g", "x")
    shown = [float(text.get_text()) for text in ax.get_legend().get_texts()]
    assert shown == list(np.quantile(data.x, [0.25, 0.5, 0.75]))


def test_dates_durations_and_arrays_give_the_same_curve(data):
    wanted = plots.effect(ols("y ~ x + z", data), "x").lines[0].get_ydata()
    days = pd.to_timedelta(data.x, unit="D")
    dated = [data.assign(x=x) for x in (days, pd.Timestamp("2020-01-01", tz="UTC") + days)]
    for fit in (*(ols("y ~ x + z", each) for each in dated), ols_xy(data[["x", "z"]], data.y)):
        np.testing.assert_allclose(plots.effect(fit, "x").lines[0].get_ydata(), wanted)


@pytest.mark.filterwarnings("error")
def test_names_stay_text(data):
    odd = data.assign(g="_$" + data.g).rename(columns={"x": "收入（元）", "g": "$x_1$ $"})
    ax = plots.effect(ols("y ~ `收入（元）` * `$x_1$ $`", odd), "收入（元）", "$x_1$ $")
    ax.figure.savefig(io.BytesIO())
    assert ax.get_xlabel() == "收入（元）"
    assert len(ax.get_legend().get_texts()) == 3


@pytest.mark.parametrize(
    ("names", "message"), [(["xx"], "Did you mean 'x'"), (["y"], "no variable"), ("xx", "another")]
)
def test_a_refusal_opens_no_figure(data, names, message):
    with pytest.raises(RegressionError, match=message):
        plots.effect(ols("y ~ x + g", data), *names)
    assert not plt.get_fignums()
