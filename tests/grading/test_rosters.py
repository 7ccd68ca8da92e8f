"""Class lists and the sites' exports, unedited."""

import pytest

from solutions.common.errors import RegressionError, RegressionWarning
from solutions.grading.roster import read_roster
from solutions.grading.student import Student, merged
from tests.grading.course_sites import ROSTERS, save_roster

ADA, BO = "Ada Sample", "Bo Sample"


@pytest.mark.parametrize(
    ("kind", "students"),
    [
        ("canvas", [("501", "Sample, Ada"), ("502", "Sample, Bo"), ("503", "Sample, Bo")]),
        ("canvas split", [("501", ADA), ("502", BO)]),
        ("blackboard", [("7001", ADA), ("7002", BO), ("7003", BO)]),
        ("blackboard tabs", [("ada", ADA), ("b_sample", BO)]),
        ("moodle", [("ada@example.org", ADA), ("bo@example.org", BO)]),
        ("moodle 3", [("7001", ADA), ("7002", BO)]),
        ("moodle chinese", [("2026001", "测试甲"), ("2026002", "测试乙")]),
        ("worksheet", [("ada@example.org", ADA), ("bo@example.org", BO), ("b2@example.org", BO)]),
        ("anonymous", [("Participant 31", ""), ("Participant 32", "")]),
        ("registry", [("202601010101", "测试"), ("202601010102", "测试乙"), ("007", "试 验")]),
        ("platform", [("2026001", "测试甲"), ("2026002", "测试乙")]),
    ],
)
@pytest.mark.filterwarnings("error::solutions.common.errors.RegressionWarning")
def test_an_export_is_read_as_it_comes(tmp_path, kind, students):
    assert kind in ROSTERS
    assert [(s.id, s.name) for s in read_roster(save_roster(kind, tmp_path))] == students


def test_every_identifier_is_kept(tmp_path):
    first = read_roster(save_roster("canvas", tmp_path))[0]
    assert first.aliases == {"canvas": "501", "number": "S7001", "username": "ada"}


def test_names_are_not_silently_used_as_ids(tmp_path):
    (tmp_path / "r.csv").write_text("Kennung,name\n17,Synthetic A\n18,Synthetic B\n")
    with pytest.warns(RegressionWarning, match="'Kennung' does, head it id"):
        assert read_roster(tmp_path / "r.csv")[0].id == "Synthetic A"


def test_a_further_roster_adds_identifiers_and_keeps_ids_and_data(tmp_path):
    known = [Student("7002", BO, {"x": 5}), Student("7001", ADA, {"x": 6})]
    students = merged(known, read_roster(save_roster("blackboard", tmp_path)))
    assert [(s.id, s.seeds, s.aliases["username"]) for s in students] == [
        ("7002", {"x": 5}, "b_sample"),
        ("7001", {"x": 6}, "ada"),
        ("7003", {}, "sample"),
    ]


@pytest.mark.parametrize(
    ("text", "encoding", "students"),
    [
        ("学号,姓名\n007,测试甲\n008,测试乙\n", "gbk", [("007", "测试甲"), ("008", "测试乙")]),
        ("Student;ID\nSynthetic, A;01\nNA;02\n", "utf-16", [("01", "Synthetic, A"), ("02", "NA")]),
        (
            "学生名单\n课程：回归分析,教师：示例\n序号,学号,姓名\n1,007,测试\n",
            "gbk",
            [("007", "测试")],
        ),
        ("student\nalpha\nbeta\n", "utf-8-sig", [("alpha", ""), ("beta", "")]),
        ("name\nSynthetic A\nSynthetic B\n", "utf-8", [("Synthetic A", ""), ("Synthetic B", "")]),
        ("First name,Last name,ID number\nA,Synthetic,1e3\n", "utf-8", [("1e3", "A Synthetic")]),
    ],
)
def test_rosters(tmp_path, text, encoding, students):
    (tmp_path / "roster.csv").write_text(text, encoding)
    assert [(s.id, s.name) for s in read_roster(tmp_path / "roster.csv")] == students


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,name\na,x\nA,y\n", "more than once"),
        ("id,name\na,x\n,y\n", r"student 2 \(y\) has no 'id'"),
        ("学号,姓名,学号,姓名\n1,甲,2,乙\n", "two columns headed '学号'"),
        ("id,name\n", "lists no students"),
        ("colour,size\na,b\n", "needs a column"),
    ],
)
def test_faulty_rosters(tmp_path, text, message):
    (tmp_path / "roster.csv").write_text(text, "utf-8")
    with pytest.raises(RegressionError, match=message):
        read_roster(tmp_path / "roster.csv")
