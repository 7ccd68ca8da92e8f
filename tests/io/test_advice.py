"""A message's advice works the first time, and columns that are not used stay quiet."""

import ast
import re

import numpy as np
import pandas as pd
import pytest

from solutions.common.errors import DataError, RegressionWarning
from solutions.io.dates import as_dates

pytestmark = pytest.mark.filterwarnings("error")

ROWS = "1.5,10\n2.5,20\n3.5,35\n4.5,41\n5.5,58\n6.5,60\n7.5,72\n"


def offers(message):
    found = re.findall(r"\b([a-z_]+)=(\[.*?\]|'[^']*'|\d+|True)", str(message))
    return [{name: ast.literal_eval(value)} for name, value in found]


@pytest.mark.parametrize(
    ("content", "given"),
    [
        ("x,y\n" + ROWS + "refused,1\n2,unsure\nno idea,3\n", {}),
        ("x,y\n" + ROWS + "refused,1\n2,unsure\n", {"missing": ["refused"]}),
        ("x,y\n" + ROWS + "refused,1\n2,unsure\n", {"text": ["x"]}),
        ("x,y\n" + ROWS + "refused,1\n", {"numeric": ["x"]}),
        ("x,y\n" + ROWS + "1," + "a long excuse " * 5 + "\n", {}),
        ("x,y\nAge,Mark\nyears,points\n" + ROWS, {}),
        ("x,y\n1,2,3\n" + ROWS + "4,5,6\n7\n", {}),
        ("x,y\n9,9\n1,2,3\n" + ROWS, {"skip": [2]}),
        ("x,y\n7\n" + ROWS + "8\n", {}),
        ("a,b\n012,0450\n7,33\n", {}),
        ("a,b\nEU,UK\nNA,NA\nAS,FR\n", {}),
        ("a,b\nred,#REF!\n#N/A,big\n#NAME?,small\n", {}),
        ("a;b\n1.234;2\n2.500;3\n", {}),
        ('a,b\n2.871,1\n"3,456",2\n1.5,3\n', {}),
        ("a,b\n$1,5%\n€2,6%\n", {}),
        ("town,in,,out,\n,a,b,a,b\nAsh,1,2,3,4\nElm,5,6,7,8\n", {"header": 2}),
        ("town,2019,2020\nAsh,1,2\nElm,3,4\n", {}),
        ("a,b\n01/02/2024,1\n01/03/2024,2\n", {"dates": ["a"]}),
        ("小时,y\n1,2\n".encode("gbk"), {}),
    ],
)
@pytest.mark.filterwarnings("ignore::solutions.common.errors.RegressionWarning")
def test_every_option_that_a_refusal_offers_works(read, content, given):
    with pytest.raises(DataError) as error:
        read(content, **given)
    options = offers(error.value)
    assert options
    for option in options:
        assert len(read(content, **given | option))


@pytest.mark.parametrize(
    ("content", "option", "copies"),
    [
        ("Source,Office\nUpdated,2020\n\nx,y\n" + ROWS, {"header": 4}, 1),
        (("x,y\n" + ROWS) * 3, {"skip": [9, 17]}, 3),
    ],
)
def test_names_further_down_get_the_first_advice(read, content, option, copies):
    with pytest.raises(DataError) as error:
        read(content)
    assert offers(error.value)[0] == option
    assert read(content, **option)["y"].tolist() == [10, 20, 35, 41, 58, 60, 72] * copies


def survey(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


ITEM = [1, 2, 3, 4, 5] * 4


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        (ITEM, [-3]),
        (ITEM, [-1]),
        (ITEM, [9]),
        (ITEM, [8, 9]),
        (ITEM * 2, [8, 8, 8]),
        ([0, 1] * 8, [9]),
        ([1, 2, 3, 4] * 10, [7, 8, 9]),
        (list(range(11)), [66, 77, 88, 99]),
        (ITEM, [97, 98]),
        (ITEM, [-9, 99]),
        (list(range(19)), [-9, -8, -1]),
        (list(range(18, 80, 3)), [-1]),
        (list(range(18, 80, 3)), [998, 999]),
        ([0, *range(4000, 90000, 7000)], [-8, -8, -9]),
    ],
)
def test_survey_codes_are_pointed_out_and_removed_from_their_column_alone(read, values, codes):
    other = (np.arange(len(values) + len(codes)) * 370 % 1310 - 200).tolist()
    other[: len(codes)] = codes
    content = survey(q=values + codes, other=other)
    with pytest.warns(RegressionWarning, match="In column 'q'") as caught:
        assert read(content)["q"].tolist() == values + codes
    table = read(content, **offers(caught[0].message)[0])
    assert table["q"].dropna().tolist() == values
    assert table["other"].tolist() == other


