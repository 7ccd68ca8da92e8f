"""Descriptive statistics, and the report in Word, in JSON and on a narrow encoding."""

import io
import json
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from benchmarks.planted import FORMULA, simulate
from solutions import RegressionError, analyze, datasets, regression_table
from tests.report.released.freeze import records
from tests.report.snippets import run, run_all

pytestmark = pytest.mark.filterwarnings("ignore::solutions.common.errors.RegressionWarning")

NAMES = {"y": "收入（元）", "a": "<script>", "b": "a_b & 50%", "c": "=SUM(A1)"}
SENTENCES = {"headline", "notes", "statement", "evidence", "advice", "code"}


def awkward():
    data = simulate("outlier", 40, 0).rename(columns=NAMES, index="bell\x07{}".format)
    return data, analyze("`收入（元）` ~ .", data)


def test_the_report_begins_with_each_variable_as_it_stands_in_the_table():
    data = simulate("nothing", 60, 0).assign(
        score=np.resize([1, 2, 3, 4, 5, -3], 60),
        g=np.resize(["north", "south", "south", None], 60),
        day=pd.date_range("2020-03-01", periods=60),
    )
    data.loc[[1, 2], "y"] = np.nan
    report = analyze("y ~ I(a**2) + score + g + day", data)
    table, numbers = report.descriptives, ["y", "a", "score"]
    assert table.index.tolist() == [*numbers, "g", "day"]
    assert table[["n", "missing"]].T.to_numpy().tolist() == [[58, 60, 60, 45, 60], [2, 0, 0, 15, 0]]
    expected = data[numbers].describe().loc[["mean", "std", "min", "max"]].T
    assert_allclose(table.loc[numbers, "mean":].astype(float), expected)
    assert table.loc["day", ["min", "max"]].tolist() == ["2020-03-01", "2020-04-29"]
    assert report.levels[["level", "count"]].to_numpy().tolist() == [["north", 15], ["south", 30]]
    text = repr(report)
    assert text.index("Descriptive statistics") < text.index(" -3 ") < text.index("Model\n")
    assert report.to_dict()["descriptives"][2]["min"] == -3


def test_a_number_used_as_a_factor_is_counted_and_many_levels_are_summed():
    report = analyze("y ~ C(k)", simulate("nothing", 60, 0).assign(k=np.arange(60) % 20 * 1.0))
    assert report.levels["level"].tolist() == [str(k) for k in range(20)]
    assert "9 more levels 27 45.0%" in " ".join(repr(report).split())


def assert_only_gains(new, old):
    if isinstance(old, dict):
        for key, value in old.items():
            if key == "findings":  # Their order and their verdicts are advice, not format.
                keys = {finding["topic"]: set(finding) for finding in new[key]}
                assert all(set(finding) <= keys[finding["topic"]] for finding in value)
            elif key in SENTENCES:
                assert type(new[key]) is type(value)
            else:
                assert_only_gains(new[key], value)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_only_gains(*pair)
    else:
        assert type(new) is type(old)
        assert new == (pytest.approx(old, rel=1e-7, abs=0) if isinstance(old, float) else old)


def test_the_json_of_the_last_release_only_gains_keys():
    released = Path(__file__).with_name("released") / "reports.json"
    assert_only_gains(records(), json.loads(released.read_text("ascii")))


def test_word_has_real_tables_the_plots_and_users_text_as_text(tmp_path):
    docx = pytest.importorskip("docx")
    _, report = awkward()
    report.save(tmp_path / "r.docx")
    document = docx.Document(tmp_path / "r.docx")
    first, second = ([[c.text for c in row.cells] for row in t.rows] for t in document.tables[:2])
    assert [row[0] for row in first[1:]] == list(NAMES.values())
    assert_allclose([float(row[1]) for row in second[1:]], report.fit.params, rtol=5e-4)
    assert len(document.inline_shapes) == 9
    paragraphs = [paragraph.text for paragraph in document.paragraphs]
    assert report.finding("influence").code in paragraphs
    assert all(any(f.statement in text for text in paragraphs) for f in report.findings)


def test_without_python_docx_the_error_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "docx", None)
    with pytest.raises(RegressionError, match=r"regbook\[word\]"):
        awkward()[1].save(tmp_path / "r.docx")


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("gbk", ["R^2 =", "收入（元）"]),
        ("cp1252", ["R² =", r"\u6536"]),
        ("ascii", ["R^2 =", " * "]),
    ],
)
def test_printing_suits_the_terminal(monkeypatch, encoding, words):
    data, report = awkward()
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    print(report, regression_table(report), report.fit, *report.findings, flush=True)
    text = stream.buffer.getvalue().decode(encoding)
    assert all(word in text for word in words)
    assert not any(escape in text for escape in (r"\xb2", r"\u2013", r"\xd7", r"\xb7"))
    call = next(line for line in text.splitlines() if line.lstrip().startswith("fit = "))
    made = run(f"from solutions import ols\n{call.strip()}\nprint(fit)", data=data)
    assert made["fit"].formula == report.fit.formula


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
@pytest.mark.parametrize("fault", ["panel", "random walks", "outlier"])
def test_the_tables_of_other_libraries(library, fault):
    module, data = pytest.importorskip(library), simulate(fault, 60, 0)
    other = module.from_pandas(data) if library == "polars" else module.Table.from_pandas(data)
    report, expected = analyze(FORMULA, other, predict=other), analyze(FORMULA, data, predict=data)
    assert report.structure == expected.structure
    assert [f.evidence for f in report.findings] == [f.evidence for f in expected.findings]
    assert run_all(report, data=other)


def test_a_departure_that_stays_detectable_is_not_said_to_fade():
    rng = np.random.default_rng(0)
    data = pd.DataFrame({"x": rng.normal(size=400), "y": rng.uniform(-1, 1, 400)})
    data.loc[5, "y"] = 7
    rest = analyze("y ~ x", data.drop(index=5)).tests["shapiro_wilk"].pvalue
    assert rest < 1e-6
    advice = analyze("y ~ x", data).finding("normality").advice
    assert advice.startswith("The departure is small without 5,")


def test_no_sign_is_never_said_beside_a_small_p_value():
    said = []
    for seed in range(25):
        for finding in analyze(FORMULA, simulate("skewed predictors", 150, seed)).findings:
            shown = re.findall(r"p = (\d[\d.]*\d)", finding.evidence)
            if shown and finding.level == "clear" and finding.topic not in ("influence", "signal"):
                said.append((finding.statement.split()[0], min(map(float, shown))))
    assert min(p for word, p in said if word == "No") >= 0.05
    assert {0.01 <= p <= 0.05 for word, p in said if word == "Any"} == {True}


def test_overlap_that_doubles_an_error_is_not_called_little():
    report = analyze("prestige ~ income + education", datasets.load("duncan"))
    assert report.finding("collinearity").statement == "The predictors overlap moderately."
