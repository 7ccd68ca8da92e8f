"""What a column's cells are read as."""

import numpy as np
import pandas as pd
import pytest

from solutions.common.errors import DataError, RegressionWarning

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def column(read):
    """Read cells, given as one string with bars between them, as column x of a file."""

    def read_column(cells, separator=",", **options):
        rows = [f'r{k}{separator}"{cell}"\n' for k, cell in enumerate(cells.split("|"))]
        return read(f"row{separator}x\n" + "".join(rows), **options)["x"]

    return read_column


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1,234.5|2,000", [1234.5, 2000]),
        ("1.234,5|2.000", [1234.5, 2000]),
        ("1,234,567|1,234", [1234567, 1234]),
        ("1.234.567|1.234", [1234567, 1234]),
        ("1,234|950", [1234, 950]),
        ("1,234|0,5", [1.234, 0.5]),
        ("1.234|2.500", [1.234, 2.5]),
        ("1 234,5|2\u00a0000|3\u202f000", [1234.5, 2000, 3000]),
        ("1'234.5|2’000", [1234.5, 2000]),
        ("12,34,567|1,000", [1234567, 1000]),
        ("12%|1.1 %|0|-3％", [0.12, 0.011, 0, -0.03]),
        ("12,5%|1e1%", [0.125, 0.1]),
        ("$1,200.50|-$3|$-4|($5)|6", [1200.5, -3, -4, -5, 6]),
        ("(1.5)|($20)", [-1.5, -20]),
        ("3,5 €|4 €", [3.5, 4]),
        ("￥12|13元", [12, 13]),
        ("１２．５|－３", [12.5, -3]),
        ("−2|+3|(4)", [-2, 3, -4]),
        (".5|5.|1E-3|-inf", [0.5, 5, 0.001, -np.inf]),
        ("1,5E+03|2", [1500, 2]),
        ("01|02|12", [1, 2, 12]),
        ("1|100000000000000000000", [1, 1e20]),
        ("1|NA|N/A|#N/A|null|-|.|?|None|", [1] + [np.nan] * 9),
        ("|NA", [np.nan, np.nan]),
    ],
)
def test_numbers_as_people_write_them(column, cells, expected):
    values = column(cells)
    assert values.dtype.kind in "if"
    np.testing.assert_array_equal(values, expected)


def test_every_float_survives_exactly(column):
    rng = np.random.default_rng(1)
    values = (rng.normal(size=2000) * 10.0 ** rng.integers(-30, 30, 2000)).tolist()
    cells = "|".join(map(repr, values))
    assert column(cells).tolist() == values
    assert column(cells.replace(".", ","), ";").tolist() == values


@pytest.mark.parametrize(
    ("cells", "separator", "mark"),
    [("1,234|2,500", ",", ","), ("1,234|2,500", "\t", ","), ("1.234|2.500", ";", ".")],
)
def test_a_mark_with_two_meanings_is_not_guessed(column, cells, separator, mark):
    with pytest.raises(DataError, match=r"Row 2 .* can mean 1234 \(thousands=.*1\.234 \(decimal="):
        column(cells, separator)
    assert column(cells, separator, thousands=mark).tolist() == [1234, 2500]
    assert column(cells, separator, decimal=mark).tolist() == [1.234, 2.5]


def test_another_column_can_settle_the_mark(read):
    assert read("x;y\n1.234;0,5\n2.500;1,5\n")["x"].tolist() == [1234, 2500]
    assert read("x;y\n1,234;0,5\n2,500;1,5\n")["x"].tolist() == [1.234, 2.5]
    assert read("x;y\n1,234;0.5\n2,500;1.5\n")["x"].tolist() == [1234, 2500]


def test_a_comma_file_keeps_its_decimal_points(read):
    assert read('x,answers\n1.234,"1,2"\n2.500,3\n', text="answers")["x"].tolist() == [1.234, 2.5]
    with pytest.raises(DataError, match="Row 2 of column 'x'"):
        read('x,answers\n1.234,"1,2"\n2.500,3\n')


def test_columns_with_different_marks_are_pointed_out(read):
    with pytest.warns(RegressionWarning, match="'y' with a decimal comma"):
        assert read("x;y\n0.5;1,5\n").iloc[0].tolist() == [0.5, 1.5]


