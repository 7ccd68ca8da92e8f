"""The files for the course sites, read back by the rules of their importers."""

import csv
import io
import zipfile

import nbformat
import openpyxl
import pytest

from solutions.common.errors import RegressionError
from tests.grading.course_sites import ROSTERS, WHEN, scoring

CANVAS = {"sampleada_501_881_a.ipynb": scoring(4), "samplebo_LATE_502_882_a.ipynb": scoring(3)}
MOODLE = {
    "Ada Sample_31_assignsubmission_file/a.ipynb": scoring(4),
    "Bo Sample_32_assignsubmission_file_a.ipynb": scoring(3),
}


def uploaded(course):
    return list(csv.reader(io.StringIO((course.marks / "upload.csv").read_text("utf-8-sig"))))


def returned(course):
    with zipfile.ZipFile(course.marks / "feedback.zip") as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def test_canvas_gets_its_own_rows_with_only_this_assignment(course):
    course.assign("canvas")
    book = course.grade(CANVAS, late_penalty=10)
    assert (course.marks / "upload.csv").read_bytes().startswith(b"Student,ID,")
    assert uploaded(course) == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Quiz (71)", "Final Score"],
        ["", "", "", "", "", "Manual Posting", ""],
        ["Points Possible", "", "", "", "", "4.00", "(read only)"],
        ["Sample, Ada", "501", "S7001", "ada", "A", "4", "90"],
        ["Sample, Bo", "502", "S7002", "bo", "A", "2.7", "80"],
        ["Sample, Bo", "503", "S7003", "bo2", "A", "EX", "0"],
        ["Student, Test", "599", "", "0c1d2e", "A", "", "0"],
    ]
    assert book.missing == ("503 Sample, Bo",)
    # Canvas takes the first two numbers of the name for the user and the upload.
    pages = {tuple(filter(str.isdecimal, n.split("_"))): t for n, t in returned(course).items()}
    assert list(pages) == [("501", "881"), ("502", "882")]
    notebook = nbformat.reads(pages["502", "882"], 4)
    nbformat.validate(notebook)
    assert "2.7 of 4 points" in notebook.cells[0].source


def test_another_assignments_column_is_filled_only_when_named(course):
    course.assign("canvas split")
    course.grade(CANVAS)
    assert [row[5:] for row in uploaded(course)] == [["quiz"], ["4"], ["4"], ["3"]]
    with pytest.raises(RegressionError, match="Did you mean 'Essay'"):
        course.grade(column="Esay")
    assert "scaled from a total of 4 to its 10" in course.grade(column="essay").advice[0]
    assert [row[5:] for row in uploaded(course)] == [["Essay (70)"], ["10,00"], ["10"], ["7.5"]]


def test_moodles_worksheet_changes_only_in_its_grades(course):
    course.assign("worksheet")
    course.grade(MOODLE, late_penalty=50)
    expected = list(csv.reader(io.StringIO(ROSTERS["worksheet"].lstrip("\ufeff"))))
    expected[1][4], expected[2][4] = "4", "1.5"
    assert uploaded(course) == expected
    # Moodle splits the first part of a path at its underscores.
    pages = {tuple(n.split("/")[0].split("_")[1:4]): t for n, t in returned(course).items()}
    assert list(pages) == [(n, "assignsubmission", "file") for n in ("31", "32")]
    assert "4 of 4 points" in pages["31", "assignsubmission", "file"]


def test_another_weeks_worksheet_is_pointed_out(course):
    course.assign("worksheet")
    book = course.grade({"Ada Sample_91_assignsubmission_file/a.ipynb": scoring(4)})
    assert book.rows[0].student == "ada@example.org"
    assert "another assignment's" in book.advice[0]


def test_moodles_gradebook_gets_no_unknown_row(course):
    course.assign("moodle")
    course.grade(MOODLE | {"Stranger_34_assignsubmission_file/a.ipynb": scoring(4)})
    assert [row[3:] for row in uploaded(course)[1:]] == [
        ["ada@example.org", "4"],
        ["bo@example.org", "3"],
    ]
    assert len(returned(course)) == 2


def test_blackboard_goes_by_username_and_by_the_time_of_an_attempt(course):
    course.assign("blackboard")
    later = WHEN.replace("-08-", "-09-")
    entries = {f"Quiz_ada{WHEN}_a.ipynb": scoring(3), f"Quiz_ada{later}_a.ipynb": scoring(4)}
    entries[f"Quiz_sample{later}_a.ipynb"] = scoring(2)
    course.grade(entries, late_penalty=50, due="2026-09-08T23:59:59")
    assert [(row[2], *row[5:]) for row in uploaded(course)[:4]] == [
        ("Username", "Quiz [Total Pts: 8 Score] |71"),
        ("ada", "6"),
        ("b_sample", ""),
        ("sample", "2"),
    ]
    assert (course.marks / "upload.csv").read_text("utf-8-sig").startswith('"Last Name","First')
    assert not (course.marks / "feedback.zip").exists()


def test_a_class_list_comes_back_as_a_workbook_with_its_ids_as_text(course):
    course.assign("registry")
    course.grade({"202601010102-测试乙.ipynb": scoring(3), "试验.ipynb": scoring(4)})
    rows = list(openpyxl.load_workbook(course.marks / "upload.xlsx").active.values)
    assert rows[3][0] == 1
    assert [(rows[i][1], rows[i][4]) for i in (2, 3, 4, 6)] == [
        ("学号", "quiz"),
        ("202601010101", None),
        ("202601010102", 3),
        ("007", 4),
    ]
