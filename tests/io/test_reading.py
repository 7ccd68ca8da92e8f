"""Text files: their encodings, delimiters and layouts."""

import re

import numpy as np
import pandas as pd
import pytest

from solutions import datasets, read_table
from solutions.common.errors import DataError, RegressionError, RegressionWarning

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "town,x,y\nAsh,1.5,10\nElm,2.25,20\nOak,-3,45\n"
TABLE = pd.DataFrame({"town": ["Ash", "Elm", "Oak"], "x": [1.5, 2.25, -3], "y": [10, 20, 45]})
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def same(table, expected=TABLE):
    pd.testing.assert_frame_equal(table, expected, check_exact=True)


@pytest.mark.parametrize("name", datasets.names())
def test_a_bundled_table_reads_back_equal(read, name):
    table = datasets.load(name)
    same(read(table.to_csv(index=False)), table)
    table = table.iloc[:, :7]
    same(read(table.to_csv(index=False, sep=";", decimal=",", na_rep="N/A")), table)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.rstrip(),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", " "),
        CLEAN.replace(",", "  "),
        CLEAN.replace(",", "，"),
        CLEAN.replace(",", " ,\u00a0"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("\n", "\n,,\n"),
        CLEAN.replace("y\n", "y\n-,-,-\n"),
        CLEAN + "\x1a",
        re.sub(r"([^,\n]+)", r' "\1"', CLEAN),
        re.sub(r"(?m)^(?=.)", ",", CLEAN),
        EUROPEAN,
        "sep=;\n" + EUROPEAN,
        "Survey\n" + CLEAN,
        "Survey,,\n,,\n" + CLEAN,
        "Survey, second wave\n" + CLEAN,
        "Survey, second wave, final\n\n" + CLEAN,
        "Survey, second wave, final\n" + EUROPEAN,
        "Survey\nYear:,2024\n\n" + CLEAN,
        "# exported by a program\n# version 2\n" + CLEAN,
        "# one, two, three\n" + CLEAN,
    ],
)
def test_a_messy_file_equals_the_clean_one(read, content):
    same(read(content))


@pytest.mark.parametrize(
    ("content", "cause", "options"),
    [
        (CLEAN.replace("y\n", "y\n,m,kg\n"), r"Row 2 .*skip=\[2\]", {"skip": [2]}),
        ("A, B, C\n" + CLEAN, "Row 2 .*header=2", {"header": 2}),
        (CLEAN[9:], "Row 1 holds numbers.*header=0", {"header": 0, "names": list(TABLE)}),
        (CLEAN.replace("y\n", "x\n"), "the name 'x'.*names=", {"names": list(TABLE)}),
        (CLEAN + "Fir,4,5,6\n", r"Row 5 has 4 cells instead of 3.*skip=\[5\]", {"skip": 5}),
        (CLEAN + "Fir,4\n", "Row 5 has 2 cells instead of 3", {"skip": 5}),
        (CLEAN + "Total,0.75,75\n", "Row 5 is labelled 'Total'", {"totals": "drop"}),
        (CLEAN + "合 计,,75\n", "Row 5 is labelled", {"totals": "drop"}),
        (CLEAN + "Mean,0.25,25\nSD,2.8,18\n", "Row 5 is labelled 'Mean'", {"totals": "drop"}),
        (CLEAN.replace("Oak", "Subtotal,3.75,30\nOak"), "Row 4 is labelled", {"totals": "drop"}),
        (CLEAN + ",0.75,75\n", "Row 5 is the sum", {"totals": "drop"}),
        (CLEAN + ",,75\n", "Row 5 is the sum", {"totals": "drop"}),
    ],
)
def test_an_ambiguous_layout_names_the_option_that_settles_it(read, content, cause, options):
    with pytest.raises(DataError, match=cause):
        read(content)
    same(read(content, **options))


@pytest.mark.parametrize(
    "footer",
    ["Source: invented\n", "\nMade up,,\nfor a test,,\n", "注：虚构,,\n", "Note: one, two\n"],
)
def test_notes_below_the_table_are_left_out_with_a_warning(read, footer):
    with pytest.warns(RegressionWarning, match="Text below the table"):
        same(read(CLEAN + footer))


def test_observations_are_not_mistaken_for_notes_or_totals(read):
    assert read(CLEAN + "Fir,,\n")["town"].tolist() == ["Ash", "Elm", "Oak", "Fir"]
    assert len(read("mark,y\ngood,1\naverage,2\npoor,5\naverage,4\n")) == 4
    assert len(read(CLEAN + "Total,1,2\n", totals="keep")) == 4
    assert len(read("a,b\n1,2\n3,4\n5,\n")) == 3
    with pytest.raises(DataError, match="Row 5 of column 'a' holds '1O'"):
        read("a,b\n1,2\n3,4\n5,6\n1O,\n")


