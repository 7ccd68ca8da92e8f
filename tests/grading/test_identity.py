"""Whose a file is: by account, never by what a student types, and held when in doubt."""

import csv
import json
import random

import pytest

from solutions.grading.assignment import Assignment
from solutions.grading.collect import collect
from solutions.grading.plan import make_plans
from solutions.grading.roster import read_export, read_roster
from solutions.grading.student import Student
from tests.grading.course_sites import WHEN, save_roster, scoring, zipped

MOODLE = "_assignsubmission_file"


def handout_of(student):
    own = {"id": student.id, "name": student.name, "seeds": {}}
    about = {"format_version": 1, "student": own}
    return json.dumps(json.loads(scoring(4)) | {"metadata": {"regbook": about}})


@pytest.fixture
def owners(tmp_path):
    """The owner of each path in turn, or None where it is held."""

    def find(entries, roster=(), name="class.zip", **fields):
        entries = entries if isinstance(entries, dict) else dict.fromkeys(entries, scoring(4))
        (tmp_path / name).write_bytes(zipped(entries))
        assignment = Assignment("week-1", (), students=tuple(roster), **fields)
        plans, _ = make_plans(collect([tmp_path / name], tmp_path / "out"), assignment)
        return [None if plan.held else plan.student.id for plan in plans]

    return find


@pytest.mark.parametrize(
    "expected",
    [
        {"bo_503_881_a.ipynb": "bo (503)", "bo_504_882_a.ipynb": "bo (504)"},
        {f"Bo S_2{MOODLE}/a.ipynb": "Bo S (2)", f"Bo S_3{MOODLE}_a.ipynb": "Bo S (3)"},
        {f"Week 1_li_bo{WHEN}_a.ipynb": "li_bo", f"Week 1_wu_bo{WHEN}_a.ipynb": "wu_bo"},
        {f"hw_12_13_ada{WHEN}_a.ipynb": "ada", f"hw_12_13_bo{WHEN}_a.ipynb": "bo"},
        {f"Participant_{n}{MOODLE}/a.ipynb": f"Participant {n}" for n in (1, 2)},
        {f"Учасник_{n}{MOODLE}/a.ipynb": f"Учасник ({n})" for n in (1, 2)},
        {
            "anon_aB3dE_881_a.ipynb": "Participant anon_aB3dE",
            "LATE_anon_ab3de_882_a.ipynb": "Participant anon_ab3de'",
        },
        {"éa_502_881_a.ipynb": "éa", "测试_LATE_5_82_a.ipynb": "测试"},
        {f"Ada_7{MOODLE}/work/bo_502_881_a.ipynb": "Ada"},
        {f"ada_501_881_Week 1_bo{WHEN}_a.ipynb": "ada"},
        {f"ada_501_881_x_7{MOODLE}_a.ipynb": "ada", "bo_502_882_a.ipynb": "bo"},
        {f"stat_301_2026_fall/{name}.ipynb": name for name in ("ada", "bo")},
        {f"week_1_ada{WHEN}_a.ipynb": "ada", f"week_1_bo{WHEN}_a/week_x{WHEN}_a.ipynb": "bo"},
        {f"hw_1_900{n}_a.ipynb": f"hw_1_900{n}_a" for n in (1, 2)},
        {"hw_2026_1012_ada.ipynb": "hw_2026_1012_ada", "hw_2026_1012_bo.ipynb": "hw_2026_1012_bo"},
    ],
)
def test_without_a_roster_each_account_is_one_student(owners, expected):
    assert owners(list(expected)) == list(expected.values())


def test_the_name_of_the_download_is_no_account(owners):
    assert owners(["ada.ipynb", "bo.ipynb"], name="stat_301_2026_fall.zip") == ["ada", "bo"]


def test_a_lone_student_cannot_name_files_into_other_accounts(owners, tmp_path):
    roster = read_roster(save_roster("canvas", tmp_path))
    paths = [f"sampleada_501_881_{user}{WHEN}_a.ipynb" for user in ("bo", "bo2")]
    assert owners(paths, roster) == ["501", "501"]
    inside = zipped({"samplebo_502_882_a.ipynb": scoring(4), "b.ipynb": scoring(4)})
    assert owners({"sampleada_501_881_a.zip": inside}, roster) == ["501", "501"]


