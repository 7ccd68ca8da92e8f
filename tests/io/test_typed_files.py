"""Parquet, SPSS, Stata and SAS."""

import datetime
import decimal
import sys

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from solutions import ols, read_table
from solutions.common.errors import DataError, RegressionWarning

pytestmark = pytest.mark.filterwarnings("error::solutions.common.errors.RegressionWarning")

AGREE = dict(enumerate(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"], 1))
REGIONS = {1: "North", 2: "East", 3: "South", 4: "West"}


@pytest.fixture(params=["sav", "dta"])
def labelled(request, tmp_path):
    """Save one column of codes with its labels, and read it back."""

    def save_and_read(codes, labels, **options):
        table, path = pd.DataFrame({"q": np.array(codes, dtype=float)}), tmp_path / "survey"
        write = getattr(pyreadstat, f"write_{request.param}")
        write(table, str(path), variable_value_labels={"q": labels})
        return read_table(path, **options)["q"]

    return save_and_read


def test_labelled_codes_are_a_factor_in_the_order_of_the_codes(labelled):
    column = labelled([3, 1, 2, np.nan, 4, 7], REGIONS)
    assert list(column.cat.categories) == ["North", "East", "South", "West", "7"]
    assert column.dropna().tolist() == ["South", "North", "East", "West", "7"]
    assert labelled([3, 1, 2], REGIONS, numeric="q").tolist() == [3, 1, 2]
    assert labelled([1, 2], {1: "Other", 2: "Other"}).tolist() == ["Other (1)", "Other (2)"]


@pytest.mark.parametrize(
    "labels", [AGREE, dict(enumerate(["非常不满意", "不满意", "一般", "满意", "非常满意"], 1))]
)
def test_a_rating_scale_stays_numbers(labelled, labels):
    with pytest.warns(RegressionWarning, match=r"text=\['q'\] for factors"):
        assert labelled([5, 1, 3], labels).tolist() == [5, 1, 3]
    assert labelled([5, 1, 3], labels, numeric="q").tolist() == [5, 1, 3]
    assert labelled([5, 1], labels, text="q").tolist() == [labels[5], labels[1]]


def test_numbers_with_a_few_labels_stay_numbers(labelled):
    assert labelled([20, 35, 89], {89: "89 or older"}).tolist() == [20, 35, 89]
    with pytest.warns(RegressionWarning, match="kept as numbers"):
        assert labelled([0, 3, 10], {0: "Left", 10: "Right"}).tolist() == [0, 3, 10]
    assert labelled([0, 10], {0: "Left", 10: "Right"}, numeric="q").tolist() == [0, 10]


def test_a_label_for_no_answer_that_is_not_declared(labelled):
    labels = AGREE | {6: "Don't know"}
    with pytest.warns(RegressionWarning, match=r"""missing=\["Don't know"\]"""):
        labelled([1, 6, 4], labels, numeric="q")
    column = labelled([1, 6, 4], labels, numeric="q", missing="Don't know")
    np.testing.assert_array_equal(column, [1, np.nan, 4])


def test_declared_missing_codes(tmp_path):
    table = pd.DataFrame({"age": [30.0, -8, 99, 41], "g": [1.0, 9, 2, 1], "s": ["a", "x", "", "b"]})
    pyreadstat.write_sav(
        table,
        str(path := tmp_path / "survey.sav"),
        missing_ranges={"age": [{"lo": -9, "hi": -1}, 99], "g": [9], "s": ["x"]},
        variable_value_labels={"g": {1: "M", 2: "F", 9: "Refused"}},
    )
    result = read_table(path)
    assert result.isna().sum().tolist() == [2, 1, 2]
    assert list(result["g"].cat.categories) == ["M", "F"]
    table = pd.DataFrame({"age": [30.0, "a", 41.0]})
    pyreadstat.write_dta(table, str(path), missing_user_values={"age": ["a"]})
    np.testing.assert_array_equal(read_table(path)["age"], [30, np.nan, 41])


def test_a_labelled_factor_enters_a_fit_with_its_first_code_as_the_baseline(tmp_path):
    table = pd.DataFrame({"y": [1.0, 3, 6, 8, 11, 15], "g": [1.0, 1, 2, 2, 3, 3]})
    pyreadstat.write_sav(table, str(path := tmp_path / "s"), variable_value_labels={"g": REGIONS})
    np.testing.assert_allclose(ols("y ~ g", read_table(path)).params, [2, 5, 11])


def test_dates_and_gaps_in_a_statistical_file(tmp_path):
    days = [datetime.date(2024, 1, 31), None]
    table = pd.DataFrame({"day": days, "x": [np.nan, 2.5], "none": np.nan})
    pyreadstat.write_sav(table, str(path := tmp_path / "survey.sav"))
    result = read_table(path)
    assert result["day"].tolist() == [pd.Timestamp(2024, 1, 31), pd.NaT]
    np.testing.assert_array_equal(result[["x", "none"]], [[np.nan, np.nan], [2.5, np.nan]])


def test_a_crash_in_the_parser_is_a_data_error(labelled, tmp_path, monkeypatch):
    (tmp_path / "pyreadstat.py").write_text("import os; os._exit(139)")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(DataError, match="file cannot be read"):
        labelled([1, 2], REGIONS)


def test_the_missing_extra_is_named(labelled, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(DataError, match="the extra 'spss'"):
        labelled([1, 2], REGIONS)


def test_parquet_keeps_its_types(read):
    table = pd.DataFrame(
        {
            "id": ["007", "NA", None],
            "g": pd.Categorical(["low", "high", "low"], ["low", "high"]),
            "n": pd.array([1, None, 3], dtype="Int64"),
            "price": [decimal.Decimal(text) for text in ("0.10", "1.15", "2.30")],
            "day": [datetime.date(2024, 1, day) for day in (1, 2, 3)],
            "ok": [True, False, True],
            "tags": [[1], [2, 3], []],
        }
    )
    content = table.set_index("id").to_parquet()
    result = read(content)
    assert result["id"].fillna("?").tolist() == ["007", "NA", "?"]
    pd.testing.assert_frame_equal(result[["g", "ok"]], table[["g", "ok"]])
    np.testing.assert_array_equal(result[["n", "price"]].T, [[1, np.nan, 3], [0.1, 1.15, 2.3]])
    assert result["day"].dt.day.tolist() == [1, 2, 3]
    result = read(content, numeric="id", text="n", missing="high", skip=3)
    assert result[["id", "g", "n"]].isna().to_numpy().tolist() == [[False] * 3, [True] * 3]
    assert result.loc[0, ["id", "n"]].tolist() == [7, "1"]
    with pytest.raises(DataError, match="Leave out header="):
        read(content, header=2)


def test_a_total_in_a_typed_file(read):
    content = pd.DataFrame({"g": ["a", "b", "Total", "c"], "y": [1, 2, 7, 4]}).to_parquet()
    with pytest.raises(DataError, match="Row 3 is labelled 'Total'"):
        read(content)
    assert read(content, totals="drop")["y"].tolist() == [1, 2, 4]