def test_a_header_is_not_mistaken_for_a_title(read):
    assert list(read("name,group\n\nAsh,a\nElm,b\n")) == ["name", "group"]
    assert list(read(",x\na,1\nb,2\n")) == ["column1", "x"]
    assert list(read("# of pets,x\n1,1\n2,5\n")) == ["# of pets", "x"]
    assert list(read("#,x\n1,1\n2,5\n")) == ["#", "x"]
    with pytest.warns(RegressionWarning, match="'column2', 'column3'"):
        assert len(read("y,,,z\n1,2,3,4\n5,6,7,8\n")) == 2
    with pytest.raises(DataError, match="header=2 or header=1"):
        read("name\nAsh, A\nElm, B\nOak, C\n")


def test_names_may_be_numbers(read):
    content = "town,2019,2020\nAsh,1,2\nElm,3,4\n"
    with pytest.raises(DataError, match="header=1"):
        read(content)
    assert list(read(content, header=1)) == ["town", "2019", "2020"]


def test_short_rows_can_be_padded(read):
    table = read("a,b,c\n1,2,3\n4,5\n", short_rows="pad")
    np.testing.assert_array_equal(table, [[1, 2, 3], [4, 5, np.nan]])


def test_a_cell_that_slips_into_an_empty_last_column_is_refused(read):
    with pytest.raises(DataError, match="Row 3 has 4 cells"):
        read("x,y,z\n1.5,2,\n2,5,3,\n3.5,4,7\n4.5,5,\n")


def test_quotes(read):
    table = read('"a\nb",note\n1,"two\nlines, one ""quote"""\n2,5" disk\n')
    assert table.to_dict("list") == {"a b": [1, 2], "note": ['two\nlines, one "quote"', '5" disk']}


@pytest.mark.parametrize(
    "rows", ['1,"a\n2,b\n3,c\n', '1,"a\n2,"b"\n3,c\n', '1,"\n2,"\n3,c\n', '1,"a\n', '1,"a']
)
def test_a_stray_quote_cannot_swallow_rows(read, rows):
    with pytest.raises(DataError, match="Row 2 has a quotation mark"):
        read("x,note\n" + rows)


def test_rows_are_numbered_as_in_the_file(read):
    with pytest.raises(DataError, match="Row 6 of column 'x' holds 'l'"):
        read("sep=,\nx,y\n1,2\n\n3,4\nl,5\n")
    with pytest.raises(DataError, match="Row 5 of column 'x' holds 'l'"):
        read("x,y\n1,2\n\n3,4\nl,5\n")


def test_a_long_file_with_a_title_and_a_note(read):
    rows = [f"{k};{k},5\n" for k in range(8000)]
    with pytest.warns(RegressionWarning, match="from row 8004"):
        table = read("Title\n\nn;x\n" + "".join(rows) + "Source: invented\n")
    same(table, pd.DataFrame({"n": np.arange(8000), "x": np.arange(8000) + 0.5}))
    for odd, cause in [("1;2;3\n", "has 3 cells"), ('1;"2\n', "has a quotation"), ("1;x\n", "of")]:
        with pytest.raises(DataError, match=f"Row 4003 {cause}"):
            read("Title\nn;x\n" + "".join([*rows[:4000], odd, *rows[4000:]]))


def test_two_possible_delimiters(read):
    assert read("id,tags\n1,a;b\n2,c;d\n")["tags"].tolist() == ["a;b", "c;d"]
    assert read("a, kg;b, m\n1,5;2,5\n3,5;4,5\n")["a, kg"].tolist() == [1.5, 3.5]
    with pytest.raises(DataError, match="delimiter=';' or delimiter=','"):
        read("a,b;c\nd,e;f\n")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("x\n1\n\n2\n", [1, 2]),
        ("x\n1,5\n2,25\n3\n", [1.5, 2.25, 3]),
        ("x\n1,5\n", [1.5]),
        ('x\n"1,5"\n"2,25"\n', [1.5, 2.25]),
        ("Title\n\nx\n1\n2\n", [1, 2]),
        ("x\nStudent A\nStudent B\n", ["Student A", "Student B"]),
    ],
)
def test_one_column(read, content, expected):
    assert read(content).to_dict("list") == {"x": expected}


def test_everything_as_text(read):
    table = read('id,name,mark\n007,NA,1.50\n="0012",None,\n', text=True)
    assert table.fillna("?").to_numpy().tolist() == [["007", "NA", "1.50"], ["0012", "None", "?"]]
    assert read("007\n008\n", text=True, header=0)["column1"].tolist() == ["007", "008"]


