"""Seeded properties: every form reads back equal, and damage gives a table or a DataError."""

import csv
import io
import warnings
from contextlib import suppress

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from solutions.common.errors import DataError
from solutions.io import long_files

pytestmark = pytest.mark.filterwarnings("ignore::solutions.common.errors.RegressionWarning")

LABELS = ["red", "dark blue", "Größe", "北京", "a, b", "x;y", "it's"]


def seeds(form):
    return 2 if form in ("sav", "dta", "xport") else 6  # These start a process for each file.


def random_table(rng, rows=None):
    rows = rows or rng.integers(6, 40)
    kinds = {
        "exact": lambda: rng.normal(size=rows) * 10.0 ** rng.integers(-3, 6),
        "rounded": lambda: rng.uniform(-50, 50, rows).round(2),
        "gaps": lambda: np.where(np.arange(rows) % 5 == 3, np.nan, rng.normal(size=rows)),
        "count": lambda: rng.integers(0, 5000, rows),
        "label": lambda: rng.choice(LABELS, rows).tolist(),
    }
    chosen = rng.permutation(["exact", *rng.choice(list(kinds), rng.integers(1, 6))])
    return pd.DataFrame({f"{kind[0]}{j}": kinds[kind]() for j, kind in enumerate(chosen)})


def text(table, **options):
    return table.to_csv(**{"index": False, "lineterminator": "\n"} | options)


def like_r(table, separator):
    def cell(value):
        return f'"{value}"' if isinstance(value, str) else "NA" if value != value else repr(value)

    rows = enumerate(table.astype(object).to_numpy().tolist(), 1)
    lines = [list(table), *([str(k), *row] for k, row in rows)]
    return "".join(separator.join(map(cell, line)) + "\n" for line in lines)


def workbook(table):
    table.to_excel(buffer := io.BytesIO(), index=False, startrow=1)
    return buffer.getvalue()


def statistical(kind):
    def write(table, folder):
        getattr(pyreadstat, f"write_{kind}")(table, str(folder / "written"))
        return (folder / "written").read_bytes()

    return write


PREAMBLE = "Made-up survey, second wave\nUnits: none\nContact, if need be, nobody at all; thanks\n"
FORMS = {
    "csv": lambda t, _: text(t),
    "quoted": lambda t, _: text(t, quoting=csv.QUOTE_ALL, lineterminator="\r\n"),
    "european": lambda t, _: text(t, sep=";", decimal=",").encode("utf-8-sig"),
    "tabs": lambda t, _: text(t, sep="\t").encode("utf-16"),
    "spaces": lambda t, _: text(t, sep=" ", na_rep="NA"),
    "r": lambda t, _: like_r(t, " "),
    "r with tabs": lambda t, _: like_r(t, "\t"),
    "preamble": lambda t, _: PREAMBLE + "\n" + text(t) + "Source: invented\n",
    "long preamble": lambda t, _: PREAMBLE * 3 + text(t, sep="\t"),
    "preamble and spaces": lambda t, _: PREAMBLE + text(t, sep=" ", na_rep="NA"),
    "two rows of names": lambda t, _: ",".join(["all"] * t.shape[1]) + "\n" + text(t),
    "transposed": lambda t, _: t.astype(object).T.to_csv(header=False),
    "xlsx": lambda t, _: workbook(t),
    "parquet": lambda t, _: t.to_parquet(),
    "sav": statistical("sav"),
    "dta": statistical("dta"),
    "xport": statistical("xport"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_reads_back_equal(read, tmp_path, form):
    for seed in range(seeds(form)):
        table = random_table(np.random.default_rng(seed))
        result = read(FORMS[form](table, tmp_path), transpose=form == "transposed")
        expected = table.add_prefix("all_") if form == "two rows of names" else table
        # openpyxl writes 16 digits, and SAS transport files hold IBM's floats.
        exact = {"rtol": 1e-14, "atol": 0} if form in ("xlsx", "xport") else {"check_exact": True}
        typed = form not in ("sav", "dta", "xport")  # Whole numbers are written as floats.
        pd.testing.assert_frame_equal(result, expected, check_dtype=typed, obj=f"{seed=}", **exact)


PIECES = [
    b'"',
    b",",
    b";",
    b" ",
    b"\t",
    b"\n",
    b"\r",
    b"\x00",
    b"\xff",
    b"-",
    b"%",
    b"NA",
    b"Total",
]


def damaged(raw, rng):
    for _ in range(rng.integers(1, 4)):
        at = rng.integers(len(raw) + 1)
        piece = [PIECES[rng.integers(len(PIECES))], rng.bytes(1), b""][rng.integers(3)]
        raw = raw[:at] + piece + raw[at + rng.choice([0, 1, 1, 1, 20, len(raw)]) :]
    return raw


@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_file_gives_a_table_or_a_data_error(read, tmp_path, form):
    rng = np.random.default_rng(list(form.encode()))
    for _ in range(seeds(form)):
        content = FORMS[form](random_table(rng), tmp_path)
        raw = content.encode() if isinstance(content, str) else content
        for _ in range(2):
            with suppress(DataError):
                assert len(read(damaged(raw, rng), transpose=form == "transposed"))


def outcome(read, content, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            table = read(content, **options)
            result = table.to_csv(), table.dtypes.tolist()
        except DataError as error:
            result = str(error)
    return result, [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    "line",
    [
        *("1,2.5,a", "007,2.5,a", "0x1F,2.5,a", "1.5,2,a", "+1,1e3,a", " 1 , 2.5 , a ", "NA,-,NA"),
        *("", ",,", "-,-,-", "NA,NA,", "1,2.5", "1,2.5,a,b", "1,1O,a", '1,"2,5",a', "1,inf,a"),
        *('1,2.5,"a', '1,2.5,"a\nb"', '1,2.5, "a"', '1,2.5,="007"', "1,2.5,e\u0301", "1,2.5,a\r"),
        *(",,Total", "NA,NA,Total", "Total,1,a", "-999,2.5,a", "1,2.5,A  a", "9" * 20 + ",2.5,a"),
        *("1,2.5,a\r2,3.5,b", "1,2.5,#REF!", "1,NAN,None", "1,refused,a"),
    ],
)
def test_the_shortcut_for_long_files_changes_nothing(read, monkeypatch, line):
    rows = [f"{k % 500},{k / 8},{'ab'[k % 2]}" for k in range(1400)]
    content = "\n".join(["Title", "n,x,g", *rows[:1200], line, *rows[1200:]])
    options = {"missing": "refused", "totals": "drop"}
    ordinary = outcome(read, content, **options)
    monkeypatch.setattr(long_files, "LONG", 0)
    assert outcome(read, content, **options) == ordinary


@pytest.mark.parametrize("form", ["csv", "quoted", "european", "tabs"])
def test_a_long_clean_file_takes_the_shortcut(read, monkeypatch, form):
    table = random_table(np.random.default_rng(4), rows=1500)
    monkeypatch.setattr(long_files, "LONG", 0)
    monkeypatch.setattr(long_files, "_BLOCK", 4096)
    monkeypatch.delattr("solutions.io.reading.split")
    result = read(FORMS[form](table, None))
    pd.testing.assert_frame_equal(result, table, check_exact=True)
    result.iloc[0] = result.iloc[1]
