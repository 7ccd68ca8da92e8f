"""Spaces, row names, several rows of names, variables in rows, and totals."""

import pandas as pd
import pytest

from solutions.common.errors import DataError, RegressionWarning
from solutions.io.layout import transpose_hint

pytestmark = pytest.mark.filterwarnings("error")

XY = {"x": [1.5, 2.25], "y": [10, 20]}
TOWNS = {"town": ["New Ash", "Elm"], **XY}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("x y\n1.5 10\n2.25 20\n", XY),
        ("  x     y \n 1.5   10\n2.25   20\n", XY),
        ("# made up\n# x y\n1.5 10\n2.25 20\n", XY),
        ("# made up\nx y\n1.5 10\n2.25 20\n", XY),
        ("Table 1\nx\tmy y\n1.5\t10\n2.25\t20\n", {"x": [1.5, 2.25], "my y": [10, 20]}),
        ("lat lon\ty\n1.5 2\t10\n2.5 3\t20\n", {"lat lon": ["1.5 2", "2.5 3"], "y": [10, 20]}),
        ("x\u3000y\n1.5\u300010\n2.25\u300020\n", XY),
        ("x\xa0y\n1.5\xa010\n2.25\xa0\xa020\n", XY),
        ("x \xa0 \xa0y\n\xa01.5 \xa0 10\n2.25\xa0 20\n", XY),
        ("x y\n1\xa0500 10\n2\xa0250 20\n", XY | {"x": [1500, 2250]}),
        ("g y\n北\u3000京 10\n黑龙江 20\n", {"g": ["北\u3000京", "黑龙江"], "y": [10, 20]}),
        ("my x   g\n4   El Paso\n17   San Jose\n", {"my x": [4, 17], "g": ["El Paso", "San Jose"]}),
        (
            " id sex   y\n  1   M 3.5\n  2   F 4.5\n",
            {"id": [1, 2], "sex": ["M", "F"], "y": [3.5, 4.5]},
        ),
        ("my g\th\na\t1 2\nb\t3 4\n", {"my g": ["a", "b"], "h": ["1 2", "3 4"]}),
        ("my g\tan age\na\t1 - 5\nb\t6 - 9\n", {"my g": ["a", "b"], "an age": ["1 - 5", "6 - 9"]}),
        ("x y\n1,5 10\n2,25 20\n", XY),
        ("x y\n1.5\t10\n2.25\t20\n", XY),
        ("x g\n1.5 A\n2.25 B\n", {"x": [1.5, 2.25], "g": ["A", "B"]}),
        ('x y\tg\n1.5   10\t"a b"\n2.25  20\t"c d"\n', XY | {"g": ["a b", "c d"]}),
        ('town x y\n"New Ash" 1.5 10\nElm 2.25 20\n', TOWNS),
        ("town      x     y\nNew Ash   1.5   10\nElm       2.25  20\n", TOWNS),
        ('"x" "y"\n"1" 1.5 10\n"2" 2.25 20\n', XY),
        ('"x","y"\n"1",1.5,10\n"2",2.25,20\n', XY),
        ('"x"\n"1" 1.5\n"2" 2.25\n', {"x": [1.5, 2.25]}),
        ('"x" "y"\n"Ash, N" 1.5 10\n"Elm, S" 2.25 20\n', {"column1": ["Ash, N", "Elm, S"], **XY}),
        ('"g" "h"\n"1" "a" "b"\n"2" "c" "d"\n', {"g": ["a", "c"], "h": ["b", "d"]}),
    ],
)
def test_spaces_and_row_names(read, content, expected):
    assert read(content).to_dict("list") == expected


@pytest.mark.parametrize(
    "cells",
    [
        ["Full name", "Ann Lee", "Bob Ray"],
        ["Student name", "Student 1", "Student 2"],
        ["body weight", "12 kg", "15 kg"],
        ["when", "2024-01-05 10:00", "2024-01-06 11:00"],
        ["start date", "5 Jan 2024", "6 Feb 2024"],
        ["address", "12 High Street", "3 Mill Lane"],
    ],
)
def test_spaces_inside_the_cells_of_one_column(read, cells):
    assert read("\n".join(cells)).to_dict("list") == {cells[0]: cells[1:]}


def test_a_space_between_thousands_or_between_columns(read):
    assert read("income\n44 161\n24 148\n")["income"].tolist() == [44161, 24148]
    assert read("net income\n44 161\n980\n2 000\n")["net income"].tolist() == [44161, 980, 2000]
    assert read("net income\n44\xa0161\n2\xa0000\n")["net income"].tolist() == [44161, 2000]
    with pytest.warns(RegressionWarning, match="read as 2 cells"):
        table = read("age pressure\n44 161\n24 148\n")
    assert table.to_dict("list") == {"age": [44, 24], "pressure": [161, 148]}


def test_a_short_header_without_quotes(read):
    with pytest.warns(RegressionWarning, match="one name short"):
        assert read("x\ty\nAsh\t1.5\t10\nElm\t2.25\t20\n")[["x", "y"]].to_dict("list") == XY
    for rows in (
        "1,2,5\n2,3,25\n",
        "Ash,2,5\nElm,3,25\n",
        "a,1.5,2\na,2.5,3\n",
        "1.5,1,a\n2,2,b\n",
    ):
        with pytest.raises(DataError, match="Row 2 has 3 cells instead of 2"):
            read("x,y\n" + rows)


def test_a_space_in_every_label_is_not_blamed_on_decimal_commas(read):
    with pytest.raises(DataError, match="Put quotes round any cell that contains ' '"):
        read("g x y\nNew Ash 1.5 10\nNew Elm 2.5 20\n")


