"""``regbook report``, and the files that it writes."""

import csv
import json
import os
import shlex
import signal
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from benchmarks.planted import FORMULA, simulate
from solutions import RegressionError, analyze, cli, read_table
from solutions.common.errors import SlowFitWarning
from solutions.io import spreadsheets
from solutions.report import analysis
from tests.report import snippets

pytestmark = pytest.mark.filterwarnings("ignore::solutions.common.errors.RegressionWarning")


@pytest.fixture
def regbook(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)
    data = simulate("nothing", 40, 0).round(3)
    data.loc[4, "a"] = np.nan
    data.to_csv("data.csv", index=False)
    data.tail(3).drop(columns="y").to_csv("new.csv", index=False)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["regbook", "report", *arguments])
        with pytest.raises(SystemExit) as stop, warnings.catch_warnings(action="default"):
            cli.main()
        return stop.value.code, *capsys.readouterr()

    return run


def test_every_output_at_once(regbook):
    flags = "-o out/r.html --json --save s.csv --predict new.csv --save-predictions p.tsv"
    status, out, err = regbook("data.csv", FORMULA, *flags.split())
    record = json.loads(out, parse_constant=pytest.fail)
    assert (status, record["nobs"], len(record["predictions"])) == (0, 39, 3)
    assert err.count("warning: Dropped 1 of 40 rows") == 1
    assert Path("out/r.html").read_text("utf-8").startswith("<!doctype html>")
    saved, original = read_table("s.csv"), pd.read_csv("data.csv")
    pd.testing.assert_frame_equal(saved[original.columns], original)
    assert saved["fitted"].isna().tolist() == [i == 4 for i in range(40)]
    np.testing.assert_allclose(read_table("p.tsv")["fit"], saved["fitted"].tail(3))


def test_text_goes_to_standard_output(regbook):
    status, out, _ = regbook("data.csv", FORMULA, "--cov-type", "hc3", "--alpha", "0.1")
    assert status == 0
    assert all(words in out for words in ("HC3 standard errors", "90% interval", "Findings"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("absent.csv y~a", "no file"),
        ("data.csv y~aa", "Did you mean 'a'"),
        ("data.csv y~a+", "formula"),
        ("data.csv y~a+I(2*a)", "--aliased drop"),
        ("data.csv y~a --cov-type HC9", "--cov-type must be"),
        ("data.csv y~a --alpha 5", "--alpha must"),
        ("data.csv y~a --sheet 2", "Leave out --sheet."),
        ("data.csv y~a --predict new.csv --predict-sheet 2", "Leave out --predict-sheet."),
        ("data.csv y~a --weights b", "negative"),
        ("data.csv a~y --predict new.csv", "In the rows to predict"),
        ("data.csv y~a --save-predictions p.csv", "--predict"),
        ("data.csv y~a -o r.pdf", "must end in .html"),
        ("data.csv y~a --save .", "folder"),
        ("data.csv y~a --save data.csv/x.csv", "cannot be written"),
        ("data.csv y~a --predict new.csv --save s.csv --save-predictions ./s.csv", "same file"),
    ],
)
def test_bad_input_is_one_line(regbook, arguments, words):
    status, out, err = regbook(*arguments.split(), "--json")
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert words in err
    assert sorted(os.listdir()) == ["data.csv", "new.csv"]


@pytest.mark.parametrize(
    ("cells", "advice"),
    [("not asked;1", "--missing 'not asked'"), ("5", "--short-rows pad")],
)
def test_the_flag_in_an_error_settles_it(regbook, cells, advice):
    rows = [f"{i * i % 7};{i}" for i in range(12)]
    Path("odd.csv").write_text("\n".join(["y;x", *rows[:6], cells, *rows[6:]]))
    assert advice in regbook("odd.csv", "y ~ x")[2]
    assert regbook("odd.csv", "y ~ x", *shlex.split(advice))[0] == 0


def test_a_column_of_names_is_sent_to_labels(regbook):
    simulate("nothing", 300, 0).assign(who=[f"p{i}" for i in range(300)]).to_csv(
        "n.csv", index=False
    )
    assert "--labels" in regbook("n.csv", "y ~ .")[2]
    assert regbook("n.csv", "y ~ .", "--labels", "who")[0] == 0


def test_every_reading_option_is_a_flag(regbook):
    text = regbook("--help")[1]
    options = set(read_table.__kwdefaults__) - {"used"}  # The formula says which are used.
    assert all(f"--{name.replace('_', '-')} " in text for name in options)


def test_a_bad_cell_outside_the_formula_stops_nothing(regbook):
    data = simulate("outlier", 40, 0).assign(remark=["about 4", *range(39)])
    data.to_csv("dirty.csv", index=False)
    status, out, err = regbook("dirty.csv", "y ~ a", "--predict", "dirty.csv", "--json")
    assert (status, err) == (0, "")
    assert snippets.run(json.loads(out)["findings"][0]["code"])["without"].nobs == 39
    assert "about 4" in regbook("dirty.csv", "y ~ .")[2]