def test_the_account_owns_a_copy_and_a_receipt_is_nothing(owners, tmp_path):
    roster = read_roster(save_roster("blackboard", tmp_path))
    entries = {
        f"Week 1_{user}{WHEN}_week-1-7001.ipynb": handout_of(roster[0])
        for user in ("ada", "b_sample", "x_sample")
    }
    assert owners(entries | {f"Week 1_sample{WHEN}.txt": ""}, roster) == ["7001", "7002", None]


SHORT = [
    Student("1", "Ada Sample"),
    Student("2", "测试"),
    Student("3", "测试"),
    Student("4", "测试乙"),
]


@pytest.mark.parametrize(
    ("path", "student"),
    [
        ("Homework 2_week-1-3.ipynb", "3"),
        ("Homework 2.ipynb", None),
        ("2.ipynb", "2"),
        ("测试.ipynb", None),
        ("测试乙的作业.ipynb", "4"),
        ("测试乙乙.ipynb", None),
        ("试测试乙.ipynb", None),
        ("ada sample and 测试乙.ipynb", None),
        (f"Homework 2_ada{WHEN}_week-1-1.ipynb", None),
        ("测试_502_881_week-1-2.ipynb", None),
        ("stranger_4_881_week-1-4.ipynb", None),
        (f"Sample Ada_3{MOODLE}/week-1-2.ipynb", "1"),
        (f"3 测试_2{MOODLE}/week-1-2.ipynb", "3"),
        ("测试乙/sampleada_501_881_a.ipynb", None),
    ],
)
def test_short_ids_and_namesakes(owners, path, student):
    assert owners([path, "x/y.ipynb"], SHORT)[0] == student


def test_loose_files_and_lone_uploads_are_not_guessed(owners):
    roster = [Student("70001", "测试"), Student("70002", "测试"), Student("70003", "Ada Sample")]
    typed = scoring(4, {"cell_type": "code", "source": 'STUDENT_ID = "70002"'})
    assert owners({"测试.ipynb": typed}, roster) == [None]
    assert owners({"70009 Ada Sample.ipynb": typed}, roster) == [None]
    roster = [Student("bo", aliases={"username": "bo"})]
    assert owners([f"Week 1_li_bo{WHEN}_a.ipynb"], roster) == [None]
    assert owners([f"week_1_bo{WHEN}_a.ipynb"], roster) == ["bo"]


def test_a_lone_receipt_and_the_test_student_are_listed_without_a_row(course):
    course.assign("canvas")
    paths = ["sampleada_501_881_a.ipynb", "studenttest_599_882_a.ipynb", f"Quiz_bo{WHEN}.txt"]
    book = course.grade(dict.fromkeys(paths, scoring(4)))
    assert ([row.student for row in book.rows], list(book.ignored)) == (["501"], paths[1:])


def test_two_accounts_with_one_students_name_are_both_held(owners):
    assert owners([f"Ada Sample_{n}{MOODLE}/week-1-1.ipynb" for n in (7, 8)], SHORT) == [None] * 2


def test_a_roster_that_knows_no_account_needs_a_notebook_for_every_student(owners):
    def uploads(*students):
        return {f"HW 2_u{i}{WHEN}_a.ipynb": handout_of(SHORT[s]) for i, s in enumerate(students)}

    assert owners(uploads(3, 0, 1, 2), SHORT) == ["4", "1", "2", "3"]
    assert owners(uploads(3, 0, 1, 1), SHORT) == [None] * 4
    assert owners(uploads(3, 0, 1, 2), SHORT, one_handout=True) == [None] * 4
    assert owners(uploads(0, 1, 1), SHORT, format_1=True) == ["1", None, None]