def test_a_preamble_above_years(read):
    table = read(
        '"Data Source","Made up",\n\n"Last Updated Date","2024-06-28",\n\n'
        '"Country","Code","2015","2016","2017",\n"A","AAA","1.5","2","3",\n"B","BBB","4","","6",\n'
    )
    assert list(table) == ["Country", "Code", "2015", "2016", "2017"]
    assert table["2015"].tolist() == [1.5, 4]


@pytest.mark.parametrize(
    ("top", "names"),
    [
        ("town,in,,out,\n,a,b,a,b", "town in_a in_b out_a out_b"),
        (",in,in,out,out\ntown,a,b,a,b", "town in_a in_b out_a out_b"),
        ("town,in,,out,\n,2019,2020,2019,2020", "town in_2019 in_2020 out_2019 out_2020"),
        (",in,,out,\ntown,a,b,a,b", "town in_a in_b out_a out_b"),
        ("town,all,,,\n,in,,out,\n,a,b,a,b", "town all_in_a all_in_b all_out_a all_out_b"),
    ],
)
def test_several_rows_of_names_are_joined(read, top, names):
    content = top + "\nAsh,1,2,3,4\nElm,5,6,7,8\nOak,2,4,6,1\nFir,7,5,3,2\n"
    with pytest.warns(RegressionWarning, match="were joined"):
        table = read(content)
    assert list(table) == names.split()
    assert table.iloc[0].tolist() == ["Ash", 1, 2, 3, 4]
    pd.testing.assert_frame_equal(read(content, header=range(1, top.count("\n") + 2)), table)


def test_the_descriptions_of_a_qualtrics_export(read):
    content = 'x,y\nHow old?,How glad?\n"{""ImportId"":""a""}","{""ImportId"":""b""}"\n'
    with pytest.warns(RegressionWarning, match=r"skip=\[2, 3\]"):
        assert read(content + "1.5,10\n2.25,20\n").to_dict("list") == XY


def test_variables_in_rows(read):
    content = "数据库：年度\n指标,2023年,2022年,2021年\n产值(亿元),30.5,20,10\n人口,6,5,4\n"
    assert "transpose=True" in transpose_hint(read(content), "产值 ~ 人口")
    assert transpose_hint(read(content), "y ~ x") == ""
    with pytest.warns(RegressionWarning, match="order of time"):
        table = read(content, transpose=True)
    assert table.to_dict("list") == {
        "指标": ["2021年", "2022年", "2023年"],
        "产值(亿元)": [10, 20, 30.5],
        "人口": [4, 5, 6],
    }
    with pytest.raises(DataError, match="Column 3 of row 'y' holds 'l'"):
        read("x,1,2,3\ny,4,l,6\n", transpose=True)


PARTS = ["A,120,31,0.5", "B,250,77,0.7", "C,90,45,0.2", "D,400,160,0.9", "E,140,87,0.4"]


@pytest.mark.parametrize("at", [0, 2, 5])
@pytest.mark.parametrize(
    "total",
    [
        "Ruritania,1000,400,0.6",
        ",1001,399,0.6",
        "Ensemble,1000,80,0.6",
        "World,1040,420,0.6",
        "全 国,200,80,0.6",
    ],
)
def test_a_total_at_any_position(read, total, at):
    content = "\n".join(["town,x,y,rate", *PARTS[:at], total, *PARTS[at:]])
    with pytest.raises(DataError, match=f"Row {at + 2} is .*totals='drop'"):
        read(content)
    assert read(content, totals="drop")["town"].tolist() == list("ABCDE")
    assert len(read(content, totals="keep")) == 6


def test_a_mean_in_the_first_row(read):
    content = "\n".join(["town,x,y,rate", "Mean,200,80,0.54", *PARTS])
    assert read(content, totals="drop")["town"].tolist() == list("ABCDE")


def test_subtotals_with_different_labels(read):
    rows = ["North total,370,108,1", *PARTS[:2], "South total,630,292,1", *PARTS[2:]]
    assert read("\n".join(["town,x,y,rate", *rows]), totals="drop")["town"].tolist() == list(
        "ABCDE"
    )


@pytest.mark.parametrize("whole", [[], ["全国,1000,400,0.6"]])
@pytest.mark.parametrize("step", [1, -1])
def test_subtotals_whose_labels_do_not_say_so(read, step, whole):
    rows = [*PARTS[:2], "North,370,108,1", *PARTS[2:], "South,630,292,1"][::step]
    content = "\n".join(["town,x,y,rate", *whole, *rows])
    with pytest.raises(DataError, match="looks like a summary"):
        read(content)
    assert read(content, totals="drop")["town"].tolist() == list("ABCDE")[::step]


def test_a_note_below_a_spaced_table(read):
    with pytest.warns(RegressionWarning, match="Text below the table"):
        assert read("x y\n1.5 10\n2.25 20\nSource: my own 2020 survey\n").to_dict("list") == XY


def test_the_yearly_totals_of_a_panel(read):
    rows = [f"{year},{row}" for year in (2020, 2021) for row in [*PARTS, "Total,1000,400,0.6"]]
    table = read("\n".join(["year,town,x,y,rate", *rows]), totals="drop")
    assert table["town"].tolist() == list("ABCDE") * 2


@pytest.mark.parametrize(
    "rows",
    [
        [*PARTS, "China,300,90,0.6"],
        [*PARTS[:2], "F,370,108,1", *PARTS[2:]],
        [f"n{k},{2**k},{3 * 2**k},0.5" for k in range(12)],
        ["a,-1,-1,1", "b,1,-1,-1", "c,-1,1,-1", "d,1,1,1", "centre,0,0,0"],
    ],
)
def test_observations_that_resemble_totals(read, rows):
    assert len(read("\n".join(["town,x,y,rate", *rows]))) == len(rows)
