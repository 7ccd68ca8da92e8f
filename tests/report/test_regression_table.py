"""Models side by side: the numbers against statsmodels, and users' text as text in each form."""

import html
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
import statsmodels.formula.api as smf

import solutions as s
from solutions import regression_table

JOBS = s.datasets.load("duncan")
SMALL, LARGE = "prestige ~ income", "prestige ~ income + education + type"
NAMES = ["<script>", "a_b & 50%", "=SUM(A1)", "[1]--x", "*\\input{no}$#~^", "收入（元）"]


def cells(table, name):
    """An estimate's row and the one under it."""
    frame = table.to_frame()
    at = frame.index.tolist().index(name)
    return frame.iloc[at].tolist(), frame.iloc[at + 1].tolist()


def awkward(names):
    data = dict(zip(["y", *names], np.random.default_rng(0).normal(size=(9, 30)), strict=False))
    return regression_table({names[1]: s.ols("y ~ .", data)}, title=names[0])


@pytest.mark.parametrize("cov_type", ["classical", "HC3"])
def test_estimates_errors_and_stars_are_those_of_statsmodels(cov_type):
    table = regression_table([s.ols(f, JOBS, cov_type=cov_type) for f in (SMALL, LARGE)])
    for j, formula in enumerate((SMALL, LARGE)):
        witness = smf.ols(formula, JOBS).fit(
            cov_type=cov_type.replace("classical", "nonrobust"), use_t=True
        )
        for name, estimate in witness.params.items():
            stars = "*" * sum(witness.pvalues[name] < level for level in (0.05, 0.01, 0.001))
            upper, lower = cells(table, name)
            assert (upper[j], lower[j]) == (f"{estimate:.3f}{stars}", f"({witness.bse[name]:.3f})")
        facts = table.to_frame().iloc[:, j]
        assert (facts["Observations"], facts["R²"]) == ("45", f"{witness.rsquared:.3f}")
    assert cells(table, "education")[0][0] == ""
    assert ("HC3" in str(table)) == (cov_type == "HC3")


@pytest.mark.filterwarnings("ignore:There are only")
def test_a_clustered_fit_shows_its_own_errors_and_its_clusters():
    data = JOBS.assign(g=np.arange(45) % 9)
    witness = smf.ols(SMALL, data).fit(cov_type="cluster", cov_kwds={"groups": data["g"]})
    table = regression_table([s.ols(SMALL, data), s.ols(SMALL, data, cluster="g")])
    assert cells(table, "income")[1][1] == f"({witness.bse['income']:.3f})"
    assert table.to_frame().iloc[-3:, 1].tolist() == ["CR1", "g", "9"]


def test_what_stands_under_an_estimate():
    fit, witness = s.ols(LARGE, JOBS), smf.ols(LARGE, JOBS).fit()
    expected = {
        "t": f"({witness.tvalues['type[T.wc]']:.2f})",
        "pvalue": f"({witness.pvalues['type[T.wc]']:.3f})",
        "interval": "[{:.1f}, {:.1f}]".format(*witness.conf_int().loc["type[T.wc]"]),
    }
    for below, text in expected.items():
        table = regression_table(fit, below=below, digits=1, stars=None)
        assert cells(table, "type[T.wc]") == (["-14.7"], [text])


@pytest.mark.parametrize("unit", [1e-12, 1e-3, 1e2, 1e4, 1e6, 1e12])
def test_no_unit_rounds_a_coefficient_to_nothing(unit):
    witness = smf.ols(SMALL, JOBS).fit()
    table = regression_table(s.ols(SMALL, JOBS.assign(income=JOBS["income"] * unit)))
    shown = [float(row[0].strip("*()")) * unit for row in cells(table, "income")]
    assert shown == pytest.approx([witness.params["income"], witness.bse["income"]], rel=0.05)


def test_other_kinds_of_fit_say_what_they_are():
    fit = s.ols(SMALL, JOBS)
    fits = [s.newey_west(fit), s.gls_ar1(fit), s.huber(fit), s.ridge(SMALL, JOBS, 0.1)]
    fits += [s.restricted_ols(fit, "income = 1"), s.stepwise(LARGE, JOBS)]
    table = regression_table([*fits, s.multivariate_ols("prestige + education ~ income", JOBS)])
    frame, (upper, lower) = table.to_frame(), cells(table, "income")
    methods = ["OLS", "GLS, AR(1)", "Huber", "Ridge regression", "restricted"]
    assert frame.loc["Method"].tolist()[:5] == methods
    assert frame.loc["Standard errors"].iloc[0] == "Newey-West"
    assert frame.iloc[0].tolist()[-2:] == ["prestige", "education"]
    assert (upper[3].count("*"), lower[3], upper[4], lower[4]) == (0, "", "1.000", "(fixed)")
    assert "p-values are too small" in str(table)


def test_terms_can_be_labelled_or_shown_as_yes_and_no():
    fits = [s.ols(SMALL, JOBS), s.ols("prestige ~ income + C(type)", JOBS)]
    table = regression_table(fits, omit="type", labels={"income": "Pay", "C(type)": "Type effects"})
    assert table.to_frame().loc["Type effects"].tolist() == ["No", "Yes"]
    assert "Pay" in str(table)
    assert "T.wc" not in str(table)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fits": []}, "at least one"),
        ({"fits": [JOBS]}, "not a DataFrame"),
        ({"fits": SMALL}, "not a str"),
        ({"omit": "incom"}, "Did you mean 'income'"),
        ({"labels": {"incom": "x"}}, "Did you mean 'income'"),
        ({"stars": [5]}, "between 0 and 1"),
        ({"stars": True}, "between 0 and 1"),
        ({"below": "sd"}, "one of"),
        ({"digits": -1}, "whole number"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(s.RegressionError, match=words):
        regression_table(**{"fits": s.ols(SMALL, JOBS)} | options)


def test_names_stay_text_in_a_page(tmp_path):
    awkward(NAMES).save(tmp_path / "t.html")
    page = (tmp_path / "t.html").read_text("utf-8")
    assert "<script" not in page
    assert set(NAMES) <= {html.unescape(text) for text in re.findall(">([^<]+)</th>", page)}


def test_names_stay_text_in_a_real_word_table(tmp_path):
    docx = pytest.importorskip("docx")
    awkward([*NAMES, "bell\x07"]).save(tmp_path / "t.docx")
    (table,) = docx.Document(tmp_path / "t.docx").tables
    assert {*NAMES, "bell\\x07"} <= {cell.text for cell in table.columns[0].cells}


def test_without_python_docx_the_error_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "docx", None)
    with pytest.raises(s.RegressionError, match=r"regbook\[word\]"):
        awkward(NAMES).save(tmp_path / "t.docx")
    assert not list(tmp_path.iterdir())


def test_names_are_escaped_for_latex():
    starts = [line.split(" & $")[0] for line in awkward(NAMES).to_latex().splitlines()]
    assert {r"\textless{}script\textgreater{}", r"a\_b \& 50\%", "{[}1]-{}-x"} <= set(starts)
    assert r"{*}\textbackslash{}input\{no\}\$\#\textasciitilde{}\textasciicircum{}" in starts


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_compiles_with_no_package(tmp_path):
    awkward(NAMES[:-1]).save(tmp_path / "t.tex")
    (tmp_path / "m.tex").write_text(
        r"\documentclass{article}\begin{document}\input{t}\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "m.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