def test_a_variable_found_in_the_first_column_gets_the_flag_that_reads_it(regbook):
    data = simulate("nothing", 12, 0).round(2).set_axis([f"{2023 - i}年" for i in range(12)])
    data.T.to_csv("rows.csv", index_label="指标")
    assert "--transpose." in regbook("rows.csv", "y ~ a")[2]
    record = json.loads(regbook("rows.csv", "y ~ a", "--transpose", "--json")[1])
    assert record["coefficients"][1]["estimate"] == pytest.approx(np.polyfit(data.a, data.y, 1)[0])
    assert record["structure"]["kind"] == "series"


def test_dates_are_read_alike_in_the_new_rows(regbook):
    days = pd.date_range("2024-01-01", periods=40)
    data = simulate("nothing", 40, 0).assign(day=days.strftime("%d/%m/%Y"))
    data.to_csv("days.csv", index=False)
    data.head(2).to_csv("new.csv", index=False)
    flags = ["--dates", "day=%d/%m/%Y", "--predict", "new.csv", "--json"]
    predictions = json.loads(regbook("days.csv", "y ~ day", *flags)[1])["predictions"]
    line = np.polyval(np.polyfit(range(40), data["y"], 1), [0, 1])
    np.testing.assert_allclose([row["fit"] for row in predictions], line)


def test_time_and_cluster_are_flags(regbook):
    simulate("panel", 100, 0).to_csv("panel.csv", index=False)
    flags = ["--time", "year", "--cluster", "place", "--cov-type", "cr3", "--json"]
    record = json.loads(regbook("panel.csv", "y ~ .", *flags)[1])
    assert (record["formula"], record["cov_type"], record["n_clusters"]) == (FORMULA, "CR3", 20)
    assert "--cluster" in regbook("panel.csv", FORMULA, "--cov-type", "cr3")[2]


def test_the_warning_of_a_long_wait_comes_before_the_wait(regbook, monkeypatch, capsys):
    def slow(*arguments, **options):
        warnings.warn("This may take minutes.", SlowFitWarning, stacklevel=1)
        raise RegressionError(f"Already shown: {capsys.readouterr().err}")

    monkeypatch.setattr(analysis, "ols", slow)
    assert "shown: regbook: warning: This may take minutes." in regbook("data.csv", FORMULA)[2]


@pytest.mark.parametrize("name", ["data.csv", "new.csv"])
def test_an_input_is_never_overwritten(regbook, name):
    before = Path(name).read_bytes()
    os.link(name, "hard.csv")
    os.symlink(name, "soft.csv")
    os.symlink(name, "soft.html")
    os.symlink(".", "here")
    ways = [name, f"./{name}", f"no/../{name}", f"here/{name}", "hard.csv", "soft.csv"]
    for flags in [*(("--save", way) for way in ways), ("-o", "soft.html")]:
        assert "is an input" in regbook("data.csv", FORMULA, "--predict", "new.csv", *flags)[2]
    report, path = analyze(FORMULA, "data.csv", predict="new.csv"), Path(name).absolute()
    os.chdir("..")
    with pytest.raises(RegressionError, match="is an input"):
        report.save_data(path)
    assert path.read_bytes() == before


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(table, file, suffix):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    (tmp_path / "old.csv").write_text("old")
    monkeypatch.setattr(spreadsheets, "write", fail)
    with pytest.raises(RegressionError, match="No space left"):
        analyze(FORMULA, simulate("nothing", 20, 0)).save_data(tmp_path / "old.csv")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("old.csv", "old")]


def test_saved_cells_are_text_under_free_names(tmp_path):
    words = ["=1+1", "+SUM(A1)", "-2+3", "@x", " =A1", "-5", "张三", "007"]
    data = simulate("nothing", 8, 0).assign(**{"=名": words, "fitted": 1, "Residual": 2})
    report = analyze("y ~ a", data.set_axis(list("stuvwxyz")))
    report.save_data(tmp_path / "a.csv")
    report.save_data(tmp_path / "a.xlsx")
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    header, *rows = csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert header[:10] == ["row", *"yabc", "'=名", "fitted", "Residual", "fitted_2", "residual_2"]
    assert [row[5] for row in rows] == [f"'{word}" for word in words[:5]] + words[5:]
    assert [float(row[1]) for row in rows] == data["y"].tolist()
    column = openpyxl.load_workbook(tmp_path / "a.xlsx").active["F"]
    assert [(cell.value, cell.data_type) for cell in column] == [(w, "s") for w in ["=名", *words]]


def test_new_rows_keep_levels_that_look_like_numbers(tmp_path):
    data = simulate("nothing", 30, 0).assign(g=["1", "2", "2b"] * 10)
    data.to_csv(tmp_path / "a.csv", index=False)
    data.head(2).to_csv(tmp_path / "b.csv", index=False)
    files = {"predict": tmp_path / "b.csv", "read_options": {"text": "g"}}
    report = analyze("y ~ a + C(g)", tmp_path / "a.csv", **files)
    np.testing.assert_allclose(report.predictions["fit"], report.fit.fittedvalues[:2])


def test_the_command_imports_nothing_heavy():
    code = "import sys, solutions.cli.report; print({'pandas', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