def test_names_and_cells_stay_text(read):
    words = ["<script>", "=SUM(A1)", "$x_1$ $", "print(1)", "{0}"]
    table = read(",".join(words) + "\n" + ",".join(words[::-1]) + "\n")
    assert [list(table), table.iloc[0].tolist()] == [words, words[::-1]]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk", "gb18030"],
)
def test_chinese_in_any_encoding(read, encoding):
    table = read("收入（元）,y\n1,2\n3,5\n".encode(encoding))
    assert table.to_dict("list") == {"收入（元）": [1, 3], "y": [2, 5]}


@pytest.mark.parametrize("name", ["价格", "人均GDP", "身高cm", "学生编号"])
def test_gbk_in_a_short_file(read, name):
    assert list(read(f"{name},y\n1,2\n".encode("gbk"))) == [name, "y"]


@pytest.mark.parametrize(
    "name", ["Größe", "Température", "Müller", "Preis (€)", "°C", "m²", "µg", "l’été", "£"]
)
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_western_text_in_a_short_file(read, name, encoding):
    assert list(read(f"{name};y\n1;2\n".encode(encoding))) == [name, "y"]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("小时", "gb18030"),
        ("цена", "cp1251"),
        ("Łódź", "cp1250"),
        ("価格", "cp932"),
        ("價格與數量", "cp950"),
        ("서울특별시 가구 월평균 소득", "cp949"),
    ],
)
def test_an_unclear_encoding_is_not_guessed(read, name, encoding):
    content = f"{name},y\n1,2\n".encode(encoding)
    with pytest.raises(DataError, match=f"encoding='{encoding}' gives '{name[:2]}"):
        read(content)
    assert list(read(content, encoding=encoding)) == [name, "y"]


def test_a_likely_encoding_is_announced(read):
    with pytest.warns(RegressionWarning, match="should be 'počet', pass encoding='cp1250'"):
        read("počet,y\n1,2\n".encode("cp1250"))
    name = (
        "средний доход семьи за последний год по данным опроса жителей города и области "
        "вместе с расходами на питание одежду транспорт"
    )
    with pytest.warns(RegressionWarning, match="read as cp1251"):
        assert list(read(f"{name},y\n1,2\n".encode("cp1251"))) == [name, "y"]


def test_the_first_foreign_character_may_come_late(read):
    content = "x,town\n" + "1,Ash\n" * 50_000 + "2,上海\n"
    assert read(content.encode("gbk"))["town"].iloc[-1] == "上海"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no data"),
        (b"\xef\xbb\xbf \n", "no data"),
        (b",,\n,,\n", "no data"),
        (b"sep=;\n", "no data"),
        (b"a,b\n", "no data below"),
        (b"%PDF-1.4", "a PDF"),
        (b"<html><table></table></html>", "HTML"),
        (b'[{"a": 1, "b": 2}]', "JSON"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        (CLEAN.replace("Elm", "E\0m").encode(), "Line 3 holds a zero byte"),
        ("收入,年龄\n1,2\n".encode() + b"3,\xff\n", "Line 3 is not valid utf-8"),
    ],
)
def test_what_is_not_a_table_is_refused(read, content, cause):
    with pytest.raises(DataError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"encoding": "klingon"}, "no text encoding"),
        ({"delimiter": ";;"}, "one character"),
        ({"decimal": ";"}, "decimal must be"),
        ({"decimal": ",", "thousands": ","}, "cannot both"),
        ({"header": -1}, "header must be"),
        ({"header": 9}, "no row 9"),
        ({"skip": [0]}, "skip must be"),
        ({"text": "twon"}, "Did you mean 'town'"),
        ({"text": "x", "numeric": "x"}, "both"),
        ({"names": ["a"]}, "1 name, but the table has 3 columns"),
        ({"names": ["a", "a", "b"]}, "different name"),
        ({"sheet": 1}, "no sheets"),
        ({"totals": "ignore"}, "totals must be"),
    ],
)
def test_bad_options(read, options, cause):
    with pytest.raises(RegressionError, match=cause):
        read(CLEAN, **options)


def test_bad_paths(tmp_path):
    (tmp_path / "survey.csv").write_text(CLEAN)
    with pytest.raises(DataError, match=r"Did you mean 'survey\.csv'"):
        read_table(tmp_path / "survy.csv")
    with pytest.raises(DataError, match="is a folder"):
        read_table(tmp_path)
    with pytest.raises(RegressionError, match="not a DataFrame"):
        read_table(TABLE)


def test_size_limits(read, tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(500_000_001)
    with pytest.raises(DataError, match="limit of 500 MB"):
        read_table(tmp_path / "large.csv")
    with pytest.raises(DataError, match="at most 10,000 columns"):
        read("x," * 10_001 + "\n" + "1," * 10_001)