@pytest.mark.parametrize(
    "typo",
    [
        *("1O.5", "1..5", "1,5", "3,456", "<0.1", "12%", "10²", "½", "0x10", "1 2", "5-", "--5"),
        *("#DIV/0!", "2024-05-01", "1,23.4", "1_000", "无", "4.5 kg"),
    ],
)
def test_one_odd_cell_is_named(column, typo):
    rows = 1200  # Beyond the cells that are sampled to choose the fast parser.
    with pytest.raises(DataError) as error:
        column("2.5|" * rows + typo + "|7.25")
    assert f"Row {rows + 2} of column 'x' holds {typo!r}" in str(error.value)


def test_the_ways_out_of_an_odd_cell(column):
    with pytest.raises(DataError, match=r"missing=\['3\+'\].*text=\['x'\]"):
        column("1|2|3+")
    assert column("1|2|3+", text="x").tolist() == ["1", "2", "3+"]
    np.testing.assert_array_equal(column("1|2|3+", missing="3+"), [1, 2, np.nan])


def test_numbers_outnumbered_by_one_word_are_not_a_factor(column):
    with pytest.raises(DataError, match=r"missing=\['refused'\]"):
        column("1.5|2|4" + "|refused" * 10)


def test_two_currencies_are_refused(column):
    with pytest.raises(DataError, match=r"Row 3 .*one currency"):
        column("$1|€2|$3")


def test_a_given_mark_is_enforced(column):
    with pytest.raises(DataError, match=r"Row 2 of column 'x' holds '1\.5'"):
        column("1.5|2.5", decimal=",")


@pytest.mark.parametrize("cells", ["007|012|130", "900000000000000001|900000000000000002"])
def test_ids_keep_their_digits(column, cells):
    with pytest.warns(RegressionWarning, match="kept as text"):
        assert column(cells).tolist() == cells.split("|")
    assert column(cells, numeric="x").tolist() == list(map(int, cells.split("|")))


def test_one_leading_zero_does_not_make_a_factor(column):
    with pytest.raises(DataError, match=r"Row 3 .*text=\['x'\].*numeric=\['x'\]"):
        column("12|0130|7")


def test_missing_labels(column):
    assert column("red|NA|N/A||-|blue").isna().tolist() == [False, *[True] * 4, False]
    assert column("+|-|+").tolist() == ["+", "-", "+"]
    assert column("Na|K|Ca").tolist() == ["Na", "K", "Ca"]
    assert column("有|无").tolist() == ["有", "无"]


def test_a_level_called_na(column):
    with pytest.raises(DataError, match=r"missing=\['NA'\].*text=\['x'\]"):
        column("EU|NA|APAC")
    assert column("EU|NA|APAC", text="x").tolist() == ["EU", "NA", "APAC"]
    assert column("EU|NA|APAC", missing="NA").isna().tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        ("Mild|None|Severe", "kept as a label"),
        ("Male|Female|male", "kept apart from 'Male'"),
        ("1 kg|2 kg|3.5 kg|4 kg|5 kg", "move the unit"),
        ("1.2万|3万|4万|5万|6万", "move the unit"),
    ],
)
def test_doubtful_labels_are_kept_and_pointed_out(column, cells, warning):
    with pytest.warns(RegressionWarning, match=warning):
        assert column(cells).tolist() == cells.split("|")
    assert column(cells, text="x").tolist() == cells.split("|")


@pytest.mark.parametrize("cells", ["2024-01-05|2024-02-15", "05.01.2024|15.02.2024", "(1)|(2)"])
def test_dates_and_labels_with_digits_stay_text(column, cells):
    assert column(cells).tolist() == cells.split("|")


def test_a_numeric_code_for_missing(column):
    with pytest.warns(RegressionWarning, match=r"missing=\['-999'\]"):
        assert column("1|-999|3").tolist() == [1, -999, 3]
    np.testing.assert_array_equal(column("1.5|-999.0|3", missing=[-999]), [1.5, np.nan, 3])


def test_truth_values(column):
    assert column("TRUE|false").dtype == bool
    assert column("TRUE|false").tolist() == [True, False]
    assert column("TRUE|NA|false").tolist() == [True, pd.NA, False]


@pytest.mark.parametrize("code", ["99", "999", "-9999"])
def test_a_row_of_nines_far_from_the_other_values_is_pointed_out(column, code):
    with pytest.warns(RegressionWarning, match=rf"far from all.*missing=\['{code}'\]"):
        assert column(f"1|-2|{code}|3|4|5").tolist() == [1, -2, int(code), 3, 4, 5]


@pytest.mark.filterwarnings("error")
def test_nines_among_values_of_their_own_size_are_ordinary(column):
    assert column("61|72|99|83|54|95").max() == 99