def test_a_held_file_is_settled_in_the_workbook_for_good(course):
    course.assign("moodle")
    entries = {f"Ada Sample_{n}{MOODLE}/a.ipynb": scoring(n) for n in (2, 3, 4)}
    assert [row.status for row in course.grade(entries).rows] == ["held"] * 3
    assert course.sheet("owners")[1][:3] == ("Moodle account 3", None, "ada@example.org")
    course.enter("owners", B2="nobody", B3="BO@example.org", B4="ignore")
    book = course.grade()
    assert [(r.status, r.score) for r in book.rows] == [("held", 2), ("graded", 3)]
    assert (book.rows[1].student, len(book.ignored)) == ("bo@example.org", 1)
    assert "'nobody'" in book.rows[0].remarks


def test_a_newer_export_tells_namesakes_apart(course, tmp_path):
    course.assign("moodle")
    entries = {f"Participant_{n}{MOODLE}/a.ipynb": scoring(n - 29) for n in (31, 32)}
    assert {row.status for row in course.grade(entries).rows} == {"held"}
    course.grade(export=read_export(save_roster("worksheet", tmp_path)))
    got = [(row.student, row.score) for row in course.grade().rows]
    assert got == [("ada@example.org", 2), ("bo@example.org", 3)]


NAMES = [
    "Bo Sample",
    "Sample Bo",
    "Éa Tést",
    "测试",
    "测试乙",
    "Тест Один",
    "परीक्षा कुमार",
    "O'Test A",
]


def random_class(site, rng):
    """The export's rows, and for each student the start of the path that the site writes."""
    size = rng.randint(2, 14)
    ids, numbers = (rng.sample(range(1, 20), size) for _ in range(2))
    users = rng.sample(
        [a + b for a in ("", "li_", "1_", "x.") for b in ("bo", "a", "2", "é")], size
    )
    title = rng.choice(["Homework 2", "week_1", "hw_10_11", "作业1"])
    rows, starts = [], []
    for i, (student, number, user) in enumerate(zip(ids, numbers, users, strict=True)):
        name, email = rng.choice(NAMES), f"s{student}@example.org"
        joined = name.lower().replace(" ", "").replace("'", "")
        row, start = {
            "canvas": (
                {"Student": name, "ID": number, "SIS User ID": student, "Section": "A"},
                f"{joined}{rng.choice(['', '_LATE'])}_{number}_{880 + i}_",
            ),
            "blackboard": (
                {"Full name": name, "Username": user, "Student ID": student, "Availability": "Yes"},
                f"{title}_{user}{WHEN}_",
            ),
            "worksheet": (
                {"Identifier": f"Participant {number}", "Full name": name, "Email": email},
                f"{rng.choice([name, 'Participant'])}_{number}{MOODLE}{rng.choice('/_')}",
            ),
            "list": ({"学号": student, "姓名": name}, f"{name}_{number}{MOODLE}/"),
        }[site]
        rows.append(row)
        starts.append(start)
    return rows, starts


@pytest.mark.parametrize("site", ["canvas", "blackboard", "worksheet", "list"])
def test_random_classes_with_namesakes_short_ids_and_copies(owners, tmp_path, site):
    for seed in range(25):
        rng = random.Random(seed)
        rows, starts = random_class(site, rng)
        with (tmp_path / "r.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([list(rows[0]), *(row.values() for row in rows)])
        roster = read_roster(tmp_path / "r.csv")
        present = rng.sample(range(len(roster)), max(2, len(roster) - 2))
        entries = {}
        for i in present:
            other = rng.randrange(len(roster))
            typed = rng.choice(
                [f"week-1-{roster[other].id}", roster[other].name, f"{starts[other]}a"]
            )
            entries[f"{starts[i]}{typed.replace('/', '_')}.ipynb"] = handout_of(roster[other])
        words = [sorted(student.name.split()) for student in roster]
        doubtful = [site == "list" and words.count(own) > 1 for own in words]
        assert owners(entries, roster) == [
            None if doubtful[i] else roster[i].id for i in present
        ], seed
        assert len({label.casefold() for label in owners(entries)}) == len(present), seed
        # Someone who is not on the roster never takes a listed student's place.
        rest = [s for i, s in enumerate(roster) if i != present[0]]
        assert site == "list" or owners(entries, rest)[0] is None, seed