@pytest.mark.parametrize(
    "values",
    [[-1, 1], [-1, 0, 1], [-3, -1, 1, 3], range(-3, 4), range(-2, 30), range(1, 10), range(100)],
)
def test_ordinary_whole_numbers_are_not_codes(read, values):
    assert read(survey(q=list(values) * 5))["q"].tolist() == list(values) * 5


def test_labels_that_differ_in_spaces(read):
    for one, other in [("北  京", "北京"), ("北　京", "北京"), ("New  York", "New York")]:
        with pytest.warns(RegressionWarning, match="kept apart"):
            assert read(survey(g=[one, other], y=[1, 2]))["g"].nunique() == 2


def test_na_without_quotes_among_quoted_labels_is_missing(read):
    assert read('"g","y"\n"EU",1\nNA,2\n')["g"].isna().tolist() == [False, True]
    with pytest.raises(DataError, match="among codes"):
        read('"g","y"\n"EU",1\n"NA",2\n')


def test_utf8_is_preferred_for_one_letter(read):
    with pytest.warns(RegressionWarning, match="encoding='gb18030'"):
        assert read("g,y\nʤ,1\n")["g"].tolist() == ["ʤ"]


def test_columns_that_are_not_used(read):
    content = survey(
        y=["1.234", "2.500", "3.125"],
        remark=["2", "about 4", "3"],
        picks=["1,3", "2", "4,5"],
        sex=["Male", "male", "Female"],
        code=[1, -999, 3],
    )
    for used in ("y", ["y", "log"], lambda names: names[:1]):
        table = read(content, used=used)
        assert table["y"].tolist() == [1.234, 2.5, 3.125]
        assert table["remark"].tolist() == ["2", "about 4", "3"]
        assert table["code"].tolist() == [1, -999, 3]
    with pytest.raises(DataError, match="'about 4'"):
        read(content, used=["y", "remark"])
    assert read("y;other\n1.234;0,5\n2.500;1,5\n", used="y")["y"].tolist() == [1234, 2500]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("2024-01-31|2024-02-01 10:30:00", "2024-01-31|2024-02-01 10:30"),
        ("2024/1/31 9:05:00|2024/2/1 10:30:00", "2024-01-31 09:05|2024-02-01 10:30"),
        ("01.02.2024|31.01.2024", "2024-02-01|2024-01-31"),
        ("1/2/24|1/31/24 1:30 PM", "2024-01-02|2024-01-31 13:30"),
        ("2024年1月31日|2024年2月1日", "2024-01-31|2024-02-01"),
        ("2023年|2024年", "2023-01-01|2024-01-01"),
        ("1998/99|1999/00", "1998-01-01|1999-01-01"),
        ("2023Q4|2024年第一季度", "2023-10-01|2024-01-01"),
        ("2023M12|2024-01", "2023-12-01|2024-01-01"),
        ("31 May 2024|1 June 2024", "2024-05-31|2024-06-01"),
        ("Jan 31, 2024|Feb 1, 2024", "2024-01-31|2024-02-01"),
    ],
)
def test_dates(read, cells, expected):
    content = survey(day=[*cells.split("|"), "NA"], y=[1, 2, 3])
    dates = [*map(pd.Timestamp, expected.split("|")), pd.NaT]
    assert read(content, dates="day")["day"].tolist() == dates
    assert as_dates(read(content)["day"]).tolist() == dates


def test_what_is_not_a_date(read):
    for cells in (["1-2", "3-4"], ["May", "June"], ["2024-01-31", "soon"], [2023, 2024], [None]):
        assert as_dates(pd.Series(cells)) is None
    with pytest.raises(DataError, match="Row 3 of column 'day' holds '2024-02-30'"):
        read("day,y\n2024-01-31,1\n2024-02-30,2\n", dates="day")
    assert read("day,y\n20240131,1\n", dates="day")["day"][0] == pd.Timestamp(2024, 1, 31)
    assert read("day,y\n1.2.2024,1\n", dates="day=%d/%m/%Y")["day"][0] == pd.Timestamp(2024, 2, 1)
