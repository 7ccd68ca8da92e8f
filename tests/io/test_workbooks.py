import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from solutions import datasets
from solutions.common.errors import DataError, RegressionWarning
from solutions.io import workbooks

pytestmark = pytest.mark.filterwarnings("error")

ROWS = [["x", "y"], [1.234, 10], [2.5, 20]]
VALUES = {"x": [1.234, 2.5], "y": [10, 20]}


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(sheet)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize("name", ["prestige", "rohwer", "highway", "nineteen_rows", "nist/Filip"])
def test_a_bundled_table_reads_back_equal(read, name):
    table = datasets.load(name)
    table.to_excel(buffer := io.BytesIO(), index=False, startrow=2, startcol=1)
    pd.testing.assert_frame_equal(read(buffer.getvalue()), table, check_exact=True)


def test_choosing_a_sheet(read):
    content = workbook(first=[["z"], [1]], 数据=ROWS)
    with pytest.raises(DataError, match=r"'first', '数据'.*sheet="):
        read(content)
    for sheet in ("数据", 2, "2"):
        assert read(content, sheet=sheet).to_dict("list") == VALUES
    with pytest.raises(DataError, match="Did you mean 'first'"):
        read(content, sheet="frist")
    with pytest.raises(DataError, match="count from 1"):
        read(content, sheet=0)


def test_empty_hidden_and_wordy_sheets_are_passed_over(read):
    assert read(workbook(empty=[], data=ROWS)).to_dict("list") == VALUES
    hidden = workbook(lambda s: setattr(s, "sheet_state", "hidden"), data=ROWS, old=[["z"], [1]])
    assert read(hidden).to_dict("list") == VALUES
    with pytest.warns(RegressionWarning, match="only 'data' holds numbers"):
        assert read(workbook(notes=[["Read me"]], data=ROWS)).to_dict("list") == VALUES
    with pytest.raises(DataError, match="empty"):
        read(workbook(empty=[]))


def test_stored_numbers_ignore_the_notation_of_text(read):
    rows = [["x", "y"], [1.234, "1,5"], [2.345, "2.000,5"]]
    expected = {"x": [1.234, 2.345], "y": [1.5, 2000.5]}
    assert read(workbook(data=rows)).to_dict("list") == expected
    assert read(workbook(data=rows), decimal=",").to_dict("list") == expected


def test_stored_numbers_do_not_settle_the_notation_of_text(read):
    with pytest.raises(DataError, match="can mean 1234"):
        read(workbook(data=[["x", "y"], [0.5, "1,234"], [2.5, "2,500"]]))


def test_dates_truth_values_and_ids(read):
    rows = [["day", "ok", "id"], [datetime.datetime(2024, 1, 5), True, "007"], [None, False, 8]]
    table = read(workbook(data=rows), text="id")
    assert table.iloc[0].tolist() == ["2024-01-05", True, "007"]
    assert table["id"][1] == "8"


def test_a_number_that_excel_turned_into_a_date_is_named(read):
    with pytest.raises(DataError, match="Row 4 of column 'x' holds '2024-05-01'"):
        read(workbook(data=[*ROWS, [datetime.date(2024, 5, 1), 30]]))


def test_error_cells_do_not_pass_for_missing_values(read):
    content = workbook(data=[*ROWS, ["#DIV/0!", "#N/A"]])
    with pytest.raises(DataError, match="Row 4 of column 'x' holds '#DIV/0!'"):
        read(content)
    np.testing.assert_array_equal(read(content, missing="#DIV/0!").iloc[2], [np.nan, np.nan])


def test_a_formula_is_never_evaluated(read):
    with pytest.raises(DataError, match="Cell B4 holds a formula with no saved result"):
        read(workbook(data=[*ROWS, [3.5, "=B2+B3"]]))


def test_merged_cells(read):
    def merge(sheet):
        sheet.merge_cells("A1:B1")
        sheet.merge_cells("A3:A4")

    rows = [["Title"], ["group", "y"], ["a", 1], [None, 2], ["b", 5]]
    assert read(workbook(merge, data=rows))["group"].tolist() == ["a", "a", "b"]


def test_one_far_cell_is_refused_but_far_formatting_is_not(read):
    with pytest.raises(DataError, match="row 1,000,000 and column 9,000"):
        read(workbook(lambda s: s.cell(1_000_000, 9000, "stray"), data=ROWS))
    styled = workbook(lambda s: setattr(s.cell(99_000, 9000), "number_format", "0%"), data=ROWS)
    assert read(styled).to_dict("list") == VALUES


def test_a_workbook_that_expands_beyond_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_BYTES", 1_000_000)
    buffer = io.BytesIO(workbook(data=ROWS))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", b" " * 3_000_000)
    with pytest.raises(DataError, match="expands to 3 MB"):
        read(buffer.getvalue())


def test_damaged_workbooks_and_other_archives(read):
    for content in (workbook(data=ROWS)[:900], b"\xd0\xcf\x11\xe0" + bytes(600)):
        with pytest.raises(DataError, match="cannot be opened"):
            read(content)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("table.csv", "x\n1\n")
    with pytest.raises(DataError, match="zip archive"):
        read(buffer.getvalue())
