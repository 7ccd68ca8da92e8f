"""Awkward fits in every form, users' text as text, and the nine panels."""

import json
import re
import warnings
from html.parser import HTMLParser

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from benchmarks.planted import simulate, warned
from solutions import RegressionWarning, analyze, datasets, ols, plots

pytestmark = pytest.mark.filterwarnings(
    "error",
    "ignore::solutions.common.errors.RegressionWarning",
    "ignore::DeprecationWarning:matplotlib",  # The oldest matplotlib, on its own use of pyparsing.
)

DATA = simulate("nothing", 160, 0).assign(
    exact=lambda d: 1 + 2 * d["a"],
    almost=lambda d: d["exact"] + (d.index == 3),
    constant=5.0,
    twice=lambda d: 2 * d["a"],
    lone=lambda d: d.index == 0,
    many=lambda d: [f"level {i % 70}" for i in d.index],
    time=lambda d: 1.7e9 + 1e3 * d["a"],
    day=pd.date_range("2020", periods=160),
    w=lambda d: (d.index % 4).astype(float),
)
WIDE = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 61))).add_prefix("x")
CASES = {
    "perfect": ("exact ~ a", DATA, {}),
    "perfect but for a row": ("almost ~ a", DATA, {}),
    "constant": ("constant ~ a", DATA, {}),
    "leverage 1": ("y ~ a + lone", DATA, {}),
    "leverage 1, HC3": ("y ~ a + lone", DATA, {"cov_type": "HC3"}),
    "one row": ("y ~ 1", DATA.head(1), {}),
    **{f"{n} rows": ("y ~ a", DATA.head(n), {}) for n in (2, 3, 4, 5)},
    "intercept only": ("y ~ 1", DATA, {}),
    "no intercept": ("y ~ 0 + a + b", DATA, {}),
    "cell means": ("y ~ 0 + many", DATA, {}),
    "many levels": ("y ~ a + many", DATA, {}),
    "60 predictors": ("x0 ~ .", WIDE, {}),
    "aliased": ("y ~ a + twice + b", DATA, {"aliased": "drop"}),
    "dates": ("y ~ time + day", DATA, {"labels": "day"}),
    "zero weights": ("y ~ a * b + bs(c, df=4)", DATA, {"weights": "w"}),
}
DRAWN = ("perfect", "2 rows", "leverage 1, HC3", "intercept only", "cell means")


@pytest.mark.parametrize("case", CASES)
def test_awkward_fits_survive(case):
    formula, data, options = CASES[case]
    report = analyze(formula, data, **options)
    record = json.loads(report.to_json(), parse_constant=pytest.fail)
    assert record["nobs"] == report.augmented()["fitted"].notna().sum()
    assert not re.search(r"\bnan\b|= NaN", repr(report))
    if case in DRAWN:
        assert report.to_html().count("<img") == 9


def test_what_cannot_be_checked_is_not_called_clear():
    report = analyze("exact ~ a", DATA)
    assert [(f.topic, f.level) for f in report.findings] == [("size", "warning")]
    assert "leverage" in warned(analyze("y4 ~ x4", datasets.load("anscombe")))
    assert analyze("y ~ 1", DATA).finding("variance").level == "unchecked"


def test_units_change_no_finding():
    data = simulate("curve", 200, 0)
    moved = data.assign(a=1.7e9 + 1e4 * data["a"], y=1e-9 * data["y"])
    first, second = (analyze("y ~ a + b + c", table) for table in (data, moved))
    assert [f.level for f in first.findings] == [f.level for f in second.findings]
    assert first.finding("mean").evidence == second.finding("mean").evidence


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_users_text_stays_text_and_settings_stay_put():
    names = {
        "y": "收入（元）",
        "a": "<script>alert(1)</script>",
        "b": "$x_1$ $",
        "c": "[/red]{{7*7}}",
    }
    data = simulate("outlier", 40, 0).rename(columns=names)
    data.index = [f"</pre><iframe>$\\oops{i}$\x1b[2J" for i in range(40)]
    settings = dict(mpl.rcParams)
    report = analyze("`收入（元）` ~ .", data.set_axis([s.replace("\x1b", "") for s in data.index]))
    with warnings.catch_warnings(action="error", category=RegressionWarning):  # No missing glyphs.
        pages = [Page(report.to_html()), Page(report._repr_html_())]
    for page in pages:
        assert not page.tags & {"script", "iframe"}
        assert all(name in page.text for name in names.values())
        assert all(link.startswith("data:") for link in page.links)
    assert "data:font/woff;base64," in report.to_html()
    assert "<iframe" not in report.finding("influence")._repr_html_()
    text = repr(analyze("`收入（元）` ~ .", data))
    assert "\x1b" not in text
    assert all(name in text for name in names.values())
    assert dict(mpl.rcParams) == settings
    assert not plt.get_fignums()


def test_the_overview_draws_the_standardised_intervals():
    table = datasets.load("nineteen_rows")
    axes = plots.overview(ols("Y ~ .", table)).axes
    assert len(axes) == 9
    assert axes[7].lines[1].get_xdata().round(3).tolist() == [0.142, 0.355, -0.131, -0.232]
    assert len(plots.overview(ols("x0 ~ .", WIDE)).axes[7].get_yticklabels()) == 12
